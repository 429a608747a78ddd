import type { Climb, Table } from "@polylaw/kernels";
import { ActiveSetLp } from "./active-set-lp.js";

export function maximizeEach(halfSpaces: Table, start: Float64Array, objectives: Table): Climb[] {
  const lp = new ActiveSetLp(objectives.columns, halfSpaces.rows);
  const solutions: Climb[] = [];
  const list = (values: ArrayLike<number>, length: number): number[] => {
    const numbers = new Array<number>(length);
    for (let i = 0; i < length; i++) numbers[i] = values[i];
    return numbers;
  };
  lp.load(halfSpaces.data, halfSpaces.rows);
  for (let k = 0; k < objectives.rows; k++) {
    if (k % 8 === 0 || solutions[k - 1].outcome !== "optimal") lp.start(start);
    const outcome = lp.maximize(objectives.data, k * lp.dimension);
    solutions.push({
      outcome,
      point: list(outcome === "unbounded" ? lp.direction : lp.point, lp.dimension),
      held: list(lp.held.labels, lp.held.count),
      multipliers: list(lp.multipliers, lp.held.count),
    });
  }
  return solutions;
}
