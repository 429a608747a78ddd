// The table of the forms that a build tried: why one was chosen, and how to have any other.
import type { Report, Tried } from "@polylaw/reduce";
import { showCount, shown } from "../drawing/numbers.js";
import { isChosen, nameOf, refusalsOf, rowsOf } from "../words/reduction.js";
import type { Findings } from "./findings.js";

/** What a build was asked for, and how it chose. */
export interface Choice {
  readonly report: Report;
  readonly budget?: number;
  /** What is left of that for the law, in a module that has `step`. */
  readonly lawBudget?: number;
  readonly keep?: number;
  readonly domainCheck?: boolean;
  /** Why the chosen form won, and how forms are ranked. */
  readonly reason?: string;
  readonly rule?: string;
  /** The name of the problem's file. */
  readonly problemFile?: string;
}

export const formsBySize = ({ tried }: Report): Tried[] =>
  tried.filter((own) => "bytes" in own).sort((a, b) => a.bytes - b.bytes);

/** As one word of a POSIX shell, which is not taken for a flag. */
function quoted(name: string): string {
  const path = name.startsWith("-") ? `./${name}` : name;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

/** An approximation is fitted to the budget. One that passed it needs its own size as one. */
function commandOf(
  { method, exact, precision, bytes }: Tried,
  { lawBudget = 0, keep, domainCheck, problemFile = "problem.yaml" }: Choice,
): string {
  const [problem, output] = [quoted(problemFile), `${method}.json`];
  const flags = [
    ...(exact ? [] : [`--budget ${Math.max(lawBudget, bytes)}`, ...(keep === undefined ? [] : [`--keep ${keep}`])]),
    ...(precision === "f64" ? [] : [`--precision ${precision}`]),
    ...(domainCheck === false ? ["--no-domain-check"] : []),
  ];
  const words =
    method === "regions"
      ? ["polylaw solve", problem, "-o", output, "&& polylaw export", output, ...flags, "-o regions.wasm"]
      : ["polylaw reduce", problem, "--method", method, ...flags, "-o", output];
  return words.join(" ");
}

/** The table's rounding can hide why one approximation beat another. */
function describeRunnerUp(forms: readonly Tried[], { report, lawBudget = Infinity }: Choice): string | undefined {
  const { chosen } = report;
  if (!chosen || chosen.exact) return undefined;
  const [next] = forms
    .filter((own) => own.bytes <= lawBudget && own.precision === chosen.precision && own.costLost > chosen.costLost)
    .sort((a, b) => a.costLost - b.costLost);
  if (!next) return undefined;
  const lossesTo = (digits: number): string[] => [chosen, next].map(({ costLost }) => shown(100 * costLost, digits));
  const [own, other] = lossesTo([3, 5, 8].find((digits) => new Set(lossesTo(digits)).size > 1) ?? 17);
  return `Its cost lost is ${own}%, against ${other}% for ${nameOf(next)}.`;
}

export function formsTableOf(choice: Choice): NonNullable<Findings["table"]> {
  const { report, budget, lawBudget = Infinity, reason, rule } = choice;
  const forms = formsBySize(report);
  const [headings, ...rows] = rowsOf({ ...report, tried: forms });
  const outcomeOf = (form: Tried): string =>
    isChosen(report, form) ? "chosen" : form.bytes > lawBudget ? "over budget" : "";
  const left =
    budget !== undefined && lawBudget < budget && `The rest of step leaves ${showCount(lawBudget)} for the law.`;
  const winner =
    report.chosen &&
    `Chosen: ${nameOf(report.chosen)}${budget === undefined ? "" : `, under a budget of ${showCount(budget)} bytes`}.`;
  return {
    summary: [winner, left, reason, describeRunnerUp(forms, choice), forms.length > 1 && rule]
      .filter(Boolean)
      .join(" "),
    rows: [headings, ...rows],
    outcomes: forms.map(outcomeOf),
    commands: forms.map((form) => commandOf(form, choice)),
    notes: refusalsOf(report),
  };
}
