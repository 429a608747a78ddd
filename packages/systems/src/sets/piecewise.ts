// Backward steps of piecewise affine systems, whose sets are unions. Pieces with no interior are dropped.
import { Cell } from "@polylaw/geometry";
import { type Inequalities, scaled, type Watch } from "@polylaw/numerics";
import { hullAndHoles } from "./holes.js";
import { frameAround, NormalisedSystem } from "./normalised-system.js";
import { checkPieceCount, type Effort, type FoundSet, MAX_PIECES, type System, statesOf } from "./system.js";

/** The points that every disturbance leaves within a union. */
function eroded(system: NormalisedSystem, cells: readonly Cell[]): Cell[] {
  if (system.disturbance.every((w) => w.every((entry) => entry === 0))) return [...cells];
  const [hull, holes] = hullAndHoles(cells);
  return Cell.merge(
    Cell.from(system.tightened(hull))?.outside(holes.flatMap((hole) => system.threatenedBy(hole))) ?? [],
  );
}

function predecessors(system: NormalisedSystem, limits: Cell, target: readonly Cell[], watch: Watch): Cell[] {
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

function framed(system: System, watch: Watch): [NormalisedSystem, limits: Cell] {
  const inFrame = new NormalisedSystem(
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
    checkPieceCount(cells.length, step);
    await watch.pause({ stage: "steps", done: step, total: steps });
  }
  return { pieces: inFrame.piecesOf(cells), bound: "exact", steps, finished: true };
}

/** The largest set within the constraints that some input keeps in `rate` times itself. */
export async function controlInvariantUnion(
  system: System,
  rate: number,
  { steps, watch, onBound }: Effort,
): Promise<FoundSet> {
  const [inFrame, limits] = framed(system, watch);
  let [cells, step, finished] = [[limits], 0, false];
  while (!finished && step < steps && cells.length <= MAX_PIECES) {
    const shrunk =
      rate === 1 ? cells : inFrame.cellsOf(inFrame.piecesOf(cells).map(({ A, b }) => ({ A, b: scaled(b, rate) })));
    const next = predecessors(inFrame, limits, shrunk, watch);
    finished = next.length === 0 || cells.every((cell) => cell.outside(next).length === 0);
    cells = next;
    onBound?.("outer", step + 1, () => inFrame.piecesOf(next));
    await watch.pause({ stage: "steps", done: ++step, total: steps });
  }
  return { pieces: inFrame.piecesOf(cells), bound: finished ? "exact" : "outer", steps: step, finished };
}
