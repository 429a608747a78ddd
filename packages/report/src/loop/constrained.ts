// A stretch's signals against their constraints, those that couple several of them included.
import { addScaled, dot, largest, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import { type ConstrainedSignal, labelsOf, layoutOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { showCombination } from "../drawing/numbers.js";
import type { Trace } from "../pictures/runs.js";
import { tracesOf } from "../subjects/runs.js";
import type { Stretch } from "./stretch.js";

/** A signal is on a constraint within this share of its range. */
const ACTIVE = 1e-3;

function rowsOf(stretch: Stretch, signal: ConstrainedSignal): Matrix {
  const { u } = stretch;
  return signal === "du" ? u.map((own, k) => addScaled(own, -1, u[k - 1] ?? own)) : stretch[signal];
}

/** One for each entry of the signal, and then one for each coupled row, which an opposite row shares. */
export function constrainedTraces(problem: ResolvedMpc, stretch: Stretch, signal: ConstrainedSignal): Trace[] {
  const all = labelsOf(problem);
  const labels = signal === "du" ? all.u.map((own) => ({ ...own, name: `step of ${own.name}` })) : all[signal];
  const { A = [], b = [] } = problem.constraints[signal] ?? {};
  const [rows, { variableBounds }] = [rowsOf(stretch, signal), layoutOf(problem)];
  const variable = (j: number): Vector =>
    stretch.bounds.filter((_, k) => variableBounds[k].signal === signal && variableBounds[k].entry === j);
  const oppositeOf = (row: Vector): number => A.findIndex((other) => `${other}` === `${scaled(row, -1)}`);
  const coupled = A.flatMap((row, i): Trace[] => {
    const opposite = oppositeOf(row);
    if (row.filter(Boolean).length < 2 || (opposite >= 0 && opposite < i)) return [];
    const limits = opposite < 0 ? [b[i]] : [b[i], -b[opposite]];
    return [{ title: showCombination(row, labels), runs: [rows.map((own) => dot(row, own))], limits }];
  });
  return [
    ...tracesOf(labels, [rows], { A, b }).map((own, j) => ({ ...own, limits: [...own.limits, ...variable(j)] })),
    ...coupled,
  ].map((own) => ({ ...own, isHeld: signal === "u" || signal === "du" }));
}

/** The most of the way to a constraint that a signal goes, from where it starts. Past 1, it crosses. */
export function approachOf({ runs: [values], limits }: Trace): number {
  const shares = limits.flatMap((limit) => values.map((value) => (value - values[0]) / (limit - values[0])));
  return shares.reduce((most, own) => Math.max(most, own || 0), 0);
}

/** Whether it ends with an input, a state or an output on a constraint. */
export function isHeldByConstraint(problem: ResolvedMpc, stretch: Stretch): boolean {
  const traces = (["u", "x", "y"] as const).flatMap((signal) => constrainedTraces(problem, stretch, signal));
  return traces.some(({ runs: [values], limits }) => {
    const last = values[values.length - 1];
    const swing = largest(values.map((value) => value - last));
    // A soft constraint ends a little past its bound.
    return limits.some((limit) => Math.abs(last - limit) <= ACTIVE * swing || (last - limit) * (limit - values[0]) > 0);
  });
}
