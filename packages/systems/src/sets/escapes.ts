// The part of a union that a piecewise affine system with no input never leaves. The states that escape are followed
// backward, so each step works only on those that the last one found.
import { Cell } from "@polylaw/geometry";
import { type Inequalities, type Matrix, TOLERANCE, type Watch } from "@polylaw/numerics";
import { hullAndHoles } from "./holes.js";
import { frameAround, NormalisedSystem } from "./normalised-system.js";
import { type Effort, type FoundSet, MAX_PIECES, type System, statesOf } from "./system.js";

/** Merging takes time in the square of the number of cells. */
const MOST_TO_MERGE = 400;
const tidy = (cells: Cell[]): Cell[] => (cells.length <= MOST_TO_MERGE ? Cell.merge(cells) : cells);

/** The cells of each mode that have not been seen to escape, and those that just have. */
class Survivors {
  safe: Cell[][];
  lost: Cell[] = [];
  /** The rows of the cuts tried so far. */
  work = 0;
  private readonly system: NormalisedSystem;

  constructor(system: NormalisedSystem, safe: Cell[][]) {
    this.system = system;
    this.safe = safe;
  }

  /** Keeps the states whose next one is within some rows, whatever the disturbance. It may land on the very edge. */
  confine(rows: Matrix): void {
    const edges = this.system.tightened(rows).map((row) => row.with(-1, row[row.length - 1] + TOLERANCE.cell));
    this.safe = this.safe.map((cells, mode) =>
      cells.flatMap((cell) => {
        const kept = cell.within(this.system.landingIn(mode, edges));
        this.lost.push(...(kept ? cell.around(kept) : [cell]));
        return kept ?? [];
      }),
    );
  }

  /** Takes out the states that some disturbance carries into a cell. */
  avoid(cell: Cell, watch: Watch): void {
    for (const threat of this.system.threatenedBy(cell)) {
      watch.check();
      this.safe = this.safe.map((cells, mode) => {
        const rows = cells.length > 0 ? this.system.landingIn(mode, threat.rows) : [];
        this.work += rows.length * cells.length;
        return cells.flatMap((own) => {
          const part = own.within(rows);
          if (part) this.lost.push(part);
          return part ? own.around(part) : own;
        });
      });
    }
  }

  get size(): number {
    return this.safe.reduce((sum, cells) => sum + cells.length, this.lost.length);
  }
}

/** Without `union`, it is that of the modes' regions. */
export async function invariantUnion(
  system: System,
  union: readonly Inequalities[] | undefined,
  effort: Effort,
): Promise<FoundSet> {
  const { steps, watch, onBound, maxWork = Infinity } = effort;
  const regions = system.modes.map(({ region }) => region);
  onBound?.("outer", 0, () => (union ?? regions).map(({ A, b }) => ({ A, b })));
  const inFrame = new NormalisedSystem(
    system,
    frameAround("constraints.x", union ?? regions, statesOf(system), watch),
    watch,
  );
  const all = Cell.merge(inFrame.cellsOf(union ?? regions));
  const [hull, holes] = hullAndHoles(all);
  const apart = all.flatMap((cell, k) => cell.outside(all.slice(0, k)));
  const survivors = new Survivors(
    inFrame,
    inFrame.modes.map(({ region }, mode) =>
      union ? tidy(apart.flatMap((cell) => cell.within(region) ?? [])) : inFrame.cellsOf([regions[mode]]),
    ),
  );
  survivors.confine(hull);
  survivors.lost.push(...holes);
  if (survivors.lost.length === 0) return { pieces: inFrame.piecesOf(all), bound: "exact", steps: 1, finished: true };

  let [step, spent] = [1, false];
  while (survivors.lost.length > 0 && step < steps && !spent) {
    onBound?.("outer", step, () => inFrame.piecesOf(survivors.safe.flat()));
    const before = survivors.safe.map((cells) => new Set(cells));
    for (const cell of tidy(survivors.lost.splice(0))) {
      spent ||= survivors.work > maxWork || survivors.size > MAX_PIECES + regions.length;
      if (!spent) survivors.avoid(cell, watch);
    }
    if (!spent)
      survivors.safe = survivors.safe.map((cells, mode) =>
        cells.every((cell) => before[mode].has(cell)) ? cells : tidy(cells),
      );
    await watch.pause({ stage: "invariant set", done: ++step, total: steps });
  }
  const finished = survivors.lost.length === 0 && !spent;
  const safe = survivors.safe.flat();
  return {
    pieces: inFrame.piecesOf(finished ? tidy(safe) : safe),
    bound: finished ? "exact" : "outer",
    steps: step,
    finished,
  };
}
