// One positively invariant polytope, for a loop whose maximal invariant set has too many pieces.
// While some states of a cell step past a facet, that facet's preimage cuts them off. It cuts every other cell too, so
// where it would cost many sampled runs, it is tilted to spare them.
import { loosened, type Packed, pack, worstExcess } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  combine,
  type Matrix,
  norm,
  range,
  scaled,
  seededRandom,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import type { NormalisedLoop } from "@polylaw/verify/internal";
import { normalised, trimmed } from "../cells.js";
import { highest, separating } from "./separating.js";

const MAX_CUTS = 2000;
/** Past this, the cells have too many vertices. */
const MAX_STATES = 6;

interface Setting {
  /** Each cut is this much deeper than it must be, in normalised coordinates, so that the cuts come to an end. */
  readonly depth: number;
  /** The share of the runs that a cut may cost before it is tilted. */
  readonly loss: number;
}

/** The depth acts as a disturbance would, so too much wears a slow loop's set away, and too little takes too many cuts. */
const SETTINGS: readonly Setting[] = [
  { depth: 1e-3, loss: 0.02 },
  { depth: 5e-4, loss: 0.01 },
  { depth: 3e-3, loss: 0.02 },
];
/** No other setting is tried once this share of the runs is kept. */
const ENOUGH = 0.6;
/** Each successor keeps this clear of a cut. */
const CLEARANCE = 1e-6;
const RUNS = { count: 700, tries: 20_000, steps: 300, spacing: 0.1 };
/** The cuts after which the cells' vertices are found again. */
const REFRESH = 100;

/** A row that must hold of each cell's next state, or of its signals. */
interface Demand {
  readonly row: Vector;
  readonly on: "map" | "signals";
  /** The excess that it is allowed. A loop may ride the domain's edge or a constraint. */
  readonly slack: number;
}

/** A cell's part of an earlier polytope, which holds the present one. */
interface Part {
  readonly cell: number;
  readonly rows: Matrix;
  readonly packed: Packed;
  /** Its vertices, and their images. */
  readonly vertices: Matrix;
  readonly map: Matrix;
  readonly signals: Matrix;
}

/** Samples of runs from random states, that keep to the cells and the constraints. */
function safeRuns({ cells, boxIndex, limits, system, reach }: NormalisedLoop): Matrix[] {
  const random = seededRandom(1);
  const runFrom = (start: Vector): Matrix | undefined => {
    const run = [start];
    let z = start;
    const holds = (k: number): boolean => worstExcess(cells[k].rows, z) <= reach;
    for (let [step, cell]: [number, number | undefined] = [0, 0]; step < RUNS.steps; step++) {
      cell = holds(cell) ? cell : boxIndex.near({ min: z, max: z }).find(holds);
      if (cell === undefined) return undefined;
      const [next, signals] = [apply(cells[cell].map.rows, z), apply(cells[cell].signals.rows, z)];
      if (limits.some(({ rows, isOnNext }) => worstExcess(rows, isOnNext ? next : signals) > reach)) return undefined;
      z = next;
      if (norm(addScaled(z, -1, run[run.length - 1])) > RUNS.spacing) run.push(z);
    }
    return [...run, z];
  };
  const runs: Matrix[] = [];
  for (let tries = 0; tries < RUNS.tries && runs.length < RUNS.count; tries++) {
    const run = runFrom([...range(system.states).map(() => 2 * random() - 1), 1]);
    if (run) runs.push(run);
  }
  return runs;
}

class Cutting {
  readonly cuts: Vector[] = [];
  private parts: Part[];
  /** The cuts that the parts do not have yet. */
  private recent: Packed;

  constructor(
    private readonly loop: NormalisedLoop,
    domain: Matrix,
    /** Those that are still in the polytope. With none, the search has failed. */
    public runs: readonly Matrix[],
    private readonly setting: Setting,
  ) {
    this.parts = loop.cells.flatMap(({ rows }, cell) => this.partOf(cell, [...rows, ...domain]));
    this.recent = pack([], loop.system.states + 1);
  }

  private partOf(cell: number, given: Matrix): Part[] {
    const { plain, cells } = this.loop;
    const vertices = plain.verticesOn(pack(given), 0);
    const [map, signals] = [cells[cell].map, cells[cell].signals].map(({ rows }) =>
      vertices.map((z) => apply(rows, z)),
    );
    const rows = vertices.length > 0 ? trimmed(this.loop, given) : undefined;
    return rows ? [{ cell, rows, packed: pack(rows), vertices, map, signals }] : [];
  }

