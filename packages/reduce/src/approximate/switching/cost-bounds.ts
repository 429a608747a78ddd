// Piecewise quadratic functions below and above the cost of a stable loop, by LMIs (Rantzer and Johansson).
// If V - V(next) is at least a stage's cost at every step, V is above their sum; and if at most, it is below.

import { momentsOf, pack, type Quadratic, setOfRows } from "@polylaw/geometry/internal";
import {
  AffineMatrix,
  cholesky,
  congruence,
  dot,
  filled,
  identity,
  LimitError,
  largestEntry,
  type Matrix,
  multiply,
  REDUCTION_TOLERANCE,
  range,
  type SparseRow,
  scaled,
  solveSdp,
  sparseRow,
  symmetric,
  times,
  Unknowns,
  type Vector,
} from "@polylaw/numerics/internal";
import type { CostBound } from "../../form.js";
import { outerProduct } from "../../vectors.js";
import type { Context } from "../context.js";
import { halves } from "../fit/refine.js";
import { originOf, stageFormOf } from "../plant.js";
import { distinct, holds, inside, type Polytope, polytopeOf, withUnitNormal } from "../polytopes.js";
import type { Entry } from "../tables/table.js";

const { membership, lmiMargin } = REDUCTION_TOLERANCE;
const MULTIPLIER_PRICE = 1e-9;
const MAX_REFINEMENTS = 3;
const MAX_MOVES = 1500;

interface Piece extends Polytope, Pick<Entry, "gain"> {}

/** The states that a step takes from one piece into another. If the origin is among them, `rows` are their cone's. */
interface Move {
  readonly from: number;
  readonly to: number;
  readonly map: Matrix;
  readonly stage: Matrix;
  readonly rows: Matrix;
  readonly isAtOrigin: boolean;
}

function movesOf({ space, plant }: Context, pieces: readonly Piece[]): Move[] {
  const form = stageFormOf(plant);
  const origin = originOf(plant);
  return pieces.flatMap(({ rows: own, gain }, from) => {
    const move = [...identity(origin.length), ...gain];
    const map = multiply(plant.modes[0].next, move);
    const stage = congruence(form, move);
    return pieces.flatMap(({ rows: target }, to) => {
      const all = [...own, ...multiply(target, map).map(withUnitNormal)];
      const touching = inside(space, all, () => space.broken(pack(all), space.whole, -membership), membership);
      if (!touching) return [];
      const isAtOrigin = holds(all, origin, membership);
      const rows = isAtOrigin
        ? touching.filter((row) => dot(row, origin) > -membership).map((row) => row.with(-1, 0))
        : touching.map((row) => row.with(-1, dot(row, origin) - membership));
      return { from, to, map, stage, rows: distinct(rows), isAtOrigin };
    });
  });
}

/** Each piece's z'Mz, for the bound above if the sign is 1, and below if it is -1. */
async function boundOf(
  { plant, watch }: Context,
  pieces: readonly Piece[],
  moves: readonly Move[],
  sign: 1 | -1,
): Promise<Matrix[] | undefined> {
  const { states } = plant;
  const origin = originOf(plant);
  const size = largestEntry(moves.flatMap(({ stage }) => stage));
  const unknowns = new Unknowns();
  const withoutOne = identity(states + 1).slice(0, states);
  const forms = pieces.map(({ rows }) =>
    holds(rows, origin, membership)
      ? unknowns.symmetric(states).map((M) => congruence(M, withoutOne))
      : unknowns.symmetric(states + 1),
  );
  const coefficients = unknowns.count;
  const signs: SparseRow[] = [];
  const conditions = moves.map(({ from, to, map, stage, rows, isAtOrigin }) => {
    const next = forms[to].map((M) => congruence(M, map));
    const decrease = forms[from].plus(next, -1).plus(AffineMatrix.of(times(stage, 1 / size)), -1);
    // Two rows that hold have a product that is not negative.
    const factors = isAtOrigin ? rows : [...rows, scaled(origin, -1)];
    const products = factors.flatMap((first, k) =>
      factors.slice(0, k).map((second) => symmetric(outerProduct(first, second))),
    );
    const relaxed = products.reduce(
      (sum, product) => {
        const multiplier = unknowns.scalar();
        signs.push(sparseRow(0, [[multiplier, 1]]));
        return sum.plus(AffineMatrix.of(product, multiplier), -1);
      },
      decrease.map((M) => times(M, sign)),
    );
    return isAtOrigin ? relaxed.map((M) => M.slice(0, -1).map((row) => row.slice(0, -1))) : relaxed;
  });
  const moments = pieces.map(({ corners, rows }) => momentsOf(corners, rows));
  const volume = moments.reduce((sum, own) => sum + own[states][states], 0);
  const objective = filled(unknowns.count, -MULTIPLIER_PRICE).fill(0, 0, coefficients);
  forms.forEach((form, k) => {
    const { variables, weights } = form.semidefinite;
    for (const [i, variable] of variables.entries())
      objective[variable] =
        -sign *
        dot(weights[i].flat(), moments[k].flat()) *
        (1 / volume + 0.01 / pieces.length / moments[k][states][states]);
  });
  const inequalities = conditions.map(
    (own) => own.plus(AffineMatrix.of(identity(own.semidefinite.constant.length)), -lmiMargin).semidefinite,
  );
  const found = await solveSdp({ objective, rows: signs, inequalities }, watch);
  const point: Vector | undefined = found?.point.map((entry, k) => (k < coefficients ? entry : Math.max(0, entry)));
  return point && conditions.every((own) => cholesky(symmetric(own.at(point))))
    ? forms.map((form) => times(form.at(point), size))
    : undefined;
}

/** The entries must have a loop that is proven stable. Cells are halved if they have no bounds. */
export async function costBoundsOf(context: Context, entries: readonly Entry[]): Promise<CostBound[]> {
  const { space, plant } = context;
  const { halfWidth } = plant.frame;
  const inUnits = (M: Matrix): Quadratic => ({
    P: halfWidth.map((first, i) => halfWidth.map((second, j) => M[i][j] / first / second)),
    q: halfWidth.map((half, j) => (2 * M[plant.states][j]) / half),
    r: M[plant.states][plant.states],
  });
  let pieces = entries.flatMap(({ rows, gain }): Piece[] => {
    const own = polytopeOf(space, rows, 0);
    return own ? [{ ...own, gain }] : [];
  });
  for (const _ of range(MAX_REFINEMENTS + 1)) {
    const moves = movesOf(context, pieces);
    if (moves.length > MAX_MOVES) break;
    const upper = await boundOf(context, pieces, moves, 1);
    const lower = upper && (await boundOf(context, pieces, moves, -1));
    if (lower)
      return pieces.map(({ rows }, k) => ({
        ...setOfRows(rows, plant.frame),
        lower: inUnits(lower[k]),
        upper: inUnits(upper[k]),
      }));
    pieces = pieces.flatMap((piece) =>
      holds(piece.rows, originOf(plant), membership)
        ? piece
        : (halves(space, piece)?.map((half) => ({ ...piece, ...half })) ?? piece),
    );
  }
  throw new LimitError(
    "size",
    `no bounds on the cost were found within the limit of ${MAX_MOVES} moves between pieces`,
  );
}
