// Says what `reduce` tried and chose, in words.
import type { AnyController } from "@polylaw/controller";
import { counted, showPoint } from "@polylaw/numerics";
import type { Figure, Losses, Reduction, Report, Tried } from "@polylaw/reduce";
import { adviseGuarantee } from "./guarantee.js";
import { describeCertification, showShare } from "./proof.js";

const percent = (share: number): string => `${Number(Number((100 * share).toPrecision(3)).toFixed(2)) + 0}%`;

export const isChosen = ({ chosen }: Report, { method, precision }: Tried): boolean =>
  method === chosen?.method && precision === chosen.precision;

export const nameOf = ({ steps, precision }: Tried): string =>
  `${steps}${precision === "f64" ? "" : `, in ${precision}`}`;

const referenceOf = ({ against }: Pick<Report, "against">): string => (against ? "the given regions" : "the optimum");

const claimOf = ({ claim, partial }: { claim?: string; partial?: boolean } = {}): string | undefined =>
  claim && `${claim}${claim === "tracks" ? ", in a box" : partial ? ", on a part" : ""}`;

function provenOf(report: Report, own: Tried): string {
  const { certification: found, chosen } = report;
  const { error } = own;
  if (!own.exact) return own.proof ? `${own.proof.claim}${error ? ", before rounding" : ""}` : "nothing";
  const bound = error?.proven ? `within ${Math.max(...error.bound)} of ${referenceOf(report)}` : "nothing";
  const proven = found?.outcome === "proven" ? found : undefined;
  if (own.isSampled) {
    const ofChosen = claimOf(error ? proven?.rounded : proven) ?? claimOf(proven)?.concat(", before rounding");
    return `${(isChosen(report, own) && ofChosen) || "nothing"}; checked at samples`;
  }
  if (!found || !chosen?.exact) return error ? bound : `equal to ${referenceOf(report)}`;
  return claimOf(!error ? proven : isChosen(report, own) ? proven?.rounded : undefined) ?? bound;
}

/** A row of headings, and one for each form. */
export function rowsOf(report: Report): string[][] {
  const rows = report.tried.flatMap((own) => {
    if ("reason" in own) return [];
    const { bytes, operations, costLost, domainKept } = own;
    const name = `${isChosen(report, own) ? "*" : " "} ${nameOf(own)}`;
    return [[name, `${bytes}`, `${operations}`, percent(costLost), percent(domainKept), provenOf(report, own)]];
  });
  return [["  Form", "Bytes", "Worst-case operations", "Cost lost", "Domain kept", "Proven"], ...rows];
}

export const refusalsOf = ({ tried }: Report): string[] =>
  tried.flatMap((own) => ("reason" in own ? `${own.method}: ${own.reason}` : []));

/** The forms that no other beats in bytes, operations, cost and domain at once, if there is a choice among them. */
export function describeTrade({ tried }: Report): string | undefined {
  const forms = tried.filter((own) => "bytes" in own);
  const costsOf = (form: Tried): number[] => [
    form.bytes,
    form.operations,
    Number(!form.exact),
    form.exact ? 0 : form.costLost,
    -form.domainKept,
  ];
  const isNoWorse = (first: Tried, second: Tried): boolean =>
    costsOf(first).every((cost, k) => cost <= costsOf(second)[k]);
  const front = forms
    .filter((form) => !forms.some((other) => isNoWorse(other, form) && !isNoWorse(form, other)))
    .sort((a, b) => a.bytes - b.bytes)
    .map((form) => `${nameOf(form)} (${form.bytes}, ${form.operations})`);
  return front.length > 1
    ? `Bytes against operations, of the forms that no other beats: ${front.join("; ")}.`
    : undefined;
}

export function tableOf(report: Report): string {
  const cells = rowsOf(report);
  const widths = cells[0].map((_, j) => Math.max(...cells.map((row) => row[j].length)));
  const lineOf = (row: string[]): string =>
    row
      .map((cell, j) => (j === 0 || j === 5 ? cell.padEnd(widths[j]) : cell.padStart(widths[j])))
      .join("  ")
      .trimEnd();
  const lines = [...cells.map(lineOf), ...refusalsOf(report).map((line) => `  ${line}`), describeTrade(report)];
  return lines.filter(Boolean).join("\n");
}

