// Lazar's LP for V = |P x|, on cones in each of which one row of P is the largest.
import { Polyhedron, withOpposites } from "@polylaw/geometry/internal";
import {
  dot,
  filled,
  type Matrix,
  PROOF_TOLERANCE,
  range,
  type SparseRow,
  solveSparseLp,
  sparseRow,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";

const MAX_ROWS = 30_000;

/** The polytope |P x| <= 1. */
export const unitBall = (P: Matrix): Polyhedron =>
  Polyhedron.fromConstraints({ A: withOpposites(P), b: filled(2 * P.length, 1), dimension: P[0].length });

/** The vertices of each facet of |P x| <= 1, one of each opposite pair. They span the cones. */
export function facetsOf(P: Matrix, watch: Watch): Matrix[] {
  const dimension = P[0].length;
  const { vertices } = unitBall(P).generators(watch);
  return P.map((row) => vertices.filter((x) => dot(row, x) > 1 - PROOF_TOLERANCE.onFacet)).filter(
    ({ length }) => length >= dimension,
  );
}

export interface ConicProgram {
  readonly cones: readonly Matrix[];
  readonly rate: number;
  /** The states of a cone at which V must decrease, each with a next state. */
  moves(rays: Matrix): readonly (readonly [from: Vector, to: Vector])[];
  /** The least and the greatest V at a ray. */
  values(ray: Vector): readonly [number, number];
  /** What a unit of the mean V at the rays costs, in units of the margin. */
  readonly price: number;
}

/** The P with the widest margin in rate V(from) - V(to), which may be negative; or nothing if the LP is too large. */
export async function solveConic(
  { cones, rate, moves, values, price }: ConicProgram,
  watch: Watch,
): Promise<Matrix | undefined> {
  const states = cones[0][0].length;
  const margin = cones.length * states;
  const allMoves = cones.map(moves);
  const rays = cones.flat().length;
  if (2 * cones.length * (allMoves.flat().length + rays) > MAX_ROWS) return undefined;
  const product = (row: number, x: Vector, factor: number): [number, number][] =>
    x.map((entry, j) => [row * states + j, factor * entry]);
  const others = range(cones.length).flatMap((row) => [1, -1].map((sign) => [row, sign]));
  const objective = filled(margin + 1).with(margin, 1);
  const rows = cones.flatMap((own, i): SparseRow[] => [
    ...own.flatMap((x) => {
      const [least, most] = values(x);
      for (const [variable, weight] of product(i, x, -price / rays)) objective[variable] += weight;
      return [
        sparseRow(-least, product(i, x, 1)),
        sparseRow(most, product(i, x, -1)),
        ...others.flatMap(([j, sign]) => (j === i ? [] : sparseRow(0, [...product(i, x, 1), ...product(j, x, sign)]))),
      ];
    }),
    ...allMoves[i].flatMap(([from, to]) =>
      others.map(([j, sign]) => sparseRow(0, [...product(i, from, rate), ...product(j, to, sign), [margin, -1]])),
    ),
  ]);
  const found = await solveSparseLp({ objective, rows }, watch);
  return found ? cones.map((_, i) => found.point.slice(i * states, (i + 1) * states)) : undefined;
}
