// The part of a run that follows one change, with a little of what came before.
import type { Violation } from "@polylaw/controller";
import { controlledOf, type StepSimulation } from "@polylaw/device/internal";
import { largest, type Matrix, type Vector } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";

/** Signals are at rest if, over this last share of their samples, they move by under the second share of their range. */
const [TAIL, STILL] = [0.2, 1e-3];
/** A signal that moves by this share of the one that moves most only shows rounding. */
const ROUNDING = 1e-6;

export interface Stretch extends Record<"x" | "y" | "u" | "reference", Matrix> {
  /** The row at which the change comes. */
  readonly event: number;
  /** The bounds that are parameters. */
  readonly bounds: Vector;
  /** These are from the change on. */
  readonly violations: readonly Violation[];
  readonly fallbacks: number;
  readonly wasAtRest: boolean;
  readonly hasDiverged: boolean;
}

/** Whether the controlled signals are, just before a row. A state that nothing controls may still drift. */
export function isAtRest(problem: ResolvedMpc, signals: Record<"x" | "y", Matrix>, before?: number): boolean {
  const { part, entries } = controlledOf(problem);
  const swingOf = (values: Vector): number => largest(values.map((value) => value - values[values.length - 1]));
  const columns = entries.map((j) => signals[part].map((row) => row[j]));
  const swings = columns.map(swingOf);
  return columns.every((column, k) => {
    const own = column.slice(0, before);
    return swingOf(own.slice(-Math.ceil(TAIL * own.length))) <= STILL * swings[k] + ROUNDING * largest(swings);
  });
}

export function stretchOf(
  problem: ResolvedMpc,
  { states, outputs, inputs, violations, fallback }: StepSimulation,
  { reference, bounds, start, end }: { reference: Matrix; bounds: Vector; start: number; end: number },
): Stretch {
  const first = Math.max(0, start - Math.ceil((end - start) / 20));
  return {
    x: states.slice(first),
    y: outputs.slice(first),
    u: inputs.slice(first),
    reference: reference.slice(first, inputs.length),
    event: start - first,
    bounds,
    violations: violations.filter(({ step }) => step >= start),
    fallbacks: fallback.filter((step) => step >= start).length,
    wasAtRest: isAtRest(problem, { x: states, y: outputs }, start),
    hasDiverged: inputs.length < end,
  };
}
