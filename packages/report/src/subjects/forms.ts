// The table of the forms that a build tried: why one was chosen, and how to have any other.
import { fits, type Report, type Size, type Tried } from "@polylaw/reduce/internal";
import { showCount, shown } from "../drawing/numbers.js";
import { describeTrade, isChosen, nameOf, refusalsOf, rowsOf } from "../words/reduction.js";
import type { Findings } from "./findings.js";

/** What a build was asked for, and how it chose. */
export interface Choice {
  readonly report: Report;
  readonly budget?: Size;
  /** What is left of that for the law, in a module that has `step`. */
  readonly lawBudget?: Size;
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

const isOver = (form: Tried, budget?: Size): boolean => !!budget && !fits(form, budget);

const showBudget = (budget: Size): string =>
  (["bytes", "operations"] as const)
    .flatMap((unit) => (budget[unit] < Infinity ? `${showCount(budget[unit])} ${unit}` : []))
    .join(" and ");

/** As one word of a POSIX shell, which is not taken for a flag. */
function quoted(name: string): string {
  const path = name.startsWith("-") ? `./${name}` : name;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

/** An approximation is fitted to the budget. One that passed it needs its own size as one. */
function commandOf(
  { method, exact, precision, bytes, operations }: Tried,
  { lawBudget, keep, domainCheck, problemFile = "problem.yaml" }: Choice,
): string {
  const [problem, output] = [quoted(problemFile), `${method}.json`];
  const most = {
    budget: Math.max(lawBudget?.bytes ?? 0, bytes),
    operations: Math.max(lawBudget?.operations ?? Infinity, operations),
    keep,
  };
  const flags = [
    ...Object.entries(exact ? {} : most).flatMap(([flag, value]) =>
      Number.isFinite(value) ? `--${flag} ${value}` : [],
    ),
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
function describeRunnerUp(forms: readonly Tried[], { report, lawBudget }: Choice): string | undefined {
  const { chosen } = report;
  if (!chosen || chosen.exact) return undefined;
  const [next] = forms
    .filter((own) => !isOver(own, lawBudget) && own.precision === chosen.precision && own.costLost > chosen.costLost)
    .sort((a, b) => a.costLost - b.costLost);
  if (!next) return undefined;
  const lossesTo = (digits: number): string[] => [chosen, next].map(({ costLost }) => shown(100 * costLost, digits));
  const [own, other] = lossesTo([3, 5, 8].find((digits) => new Set(lossesTo(digits)).size > 1) ?? 17);
  return `Its cost lost is ${own}%, against ${other}% for ${nameOf(next)}.`;
}

export function formsTableOf(choice: Choice): NonNullable<Findings["table"]> {
  const { report, budget, lawBudget, reason, rule } = choice;
  const forms = formsBySize(report);
  const [headings, ...rows] = rowsOf({ ...report, tried: forms });
  const outcomeOf = (form: Tried): string =>
    isChosen(report, form) ? "chosen" : isOver(form, lawBudget) ? "over budget" : "";
  const left =
    budget && lawBudget && !fits(budget, lawBudget) && `The rest of step leaves ${showBudget(lawBudget)} for the law.`;
  const winner =
    report.chosen &&
    `Chosen: ${nameOf(report.chosen)}${budget === undefined ? "" : `, under a budget of ${showBudget(budget)}`}.`;
  return {
    summary: [winner, left, reason, describeRunnerUp(forms, choice), forms.length > 1 && rule, describeTrade(report)]
      .filter(Boolean)
      .join(" "),
    rows: [headings, ...rows],
    outcomes: forms.map(outcomeOf),
    commands: forms.map((form) => commandOf(form, choice)),
    notes: refusalsOf(report),
  };
}
