// Bounds on formulas over boxes and simplices, and runs of a map.
import type { RunCost, Tape } from "@polylaw/kernels";
import { TapeRunner } from "./tape.js";

const LINEARISATION_TOL = 1e-14;
const BARRIER_WIDTH = 0.25;
const BARRIER_OFFSET = 0.005;

export function encloseBoxes(tape: Tape, boxes: Float64Array): Float64Array {
  const runner = new TapeRunner(tape);
  const { inputs, results, ends } = runner;
  const enclosures = new Float64Array((boxes.length / inputs) * results.length);
  for (let from = 0, to = 0; from < boxes.length; ) {
    for (let j = 0; j < 2 * inputs; j++) ends[j] = boxes[from++];
    runner.enclose(true);
    for (let i = 0; i < results.length; i++) {
      enclosures[to++] = ends[2 * results[i]];
      enclosures[to++] = ends[2 * results[i] + 1];
    }
  }
  return enclosures;
}

/** Formulas on a simplex, as the affine function through their values at its corners, and a bound on what that misses. */
export class Lineariser {
  private readonly runner: TapeRunner;
  private readonly points: Float64Array;
  private readonly isKnown: Uint8Array;
  /** For each point and output, the value and its error. */
  private readonly known: Float64Array;

  constructor(tape: Tape, points: Float64Array) {
    this.runner = new TapeRunner(tape);
    this.points = points;
    this.isKnown = new Uint8Array(points.length / tape.inputs);
    this.known = new Float64Array(2 * tape.outputs * this.isKnown.length);
  }

  /** Writes a row of outputs for each corner, and then a row of errors. False if some are not defined. */
  linearise(corners: Int32Array, first: number, target: Float64Array, start: number): boolean {
    const { runner, points, known } = this;
    const { inputs, outputs, results, ends } = runner;
    const errors = start + (inputs + 1) * outputs;
    for (let j = 0; j < inputs; j++) {
      let low = Infinity;
      let high = -Infinity;
      for (let v = 0; v <= inputs; v++) {
        const entry = points[corners[first + v] * inputs + j];
        if (entry < low) low = entry;
        if (entry > high) high = entry;
      }
      ends[2 * j] = low - LINEARISATION_TOL * Math.abs(low);
      ends[2 * j + 1] = high + LINEARISATION_TOL * Math.abs(high);
    }
    runner.enclose(true);
    for (let i = 0; i < outputs; i++) {
      let error = 0;
      for (let j = 0; j < inputs; j++) {
        const slope = 2 * results[outputs + i * inputs + j];
        error +=
          0.25 * (ends[slope + 1] - ends[slope]) * (ends[2 * j + 1] - ends[2 * j]) +
          LINEARISATION_TOL * (Math.abs(ends[slope]) + Math.abs(ends[slope + 1])) * (1 + Math.abs(ends[2 * j + 1]));
      }
      const range = ends[2 * results[i] + 1] - ends[2 * results[i]];
      if (Number.isNaN(range)) return false;
      target[errors + i] = Math.min(error, range);
    }
    for (let v = 0; v <= inputs; v++) {
      const point = corners[first + v];
      if (!this.isKnown[point]) this.measure(point);
      for (let i = 0; i < outputs; i++) {
        target[start + v * outputs + i] = known[2 * (point * outputs + i)];
        target[errors + i] += known[2 * (point * outputs + i) + 1];
        if (Number.isNaN(target[errors + i])) return false;
      }
    }
    return true;
  }

  private measure(point: number): void {
    const { runner, known } = this;
    const { inputs, outputs, results, ends } = runner;
    for (let j = 0; j < 2 * inputs; j++) ends[j] = this.points[point * inputs + (j >> 1)];
    runner.enclose(false);
    for (let i = 0; i < outputs; i++) {
      const low = ends[2 * results[i]];
      known[2 * (point * outputs + i)] = low;
      known[2 * (point * outputs + i) + 1] = ends[2 * results[i] + 1] - low + LINEARISATION_TOL * (1 + Math.abs(low));
    }
    this.isKnown[point] = 1;
  }
}

function formAt(M: Float64Array, x: Float64Array, size: number): number {
  let sum = 0;
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) sum += M[i * size + j] * x[i] * x[j];
  return sum;
}

function barrier(walls: Float64Array, x: Float64Array, size: number): number {
  let factor = 1;
  for (let k = 0; k < walls.length; k += size) {
    let room = 1;
    for (let j = 0; j < size; j++) room -= walls[k + j] * x[j];
    if (!(room > -1e-12)) return Infinity;
    if (room < BARRIER_WIDTH) factor += ((BARRIER_WIDTH - room) / (room + BARRIER_OFFSET)) ** 2;
  }
  return factor;
}

export function sumRuns(tape: Tape, points: Float64Array, cost: RunCost): Float64Array {
  const runner = new TapeRunner(tape);
  const { inputs: size, points: x, results } = runner;
  const [P, Q, walls] = [cost.P, cost.Q, cost.walls].map((own) => Float64Array.from(own));
  const { radius, steps } = cost;
  const next = new Float64Array(size);
  const sums = new Float64Array(points.length / size);
  for (let k = 0; k < sums.length; k++) {
    for (let j = 0; j < size; j++) x[j] = points[k * size + j];
    const small = Math.max(1e-8 * radius * radius, Math.min(0.01 * radius * radius, 0.0025 * formAt(P, x, size)));
    let sum = 0;
    for (let step = 0; sum < Infinity; step++) {
      const rest = formAt(P, x, size);
      if (rest <= small) {
        sum += rest;
        break;
      }
      const factor = barrier(walls, x, size);
      sum += step === steps || factor === Infinity ? Infinity : formAt(Q, x, size) * (step > 0 ? factor : 1);
      runner.evaluate();
      for (let j = 0; j < size; j++) next[j] = x[results[j]];
      for (let j = 0; j < size; j++) x[j] = next[j];
    }
    sums[k] = Math.sqrt(sum);
  }
  return sums;
}
