// What runs of a system suggest as a function's values. No proof rests on these.
// Two runs go side by side, in the lanes of each pair. One that has ended waits for the other.
import { at, offset, reals } from "../dense/memory";
import { poll } from "../host";
import { DOMAIN_TOL } from "../tolerances";
import { pairOf } from "./interval";
import { Tape } from "./tape";

const POLL_MASK = 255;
/** Within this share of a facet's distance, a state costs more, so that level sets bend along the runs that graze it. */
const BARRIER_WIDTH: f64 = 0.25;
const BARRIER_OFFSET: f64 = 0.005;


@inline
function pairAt(pairs: usize, index: i32): v128 {
  return v128.load(offset(pairs, 2 * index));
}


@inline
function putPair(pairs: usize, index: i32, pair: v128): void {
  v128.store(offset(pairs, 2 * index), pair);
}

/** An entry of a point, beside that of the next point if there is one. */
@inline
function entriesOf(points: usize, size: i32, k: i32, count: i32, entry: i32): v128 {
  return pairOf(at(points, k * size + entry), at(points, min(k + 1, count - 1) * size + entry));
}


@inline
function formAt(M: usize, x: usize, size: i32): v128 {
  let sum = f64x2.splat(0);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++, M += 8)
      sum = f64x2.add(sum, f64x2.mul(f64x2.mul(v128.load64_splat(M), pairAt(x, i)), pairAt(x, j)));
  }
  return sum;
}

/** A factor from one up; or infinity, past a facet. Each is a row whose product with the state is at most one. */
@inline
function barrier(facets: usize, count: i32, x: usize, size: i32): v128 {
  const near = f64x2.splat(BARRIER_WIDTH);
  let factor = f64x2.splat(1);
  for (let k = 0; k < count; k++) {
    let room = f64x2.splat(1);
    for (let j = 0; j < size; j++, facets += 8)
      room = f64x2.sub(room, f64x2.mul(v128.load64_splat(facets), pairAt(x, j)));
    if (i64x2.all_true(f64x2.ge(room, near))) continue;
    const excess = f64x2.div(
      f64x2.pmax(f64x2.splat(0), f64x2.sub(near, room)),
      f64x2.add(room, f64x2.splat(BARRIER_OFFSET)),
    );
    const isInside = f64x2.gt(room, f64x2.splat(-DOMAIN_TOL));
    factor = v128.bitselect(f64x2.add(factor, f64x2.mul(excess, excess)), f64x2.splat(Infinity), isInside);
  }
  return factor;
}

/**
 * The root of the sum of x'Qx along each point's run, which ends in x'Px once that is small: a tenth of the radius, and
 * a twentieth of where it began. Infinity if it leaves the domain, or is not that small in `steps`.
 */
export function sumRuns(
  tape: Tape,
  points: usize,
  count: i32,
  P: usize,
  Q: usize,
  facets: usize,
  facetCount: i32,
  radius: f64,
  steps: i32,
  sums: usize,
): void {
  const size = tape.inputs;
  const x = tape.points;
  const next = reals(2 * size);
  const infinity = f64x2.splat(Infinity);
  for (let k = 0; k < count; k += 2) {
    for (let j = 0; j < size; j++) putPair(x, j, entriesOf(points, size, k, count, j));
    let rest = formAt(P, x, size);
    const share = f64x2.min(f64x2.splat(0.01 * radius * radius), f64x2.mul(f64x2.splat(0.0025), rest));
    const small = f64x2.max(f64x2.splat(1e-8 * radius * radius), share);
    let sum = f64x2.splat(0);
    let isRunning = i64x2.splat(-1);
    for (let step = 0; ; step++) {
      const hasArrived = f64x2.le(rest, small);
      const factor = barrier(facets, facetCount, x, size);
      const cost = step > 0 ? f64x2.mul(formAt(Q, x, size), factor) : formAt(Q, x, size);
      const stage = step == steps ? infinity : v128.bitselect(infinity, cost, f64x2.eq(factor, infinity));
      sum = f64x2.add(sum, v128.and(v128.bitselect(rest, stage, hasArrived), isRunning));
      isRunning = v128.and(v128.andnot(isRunning, hasArrived), f64x2.lt(sum, infinity));
      if (!v128.any_true(isRunning)) break;
      tape.evaluate();
      for (let j = 0; j < size; j++) putPair(next, j, v128.bitselect(tape.value(j), pairAt(x, j), isRunning));
      for (let j = 0; j < size; j++) putPair(x, j, pairAt(next, j));
      rest = formAt(P, x, size);
    }
    v128.store(offset(sums, k), f64x2.sqrt(sum));
    if ((k & POLL_MASK) == 0) poll();
  }
}

/**
 * Follows a differential equation from each point [time, state] to the end, by the classical Runge-Kutta rule. Writes the
 * largest size of the state on the way, and its last. Both are `far` if it gets that far.
 */
export function followRuns(
  tape: Tape,
  points: usize,
  count: i32,
  end: f64,
  longestStep: f64,
  far: f64,
  sizes: usize,
): void {
  const size = tape.outputs;
  const x = reals(2 * size);
  const rates = reals(2 * size);
  const change = reals(2 * size);
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  for (let k = 0; k < count; k += 2) {
    const start = entriesOf(points, size + 1, k, count, 0);
    for (let j = 0; j < size; j++) putPair(x, j, entriesOf(points, size + 1, k, count, 1 + j));
    const span = f64x2.sub(f64x2.splat(end), start);
    const steps = f64x2.ceil(f64x2.div(span, f64x2.splat(longestStep)));
    const h = f64x2.div(span, f64x2.max(steps, one));
    let last = zero;
    let most = zero;
    for (let step = zero; ; step = f64x2.add(step, one)) {
      let square = zero;
      for (let j = 0; j < size; j++) square = f64x2.add(square, f64x2.mul(pairAt(x, j), pairAt(x, j)));
      last = v128.bitselect(f64x2.sqrt(square), f64x2.splat(far), f64x2.lt(square, f64x2.splat(far * far)));
      most = f64x2.pmax(most, last);
      const isRunning = v128.and(f64x2.lt(step, steps), f64x2.ne(last, f64x2.splat(far)));
      if (!v128.any_true(isRunning)) break;
      for (let stage = 0; stage < 4; stage++) {
        const ahead = f64x2.mul(h, f64x2.splat(stage == 0 ? 0 : stage == 3 ? 1 : 0.5));
        putPair(tape.points, 0, f64x2.add(f64x2.add(start, f64x2.mul(step, h)), ahead));
        for (let j = 0; j < size; j++)
          putPair(
            tape.points,
            1 + j,
            stage == 0 ? pairAt(x, j) : f64x2.add(pairAt(x, j), f64x2.mul(ahead, pairAt(rates, j))),
          );
        tape.evaluate();
        const weight = f64x2.div(h, f64x2.splat(stage == 0 || stage == 3 ? 6 : 3));
        for (let j = 0; j < size; j++) {
          putPair(rates, j, tape.value(j));
          putPair(change, j, f64x2.add(stage == 0 ? zero : pairAt(change, j), f64x2.mul(weight, tape.value(j))));
        }
      }
      for (let j = 0; j < size; j++) putPair(x, j, f64x2.add(pairAt(x, j), v128.and(pairAt(change, j), isRunning)));
    }
    putPair(sizes, k, v128.shuffle<f64>(most, last, 0, 2));
    if (k + 1 < count) putPair(sizes, k + 1, v128.shuffle<f64>(most, last, 1, 3));
    if ((k & POLL_MASK) == 0) poll();
  }
}
