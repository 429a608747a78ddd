import { InfeasibleError } from "@polylaw/numerics";
import type { ReduceOptions, Report } from "@polylaw/reduce";
import { tableOf } from "@polylaw/report/words";
import { EXIT, type Outcome } from "../outcome.js";

/** Runs a command that reduces. If nothing fits its budget, what was tried is still shown. */
export async function withTable(
  command: (listener: Pick<ReduceOptions, "onReport">) => Promise<Outcome>,
): Promise<Outcome> {
  let report: Report | undefined;
  const onReport = (own: Report): void => {
    report = own;
  };
  try {
    return await command({ onReport });
  } catch (error) {
    if (!(error instanceof InfeasibleError) || !report || report.tried.length === 1) throw error;
    const table = tableOf(report);
    return {
      json: { error: error.message, tried: report.tried },
      text: () => table,
      refusal: { status: EXIT.no, reason: error.message },
    };
  }
}
