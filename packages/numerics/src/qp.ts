import { fromTable, solveQps, type Table, toTable } from "@polylaw/kernels";
import { addScaled, combine, dot, dotSize, entrywise, largest, type Matrix, norm, type Vector } from "./matrix.js";
import { median } from "./scaling.js";
import { TOLERANCE } from "./tolerances.js";

/** min z'Hz/2 + f'z subject to G z <= w, with H positive definite. */
export interface Qp {
  readonly H: Matrix;
  readonly f: Vector;
  readonly G: Matrix;
  readonly w: Vector;
}

/** "unresolved" means that H is not positive definite, or that the solver's answer failed the check of its residuals. */
export type QpAnswer =
  | { readonly status: "optimal"; readonly point: Vector; readonly value: number; readonly multipliers: Vector }
  /** The multipliers weigh the rows into a contradiction. */
  | { readonly status: "infeasible"; readonly multipliers: Vector }
  | { readonly status: "unresolved" };

/**
 * The bounds, with zero for each that belongs to a row of zeros and is lost in the rounding of the others.
 * Condensing leaves such rows where a state sits on its limit, and 0 <= -1e-17 is no contradiction.
 */
export function withoutIdleNoise(rows: Matrix, bounds: Vector): Vector {
  const isIdle = (bound: number, i: number): boolean => bound !== 0 && largest(rows[i]) === 0;
  if (!bounds.some(isIdle)) return bounds;
  const noise = 0.1 * TOLERANCE.cancelled * median(bounds.filter((bound) => bound !== 0).map(Math.abs));
  return bounds.map((bound, i) => (isIdle(bound, i) && Math.abs(bound) <= noise ? 0 : bound));
}

/** A table times one row of another. */
function applyToRow({ rows, columns, data }: Table, points: Table, k: number): number[] {
  const products = new Array<number>(rows);
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < columns; j++) sum += data[i * columns + j] * points.data[k * columns + j];
    products[i] = sum;
  }
  return products;
}

/** Solves programs that share H and G on the wasm kernel, and checks each answer's optimality conditions. */
export function solveQpBatch(
  { H, G }: Pick<Qp, "H" | "G">,
  given: readonly Pick<Qp, "f" | "w">[],
  { isStrict = false } = {},
): QpAnswer[] {
  const hasIdleRow = G.some((row) => row.every((entry) => entry === 0));
  const cases = hasIdleRow ? given.map(({ f, w }) => ({ f, w: withoutIdleNoise(G, w) })) : given;
  const variables = H.length;
  const [weights, rows] = [toTable(H, variables), toTable(G, variables)];
  const batch = solveQps(
    {
      H: weights,
      G: rows,
      f: toTable(
        cases.map(({ f }) => f),
        variables,
      ),
      w: toTable(
        cases.map(({ w }) => w),
        G.length,
      ),
    },
    isStrict,
  );
  const [points, duals] = [fromTable(batch.points), fromTable(batch.multipliers)];

  // Residuals are measured in the variables that give H a unit diagonal.
  const units = H.map((row, j) => Math.sqrt(row[j]));
  const perUnit = units.map((size) => 1 / size);
  const rowSizes = G.map((row) => norm(entrywise(row, perUnit)));
  return cases.map(({ f, w }, k): QpAnswer => {
    const [point, dual, outcome] = [points[k], duals[k], batch.outcomes[k]];
    const push = combine(dual, G, variables);
    const pushSize = dotSize(dual, rowSizes);
    const signed = dual.every((multiplier, i) => multiplier * rowSizes[i] >= -TOLERANCE.residual * pushSize);
    if (outcome === "infeasible") {
      const contradicts =
        signed && largest(entrywise(push, perUnit)) <= TOLERANCE.residual * pushSize && dot(dual, w) < 0;
      return contradicts ? { status: "infeasible", multipliers: dual } : { status: "unresolved" };
    }
    const [curvature, heights] = [weights, rows].map((table) => applyToRow(table, batch.points, k));
    const size = norm(entrywise(point, units)) + norm(entrywise(f, perUnit));
    const gradient = entrywise(addScaled(addScaled(curvature, 1, f), 1, push), perUnit);
    const holds = heights.every((height, i) => {
      const excess = height - w[i];
      return (dual[i] > 0 ? Math.abs(excess) : excess) <= TOLERANCE.residual * rowSizes[i] * size;
    });
    const optimal =
      outcome === "optimal" && signed && holds && largest(gradient) <= TOLERANCE.residual * (size + pushSize);
    return optimal
      ? { status: "optimal", point, value: dot(curvature, point) / 2 + dot(f, point), multipliers: dual }
      : { status: "unresolved" };
  });
}

export const solveQp = (qp: Qp): QpAnswer => solveQpBatch(qp, [qp])[0];
