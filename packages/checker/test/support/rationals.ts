// Exact arithmetic on pairs of BigInts, [numerator, denominator]. It shares no code with the checker.

export function rational(value) {
  if (Array.isArray(value)) return value;
  const bits = new BigUint64Array(new Float64Array([value]).buffer)[0];
  const [exponent, fraction] = [(bits >> 52n) & 2047n, bits & (2n ** 52n - 1n)];
  if (exponent === 2047n) throw new Error(`${value} is not finite`);
  if (value === 0) return [0n, 1n];
  const whole = (value < 0 ? -1n : 1n) * (exponent === 0n ? fraction : fraction + 2n ** 52n);
  const shift = (exponent || 1n) - 1075n;
  return shift < 0n ? [whole, 1n << -shift] : [whole << shift, 1n];
}

export const sum = (...terms) =>
  terms
    .map(rational)
    .reduce(
      ([a, b], [c, d]) =>
        b % d === 0n ? [a + c * (b / d), b] : d % b === 0n ? [a * (d / b) + c, d] : [a * d + c * b, b * d],
      [0n, 1n],
    );
export const product = (...factors) => factors.map(rational).reduce(([a, b], [c, d]) => [a * c, b * d]);
export const minus = (left, right) => sum(left, product(-1, right));
export const dot = (left, right) => sum(...left.map((entry, j) => product(entry, right[j])));
export const isAtMost = (left, right) => minus(left, right)[0] <= 0n;
export const isWithin = (value, mid, radius) =>
  isAtMost(minus(value, mid), radius) && isAtMost(minus(mid, value), radius);

/** Whether each entry of a row of balls holds its value. */
export const encloses = ({ mid, radius }, values) => values.every((value, j) => isWithin(value, mid[j], radius[j]));

/** Whether the rows of a case may hold at a point, with one case of each of its disjunctions. */
export const holdsAt = (x, { rows, disjunctions = [] }) =>
  rows.every(({ mid, radius }) => isAtMost(dot(mid, [...x, 1]), dot(radius, [...x.map(Math.abs), 1]))) &&
  disjunctions.every((cases) => cases.some((own) => holdsAt(x, own)));
