// Large LPs, through HiGHS, which is loaded at the first call.

import { NumericalError } from "../errors.js";
import { dot, filled, largest } from "../matrix.js";
import { TOLERANCE } from "../tolerances.js";
import type { Watch } from "../watch.js";
import { loadHighs } from "./highs.js";
import type { SparseLp, SparseOptimum } from "./program.js";
import { rowAt } from "./unknowns.js";

const MAX_ITERATIONS = 50_000;
/** HiGHS refuses a time limit that it takes for infinite. */
const MAX_SECONDS = 1e9;
const SMALLEST_WEIGHT = 1e-12;

/** The optimum; or null if there is none, or none that meets the rows was found. It also gives up at `mostWork`. */
export async function solveSparseLp(
  { objective, rows }: SparseLp,
  watch: Watch,
  mostWork = Infinity,
): Promise<SparseOptimum | null> {
  const highs = await loadHighs();
  const [starts, indices, values]: number[][] = [[0], [], []];
  for (const { variables, weights } of rows) {
    weights.forEach((weight, k) => {
      if (Math.abs(weight) > SMALLEST_WEIGHT) indices[values.push(weight) - 1] = variables[k];
    });
    starts.push(values.length);
  }
  const [numCols, numRows] = [objective.length, rows.length];
  // It passes the watch's by a little, so that the check after the run reports it.
  const seconds = Math.min(watch.secondsLeft + 0.01, MAX_SECONDS);
  const iterations = Math.min(MAX_ITERATIONS, Math.ceil(mostWork / (numRows + numCols)));
  const model = highs.createModel();
  try {
    model.options.set({ output_flag: false, simplex_iteration_limit: iterations, time_limit: seconds });
    model.passModel({
      numCols,
      numRows,
      colCost: objective.map((entry) => -entry),
      colLower: filled(numCols, -Infinity),
      colUpper: filled(numCols, Infinity),
      rowLower: rows.map(({ constant }) => -constant),
      rowUpper: filled(numRows, Infinity),
      matrix: { format: "csr", numRows, numCols, starts, indices, values },
    });
    const { modelStatus } = model.run();
    watch.check();
    if (modelStatus !== highs.constants.modelStatus.optimal) return null;
    const { colValue, rowDual } = model.getSolution();
    const point = objective.map((_, j) => colValue[j]);
    const allowed = TOLERANCE.highsResidual * (1 + largest(point));
    if (!rows.every((row) => rowAt(row, point) >= -allowed * (1 + largest(row.weights)))) return null;
    const work = (Number(model.info.get("simplex_iteration_count")) + 100) * (numRows + numCols);
    return { point, value: dot(objective, point), multipliers: rows.map((_, i) => rowDual[i]), work };
  } catch (error) {
    if (!(error instanceof highs.errors.HighsError)) throw error;
    watch.check();
    throw new NumericalError(`the LP solver failed: ${error.message}`);
  } finally {
    model.dispose();
  }
}
