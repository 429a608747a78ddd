// The LP over time and space, of Hafstein and Li. It has an error term for each state, and finds the widest margin.
import { rateRecords } from "@polylaw/kernels";
import { filled, range, type SparseRow, solveSparseLp, sparseRow, type Watch } from "@polylaw/numerics";
import { gridOf, type Mesh, type NormalisedFlow } from "@polylaw/verify/internal";
import { rowOf } from "../linear.js";
import type { TubeConstraints } from "./constraints.js";

/** No value need be above this. */
const CEILING = 20;

export const rowCountOf = ({ axes }: Mesh, { cells }: TubeConstraints): number =>
  cells.length * (axes + 1) * 2 ** (axes - 1);

/** Undefined if no values meet the constraints on this mesh. */
export async function solvedValues(
  ode: NormalisedFlow,
  mesh: Mesh,
  { cells, lower, upper, fall, room }: TubeConstraints,
  watch: Watch,
): Promise<Float64Array | undefined> {
  const { axes, pointCount: margin } = mesh;
  const records = rateRecords(ode.cellsOf(mesh, cells));
  const [stride, signs] = [records.length / cells.length, gridOf(filled(axes - 1, 2))];
  const decreases = cells.flatMap((cell, k): SparseRow[] => {
    const record = records.subarray(k * stride, (k + 1) * stride);
    const [fields, errors] = [axes * (axes + 1), (2 * axes - 1) * (axes + 1)].map((start) => record.subarray(start));
    const crossing = errors[axes - 1];
    return range(axes + 1).flatMap((v) =>
      signs.map((sign) => {
        const motion = [1, ...sign.map((own, j) => fields[v * (axes - 1) + j] + (2 * own - 1) * errors[j])];
        const terms = mesh
          .cornersOf(cell)
          .map((point, c): [number, number] => [
            point,
            -crossing * motion.reduce((sum, entry, j) => sum + entry * record[j * (axes + 1) + c], 0),
          ]);
        return sparseRow(0, [...terms, [margin, (-crossing * fall) / room]]);
      }),
    );
  });
  if (decreases.some(({ weights }) => weights.some(Number.isNaN))) return undefined;
  const bounds = range(margin).flatMap((k) => [
    rowOf(-lower[k], [k, 1], [margin, -1]),
    rowOf(Math.min(upper[k], lower[k] + CEILING), [k, -1], [margin, -1]),
  ]);
  const objective = filled(margin + 1).with(margin, 1);
  const found = await solveSparseLp({ objective, rows: [...decreases, ...bounds] }, watch);
  return found && found.value > 0 ? Float64Array.from(found.point.slice(0, margin)) : undefined;
}
