import { seededRandom } from "./random.js";

/**
 * Groups the rows of a row-major table that agree in every entry to within the tolerance.
 * Returns, for each row, the index of the row that stands for its group. Rows are sorted along one generic direction,
 * so only those close along it are compared.
 */
export function groupNearRows(data: ArrayLike<number>, columns: number, tolerance: number): Int32Array {
  const count = data.length / columns;
  const random = seededRandom(1);
  const direction = Array.from({ length: columns }, () => (1 + random()) / (2 * columns));
  const keys = new Float64Array(count);
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    order[i] = i;
    for (let j = 0; j < columns; j++) keys[i] += direction[j] * data[i * columns + j];
  }
  order.sort((a, b) => keys[a] - keys[b]);

  const agree = (a: number, b: number): boolean => {
    for (let j = 0; j < columns; j++)
      if (!(Math.abs(data[a * columns + j] - data[b * columns + j]) <= tolerance)) return false;
    return true;
  };
  const groups = new Int32Array(count);
  const leaders: number[] = [];
  for (const row of order) {
    let k = leaders.length - 1;
    while (k >= 0 && keys[row] - keys[leaders[k]] <= tolerance && !agree(row, leaders[k])) k--;
    if (k >= 0 && keys[row] - keys[leaders[k]] <= tolerance) groups[row] = leaders[k];
    else {
      groups[row] = row;
      leaders.push(row);
    }
  }
  return groups;
}
