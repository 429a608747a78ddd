import { filled, largest, type Matrix } from "./matrix.js";
import { TOLERANCE } from "./tolerances.js";

/** Scaling by a power of two loses no digit. */
export const nearestPowerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

/** The median of the first values, by Hoare's selection, which reorders them. */
function medianOf(values: Float64Array, count: number): number {
  const middle = count >> 1;
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[middle];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
  if (count % 2 === 1) return values[middle];
  let below = values[0];
  for (let k = 1; k < middle; k++) if (values[k] > below) below = values[k];
  return (below + values[middle]) / 2;
}

export const median = (values: readonly number[]): number => medianOf(Float64Array.from(values), values.length);

function meanOf(values: Float64Array, count: number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += values[k];
  return sum / count;
}

const MAX_SAMPLED_ROWS = 200;

/** The logarithms of a sample of the rows, one row after another. An entry that has no say is NaN. */
function sampledLogs(A: Matrix, columns: number): number[] {
  const stride = Math.ceil(A.length / MAX_SAMPLED_ROWS);
  const logs: number[] = [];
  const uses = filled(columns);
  // An entry that may be the rounding of its row has no say, unless its column has nothing else.
  const hasClearEntry = uses.map((_, j) => A.some((row) => Math.abs(row[j]) > TOLERANCE.cancelled * largest(row)));
  for (let i = 0; i < A.length; i++) {
    const row = A[i];
    let isWanted = i % stride === 0;
    for (let j = 0; j < columns; j++) isWanted ||= uses[j] <= 2 && row[j] !== 0;
    if (!isWanted) continue;
    const floor = TOLERANCE.cancelled * largest(row);
    const start = logs.length;
    let count = 0;
    for (let j = 0; j < columns; j++) {
      const hasSay = Math.abs(row[j]) > (hasClearEntry[j] ? floor : 0);
      logs.push(hasSay ? Math.log2(Math.abs(row[j])) : NaN);
      if (hasSay) count++;
    }
    if (count < 2) logs.length = start;
    else for (let j = 0; j < columns; j++) if (!Number.isNaN(logs[start + j])) uses[j]++;
  }
  return logs;
}

/**
 * Powers of two that, times the columns, bring the entries of each row to a like size. The last column's is one.
 * Means of the logarithms make the result free of units; medians then discount noise, and bounds that stand for infinity.
 */
export function columnScales(A: Matrix, columns: number): number[] {
  const logs = sampledLogs(A, columns);
  const levels = filled(logs.length / columns);
  const values = new Float64Array(Math.max(levels.length, columns));
  const shifts = filled(columns);
  for (const middle of [meanOf, medianOf]) {
    for (let sweep = 0, moved = Infinity; sweep < 40 && moved > 0.25; sweep++) {
      for (let i = 0; i < levels.length; i++) {
        let count = 0;
        for (let j = 0; j < columns; j++)
          if (!Number.isNaN(logs[i * columns + j])) values[count++] = logs[i * columns + j] + shifts[j];
        levels[i] = middle(values, count);
      }
      moved = 0;
      for (let j = 0; j < columns; j++) {
        let count = 0;
        for (let i = 0; i < levels.length; i++)
          if (!Number.isNaN(logs[i * columns + j])) values[count++] = logs[i * columns + j] + shifts[j] - levels[i];
        const step = count > 0 ? middle(values, count) : 0;
        shifts[j] -= step;
        moved = Math.max(moved, Math.abs(step));
      }
    }
  }
  return shifts.map((shift) => 2 ** Math.max(-500, Math.min(500, Math.round(shift - shifts[columns - 1]))));
}

/** Powers of two d for which the rows and columns of diag(d)^-1 A diag(d) have like sums (Osborne's iteration). */
export function balance(A: Matrix): number[] {
  const scales = filled(A.length, 1);
  for (let sweep = 0, changed = true; sweep < 50 && changed; sweep++) {
    changed = false;
    for (let i = 0; i < A.length; i++) {
      let [across, down] = [0, 0];
      for (let j = 0; j < A.length; j++) {
        if (j === i) continue;
        across += (Math.abs(A[i][j]) * scales[j]) / scales[i];
        down += (Math.abs(A[j][i]) * scales[i]) / scales[j];
      }
      const ratio = across / down;
      if (!(ratio > 0 && ratio < Infinity) || (ratio < 4 && ratio > 0.25)) continue;
      scales[i] *= nearestPowerOfTwo(Math.sqrt(ratio));
      changed = true;
    }
  }
  return scales;
}
