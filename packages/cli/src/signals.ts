// The signals that a simulation is given, as numbers or in tables.
import { existsSync } from "node:fs";
import type { Signal } from "@polylaw/controller";
import { type Column, parseNumbers, parsePoints } from "@polylaw/formats/internal";
import { InputError } from "@polylaw/numerics";
import {
  type Label,
  labelsOf,
  type ResolvedMpc,
  type ResolvedProblem,
  trackedOutputsOf,
} from "@polylaw/problem/internal";
import type { Flags } from "./outcome.js";
import { readBytes, warningsOf } from "./read.js";

const SIGNALS = ["reference", "measured", "disturbance", "bounds", "load"] as const;
type SignalName = (typeof SIGNALS)[number];
type Signals = Record<SignalName, Signal | undefined>;

/** A column may have the signal's own name, that of its output or state, or its letter and number. */
function columnsOf(problem: ResolvedMpc): Record<SignalName, readonly Column[]> {
  const { u, y, reference, measured, disturbance, bounds } = labelsOf(problem);
  const aliased = (labels: readonly Label[], ...stems: string[]): Column[] =>
    labels.map((label, k) => ({ ...label, aliases: stems.map((stem) => `${stem}${k + 1}`) }));
  return {
    reference: trackedOutputsOf(problem).map((i, k) => {
      const { name } = y[i];
      const aliases = [`reference ${name}`, `ref ${name}`, `${name} ref`, `reference${k + 1}`, `r${k + 1}`];
      // A file that names the reference may also hold the output, under its own name.
      return { ...reference[k], ...(!problem.names?.reference?.[k] && { name }), aliases };
    }),
    measured: aliased(measured, "v", "measured"),
    disturbance: aliased(disturbance, "w", "disturbance"),
    bounds,
    load: aliased(u, "u", "load").map((own) => ({
      ...own,
      aliases: [...(own.aliases ?? []), `load ${own.name}`, ...(u.length === 1 ? ["load"] : [])],
    })),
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
