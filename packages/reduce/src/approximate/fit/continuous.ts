// Fits all the gains at once, so that neighbours agree at the corners of what they share.
import {
  apply,
  congruence,
  dot,
  eliminate,
  filled,
  identity,
  LimitError,
  type Matrix,
  multiply,
  NumericalError,
  range,
  scaled,
  solveQp,
  type Vector,
} from "@polylaw/numerics";
import type { Space } from "@polylaw/verify";
import { Basis, rowsOfDemands } from "../gain.js";
import { SLACK } from "../guard/conditions.js";
import { distinct, inside } from "../polytopes.js";
import type { FittedCell } from "./cells.js";

const MAX_UNKNOWNS = 1500;
/** Regions that come this near each other meet. */
const TOUCH = 1e-12;

/** The gains; or a cell at which they cannot also meet the demands, and what it fails. */
export function continuousGains(
  space: Space,
  cells: readonly FittedCell[],
  inputs: number,
): Matrix[] | { cells: number[]; condition: string } {
  const bases = cells.map((cell) => new Basis(cell, inputs, cell.restsAtOrigin));
  const starts = bases.map((_, k) => bases.slice(0, k).reduce((sum, { size }) => sum + size, 0));
  const total = bases.reduce((sum, { size }) => sum + size, 0);
  if (total > MAX_UNKNOWNS)
    throw new LimitError("iterations", `a continuous fit of ${total} unknowns is past the limit of ${MAX_UNKNOWNS}`);
  const spread = (k: number, row: Vector, into: Vector = filled(total)): Vector =>
    into.toSpliced(starts[k], row.length, ...row);

  const equalities = cells.flatMap((cell, k) =>
    range(k).flatMap((other) => {
      const shared = inside(space, cell.rows, () => inside(space, cells[other].rows, () => space.vertices(), TOUCH));
      const corners = distinct((shared ?? []).map((point) => scaled(point, 1e-2))).map((point) => scaled(point, 1e2));
      return corners.flatMap((point) =>
        identity(inputs).map((axis) =>
          spread(k, bases[k].rowAt(point, axis), spread(other, bases[other].rowAt(point, scaled(axis, -1)))),
        ),
      );
    }),
  );
  const binding = equalities.filter((row) => dot(row, row) > 1e-16);
  const { nullSpace, freedom } = eliminate(
    binding,
    binding.map(() => []),
    { variables: total, parameters: 0 },
  );
  const errors = cells.map(({ moments }, k) => bases[k].errorOf(moments));
  const blockOf = (k: number): Matrix => nullSpace.slice(starts[k], starts[k] + bases[k].size);
  const demands = cells.flatMap((cell, k) =>
    rowsOfDemands(bases[k], cell.demands).map((row, i) => ({
      cell: k,
      name: cell.demands[i].condition.name,
      row: multiply([row.slice(0, -1)], blockOf(k), freedom)[0],
      bound: SLACK - row[row.length - 1],
    })),
  );
  if (freedom === 0) return { cells: range(cells.length), condition: "the gains agree where regions meet" };
  const found = solveQp({
    H: congruence(
      errors.flatMap(({ H }, k) => H.map((row) => spread(k, row))),
      nullSpace,
    ),
    f: multiply([errors.flatMap(({ f }) => f)], nullSpace)[0],
    G: demands.map(({ row }) => row),
    w: demands.map(({ bound }) => bound),
  });
  if (found.status === "unresolved") throw new NumericalError("the QP of a continuous fit could not be solved");
  if (found.status === "optimal") return bases.map((basis, k) => basis.gainOf(apply(blockOf(k), found.point)));
  const blamed = demands.filter((_, i) => found.multipliers[i] > 0);
  return {
    cells: [...new Set(blamed.map(({ cell }) => cell))],
    condition: `the gains agree where regions meet, and ${[...new Set(blamed.map(({ name }) => name))].sort().join(", and ")}`,
  };
}
