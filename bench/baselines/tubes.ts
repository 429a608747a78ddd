// The rate of a function on a mesh of time and space, and the descent that makes it fall.
import type { FlowCells, RateDemands } from "@polylaw/kernels";
import { dot } from "./dense.js";
import { Lineariser } from "./formulas.js";

const RATE_TOL = 1e-9;
const MEMORY = 8;

/** A cell's record has its rows of slopes, the state's rate at each corner, their errors, and its time to cross. */
class Rates {
  readonly axes: number;
  readonly count: number;
  readonly corners: Int32Array;
  readonly stride: number;
  /** Where the rates and the errors start in a record. */
  readonly fields: number;
  readonly errors: number;
  readonly records: Float64Array;
  readonly slopes: Float64Array;

  constructor({ tape, points, corners }: FlowCells) {
    const axes = tape.inputs;
    this.axes = axes;
    this.corners = corners;
    this.count = corners.length / (axes + 1);
    this.fields = axes * (axes + 1);
    this.errors = (2 * axes - 1) * (axes + 1);
    this.stride = this.errors + axes;
    this.records = new Float64Array(this.count * this.stride);
    this.slopes = new Float64Array(axes);
    const { records, fields, errors } = this;
    const lineariser = new Lineariser(tape, points);
    const table = new Float64Array(axes * (2 * axes + 1));
    for (let cell = 0, own = 0; cell < this.count; cell++, own += this.stride) {
      this.invertEdges(points, cell, table);
      if (!lineariser.linearise(corners, cell * (axes + 1), records, own + fields)) records[own + errors] = NaN;
      let speed = 0;
      for (let v = 0; v <= axes; v++) {
        let sum = Math.abs(records[own + v]);
        for (let j = 1; j < axes; j++)
          sum += Math.abs(records[own + j * (axes + 1) + v] * records[own + fields + v * (axes - 1) + j - 1]);
        speed += sum;
      }
      records[own + errors + axes - 1] = 2 / speed;
    }
  }

  /** By elimination on the edges from the first corner, with partial pivoting. */
  private invertEdges(points: Float64Array, cell: number, table: Float64Array): void {
    const { axes, corners, records } = this;
    const width = 2 * axes + 1;
    const first = cell * (axes + 1);
    for (let v = 0; v < axes; v++) {
      for (let j = 0; j < axes; j++)
        table[v * width + j] = points[corners[first + v + 1] * axes + j] - points[corners[first] * axes + j];
      for (let k = 0; k <= axes; k++) table[v * width + axes + k] = k === 0 ? -1 : k === v + 1 ? 1 : 0;
    }
    for (let j = 0; j < axes; j++) {
      let pivot = j;
      for (let v = j + 1; v < axes; v++)
        if (Math.abs(table[v * width + j]) > Math.abs(table[pivot * width + j])) pivot = v;
      const inverse = 1 / table[pivot * width + j];
      for (let k = j; k < width; k++) {
        const entry = table[pivot * width + k];
        table[pivot * width + k] = table[j * width + k];
        table[j * width + k] = inverse * entry;
      }
      for (let v = 0; v < axes; v++) {
        const factor = table[v * width + j];
        if (v !== j && factor !== 0)
          for (let k = j; k < width; k++) table[v * width + k] -= factor * table[j * width + k];
      }
    }
    for (let j = 0, to = cell * this.stride; j < axes; j++)
      for (let k = axes; k < width; k++) records[to++] = table[j * width + k];
  }

  /** Finds the slopes on a cell, and gives the part of the rate's bound that all its corners share. */
  measure(cell: number, values: Float64Array): number {
    const { axes, corners, records, slopes } = this;
    const own = cell * this.stride;
    const first = cell * (axes + 1);
    const base = values[corners[first]];
    let shared = 0;
    for (let j = 0; j < axes; j++) {
      let slope = 0;
      for (let v = 1; v <= axes; v++) slope += records[own + j * (axes + 1) + v] * (values[corners[first + v]] - base);
      slopes[j] = slope;
      shared += j === 0 ? slope : Math.abs(slope) * records[own + this.errors + j - 1];
    }
    return shared;
  }

  along(cell: number, corner: number): number {
    return dot(
      this.slopes,
      1,
      this.records,
      cell * this.stride + this.fields + corner * (this.axes - 1),
      this.axes - 1,
    );
  }
}

export function boundRates(cells: FlowCells, values: Float64Array): Float64Array {
  const rates = new Rates(cells);
  const { axes, records, slopes, stride, fields } = rates;
  const bounds = new Float64Array(rates.count);
  for (let cell = 0; cell < rates.count; cell++) {
    const shared = rates.measure(cell, values);
    let most = -Infinity;
    let steepness = 0;
    let speed = 1;
    for (let v = 0; v <= axes; v++) most = Math.max(most, rates.along(cell, v));
    for (let j = 0; j < axes; j++) steepness += Math.abs(slopes[j]);
    for (let k = 0; k < axes * axes - 1; k++) speed = Math.max(speed, Math.abs(records[cell * stride + fields + k]));
    bounds[cell] = shared + most + RATE_TOL * (steepness * speed + Math.abs(shared));
  }
  return bounds;
}