export function describeLosses(
  losses: Losses,
  { planCostBound }: Tried["figures"],
  hasLoop: boolean,
  reference = "the optimum",
): string {
  const { domainKept, inputError, meanCostLost, worstCostLost, runs, runsThatLeft } = losses;
  const marked = ({ proven }: Figure<unknown>, text: string): string => `${text} (${proven ? "proven" : "sampled"})`;
  const errors = inputError.value.length > 1 ? showPoint(inputError.value) : `${inputError.value[0]}`;
  const cost = `${percent(meanCostLost.value)} on average and ${percent(worstCostLost.value)} at worst, over ${runs} runs`;
  return [
    `Domain kept: ${marked(domainKept, percent(domainKept.value))}`,
    `Largest input error: ${marked(inputError, errors)}, against ${reference}`,
    ...(hasLoop
      ? [
          `Closed-loop cost above ${reference}: ${runs > 0 ? marked(meanCostLost, cost) : "unknown, since no sampled run of both loops stays in their domains"}`,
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

const describeCheck = (report: Pick<Report, "compared" | "against">): string =>
  report.compared
    ? `The law is exact: it was compared with ${referenceOf(report)} at every state.`
    : "It solves the problem's own QP, and was checked against another solver at samples.";

/** What the key has cost; or what it would give. */
export function describeGuarantee({ chosen, guarantee, certification }: Report, { problem }: AnyController): string[] {
  if (!guarantee) return certification && chosen?.exact ? adviseGuarantee(problem, certification) : [];
  const { domainKept, rows, rowsWithout } = guarantee;
  const kept =
    domainKept === undefined ? "a part that could not be measured" : `${showShare(domainKept)}, by sampling,`;
  const advice = (domainKept ?? 0) < 0.5 ? " More free moves, or a gentler LQR, may keep more." : "";
  const plain = "disturbance" in problem ? "it and the disturbance" : "it";
  return [
    `The guarantee keeps ${kept} of the domain that is feasible without ${plain}. In size, the program has ${counted(rows, "row")}, against ${rowsWithout}.${advice}`,
  ];
}

/** What `build` says of the form that it chose with no budget. */
export function describeBuild(report: Reduction): { json: object; text: string } {
  const { chosen, tried, compared, certification, guarantee } = report;
  const { method, steps, contents } = chosen;
  const proof = certification
    ? describeCertification(certification, report.controller)
    : { json: undefined, text: "No proof was sought." };
  const form = method === "regions" ? [] : [`By ${steps}, the law is ${contents}.`, describeCheck({ compared })];
  const text = [...form, proof.text, ...describeGuarantee(report, report.controller)].join("\n");
  return { json: { method, exact: true, tried, proof: proof.json, guarantee }, text };
}

export function describeReduction(report: Reduction, hasBudget: boolean): { json: object; text: string } {
  const { tried, against, certification } = report;
  const { method, exact, precision, error, bytes, operations, steps, contents, figures, losses, costBounds } =
    report.chosen;
  const hasLoop = "model" in report.controller.problem;
  const proof = certification
    ? describeCertification(certification, report.controller)
    : {
        json: undefined,
        text: exact
          ? "No proof was sought."
          : hasLoop
            ? "Not proven: this loop may violate its constraints, or be unstable."
            : "A raw program has no loop to prove. Each of its answers is feasible.",
      };
  const lines = [
    hasBudget && tableOf(report),
    `By ${steps}, the law is ${contents}. In ${precision}, its module takes ${bytes} bytes, and at most ${operations} operations.`,
    losses && describeLosses(losses, figures, hasLoop, referenceOf(report)),
    costBounds && describeBounds(costBounds),
    exact && method !== "regions" && describeCheck(report),
    proof.text,
    ...describeGuarantee(report, report.controller),
  ];
  return {
    json: {
      method,
      exact,
      precision,
      against,
      errorBound: error?.bound,
      bytes,
      operations,
      steps,
      ...figures,
      ...losses,
      costBounds,
      tried: tried.map((own) => ({ ...own, costBounds: undefined })),
      proof: proof.json,
      guarantee: report.guarantee,
    },
    text: lines.filter(Boolean).join("\n"),
  };
}
