// Multiplies a formula out, if it is a polynomial of at most the second degree. Its terms cancel exactly.
import { InputError, largest, type Matrix, range, TOLERANCE, zeros } from "@polylaw/numerics";
import { type Ball, ballAtZero, numberOf, operated } from "./ball.js";
import { type Formula, OPERATIONS, type Operation } from "./formula.js";
import { ONE, toNumber, ZERO } from "./fraction.js";

/** The least size at which a number keeps all its digits. */
const LEAST_NORMAL = 2 ** -1022;

interface Term {
  /** In rising order. */
  readonly variables: readonly number[];
  readonly weight: Ball;
}

/** No two terms have the same variables, and none is exactly zero. */
type Polynomial = readonly Term[];

const [NOTHING, UNIT]: Ball[] = [ZERO, ONE].map((centre, plain) => ({ centre, radius: 0, plain }));

const degreeOf = (terms: Polynomial): number => terms.reduce((most, own) => Math.max(most, own.variables.length), 0);
const constantIn = (terms: Polynomial): Ball => terms[0]?.weight ?? NOTHING;

function collected(terms: readonly { variables: Term["variables"]; weight?: Ball }[]): Polynomial | null {
  const sums = new Map<string, Term>();
  for (const { variables, weight } of terms) {
    const known = sums.get(`${variables}`);
    const sum = weight && known ? operated("+", known.weight, weight) : weight;
    if (!sum) return null;
    sums.set(`${variables}`, { variables, weight: sum });
  }
  return [...sums.values()].filter(({ weight }) => weight.centre.top !== 0n || weight.radius > 0);
}

const constant = (weight?: Ball): Polynomial | null => collected([{ variables: [], weight }]);

function product(left: Polynomial, right: Polynomial): Polynomial | null {
  if (degreeOf(left) + degreeOf(right) > 2) return null;
  const times = (a: Term, b: Term): Parameters<typeof collected>[0][number] => ({
    variables: [...a.variables, ...b.variables].sort((i, j) => i - j),
    weight: operated("*", a.weight, b.weight),
  });
  return collected(left.flatMap((a) => right.map((b) => times(a, b))));
}

function combined(operation: Operation, left: Polynomial, right: Polynomial = left): Polynomial | null {
  if (degreeOf(left) + degreeOf(right) === 0) return constant(operated(operation, constantIn(left), constantIn(right)));
  if (operation === "*") return product(left, right);
  if (operation === "+" || operation === "-")
    return collected([...left, ...right.map((own) => ({ ...own, weight: operated(operation, NOTHING, own.weight) }))]);
  if (degreeOf(right) > 0) return null;
  const other = constantIn(right);
  if (operation === "/") return collected(left.map((own) => ({ ...own, weight: operated("/", own.weight, other) })));
  if (operation !== "^" || other.radius > 0 || other.centre.bottom !== 1n) return null;
  const exponent = other.centre.top;
  return exponent === 2n ? product(left, left) : exponent === 1n ? left : exponent === 0n ? constant(UNIT) : null;
}

const sizesIn = (terms: Polynomial): number[] => terms.map(({ weight }) => toNumber(weight.centre));

/** Whether an operation plainly has no finite result. */
function overflows(operation: Operation, operands: readonly Polynomial[], result: Polynomial | null): boolean {
  if (result) return !Number.isFinite(largest(sizesIn(result)));
  const values = operands.map((terms) => (degreeOf(terms) === 0 ? toNumber(constantIn(terms).centre) : undefined));
  if (operation === "/" && values[1] === 0) return true;
  const operate = OPERATIONS[operation] as (...own: unknown[]) => number;
  return !values.includes(undefined) && !Number.isFinite(operate(...values));
}

/** Whether each coefficient is known to within the rounding of the largest one of its degree. */
const isAccurate = (terms: Polynomial): boolean =>
  range(3).every((degree) => {
    const own = terms.filter(({ variables }) => variables.length === degree);
    const size = largest(sizesIn(own));
    const allowed = (degree === 0 ? TOLERANCE.constant : TOLERANCE.cancelled) * size;
    return own.every(({ weight }) => size >= LEAST_NORMAL && weight.radius <= allowed);
  });

/** The polynomial z'Mz in z = [x, 1], as a symmetric M; or null for any other formula, or one that rounding blurs. */
export function expandQuadratic(field: string, formula: Formula, variables: number): Matrix | null {
  function expand(part: Formula): Polynomial | null {
    if ("number" in part) return constant(ballAtZero(part));
    if ("variable" in part) return [{ variables: [part.variable], weight: UNIT }];
    const operands = part.operands.map(expand);
    if (!operands.every((terms) => terms !== null)) return null;
    const result = combined(part.operation, operands[0], operands[1]);
    if (overflows(part.operation, operands, result))
      throw new InputError(field, `has a ${part.operation} whose result is not a finite number`);
    return result;
  }

  const terms = expand(formula);
  if (!terms || !isAccurate(terms)) return null;
  const M = zeros(variables + 1, variables + 1);
  for (const { variables: own, weight } of terms) {
    const [i = variables, j = variables] = own;
    M[i][j] = M[j][i] = numberOf(weight) / (i === j ? 1 : 2);
  }
  return M;
}
