// The values of MATLAB's and NumPy's notation, and what may be done with them.
import { diagonal, filled, InputError, identity, range, transpose } from "@polylaw/numerics";
import { OPERATIONS, type Operator } from "@polylaw/systems/internal";

export const MAX_ENTRIES = 2_000_000;

export interface Value {
  /** A number, a flat list or a matrix. The first two are one row. */
  readonly rank: 0 | 1 | 2;
  readonly rows: number[][];
  /** Matrices that were written side by side, which may be meant as a list of them. */
  readonly parts?: readonly Value[];
}

export function refuse(reason: string): never {
  throw new InputError("", reason);
}

/** Puts what is refused down to a field. */
export function blamedOn<Result>(field: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(field, error.reason) : error;
  }
}

export const scalar = (value: number): Value => ({ rank: 0, rows: [[value]] });
const matrix = (rows: number[][]): Value => ({ rank: 2, rows });
const widthOf = ({ rows }: Value): number => rows[0]?.length ?? 0;
export const entriesOf = (value: Value): number => value.rows.length * widthOf(value);
export const mapped = ({ rank, rows }: Value, change: (entry: number) => number): Value => ({
  rank,
  rows: rows.map((row) => row.map(change)),
});

/** NumPy's transpose leaves a flat list as it is. */
export const transposed = (value: Value, isNumpy: boolean): Value =>
  value.rank > (isNumpy ? 1 : 0) ? matrix(transpose(value.rows, widthOf(value))) : value;

/** Only what means the same in both languages. */
export function combined(operator: Operator, left: Value, right: Value): Value {
  const operate = (a: number, b: number): number => {
    const result = OPERATIONS[operator](a, b);
    const isSound = Number.isFinite(result) || (!Number.isNaN(result) && !(Number.isFinite(a) && Number.isFinite(b)));
    return isSound ? result + 0 : refuse(`${a} ${operator} ${b} is not a finite number`);
  };
  const [isLeftOne, isRightOne] = [entriesOf(left) === 1, entriesOf(right) === 1];
  if (isRightOne && (isLeftOne || operator !== "^"))
    return mapped({ ...left, rank: left.rank || right.rank }, (entry) => operate(entry, right.rows[0][0]));
  if (isLeftOne && !"^/".includes(operator)) return mapped(right, (entry) => operate(left.rows[0][0], entry));
  if (operator === "*" && widthOf(left) === 1 && right.rows.length === 1) {
    checkCount(entriesOf(left) * entriesOf(right));
    return matrix(left.rows.map(([a]) => right.rows[0].map((b) => operate(a, b))));
  }
  if (!"+-".includes(operator))
    refuse(`${operator} means one thing for matrices in MATLAB and another in NumPy; write out the result`);
  if (left.rows.length !== right.rows.length || widthOf(left) !== widthOf(right))
    refuse(`the two sides of ${operator} differ in size`);
  return { rank: left.rank, rows: left.rows.map((row, i) => row.map((a, j) => operate(a, right.rows[i][j]))) };
}

export function checkCount(entries: number): void {
  if (entries > MAX_ENTRIES) refuse(`is past the limit of ${MAX_ENTRIES} numbers`);
}

export function stacked(rows: number[][]): Value {
  const odd = rows.findIndex((row) => row.length !== rows[0].length);
  if (odd >= 0)
    refuse(`rows differ in length: row 1 has ${rows[0].length}, and row ${odd + 1} has ${rows[odd].length}`);
  return matrix(rows);
}

/** MATLAB's brackets: blocks side by side, in bands. */
export function joined(bands: readonly (readonly Value[])[]): Value {
  const rows = bands.flatMap((band) => {
    const blocks = band.filter((block) => entriesOf(block) > 0);
    const height = blocks[0]?.rows.length ?? 0;
    if (blocks.some((block) => block.rows.length !== height)) refuse("blocks side by side differ in height");
    return range(height).map((i) => blocks.flatMap((block) => block.rows[i]));
  });
  const isFlat = rows.length <= 1 && bands.every((band) => band.every(({ rank }) => rank < 2));
  return isFlat ? { rank: 1, rows: [rows[0] ?? []] } : stacked(rows);
}

function sizesOf(name: string, given: readonly Value[]): number[] {
  const sizes = given.flatMap(({ rows }) => rows.flat());
  if (sizes.length < 1 || sizes.length > 2 || !sizes.every((size) => Number.isInteger(size) && size >= 1))
    refuse(`${name} takes one or two sizes, each a whole number from 1`);
  checkCount(sizes[0] * (sizes[1] ?? sizes[0]));
  return sizes;
}

type Builtin = (name: string, given: readonly Value[], isNumpy: boolean) => Value;

const ofOne =
  (make: (value: Value) => Value): Builtin =>
  (name, given) =>
    given.length === 1 ? make(given[0]) : refuse(`${name} takes one value; put a list in square brackets`);

const constant =
  (entry: number): Builtin =>
  (name, given, isNumpy) => {
    const [rows, columns] = sizesOf(name, given);
    return isNumpy && !columns
      ? { rank: 1, rows: [filled(rows, entry)] }
      : matrix(range(rows).map(() => filled(columns ?? rows, entry)));
  };

const eye: Builtin = (name, given) => {
  const [rows, columns = rows] = sizesOf(name, given);
  return matrix(rows === columns ? identity(rows) : range(rows).map((i) => filled(columns).fill(1, i, i + 1)));
};

function diag(value: Value): Value {
  if (value.rows.length > 1 && widthOf(value) > 1) refuse("diag takes a list, not a matrix");
  checkCount(entriesOf(value) ** 2);
  return matrix(diagonal(value.rows.flat()));
}

const same = ofOne(({ rank, rows }) => ({ rank, rows }));
const entrywise = (change: (entry: number) => number): Builtin => ofOne((value) => mapped(value, change));

/** A function of formulas. It takes no matrix, whose exponential or maximum could mean two things. */
function ofNumbers(operate: (...operands: number[]) => number): Builtin {
  return (name, given) => {
    if (given.length !== operate.length || given.some((value) => entriesOf(value) !== 1))
      refuse(`${name} takes ${operate.length === 1 ? "one number" : "two numbers"}`);
    const operands = given.map(({ rows }) => rows[0][0]);
    const result = operate(...operands);
    return Number.isFinite(result) ? scalar(result) : refuse(`${name}(${operands.join(", ")}) is not a finite number`);
  };
}

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...Object.entries(OPERATIONS)
    .filter(([name]) => name.length > 1 && name !== "sign")
    .map(([name, operate]): [string, Builtin] => [name, ofNumbers(operate)]),
  ...["array", "asarray", "matrix", "float64", "int64"].map((name): [string, Builtin] => [name, same]),
  ["eye", eye],
  ["identity", eye],
  ["zeros", constant(0)],
  ["ones", constant(1)],
  ["diag", ofOne(diag)],
  ["sqrt", entrywise((entry) => (entry >= 0 ? Math.sqrt(entry) : refuse(`sqrt(${entry}) is not real`)))],
  ["deg2rad", entrywise((entry) => (entry * Math.PI) / 180)],
]);

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ...["Inf", "inf", "INF", "Infinity"].map((name): [string, number] => [name, Infinity]),
]);

export const withoutModule = (name: string): string => name.replace(/^(np|numpy|math)\./, "");
