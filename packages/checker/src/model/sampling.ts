// Encloses the discrete matrices of a continuous plant under a zero-order hold.
import { combine, exact, identity, isZero, type Matrix, multiply, type Row, transpose, zeros } from "../logic/ball.js";
import { multiple, normOf, plus } from "../logic/matrices.js";
import { expect } from "./read.js";

const TERMS = 24;
/** Above the sum of 2^-k / k! over the terms that are left out, and its own rounding. */
const REMAINDER = 1e-30;

/** exp(M), by the series of M / 2^s, whose rows' sizes are under 1/2, squared s times. */
function exponential(M: Matrix): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(normOf(M)) + 1.5));
  expect(squarings < 60, "the plant is too fast for its sample time");
  const small = multiple(M, 2 ** -squarings);
  const axes = identity(M.length);
  let series: Matrix = axes;
  for (let k = TERMS; k > 0; k--) {
    const weights = { mid: [1, 1 / k], radius: [0, 2 ** -53 / k] };
    series = multiply(small, series).map((row, i) => combine(weights, [axes[i], row]));
  }
  // A row or a column that is zero in M is zero in each of its powers.
  const isUsed = transpose(M).map((column) => Number(!isZero(column)));
  series = series.map((row, i) =>
    isZero(M[i]) ? row : combine({ mid: [1, 0], radius: [0, REMAINDER] }, [row, exact(isUsed)]),
  );
  for (let k = 0; k < squarings; k++) series = multiply(series, series);
  return series;
}

/** The next state, from the rate, or the difference quotient of the delta form. Both are over [x, what is held]. */
export function sampled(rate: Matrix, time: "continuous" | "delta", period: Row): Matrix {
  const [size, span] = [rate[0].mid.length, rate.map((row) => combine(period, [row]))];
  if (time === "delta") return plus(span, identity(size));
  const held = zeros(size - rate.length).map(() => exact(zeros(size)));
  return exponential([...span, ...held]).slice(0, rate.length);
}
