// What `guarantee` costs a problem. No proof rests on this.
import { filled, type Watch } from "@polylaw/numerics";
import { sequencesOf } from "@polylaw/optimum/internal";
import { type ResolvedMpc, withoutGuarantee } from "@polylaw/problem/internal";
import { domainOfSequences, sampleOf, shareIn } from "./feasible-share.js";

export interface GuaranteeCost {
  /** The share of the feasible domain without the key that is still feasible, by sampling. Absent if none could be made. */
  readonly domainKept?: number;
  /** The program's inequalities, with the key and without. */
  readonly rows: number;
  readonly rowsWithout: number;
}

export async function guaranteeCostOf(problem: ResolvedMpc, given: Watch): Promise<GuaranteeCost> {
  const watch = given.withoutWarnings();
  // The open-loop tightening may leave no room where the guarantee's does, so a disturbance is left out of the comparison.
  const { disturbance: _, ...plain } = withoutGuarantee(problem);
  const both = [await sequencesOf(problem, watch), await sequencesOf(plain, watch)];
  const [rows, rowsWithout] = both.map((own) => own.constraints(filled(own.options.length)).inequalities.G.length);
  const [kept, whole] = both.map((own) => domainOfSequences(own, watch));
  const domainKept = shareIn(whole, sampleOf(whole), kept);
  return { ...(domainKept !== undefined && { domainKept }), rows, rowsWithout };
}
