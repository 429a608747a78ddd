// Finds a convex lifting. Its program has the bend across each facet, which is Algorithm 3 without its multipliers, and
// Algorithm 2's conditions at those vertices where they turn out to be needed. The cells have a lifting just if it is
// feasible. If not, it may also extend planes, at a price for each cell that they cut (Algorithm 4, but only as needed).
import {
  dot,
  filled,
  LimitError,
  largest,
  REDUCTION_TOLERANCE,
  range,
  type SparseRow,
  solveQp,
  solveSparseLp,
  sparseRow,
  type Vector,
  type Watch,
  zeros,
} from "@polylaw/numerics/internal";
import type { NormalisedLaw } from "@polylaw/verify/internal";
import { type Complex, complexOf, type GainCell } from "./complex.js";
import { type Conflict, conflictsAmong } from "./conflicts.js";
import { bendOf, continuousSurfaces, heightOn, type Surface } from "./continuous.js";
import { crosses, type Piece, piecesOf, tooManyPieces } from "./pieces.js";

const MAX_ROUNDS = 40;
const MAX_QP_VARIABLES = 1000;
/** With greater heights, for bends of one, rounding would move the boundaries. */
const MAX_HEIGHT = 1e5;
/** A bend between equal gains costs a piece, so it is dearer than another. */
const NEEDLESS_BEND = 10;
const PRICE_OF_CUT = 1000;
/** Prices are set again this often, so that few planes are extended, and not many by a little. */
const REPRICINGS = 4;
/** With fewer pieces than this, they are set once more after the conflicts are known. */
const FEW_PIECES = 1000;

export interface Lifting {
  readonly pieces: readonly Piece[];
  /** The planes whose extension cuts a cell. With none, the cells themselves are liftable. */
  readonly extended: number;
}

export interface Construction {
  readonly inputs: Vector;
  readonly program: "lp" | "qp";
  /** On a convex set, the bends alone make the lifting convex. */
  readonly isConvex: boolean;
  readonly maxPieces: number;
  readonly watch: Watch;
}

type Solver = (rows: readonly SparseRow[]) => Promise<Vector | undefined>;

/** The variables are the weights of the basis, and then one for each plane that may be extended. */
class Program {
  private knownCuts: Vector | undefined;
  private readonly law: NormalisedLaw;
  private readonly complex: Complex;
  private readonly basis: readonly Surface[];
  private readonly job: Construction;
  private readonly conflicts: Conflict[] = [];

  constructor(law: NormalisedLaw, cells: readonly GainCell[], job: Construction) {
    this.law = law;
    this.job = job;
    this.complex = complexOf(law, cells);
    this.basis = continuousSurfaces(law, this.complex);
  }

  /** For each plane, how many cells its extension would cut. */
  get cuts(): Vector {
    const { cells, planes } = this.complex;
    const work = cells.reduce((sum, { vertices }) => sum + 5 + vertices.length / 2, 0);
    this.knownCuts ??= planes.map((plane) => {
      this.law.space.charge(work);
      return cells.filter((cell) => crosses(cell, plane)).length;
    });
    return this.knownCuts;
  }

  private rowOf(constant: number, onBasis: Vector, onPlanes: readonly [number, number][]): SparseRow {
    const noise = 1e-13 * Math.max(1, largest(onBasis));
    this.law.space.charge(onBasis.length + onPlanes.length);
    const terms = [...onBasis.entries()].filter(([, weight]) => Math.abs(weight) > noise);
    return sparseRow(constant, [
      ...terms,
      ...onPlanes.map(([k, weight]): [number, number] => [this.basis.length + k, weight]),
    ]);
  }

  private bendRows(free: Vector): SparseRow[] {
    const { cells, facets } = this.complex;
    const slots = new Map(free.map((plane, slot) => [plane, slot]));
    return facets.map((facet) => {
      const slot = slots.get(facet.plane);
      const bends = this.basis.map((surface) => bendOf(surface, facet));
      const isOneGain = cells[facet.from].leader === cells[facet.to].leader;
      return this.rowOf(isOneGain ? 0 : -1, bends, slot === undefined ? [] : [[slot, 1]]);
    });
  }

  /** A plane helps if it has the vertex on one side, and all of the other piece on the other. */
  private conflictRow({ own, other, point, margin }: Conflict, free: Vector): SparseRow {
    const leads = this.basis.map(
      (surface) => heightOn(surface, own.cell, point) - heightOn(surface, other.cell, point),
    );
    const helps = free.flatMap((k, slot): [number, number][] => {
      const plane = this.complex.planes[k];
      const distance = dot(plane, point);
      const parts =
        Math.abs(distance) > REDUCTION_TOLERANCE.liftingZero &&
        distance * dot(plane, other.middle) < 0 &&
        !crosses(other, plane);
      return parts ? [[slot, Math.abs(distance)]] : [];
    });
    return this.rowOf(-margin, leads, helps);
  }

  lp(prices: Vector): Solver {
    return async (rows) => {
      const objective = [...filled(this.basis.length), ...prices.map((price) => -price)];
      for (const { constant, variables, weights } of rows.slice(0, this.complex.facets.length))
        for (const [k, variable] of variables.entries())
          objective[variable] -= (constant === 0 ? NEEDLESS_BEND : 1) * weights[k];
      const found = await solveSparseLp({ objective, rows }, this.job.watch);
      this.law.space.charge(found?.work ?? 1000 * rows.length);
      return found?.point;
    };
  }

