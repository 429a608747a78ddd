// The signals of a run that are drawn: those controlled, then the inputs, then all others that have a constraint.
import { addScaled, dot, identity, scaled, type Vector } from "@polylaw/numerics";
import {
  CONSTRAINED_SIGNALS,
  type ConstrainedSignal,
  labelsOf,
  layoutOf,
  type ResolvedMpc,
  titleOf,
} from "@polylaw/problem/internal";
import type { StepSimulation } from "@polylaw/reduce";
import { showCombination } from "@polylaw/report/words";
import type { Trace } from "../messages.js";

export function tracesOf(problem: ResolvedMpc, run: StepSimulation, bounds: Vector = []): Trace[] {
  const { x, y, u } = labelsOf(problem);
  const labels = { x, y, u, du: u.map((label) => ({ ...label, name: `next step of ${label.name}` })) };
  const moves = run.inputs.slice(1).map((own, k) => addScaled(own, -1, run.inputs[k]));
  const rows = { x: run.states, y: run.outputs, u: run.inputs, du: moves };
  const traces = new Map<string, Trace>();
  const along = (signal: ConstrainedSignal, direction: Vector, title: string): Trace => {
    const key = `${signal} ${direction}`;
    const isHeld = signal === "u" || signal === "du";
    if (!traces.has(key))
      traces.set(key, { title, values: rows[signal].map((row) => dot(row, direction)), constraints: [], isHeld });
    return traces.get(key) as Trace;
  };
  const entry = (signal: ConstrainedSignal, j: number): Trace =>
    along(signal, identity(labels[signal].length)[j], titleOf(labels[signal][j]));

  const controlled = problem.tracking || problem.setpoint || problem.model.hiddenStates ? "y" : "x";
  for (const { name, target } of run.metrics.responses) {
    const j = labels[controlled].findIndex((label) => label.name === name);
    Object.assign(entry(controlled, j), { target });
  }
  for (const j of u.keys()) entry("u", j);
  for (const signal of CONSTRAINED_SIGNALS) {
    const { A = [], b = [] } = problem.constraints[signal] ?? {};
    A.forEach((row, i) => {
      const [j, ...others] = row.flatMap((own, k) => (own === 0 ? [] : k));
      if (j === undefined) return;
      // Opposite rows share a chart.
      const sign = Math.sign(row[j]);
      const direction = scaled(row, sign);
      if (others.length === 0) entry(signal, j).constraints.push(b[i] / row[j]);
      else along(signal, direction, showCombination(direction, labels[signal])).constraints.push(sign * b[i]);
    });
  }
  for (const [k, own] of layoutOf(problem).variableBounds.entries())
    entry(own.signal, own.entry).constraints.push(bounds[k]);
  return [...traces.values()];
}
