// Says what `reduce` tried and chose, in words.
import { InfeasibleError } from "@polylaw/numerics";
import type { ReduceOptions, Report, Tried } from "@polylaw/reduce";
import { EXIT, type Outcome } from "../outcome.js";
import { describeCertification } from "./proof-text.js";

const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

function provenOf({ certification: found, chosen, compared }: Report): string {
  if (!found) return chosen || !compared ? "not sought" : "equal to the optimum";
  if (found.outcome !== "proven") return "nothing";
  return `${found.claim}${found.partial ? ", on a part" : ""}`;
}

function tableOf(report: Report): string {
  const { tried, chosen } = report;
  const rows = tried.flatMap((own) => {
    if ("reason" in own) return [];
    const { method, steps, bytes, operations, costLost, domainKept } = own;
    const name = `${method === chosen?.method ? "*" : " "} ${steps}`;
    return [[name, `${bytes}`, `${operations}`, percent(costLost), percent(domainKept), provenOf(report)]];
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
  const { method, exact, bytes, operations, steps, contents, figures } = report.chosen as Tried;
  const proof = certification
    ? describeCertification(certification)
    : { json: undefined, text: "No proof was sought." };
  const lines = [
    hasBudget && tableOf(report),
    `By ${steps}, the law is ${contents}. Its module takes ${bytes} bytes, and at most ${operations} operations.`,
    method !== "regions" &&
      (compared
        ? "It is exact: it was compared with the optimum at every state."
        : "It solves the problem's own QP. With no regions to compare it with, it was checked at samples."),
    proof.text,
  ];
  return {
    json: { method, exact, bytes, operations, steps, ...figures, tried, proof: proof.json },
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
