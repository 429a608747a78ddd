// Formulas as one straight program. Its slots hold the inputs, the constants, and then each instruction's result.
import { at, intAt, offset } from "../dense/memory";
import { swapped } from "../dense/vector";
import { FUNCTION_TOL } from "../tolerances";
import {
  assign,
  between,
  clamp,
  greatestSize,
  isOrdinary,
  leastSize,
  odd,
  pairOf,
  power,
  product,
  productEnds,
  raised,
  sizes,
  tangent,
  wave,
  wholePower,
  widen,
  widened,
} from "./interval";

const enum Operation {
  Add,
  Subtract,
  Multiply,
  Divide,
  WholePower,
  Power,
  Min,
  Max,
  Abs,
  Sign,
  Sqrt,
  Exp,
  Log,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
}

/** `code` has an operation and two operands for each instruction. The results are the values, and then each one's slopes. */
@unmanaged
export class Tape {
  code: usize;
  firstResult: i32;
  /** The values need only the first instructions. */
  valueLength: i32;
  length: i32;
  inputs: i32;
  outputs: i32;
  results: usize;
  /** For each slot, its reals at two points; and an interval. */
  points: usize;
  intervals: usize;


  @inline
  interval(slot: i32): usize {
    return offset(this.intervals, 2 * slot);
  }


  @inline
  enclosure(result: i32): usize {
    return this.interval(intAt(this.results, result));
  }


  @inline
  value(result: i32): v128 {
    return v128.load(offset(this.points, 2 * intAt(this.results, result)));
  }

  /** Sets an input for `enclose`. */
  @inline
  bound(input: i32, low: f64, high: f64): void {
    assign(this.interval(input), low, high);
  }

  /** The values at the two inputs in `points`, in plain arithmetic. */
  evaluate(): void {
    const points = this.points;
    let target = offset(points, 2 * this.firstResult);
    for (let code = this.code, end = code + 12 * this.valueLength; code < end; code += 12, target += 16) {
      const operation = intAt(code, 0);
      const left = offset(points, 2 * intAt(code, 1));
      const second = intAt(code, 2);
      const right = offset(points, 2 * second);
      const a = v128.load(left);
      let result: v128;
      if (operation == Operation.Multiply) result = f64x2.mul(a, v128.load(right));
      else if (operation == Operation.Add) result = f64x2.add(a, v128.load(right));
      else if (operation == Operation.Subtract) result = f64x2.sub(a, v128.load(right));
      else if (operation != Operation.WholePower)
        result = pairOf(applied(operation, at(left, 0), at(right, 0)), applied(operation, at(left, 1), at(right, 1)));
      else if (second == 2) result = f64x2.mul(a, a);
      else result = pairOf(raised(at(left, 0), second), raised(at(left, 1), second));
      v128.store(target, result);
    }
  }

  /** Sums, and products and squares that are clear of zero, take both ends at once. */
  enclose(withSlopes: bool): void {
    const intervals = this.intervals;
    const end = this.code + 12 * (withSlopes ? this.length : this.valueLength);
    for (let code = this.code, target = this.interval(this.firstResult); code < end; code += 12, target += 16) {
      const operation = intAt(code, 0);
      const second = intAt(code, 2);
      const left = v128.load(offset(intervals, 2 * intAt(code, 1)));
      if (operation == Operation.Multiply) {
        const ends = productEnds(left, v128.load(offset(intervals, 2 * second)));
        v128.store(target, widened(ends));
        if (isOrdinary(ends)) continue;
      } else if (operation == Operation.Add) {
        v128.store(target, widened(f64x2.add(left, v128.load(offset(intervals, 2 * second)))));
        continue;
      } else if (operation == Operation.Subtract) {
        v128.store(target, widened(f64x2.sub(left, swapped(v128.load(offset(intervals, 2 * second))))));
        continue;
      } else if (operation == Operation.WholePower && second == 2) {
        const ends = f64x2.mul(sizes(left), sizes(left));
        v128.store(target, widened(ends, FUNCTION_TOL));
        if (isOrdinary(ends)) continue;
      }
      this.encloseByEnds(code, target);
    }
  }

  private encloseByEnds(code: usize, target: usize): void {
    const operation = intAt(code, 0);
    const left = this.interval(intAt(code, 1));
    if (operation == Operation.WholePower) return wholePower(target, at(left, 0), at(left, 1), intAt(code, 2));
    const right = this.interval(intAt(code, 2));
    enclosed(operation, target, at(left, 0), at(left, 1), at(right, 0), at(right, 1));
  }
}

function applied(operation: i32, a: f64, b: f64): f64 {
  switch (operation) {
    case Operation.Divide:
      return a / b;
    case Operation.Power:
      return Math.pow(a, b);
    case Operation.Min:
      return min(a, b);
    case Operation.Max:
      return max(a, b);
    case Operation.Abs:
      return abs(a);
    case Operation.Sign:
      return Math.sign(a);
    case Operation.Sqrt:
      return sqrt(a);
    case Operation.Exp:
      return Math.exp(a);
    case Operation.Log:
      return Math.log(a);
    case Operation.Sin:
      return Math.sin(a);
    case Operation.Cos:
      return Math.cos(a);
    case Operation.Tan:
      return Math.tan(a);
    case Operation.Asin:
      return Math.asin(a);
    case Operation.Acos:
      return Math.acos(a);
    case Operation.Atan:
      return Math.atan(a);
    case Operation.Sinh:
      return Math.sinh(a);
    case Operation.Cosh:
      return Math.cosh(a);
    default:
      return Math.tanh(a);
  }
}

/** The operands are [a, b] and [c, d]. */
@inline
function enclosed(operation: i32, target: usize, a: f64, b: f64, c: f64, d: f64): void {
  switch (operation) {
    case Operation.Multiply:
    case Operation.Divide:
      return product(target, a, b, c, d, operation == Operation.Divide);
    case Operation.Power:
      return power(target, a, b, c, d);
    case Operation.Min:
      return assign(target, min(a, c), min(b, d));
    case Operation.Max:
      return assign(target, max(a, c), max(b, d));
    case Operation.Abs:
      return assign(target, leastSize(a, b), greatestSize(a, b));
    // It stands for the slopes of abs, which at zero are all from -1 to 1.
    case Operation.Sign:
      return assign(target, isNaN(a) ? a : a > 0 ? 1 : -1, b < 0 ? -1 : 1);
    case Operation.Sqrt:
      return widen(target, sqrt(a), sqrt(b));
    case Operation.Exp:
      return between(target, Math.exp(a), Math.exp(b), false, true);
    case Operation.Log:
      return between(target, Math.log(a), Math.log(b), a < 1, b > 1);
    case Operation.Sin:
    case Operation.Cos:
      return wave(target, a, b, operation == Operation.Sin);
    case Operation.Tan:
      return tangent(target, a, b);
    case Operation.Acos:
      return between(target, Math.acos(b), Math.acos(a), false, true);
    case Operation.Cosh:
      return between(target, Math.cosh(leastSize(a, b)), Math.cosh(greatestSize(a, b)), false, true);
    default:
      odd(target, applied(operation, a, 0), applied(operation, b, 0), a, b);
      if (operation == Operation.Tanh) clamp(target, -1, 1);
  }
}