  /** The vertices of the part's states at which a row does not hold. */
  private beyond({ packed }: Part, row: Vector): Matrix {
    const { plain } = this.loop;
    const inPart = (): Matrix | undefined => plain.on(packed, 0, () => plain.verticesOn(this.recent, 0));
    return plain.on(pack([scaled(row, -1)]), 0, inPart) ?? [];
  }

  private add(cut: Vector): void {
    const isPastLimit = this.cuts.push(cut) > MAX_CUTS;
    this.runs = isPastLimit ? [] : this.runs.filter((run) => highest(cut, run) <= 0);
    const recent = [cut, ...this.recent.rows];
    const isDue = recent.length === REFRESH;
    if (isDue) this.parts = this.parts.flatMap(({ cell, rows }) => this.partOf(cell, [...recent, ...rows]));
    this.recent = pack(isDue ? [] : recent, cut.length);
  }

  isFacet(row: Vector): boolean {
    const inside = loosened(row, -CLEARANCE);
    return this.parts.some((part) => highest(inside, part.vertices) > 0 && this.beyond(part, inside).length > 0);
  }

  /** Cuts off the states that fail a demand, the worst cell's first. */
  meet({ row, on, slack }: Demand): void {
    const preimage = ({ cell }: Part, excess: number): Vector =>
      combine(loosened(row, excess), this.loop.cells[cell][on].rows);
    const excessOf = (part: Part): number => {
      const own = preimage(part, slack);
      return highest(own, this.beyond(part, own));
    };
    let failing = this.parts.filter((part) => highest(row, part[on]) > slack);
    while (this.runs.length > 0) {
      const excesses = failing.map(excessOf);
      const worst = failing[excesses.indexOf(Math.max(...excesses))];
      failing = failing.filter((part, k) => excesses[k] > 0 && part !== worst);
      if (!(Math.max(...excesses) > 0)) return;
      const plain = normalised(preimage(worst, slack - this.setting.depth));
      const lost = this.runs.filter((run) => highest(plain, run) > 0).length;
      const unwanted = lost > this.setting.loss * this.runs.length ? this.beyond(worst, plain) : [];
      this.add(unwanted.length > 0 ? separating(unwanted, this.runs, plain) : plain);
      if (this.recent.rows.length === 0) failing = this.parts.filter((part) => highest(row, part[on]) > slack);
    }
  }
}

/** Its rows, or nothing if none was found. `loop` is the undisturbed one, whose cells must cover `domain`. */
export async function invariantPolytope(
  loop: NormalisedLoop,
  domain: Matrix,
  disturbance: Matrix,
  watch: Watch,
): Promise<Matrix | undefined> {
  const runs = loop.system.states > MAX_STATES ? [] : safeRuns(loop);
  const pushes = disturbance.map((w) => [...w.map((entry, j) => entry / loop.frame.halfWidth[j]), 0]);
  const onNext = (row: Vector, slack: number): Demand => ({ row, on: "map", slack: slack - highest(row, pushes) });
  let best: Pick<Cutting, "cuts" | "runs"> = { cuts: [], runs: [] };
  for (const setting of SETTINGS) {
    if (best.runs.length >= ENOUGH * runs.length) break;
    const cutting = new Cutting(loop, domain, runs, setting);
    for (const { rows, slacks, isOnNext } of loop.limits)
      for (const [i, row] of rows.entries())
        cutting.meet(isOnNext ? onNext(row, slacks[i] / 2) : { row, on: "signals", slack: slacks[i] / 2 });
    for (const row of domain) cutting.meet(onNext(row, loop.reach / 8));
    for (const [done, row] of cutting.cuts.entries()) {
      if (cutting.runs.length <= best.runs.length) break;
      await watch.pause({ stage: "invariant polytope", done, total: MAX_CUTS });
      if (cutting.isFacet(row)) cutting.meet(onNext(row, -CLEARANCE));
    }
    if (cutting.runs.length > best.runs.length) best = cutting;
  }
  return best.runs.length > 0 ? trimmed(loop, [...domain, ...best.cuts], true) : undefined;
}
