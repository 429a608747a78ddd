// What runs of a system suggest as a function's values. No proof rests on these.
import { at, offset, put, reals } from "../dense/memory";
import { poll } from "../host";
import { Tape } from "./tape";

const POLL_MASK = 255;
/** Within this share of a wall's distance, a state costs more, so that level sets bend along the runs that graze it. */
const NEAR_WALL: f64 = 0.25;
const AT_WALL: f64 = 0.005;

function formAt(M: usize, x: usize, size: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) sum += at(M, i * size + j) * at(x, i) * at(x, j);
  return sum;
}

/** A factor from one up; or infinity, past a wall. Each is a row whose product with the state is at most one. */
function crowding(walls: usize, count: i32, x: usize, size: i32): f64 {
  let factor: f64 = 1;
  for (let k = 0; k < count; k++) {
    let room: f64 = 1;
    for (let j = 0; j < size; j++) room -= at(walls, k * size + j) * at(x, j);
    if (!(room > -1e-12)) return Infinity;
    const excess = max(0, NEAR_WALL - room) / (room + AT_WALL);
    factor += excess * excess;
  }
  return factor;
}

/**
 * The root of the sum of x'Qx along each point's run, which ends in x'Px once that is small: a tenth of the radius, and
 * a twentieth of where it began. Infinity if it passes a wall, or is not that small in `steps`.
 */
export function sumRuns(
  tape: Tape,
  points: usize,
  count: i32,
  P: usize,
  Q: usize,
  walls: usize,
  wallCount: i32,
  radius: f64,
  steps: i32,
  sums: usize,
): void {
  const size = tape.inputs;
  const x = tape.points;
  const next = reals(size);
  for (let k = 0; k < count; k++) {
    memory.copy(x, offset(points, k * size), (<usize>size) << 3);
    const small = max(1e-8 * radius * radius, min(0.01 * radius * radius, 0.0025 * formAt(P, x, size)));
    let sum: f64 = 0;
    for (let step = 0; sum < Infinity; step++) {
      const factor = crowding(walls, wallCount, x, size);
      const rest = formAt(P, x, size);
      if (rest <= small) {
        sum += rest;
        break;
      }
      sum += step == steps || factor == Infinity ? Infinity : formAt(Q, x, size) * (step > 0 ? factor : 1);
      tape.evaluate();
      for (let j = 0; j < size; j++) put(next, j, tape.value(j));
      memory.copy(x, next, (<usize>size) << 3);
    }
    put(sums, k, sqrt(sum));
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
  const x = reals(size);
  const change = reals(2 * size);
  for (let k = 0; k < count; k++) {
    const start = at(points, k * (size + 1));
    memory.copy(x, offset(points, k * (size + 1) + 1), (<usize>size) << 3);
    const steps = <i32>ceil((end - start) / longestStep);
    const h = (end - start) / max(steps, 1);
    let last: f64 = 0;
    let most: f64 = 0;
    for (let step = 0; ; step++) {
      let square: f64 = 0;
      for (let j = 0; j < size; j++) square += at(x, j) * at(x, j);
      last = square < far * far ? sqrt(square) : far;
      most = max(most, last);
      if (step == steps || last == far) break;
      for (let stage = 0; stage < 4; stage++) {
        const ahead = stage == 0 ? 0 : stage == 3 ? h : h / 2;
        put(tape.points, 0, start + step * h + ahead);
        for (let j = 0; j < size; j++) put(change, size + j, stage == 0 ? 0 : tape.value(j));
        for (let j = 0; j < size; j++) put(tape.points, 1 + j, at(x, j) + ahead * at(change, size + j));
        tape.evaluate();
        const weight = stage == 0 || stage == 3 ? h / 6 : h / 3;
        for (let j = 0; j < size; j++) put(change, j, (stage == 0 ? 0 : at(change, j)) + weight * tape.value(j));
      }
      for (let j = 0; j < size; j++) put(x, j, at(x, j) + at(change, j));
    }
    put(sizes, 2 * k, most);
    put(sizes, 2 * k + 1, last);
    if ((k & POLL_MASK) == 0) poll();
  }
}
