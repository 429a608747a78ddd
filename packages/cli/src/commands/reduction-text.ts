// Says what `reduce` tried and chose, in words.
import { counted, InfeasibleError, showPoint } from "@polylaw/numerics";
import type { Figure, Losses, ReduceOptions, Reduction, Report, Tried } from "@polylaw/reduce";
import { EXIT, type Outcome } from "../outcome.js";
import { describeCertification } from "./proof-text.js";

const percent = (share: number): string => `${Number(Number((100 * share).toPrecision(3)).toFixed(2)) + 0}%`;

function provenOf({ certification: found, chosen, compared }: Report, own: Tried): string {
  const { method, precision, error } = own;
  if (!own.exact) return own.proof ? `${own.proof.claim}${error ? ", before rounding" : ""}` : "nothing";
  const bound = error?.proven ? `error under ${Math.max(...error.bound)}` : "nothing";
  if (!found || !chosen?.exact) return error || !compared ? bound : "equal to the optimum";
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

function describeLosses(losses: Losses, { planCostBound }: Tried["figures"], hasLoop: boolean): string {
  const { domainKept, inputError, meanCostLost, worstCostLost, runs, runsThatLeft } = losses;
  const marked = ({ proven }: Figure<unknown>, text: string): string => `${text} (${proven ? "proven" : "sampled"})`;
  const errors = inputError.value.length > 1 ? showPoint(inputError.value) : `${inputError.value[0]}`;
  const cost = `${percent(meanCostLost.value)} on average and ${percent(worstCostLost.value)} at worst, over ${runs} runs`;
  return [
    `Domain kept: ${marked(domainKept, percent(domainKept.value))}`,
    `Largest input error: ${marked(inputError, errors)}`,
    ...(hasLoop
      ? [
          `Closed-loop cost above the optimum: ${runs > 0 ? marked(meanCostLost, cost) : "unknown, since no sampled run of both loops stays in their domains"}`,
        ]
      : []),
    ...(runsThatLeft > 0 ? [`Warning: in ${counted(runsThatLeft, "more run")}, this loop left its domain`] : []),
    ...(planCostBound === undefined
      ? []
      : [`Cost of a plan above the optimal plan's: at most ${planCostBound} (proven)`]),
  ].join("\n");
}

const describeBounds = ({ length }: NonNullable<Tried["costBounds"]>): string =>
  `The closed loop's cost lies between two functions of ${counted(length, "quadratic piece")} (proven); --json prints them.`;

export function describeReduction(report: Reduction, hasBudget: boolean): { json: object; text: string } {
  const { tried, compared, certification } = report;
  const { method, exact, precision, error, bytes, operations, steps, contents, figures, losses, costBounds } =
    report.chosen;
  const hasLoop = "model" in report.controller.problem;
  const proof = certification
    ? describeCertification(certification)
    : {
        json: undefined,
        text: exact
          ? "No proof was sought."
          : hasLoop
            ? "Not proven: this loop may break its limits, or be unstable."
            : "A raw program has no loop to prove. Each of its answers is feasible.",
      };
  const lines = [
    hasBudget && tableOf(report),
    `By ${steps}, the law is ${contents}. In ${precision}, its module takes ${bytes} bytes, and at most ${operations} operations.`,
    losses && describeLosses(losses, figures, hasLoop),
    costBounds && describeBounds(costBounds),
    exact &&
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
      ...losses,
      costBounds,
      tried: tried.map((own) => ({ ...own, costBounds: undefined })),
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
