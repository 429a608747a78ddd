// Interval arithmetic that rounds outward. An interval is a pair of reals at an address. Where a result is not finite,
// or may not be defined, both are NaN, and so is all that follows from it.
import { swapped } from "../dense/vector";
import { ARITHMETIC_TOL, FUNCTION_TOL, PHASE_TOL, UNDERFLOW_TOL } from "../tolerances";


@inline
export function pairOf(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}


@inline
function checked(ends: v128): v128 {
  return i64x2.all_true(f64x2.lt(f64x2.abs(ends), f64x2.splat(Infinity))) ? ends : f64x2.splat(NaN);
}


@inline
export function widened(ends: v128, share: f64 = ARITHMETIC_TOL): v128 {
  return checked(f64x2.add(ends, f64x2.mul(f64x2.mul(f64x2(-1, 1), f64x2.splat(share)), f64x2.abs(ends))));
}


@inline
export function assign(target: usize, low: f64, high: f64): void {
  v128.store(target, checked(pairOf(low, high)));
}


@inline
export function widen(target: usize, low: f64, high: f64, share: f64 = ARITHMETIC_TOL): void {
  v128.store(target, widened(pairOf(low, high), share));
}

/** Whether both ends are defined, and too large to have underflowed. */
@inline
export function isOrdinary(ends: v128): bool {
  return i64x2.all_true(f64x2.ge(f64x2.abs(ends), f64x2.splat(UNDERFLOW_TOL)));
}

/** The least and the greatest product of the ends, not yet widened. */
@inline
export function productEnds(x: v128, y: v128): v128 {
  const straight = f64x2.mul(x, y);
  const crossed = f64x2.mul(x, swapped(y));
  const low = f64x2.pmin(straight, crossed);
  const high = f64x2.pmax(straight, crossed);
  return v128.shuffle<f64>(f64x2.pmin(low, swapped(low)), f64x2.pmax(high, swapped(high)), 0, 3);
}

/** The least and the greatest magnitude. */
@inline
export function sizes(ends: v128): v128 {
  return f64x2.pmax(f64x2.pmax(ends, f64x2.neg(swapped(ends))), f64x2.splat(0));
}

/** As `widen`, for a result that may have underflowed. It keeps to any side of zero on which the truth is known to be. */
@inline
export function between(
  target: usize,
  low: f64,
  high: f64,
  mayBeBelow: bool,
  mayBeAbove: bool,
  share: f64 = FUNCTION_TOL,
): void {
  widen(
    target,
    abs(low) < UNDERFLOW_TOL ? (mayBeBelow ? -UNDERFLOW_TOL : 0) : low,
    abs(high) < UNDERFLOW_TOL ? (mayBeAbove ? UNDERFLOW_TOL : 0) : high,
    share,
  );
}

export function product(target: usize, a: f64, b: f64, c: f64, d: f64, divides: bool): void {
  if (divides && !(c > 0 || d < 0)) return assign(target, NaN, NaN);
  const ac = divides ? a / c : a * c;
  const ad = divides ? a / d : a * d;
  const bc = divides ? b / c : b * c;
  const bd = divides ? b / d : b * d;
  const low = min(min(ac, ad), min(bc, bd));
  const high = max(max(ac, ad), max(bc, bd));
  const mayBeBelow = (a < 0 && d > 0) || (b > 0 && c < 0);
  const mayBeAbove = (b > 0 && d > 0) || (a < 0 && c < 0);
  between(target, low, high, mayBeBelow, mayBeAbove, ARITHMETIC_TOL);
}

/** For a rising function with the sign of its argument. */
@inline
export function odd(target: usize, low: f64, high: f64, a: f64, b: f64): void {
  between(target, low, high, a < 0, b > 0);
}


@inline
export function leastSize(a: f64, b: f64): f64 {
  return max(0, max(a, -b));
}


@inline
export function greatestSize(a: f64, b: f64): f64 {
  return max(-a, b);
}


@inline
export function raised(base: f64, exponent: i32): f64 {
  return exponent == 2 ? base * base : exponent == 3 ? base * base * base : Math.pow(base, exponent);
}

/** The exponent is at least two. */
export function wholePower(target: usize, a: f64, b: f64, exponent: i32): void {
  if (exponent & 1) odd(target, raised(a, exponent), raised(b, exponent), a, b);
  else between(target, raised(leastSize(a, b), exponent), raised(greatestSize(a, b), exponent), false, true);
}

export function power(target: usize, a: f64, b: f64, c: f64, d: f64): void {
  if (!(a > 0 || (a == 0 && c > 0)) || isNaN(c)) return assign(target, NaN, NaN);
  const ac = Math.pow(a, c);
  const ad = Math.pow(a, d);
  const bc = Math.pow(b, c);
  const bd = Math.pow(b, d);
  between(target, min(min(ac, ad), min(bc, bd)), max(max(ac, ad), max(bc, bd)), false, true);
}

/** Whether a point `phase + k period` may lie in the interval, where both are in half turns. */
function passes(a: f64, b: f64, phase: f64, period: f64): bool {
  const first = (a / Math.PI - phase) / period;
  const last = (b / Math.PI - phase) / period;
  const doubt = PHASE_TOL * (1 + max(abs(first), abs(last)));
  return ceil(first - doubt) <= last + doubt;
}

export function wave(target: usize, a: f64, b: f64, isSine: bool): void {
  if (isNaN(a)) return assign(target, NaN, NaN);
  const first = isSine ? Math.sin(a) : Math.cos(a);
  const last = a == b ? first : isSine ? Math.sin(b) : Math.cos(b);
  const crest: f64 = isSine ? 0.5 : 0;
  widen(
    target,
    passes(a, b, crest + 1, 2) ? -1 : min(first, last),
    passes(a, b, crest, 2) ? 1 : max(first, last),
    FUNCTION_TOL,
  );
  clamp(target, -1, 1);
}

export function tangent(target: usize, a: f64, b: f64): void {
  if (passes(a, b, 0.5, 1)) assign(target, NaN, NaN);
  else widen(target, Math.tan(a), Math.tan(b), FUNCTION_TOL);
}


@inline
export function clamp(target: usize, low: f64, high: f64): void {
  v128.store(target, f64x2.pmin(f64x2.pmax(v128.load(target), f64x2.splat(low)), f64x2.splat(high)));
}
