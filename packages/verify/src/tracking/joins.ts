// Chooses which actions on a set of runs go on as one. Without that, a run along a boundary would double at each step.
import { type Action, type Cell, combine, difference, type Matrix, type Row, widened } from "@polylaw/checker/internal";
import { range, TRACKING_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import type { CellLp } from "../witness/cell-lp.js";
import type { Finder } from "../witness/finder.js";
import { valueAt } from "./rows.js";

function greatest(lp: CellLp, cell: Cell, row: Row, sign = 1): number {
  lp.load(cell);
  lp.maximize(row, sign);
  return sign * valueAt(row, lp.solution);
}

function depthOf(lp: CellLp, cell: Cell): number {
  lp.load(cell);
  return -lp.depth(Infinity, true);
}

/** For each action, the one whose gain stands for it. `map` gives the law's parameter, and `ranges` the inputs' sizes. */
export function hostsOf(
  finder: Finder,
  whole: Cell,
  actions: readonly Action[],
  map: Matrix,
  ranges: Vector,
): number[] {
  const { lp } = finder;
  const depths = actions.map(({ cell }) => depthOf(lp, cell));
  const inputs = actions.map(({ gain }) => gain.map((row) => combine(row, map)));
  const centres = actions.map(({ cell }) => {
    depthOf(lp, cell);
    return lp.solution;
  });
  /** Whether two actions' inputs differ by little on a cell. */
  const agreeOn = (cell: Cell, guest: number, host: number, share: number): boolean =>
    inputs[guest].every((row, i) => {
      const change = difference(row, inputs[host][i]);
      return [1, -1].every((sign) => greatest(lp, cell, change, sign) <= share * ranges[i]);
    });
  const { sameInput } = TRACKING_TOLERANCE;
  const agrees = (guest: number, host: number): boolean =>
    inputs[guest].every(
      (row, i) =>
        Math.abs(valueAt(row, centres[guest]) - valueAt(inputs[host][i], centres[guest])) <= sameInput * ranges[i],
    ) && agreeOn(actions[guest].cell, guest, host, sameInput);
  /** Whether the cell that the checker puts around some actions takes in no runs that have another input. */
  const isTight = (members: Vector, others: Vector): boolean => {
    if (others.length === 0) return true;
    const rows = members.flatMap((k) =>
      actions[k].cell.rows.slice(whole.rows.length).map((row) => {
        finder.charge();
        const excesses = members.map((other) => (other === k ? 0 : greatest(lp, actions[other].cell, row)));
        return widened(row, Math.max(...excesses));
      }),
    );
    return others.every((k) => {
      const shared = actions[k].cell.with(...rows);
      return depthOf(lp, shared) < 0 || agreeOn(shared, k, members[0], 4 * sameInput);
    });
  };

  const hosts = actions.map(() => -1);
  const order = range(actions.length).sort((first, second) => depths[second] - depths[first]);
  for (const host of order) {
    if (hosts[host] >= 0) continue;
    finder.charge();
    const guests = order.filter((k) => k !== host && hosts[k] < 0 && agrees(k, host));
    const others = order.filter((k) => k !== host && !guests.includes(k));
    const members = [host];
    if (guests.length > 0 && isTight([host, ...guests], others)) members.push(...guests);
    else if (guests.length > 1) for (const k of guests) if (isTight([...members, k], others)) members.push(k);
    for (const k of members) hosts[k] = host;
  }
  return hosts;
}

/** The rows of a cell that the others do not imply. */
export function neededRows(lp: CellLp, cell: Cell): number[] {
  const dropped = new Set<Row>();
  for (const row of cell.rows) {
    dropped.add(row);
    if (!(greatest(lp, cell.without(dropped), row) < 0)) dropped.delete(row);
  }
  return range(cell.rows.length).filter((i) => !dropped.has(cell.rows[i]));
}
