// The signals that a simulation is given, as numbers or in tables.
import { existsSync } from "node:fs";
import type { Signal } from "@polylaw/controller";
import { type Column, parseNumbers, parsePoints } from "@polylaw/formats/internal";
import { InputError, range } from "@polylaw/numerics";
import {
  labelsOf,
  layoutOf,
  type ResolvedMpc,
  type ResolvedProblem,
  trackedOutputsOf,
} from "@polylaw/problem/internal";
import type { Flags } from "./outcome.js";
import { readBytes, warningsOf } from "./read.js";

const SIGNALS = ["reference", "measured", "disturbance", "bounds"] as const;
type SignalName = (typeof SIGNALS)[number];
type Signals = Record<SignalName, Signal | undefined>;

/** A column may have the name that `eval` gives it, that of its output or state, or its letter and number. */
function columnsOf(problem: ResolvedMpc): Record<SignalName, Column[]> {
  const [{ x, y, parameters }, layout] = [labelsOf(problem), layoutOf(problem)];
  const numbered = (count: number, name: string, letter: string): Column[] =>
    range(count).map((k) => ({ name: `${name}${k + 1}`, aliases: [`${letter}${k + 1}`] }));
  const end = parameters.length - (problem.timeVarying ? 1 : 0);
  const pushes = problem.disturbance?.E[0].length ?? x.length;
  const isOnStates =
    pushes === x.length &&
    (problem.disturbance?.E.every((row, i) => row.every((entry, j) => entry === Number(i === j))) ?? true);
  return {
    reference: trackedOutputsOf(problem)
      .map((i) => y[i])
      .map((label, k) => ({
        ...label,
        aliases: [
          `reference ${label.name}`,
          `ref ${label.name}`,
          `${label.name} ref`,
          `reference${k + 1}`,
          `r${k + 1}`,
        ],
      })),
    measured: numbered(layout.measured.size, "measured", "v"),
    disturbance: isOnStates
      ? x.map((label, k) => ({ ...label, aliases: [`w${k + 1}`] }))
      : numbered(pushes, "disturbance", "w"),
    bounds: parameters.slice(end - layout.bounds.size, end),
  };
}

/** Formulas such as pi/4 look like paths, so a file that exists comes first. */
const isNumbers = (text: string): boolean =>
  /^[\d\s,.eE+−-]+$|^\[.*]'?$/.test(text) ||
  (!existsSync(text) && /^([\d\s,.eE+−*/^()[\]-]|pi|sqrt|deg2rad|zeros|ones|np\.|array)+$/.test(text));

export function readSignals(problem: ResolvedProblem, flags: Flags): Signals {
  const [columns, period] = "model" in problem ? [columnsOf(problem), problem.model.sampleTime ?? 1] : [];
  const read = (name: SignalName, text: string): Signal => {
    if (isNumbers(text)) return parseNumbers(`--${name}`, text);
    const own = columns?.[name].length ? columns[name] : undefined;
    const rows = readBytes(text, (table) => parsePoints(table, own, { ...warningsOf(text, flags), period }));
    if (rows.length === 0) throw new InputError(text, "has no rows of numbers");
    return rows;
  };
  const signals = Object.fromEntries(
    SIGNALS.map((name) => [name, flags[name] === undefined ? undefined : read(name, flags[name])]),
  );
  return signals as Signals;
}
