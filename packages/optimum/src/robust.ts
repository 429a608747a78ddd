// Tightens the constraints by the worst that a disturbance can add over the open-loop prediction.

import { Polyhedron } from "@polylaw/geometry";
import {
  combine,
  InfeasibleError,
  largest,
  type Matrix,
  range,
  showPoint,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { isHard, normalFormOf, plannedHorizonOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { reachOf } from "@polylaw/systems";

/** For a row on the state, its margin at steps 1, 2 and so on. */
export type Tightening = (row: Vector, steps: number) => number[];

/** Fails at the first step at which the hard constraints leave no state, and names the row that closes the set. */
function checkRoom(problem: ResolvedMpc, tightening: Tightening, watch: Watch): void {
  const { model, horizon } = problem;
  const steps = horizon === "infinite" ? 0 : plannedHorizonOf(problem).constraints;
  const { lead } = normalFormOf(problem).delays;
  const rows = normalFormOf(problem).constraints.flatMap((constraint) => {
    const {
      name,
      set: { A, b },
      isOnNext,
    } = constraint;
    return (isOnNext && isHard(constraint) ? A : []).flatMap((given, i) => {
      // The input can make room in such a row.
      if (name === "y" && model.D && largest(combine(given, model.D)) > 0) return [];
      const row = name === "x" ? given : combine(given, model.C);
      return {
        row,
        bound: b[i],
        margins: tightening(row, steps),
        label: `row ${i + 1} of constraints.${name}, ${showPoint(given)} ${name} <= ${problem.constraints[name]?.b[i]}`,
      };
    });
  });
  const isEmpty = (step: number, count: number): boolean => {
    const some = rows.slice(0, count);
    const [A, b] = [some.map(({ row }) => row), some.map(({ bound, margins }) => bound - margins[step])];
    return Polyhedron.fromConstraints({ A, b, dimension: model.C[0].length }).isEmpty(watch);
  };
  const step = range(steps).findIndex((k) => isEmpty(k, rows.length));
  if (step < 0) return;
  const { label, margins } = rows[rows.findIndex((_, i) => isEmpty(step, i + 1))];
  throw new InfeasibleError(
    `the disturbance leaves no room at step ${lead + step + 1}: it tightens ${label}, by ${Number(margins[step].toPrecision(6))}, which empties the set; shorten horizon.constraints, or shrink the disturbance`,
  );
}

export function tighteningOf(problem: ResolvedMpc, A: Matrix, watch: Watch): Tightening {
  const corners = normalFormOf(problem).disturbance();
  const tightening: Tightening = (row, steps) => {
    if (!problem.disturbance) return range(steps).fill(0);
    let [direction, margin] = [row.slice(0, A.length), 0];
    return range(steps).map(() => {
      margin += reachOf(corners, direction);
      direction = combine(direction, A);
      return margin;
    });
  };
  if (problem.disturbance) checkRoom(problem, tightening, watch);
  return tightening;
}
