// Sums of products with twice the digits of f64, from Dekker's exact product and Knuth's exact sum.
import { offset } from "./memory";

/** The leading 26 bits of each lane, whose products are exact. */
@inline
function leading(value: v128): v128 {
  const spread = f64x2.mul(value, f64x2.splat(134217729.0));
  return f64x2.sub(spread, f64x2.sub(spread, value));
}

/** sum + error += factor * (high + low). `error` collects what `sum` cannot hold. */
export function addExactly(sum: usize, error: usize, factor: f64, high: usize, low: usize, width: i32): void {
  const a = f64x2.splat(factor);
  const a1 = leading(a);
  const a2 = f64x2.sub(a, a1);
  for (let j = 0; j < width; j += 2) {
    const b = v128.load(offset(high, j));
    const b1 = leading(b);
    const b2 = f64x2.sub(b, b1);
    const product = f64x2.mul(a, b);
    let lost = f64x2.sub(f64x2.mul(a1, b1), product);
    lost = f64x2.add(f64x2.add(f64x2.add(lost, f64x2.mul(a1, b2)), f64x2.mul(a2, b1)), f64x2.mul(a2, b2));
    lost = f64x2.add(lost, f64x2.mul(a, v128.load(offset(low, j))));

    const before = v128.load(offset(sum, j));
    const after = f64x2.add(before, product);
    const taken = f64x2.sub(after, before);
    lost = f64x2.add(lost, f64x2.add(f64x2.sub(before, f64x2.sub(after, taken)), f64x2.sub(product, taken)));
    v128.store(offset(sum, j), after);
    v128.store(offset(error, j), f64x2.add(v128.load(offset(error, j)), lost));
  }
}