/** Half the sum of the squared violations. Writes its gradient, and each cell's part. */
function penalty(
  rates: Rates,
  conditions: RateDemands,
  values: Float64Array,
  gradient: Float64Array,
  parts: Float64Array,
): number {
  const { axes, records, corners, slopes, stride, fields, errors } = rates;
  const { lower, upper, room, fall } = conditions;
  const pulls = new Float64Array(axes);
  let total = 0;
  for (let k = 0; k < values.length; k++) {
    const miss = Math.max(0, values[k] + room - upper[k]);
    const lack = Math.max(0, lower[k] + room - values[k]);
    gradient[k] = miss - lack;
    total += miss * miss + lack * lack;
  }
  for (let cell = 0, own = 0; cell < rates.count; cell++, own += stride) {
    const shared = rates.measure(cell, values) + fall;
    const crossing = records[own + errors + axes - 1];
    let part = 0;
    let sum = 0;
    for (let v = 0; v <= axes; v++) {
      const miss = shared + rates.along(cell, v);
      if (!(miss > 0)) continue;
      const pull = miss * crossing * crossing;
      for (let j = 1; j < axes; j++)
        pulls[j] = (sum === 0 ? 0 : pulls[j]) + pull * records[own + fields + v * (axes - 1) + j - 1];
      part += miss * pull;
      sum += pull;
    }
    parts[cell] = part;
    if (sum === 0) continue;
    total += part;
    for (let j = 0; j < axes; j++) {
      const pull = j === 0 ? sum : pulls[j] + (slopes[j] < 0 ? -sum : sum) * records[own + errors + j - 1];
      for (let v = 0; v <= axes; v++)
        gradient[corners[cell * (axes + 1) + v]] += pull * records[own + j * (axes + 1) + v];
    }
  }
  return total / 2;
}

function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
}

/** Limited-memory BFGS, for just so many iterations. */
export function descendValues(
  cells: FlowCells,
  start: Float64Array,
  conditions: RateDemands,
  iterations: number,
): { values: Float64Array; misses: Float64Array; iterations: number } {
  const rates = new Rates(cells);
  const { length } = start;
  const vectors = (count: number): Float64Array[] => Array.from({ length: count }, () => new Float64Array(length));
  const product = (a: Float64Array, b: Float64Array): number => dot(a, 0, b, 0, length);
  const [steps, changes, [gradient, direction]] = [MEMORY, MEMORY, 2].map(vectors);
  const [curvatures, weights, misses] = [MEMORY, MEMORY, rates.count].map((count) => new Float64Array(count));
  const values = start.slice();
  let loss = penalty(rates, conditions, values, gradient, misses);
  for (let done = 0, stored = 0; done < iterations; done++) {
    for (let k = 0; k < length; k++) direction[k] = -gradient[k];
    const oldest = Math.max(0, stored - MEMORY);
    for (let k = stored - 1; k >= oldest; k--) {
      weights[k % MEMORY] = product(steps[k % MEMORY], direction) / curvatures[k % MEMORY];
      addScaled(direction, -weights[k % MEMORY], changes[k % MEMORY]);
    }
    const latest = (stored - 1) % MEMORY;
    const factor = stored > 0 ? curvatures[latest] / product(changes[latest], changes[latest]) : 0.05;
    for (let k = 0; k < length; k++) direction[k] *= factor;
    for (let k = oldest; k < stored; k++) {
      const back = product(changes[k % MEMORY], direction) / curvatures[k % MEMORY];
      addScaled(direction, weights[k % MEMORY] - back, steps[k % MEMORY]);
    }

    const [step, change] = [steps[stored % MEMORY], changes[stored % MEMORY]];
    const [slope, before] = [product(gradient, direction), loss];
    change.set(gradient);
    let share = 1;
    addScaled(values, 1, direction);
    for (let k = 0; k < 30; k++) {
      loss = penalty(rates, conditions, values, gradient, misses);
      if (loss <= before + 1e-4 * share * slope) break;
      share /= 2;
      addScaled(values, -share, direction);
    }
    for (let k = 0; k < length; k++) {
      step[k] = share * direction[k];
      change[k] = gradient[k] - change[k];
    }
    curvatures[stored % MEMORY] = product(step, change);
    stored = curvatures[stored % MEMORY] > 0 ? stored + 1 : 0;
  }
  return { values, misses, iterations };
}
