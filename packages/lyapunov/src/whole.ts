// A proof for an approximate law as it stands, on all of a polytope that is positively invariant for its loop.
import type { Controller, LyapunovCertificate } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import type { Inequalities, Watch } from "@polylaw/numerics";
import { type ClosedLoopSystem, judge } from "@polylaw/verify/internal";
import { certificateOf, dismissed, isFault, type Method, type Task } from "./method.js";
import { piecewiseAffine, piecewiseQuadratic } from "./methods/piecewise.js";
import { quadratic } from "./methods/quadratic.js";
import { value } from "./methods/value.js";

export interface WholeSearch {
  /** The name that the certificate bears. */
  readonly method: string;
  readonly domain: Inequalities;
  readonly optimum?: Controller;
  /** What each kind of function may spend. */
  readonly work: number;
  readonly watch: Watch;
}

/** Tries the optimal cost, if that is known, and then fitted functions. The checker has accepted what it gives. */
export async function wholeProofOf(
  system: ClosedLoopSystem,
  { method, domain, optimum, work, watch }: WholeSearch,
): Promise<LyapunovCertificate | undefined> {
  const ways = [quadratic, piecewiseQuadratic, piecewiseAffine].map((way): [Method, Partial<Task>] => [way, {}]);
  if (optimum) ways.unshift([value, { optimum, region: [domain] }]);
  for (const [way, extra] of ways.filter(([own]) => !own.whyNot(system))) {
    try {
      const workLimit = new WorkLimit(watch, way === value ? 10 * work : work);
      const found = await way.propose({ system, options: {}, workLimit, watch, isWholeOnly: true, ...extra });
      if (isFault(found) || found.bound !== undefined) continue;
      const certificate = certificateOf(method, found);
      const verdict = await judge(system, certificate, new WorkLimit(watch));
      if (verdict.outcome === "proven" && !verdict.partial) return certificate;
    } catch (error) {
      dismissed(error);
    }
  }
  return undefined;
}