  /** The least sum of squares of the cells' coefficients, and of the planes' weights. */
  qp(free: Vector): Solver {
    const { basis } = this;
    const size = basis.length + free.length;
    if (size > MAX_QP_VARIABLES)
      throw new LimitError(
        "size",
        `the lifting's QP is past the limit of ${MAX_QP_VARIABLES} variables; its LP has none`,
      );
    const productOf = (a: Surface, b: Surface): number => a.reduce((sum, entry, k) => sum + entry * b[k], 0);
    const H = range(size).map((i) =>
      range(size).map((j) => (Math.max(i, j) < basis.length ? productOf(basis[i], basis[j]) : Number(i === j))),
    );
    return async (rows) => {
      const G = zeros(rows.length, size);
      for (const [i, { variables, weights }] of rows.entries())
        for (const [k, variable] of variables.entries()) G[i][variable] = -weights[k];
      const answer = solveQp({ H, f: filled(size), G, w: rows.map(({ constant }) => constant) });
      return answer.status === "optimal" ? answer.point : undefined;
    };
  }

  private rowsFor(free: Vector): SparseRow[] {
    const signs = free.map((_, slot) => this.rowOf(0, [], [[slot, 1]]));
    return [...this.bendRows(free), ...signs, ...this.conflicts.map((conflict) => this.conflictRow(conflict, free))];
  }

  /** Prices under which few cells are cut. A plane gets cheaper the more that it was used. */
  async prices(all: Vector): Promise<Vector> {
    const rows = this.rowsFor(all);
    let prices = this.cuts.map((count) => 1 + PRICE_OF_CUT * count);
    for (let round = 0; round < REPRICINGS; round++) {
      const creases = (await this.lp(prices)(rows))?.slice(this.basis.length);
      if (creases) prices = this.cuts.map((count, k) => (1 + PRICE_OF_CUT * count) / (0.1 + Math.max(0, creases[k])));
    }
    return prices;
  }

  /** Solves, with the free planes, until no pieces conflict. `creases` has a weight for every plane. */
  async solve(free: Vector, solver: Solver): Promise<{ pieces: Piece[]; creases: Vector } | undefined> {
    const { law, complex, basis, conflicts, job } = this;
    const rows = this.rowsFor(free);
    const met = new Set<string>();
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const isTrivial = basis.length + free.length === 0;
      const point = isTrivial ? (rows.every(({ constant }) => constant >= 0) ? [] : undefined) : await solver(rows);
      if (!point) return undefined;
      const surface = new Float64Array(complex.cells.length * law.origin.length);
      for (const [k, own] of basis.entries()) for (let i = 0; i < own.length; i++) surface[i] += point[k] * own[i];
      const creases = filled(complex.planes.length);
      for (const [slot, plane] of free.entries())
        creases[plane] = point[basis.length + slot] > REDUCTION_TOLERANCE.liftingZero ? point[basis.length + slot] : 0;
      if (free.length > 0 && complex.cells.length + dot(creases.map(Math.sign), this.cuts) > job.maxPieces)
        throw tooManyPieces(job.maxPieces);
      const pieces = piecesOf(law, complex, surface, creases, job.maxPieces);
      // A conflict that the program already has is its solver's rounding, which the final check will judge.
      const keyOf = ({ own, other, point: at }: Conflict): string => `${own.cell} ${other.middle} ${at}`;
      const fresh = (job.isConvex ? [] : conflictsAmong(law, pieces, job.inputs)).filter(
        (conflict) => !met.has(keyOf(conflict)),
      );
      if (fresh.length === 0) return { pieces, creases };
      for (const conflict of fresh) {
        met.add(keyOf(conflict));
        conflicts.push(conflict);
        rows.push(this.conflictRow(conflict, free));
      }
      await job.watch.pause({ stage: "lifting", done: round, total: MAX_ROUNDS });
    }
    return undefined;
  }
}

export async function construct(
  law: NormalisedLaw,
  cells: readonly GainCell[],
  job: Construction,
): Promise<Lifting | undefined> {
  const program = new Program(law, cells, job);
  let best = await program.solve([], program.lp([]));
  if (!best || best.pieces.some(({ height }) => largest(height) > MAX_HEIGHT)) {
    const all = range(program.cuts.length);
    const refine = async (): Promise<typeof best> => program.solve(all, program.lp(await program.prices(all)));
    best = await refine();
    const again = best && !job.isConvex && best.pieces.length < FEW_PIECES && (await refine());
    if (best && again && again.pieces.length < best.pieces.length) best = again;
  }
  if (best && job.program === "qp") {
    const used = best.creases.flatMap((weight, k) => (weight > 0 ? k : []));
    best = cells.length === 1 ? best : await program.solve(used, program.qp(used));
  }
  if (!best) return undefined;
  const extended = best.creases.filter((weight, k) => weight > 0 && program.cuts[k] > 0).length;
  return { pieces: best.pieces, extended };
}
