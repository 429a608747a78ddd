// A primal-dual interior-point method for SDPs with small blocks: the HKM direction, with Mehrotra's corrector.

import { LimitError } from "../errors.js";
import { dot, largest } from "../matrix.js";
import { TOLERANCE } from "../tolerances.js";
import type { Watch } from "../watch.js";
import { type Cone, MatrixCone, RowCone } from "./cones.js";
import { Envelope } from "./envelope.js";
import type { Sdp, SparseOptimum } from "./program.js";

const MAX_ITERATIONS = 80;
/** The multiplications of one iteration: under a second. */
const MAX_WORK = 2e8;
const SHARE_OF_STEP = 0.95;
const PATIENCE = 8;
/** An error that grows this much, from so near the optimum, shows that rounding has spoilt the Newton steps. */
const BREAKDOWN = { near: 1e-2, growth: 100 };

/** The optimum; or null if the program is infeasible or unbounded, or too ill-conditioned to solve. */
export async function solveSdp({ objective, rows, inequalities }: Sdp, watch: Watch): Promise<SparseOptimum | null> {
  const count = objective.length;
  const schur = new Envelope(
    count,
    [...rows, ...inequalities].map(({ variables }) => variables),
  );
  const blockWork = inequalities.reduce(
    (sum, { variables, constant }) => sum + (variables.length * constant.length) ** 2,
    0,
  );
  const rowWork = rows.reduce((sum, { variables }) => sum + 2 * variables.length ** 2 + 300, 0);
  const iterationWork = schur.work + blockWork + rowWork + 12_000 * inequalities.length;
  if (iterationWork > MAX_WORK)
    throw new LimitError("size", `a semidefinite program of ${count} variables is past the solver's limit of work`);
  const linear = new RowCone(rows);
  const cones: Cone[] = [linear, ...inequalities.map((given) => new MatrixCone(given))];
  const order = cones.reduce((sum, { size }) => sum + size, 0);
  const gapAfter = (lengths: readonly number[]): number => cones.reduce((sum, cone) => sum + cone.gap(lengths), 0);
  const y = new Float64Array(count);

  const stepToward = (target: number, corrected: boolean): [dy: Float64Array, lengths: number[]] => {
    const right = Float64Array.from(objective);
    for (const cone of cones) cone.aim(target, corrected, right);
    const dy = schur.solve(right);
    const lengths: [number, number] = [1 / SHARE_OF_STEP, 1 / SHARE_OF_STEP];
    for (const cone of cones) cone.direct(dy, lengths);
    return [dy, lengths.map((length) => SHARE_OF_STEP * length)];
  };

  let work = 0;
  let best: (Omit<SparseOptimum, "work"> & { error: number; iteration: number }) | undefined;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const gradient = Float64Array.from(objective);
    const residual = cones.reduce((worst, cone) => Math.max(worst, cone.measure(y, gradient)), 0);
    const [point, gap] = [[...y], gapAfter([0, 0])];
    const value = dot(objective, point);
    const error = Math.max(residual, largest([...gradient]) / (1 + largest(objective)), gap / (1 + Math.abs(value)));
    if (!best || error < best.error) best = { point, value, multipliers: [...linear.X], error, iteration };
    const hasBrokenDown = best.error < BREAKDOWN.near && error > BREAKDOWN.growth * best.error;
    const isStalled = (best.error < TOLERANCE.sdpUsable || hasBrokenDown) && iteration > best.iteration + PATIENCE;
    if (!(error > TOLERANCE.sdpResidual) || isStalled) break;

    work += iterationWork / 4;
    schur.clear();
    for (const cone of cones) cone.addCurvature(schur);
    schur.factor();
    const progress = gapAfter(stepToward(0, false)[1]) / gap;
    const [dy, lengths] = stepToward((Math.min(1, Math.max(progress ** 2, 1e-3)) * gap) / order, true);
    for (const cone of cones) cone.move(lengths);
    for (let i = 0; i < count; i++) y[i] += lengths[1] * dy[i];
    await watch.pause({ stage: "semidefinite program", done: iteration, total: MAX_ITERATIONS });
  }
  return best && best.error < TOLERANCE.sdpUsable
    ? { point: best.point, value: best.value, multipliers: best.multipliers, work }
    : null;
}
