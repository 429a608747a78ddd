import { filled, largest, type Matrix } from "./matrix.js";
import { TOLERANCE } from "./tolerances.js";

/** Scaling by a power of two loses no digit. */
export const nearestPowerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const MAX_SAMPLED_ROWS = 200;

/**
 * Powers of two that, times the columns, bring the entries of each row to a like size. The last column's is one.
 * Means of the logarithms make the result free of units; medians then discount noise, and bounds that stand for infinity.
 */
export function columnScales(A: Matrix, columns: number): number[] {
  const stride = Math.ceil(A.length / MAX_SAMPLED_ROWS);
  const rows: { column: number; log: number }[][] = [];
  const uses = filled(columns);
  // An entry that may be the rounding of its row has no say, unless its column has nothing else.
  const floors = A.map((row) => TOLERANCE.cancelled * largest(row));
  const hasClearEntry = uses.map((_, j) => A.some((row, i) => Math.abs(row[j]) > floors[i]));
  A.forEach((row, i) => {
    if (i % stride !== 0 && row.every((entry, j) => entry === 0 || uses[j] > 2)) return;
    const entries = row.flatMap((entry, column) =>
      Math.abs(entry) <= (hasClearEntry[column] ? floors[i] : 0) ? [] : [{ column, log: Math.log2(Math.abs(entry)) }],
    );
    if (entries.length < 2) return;
    for (const { column } of entries) uses[column]++;
    rows.push(entries);
  });

  const shifts = filled(columns);
  for (const middle of [mean, median]) {
    for (let sweep = 0, moved = Infinity; sweep < 40 && moved > 0.25; sweep++) {
      const misses = shifts.map((): number[] => []);
      for (const entries of rows) {
        const logs = entries.map(({ column, log }) => log + shifts[column]);
        const level = middle(logs);
        for (let k = 0; k < logs.length; k++) misses[entries[k].column].push(logs[k] - level);
      }
      const steps = misses.map((miss) => (miss.length > 0 ? middle(miss) : 0));
      for (let j = 0; j < columns; j++) shifts[j] -= steps[j];
      moved = Math.max(...steps.map(Math.abs));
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
