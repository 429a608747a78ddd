// Says what `reduce` tried and chose, in words.
import { InfeasibleError } from "@polylaw/numerics";
import type { ReduceOptions, Report, Tried } from "@polylaw/reduce";
import { EXIT, type Outcome } from "../outcome.js";
import { describeCertification } from "./proof-text.js";

const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

function provenOf({ certification: found, chosen, compared }: Report, { method, precision, error }: Tried): string {
  const bound = error?.proven ? `error under ${Math.max(...error.bound)}` : "nothing";
  if (!found) return error || !compared ? bound : "equal to the optimum";
  const isChosen = method === chosen?.method && precision === chosen.precision;
  const proof = found.outcome !== "proven" ? undefined : !error ? found : isChosen ? found.rounded : undefined;
  return proof?.claim ? `${proof.claim}${proof.partial ? ", on a part" : ""}` : bound;
}

function tableOf(report: Report): string {
  const { tried, chosen } = report;
  const rows = tried.flatMap((own) => {
    if ("reason" in own) return [];
    const { method, steps, precision, bytes, operations, costLost, domainKept } = own;
    const name = `${method === chosen?.method && precision === chosen.precision ? "*" : " "} ${steps}${precision === "f64" ? "" : `, in ${precision}`}`;
    return [[name, `${bytes}`, `${operations}`, percent(costLost), percent(domainKept), provenOf(report, own)]];
  });
  const cells = [["  Form", "Bytes", "Worst-case operations", "Cost lost", "Domain kept", "Proven"], ...rows];
  const widths = cells[0].map((_, j) => Math.max(...cells.map((row) => row[j].length)));
  const lineOf = (row: string[]): string =>
    row
      .map((cell, j) => (j === 0 || j === 5 ? cell.padEnd(widths[j]) : cell.padStart(widths[j])))
      .join("  ")
      .trimEnd();
  const refusals = tried.flatMap((own) => ("reason" in own ? `  ${own.method}: ${own.reason}` : []));
  return [...cells.map(lineOf), ...refusals].join("\n");
}

export function describeReduction(report: Report, hasBudget: boolean): { json: object; text: string } {
  const { tried, compared, certification } = report;
  const { method, exact, precision, error, bytes, operations, steps, contents, figures } = report.chosen as Tried;
  const proof = certification
    ? describeCertification(certification)
    : { json: undefined, text: "No proof was sought." };
  const lines = [
    hasBudget && tableOf(report),
    `By ${steps}, the law is ${contents}. In ${precision}, its module takes ${bytes} bytes, and at most ${operations} operations.`,
    method !== "regions" &&
      (compared
        ? "The law is exact: it was compared with the optimum at every state."
        : "It solves the problem's own QP. With no regions to compare it with, it was checked at samples."),
    proof.text,
  ];
  return {
    json: {
      method,
      exact,
      precision,
      errorBound: error?.bound,
      bytes,
      operations,
      steps,
      ...figures,
      tried,
      proof: proof.json,
    },
    text: lines.filter(Boolean).join("\n"),
  };
}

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
