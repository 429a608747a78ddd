import {
  combineCleanly,
  filled,
  type Inequalities,
  LimitError,
  largest,
  type Matrix,
  scaled,
  type Vector,
} from "@polylaw/numerics";

const MAX_ROWS = 200_000;

const signsIn = (A: Matrix, column: number, sign: number): number[] =>
  A.flatMap((row, i) => (Math.sign(row[column]) === sign ? [i] : []));

/** How many rows eliminating a column would add. */
export function growth(A: Matrix, column: number): number {
  const [upper, lower] = [signsIn(A, column, 1).length, signsIn(A, column, -1).length];
  return upper * lower - upper - lower;
}

/**
 * The shadow of a set along one coordinate: each upper bound on it, paired with each lower bound. Only rows that meet
 * give a facet, so `neighbours`, which lists for each row those that may meet it, saves most pairs.
 */
export function eliminateColumn(
  { A, b }: Inequalities,
  column: number,
  neighbours?: readonly (readonly number[])[],
): Inequalities {
  if (!neighbours && A.length + growth(A, column) > MAX_ROWS)
    throw new LimitError("size", `the projection passed the limit of ${MAX_ROWS} rows`);
  const rows = A.map((row, i) => [...row.filter((_, j) => j !== column), b[i]]);
  const paired = (upper: number, lower: number): Vector => {
    const sum = combineCleanly(
      [-A[lower][column], A[upper][column]],
      [rows[upper], rows[lower]],
      filled(rows[upper].length),
    );
    return scaled(sum, 1 / (largest(sum.slice(0, -1)) || 1));
  };
  const lowers = signsIn(A, column, -1);
  const result = [
    ...signsIn(A, column, 0).map((i) => rows[i]),
    ...signsIn(A, column, 1).flatMap((upper) =>
      (neighbours?.[upper].filter((row) => A[row][column] < 0) ?? lowers).map((lower) => paired(upper, lower)),
    ),
  ];
  return { A: result.map((row) => row.slice(0, -1)), b: result.map((row) => row[row.length - 1]) };
}
