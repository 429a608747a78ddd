// Backward steps of piecewise affine systems, whose sets are unions. Pieces with no interior are dropped.
import { Cell, toCellRows } from "@polylaw/geometry";
import {
  type Inequalities,
  identity,
  LimitError,
  type Matrix,
  scaled,
  TOLERANCE,
  times,
  type Watch,
} from "@polylaw/numerics";
import { FramedSystem, frameAround } from "./framed-system.js";
import { type Effort, type FoundSet, MAX_PIECES, type System, statesOf } from "./system.js";

/** The convex box around some cells. */
function boxAround(cells: readonly Cell[]): Matrix {
  const axes = identity(cells[0].centre.length);
  return [...axes, ...times(axes, -1)].map((axis, k) => [
    ...axis,
    cells.reduce((most, cell) => Math.max(most, cell.box[k]), -Infinity),
  ]);
}

/** A convex set around a union, and the parts of it that are not in the union. */
function hullAndHoles(cells: readonly Cell[]): [hull: Matrix, holes: Cell[]] {
  if (cells.length === 1) return [cells[0].rows, []];
  const box = boxAround(cells);
  return [box, Cell.merge(Cell.from(box)?.outside(cells) ?? [])];
}

/** The points that every disturbance leaves within a union. */
function eroded(system: FramedSystem, cells: readonly Cell[]): Cell[] {
  if (system.disturbance.every((w) => w.every((entry) => entry === 0))) return [...cells];
  const [hull, holes] = hullAndHoles(cells);
  return Cell.merge(
    Cell.from(system.tightened(hull))?.outside(holes.flatMap((hole) => system.threatenedBy(hole))) ?? [],
  );
}

function predecessors(system: FramedSystem, limits: Cell, target: readonly Cell[], watch: Watch): Cell[] {
  if (target.length === 0) return [];
  const landings = eroded(system, target);
  return Cell.merge(
    system.modes.flatMap(({ region }, mode) => {
      watch.check();
      const from = limits.within(region);
      const sources = from ? landings.flatMap((landing) => system.sourceOf(landing, mode, from)) : [];
      const kept = new Set(Cell.merge(sources));
      for (const cell of kept)
        if (cell.outside([...kept].filter((other) => other !== cell)).length === 0) kept.delete(cell);
      return [...kept];
    }),
  );
}

function framed(system: System, watch: Watch): [FramedSystem, limits: Cell] {
  const inFrame = new FramedSystem(
    system,
    frameAround("constraints.x", [system.stateLimits], statesOf(system), watch),
    watch,
  );
  return [inFrame, inFrame.cellsOf([system.stateLimits])[0]];
}

export async function piecewiseBackward(
  system: System,
  target: Inequalities,
  { steps, watch }: Effort,
): Promise<FoundSet> {
  const [inFrame, limits] = framed(system, watch);
  frameAround("set", [target], statesOf(system), watch);
  let cells = inFrame.cellsOf([target]);
  for (let step = 1; step <= steps; step++) {
    cells = predecessors(inFrame, limits, cells, watch);
    if (cells.length > MAX_PIECES)
      throw new LimitError("size", `after ${step} steps the set has more than the limit of ${MAX_PIECES} pieces`);
    await watch.pause({ stage: "steps", done: step, total: steps });
  }
  return { pieces: inFrame.piecesOf(cells), bound: "exact", steps, finished: true };
}

/** The largest set within the limits that some input keeps in `rate` times itself. */
export async function controlInvariantUnion(system: System, rate: number, { steps, watch }: Effort): Promise<FoundSet> {
  const [inFrame, limits] = framed(system, watch);
  let [cells, step, finished] = [[limits], 0, false];
  while (!finished && step < steps && cells.length <= MAX_PIECES) {
    const shrunk =
      rate === 1 ? cells : inFrame.cellsOf(inFrame.piecesOf(cells).map(({ A, b }) => ({ A, b: scaled(b, rate) })));
    const next = predecessors(inFrame, limits, shrunk, watch);
    finished = next.length === 0 || cells.every((cell) => cell.outside(next).length === 0);
    cells = next;
    await watch.pause({ stage: "steps", done: ++step, total: steps });
  }
  return { pieces: inFrame.piecesOf(cells), bound: finished ? "exact" : "outer", steps: step, finished };
}

/**
 * The part of a union that a system with no input never leaves. It follows the states that escape backward, so each
 * step works only on those that the last one found. Without `union`, it is that of the modes' regions.
 */
export async function invariantUnion(
  system: System,
  union: readonly Inequalities[] | undefined,
  { steps, watch }: Effort,
): Promise<FoundSet> {
  const sets = union ?? system.modes.map(({ region }) => region);
  const inFrame = new FramedSystem(system, frameAround("constraints.x", sets, statesOf(system), watch), watch);
  const all = inFrame.cellsOf(sets);
  const [hull, holes] = hullAndHoles(Cell.merge(all));
  // A state may land on the very edge.
  const edges = inFrame.tightened(hull).map((row) => row.with(-1, row[row.length - 1] + TOLERANCE.cell));
  const apart = union ? all.flatMap((cell, k) => cell.outside(all.slice(0, k))) : [];
  let lost: Cell[] = [];
  let safe = system.modes.map(({ region }, mode) => {
    const rows = toCellRows(region, inFrame.frame);
    const cells = union ? Cell.merge(apart.flatMap((cell) => cell.within(rows) ?? [])) : inFrame.cellsOf([region]);
    return cells.flatMap((cell) => {
      const kept = cell.within(inFrame.landingIn(mode, edges));
      lost.push(...(kept ? cell.around(kept) : [cell]));
      return kept ?? [];
    });
  });

  let step = 0;
  for (
    lost = [...holes, ...lost];
    lost.length > 0 && step < steps && safe.flat().length + lost.length <= MAX_PIECES;
  ) {
    const threats = Cell.merge(lost).flatMap((cell) => inFrame.threatenedBy(cell));
    const found: Cell[] = [];
    safe = safe.map((given, mode) => {
      watch.check();
      let cells = given;
      const before = found.length;
      for (const threat of cells.length > 0 ? threats : []) {
        const rows = inFrame.landingIn(mode, threat.rows);
        cells = cells.flatMap((cell) => {
          const part = cell.within(rows);
          if (part) found.push(part);
          return part ? cell.around(part) : cell;
        });
      }
      return found.length > before ? Cell.merge(cells) : cells;
    });
    lost = found;
    await watch.pause({ stage: "invariant set", done: ++step, total: steps });
  }
  const finished = lost.length === 0;
  return {
    pieces: inFrame.piecesOf(Cell.merge(safe.flat())),
    bound: finished ? "exact" : "outer",
    steps: step,
    finished,
  };
}
