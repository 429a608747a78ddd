/** A dense row-major matrix. */
export interface Table {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function toTable(rows: readonly ArrayLike<number>[], columns: number): Table {
  const data = new Float64Array(rows.length * columns);
  for (let i = 0; i < rows.length; i++) data.set(rows[i], i * columns);
  return { rows: rows.length, columns, data };
}

/** The half-spaces A x <= b, as rows [a, b]. */
export function toHalfSpaces(A: readonly ArrayLike<number>[], b: ArrayLike<number>, dimension: number): Table {
  const table = toTable(A, dimension + 1);
  for (let i = 0; i < A.length; i++) table.data[i * (dimension + 1) + dimension] = b[i];
  return table;
}

export function readNumbers(data: ArrayLike<number>, start: number, length: number): number[] {
  const numbers = new Array<number>(length);
  // Adding zero turns -0 into 0, which survives JSON.
  for (let i = 0; i < length; i++) numbers[i] = data[start + i] + 0;
  return numbers;
}

export function fromTable({ rows, columns, data }: Table): number[][] {
  return Array.from({ length: rows }, (_, i) => readNumbers(data, i * columns, columns));
}
