import { copyRow, multiply, TOLERANCE } from "./dense.js";
import { RowBasis } from "./row-basis.js";

const { orthogonal, tie } = TOLERANCE;

/** The primal active-set LP solver, on A x <= b. It has no guard against cycling, which generic rows do not need. */
export class ActiveSetLp {
  count = 0;
  step = 0;
  readonly dimension: number;
  readonly A: Float64Array;
  readonly b: Float64Array;
  readonly slack: Float64Array;
  readonly point: Float64Array;
  readonly direction: Float64Array;
  readonly multipliers: Float64Array;
  readonly held: RowBasis;
  private readonly rate: Float64Array;

  constructor(dimension: number, capacity: number) {
    this.dimension = dimension;
    this.A = new Float64Array(capacity * dimension);
    this.b = new Float64Array(capacity);
    this.slack = new Float64Array(capacity);
    this.rate = new Float64Array(capacity);
    this.point = new Float64Array(dimension);
    this.direction = new Float64Array(dimension);
    this.multipliers = new Float64Array(dimension);
    this.held = new RowBasis(dimension);
  }

  /** Takes rows [a, b]. */
  load(rows: Float64Array, count: number): void {
    const { dimension } = this;
    this.count = count;
    for (let i = 0; i < count; i++) {
      copyRow(this.A, i * dimension, rows, i * (dimension + 1), dimension);
      this.b[i] = rows[i * (dimension + 1) + dimension];
    }
  }

  start(point: Float64Array): void {
    const { slack, b, count } = this;
    copyRow(this.point, 0, point, 0, this.dimension);
    this.held.reset();
    multiply(slack, this.A, count, this.point);
    for (let i = 0; i < count; i++) slack[i] = b[i] > slack[i] ? b[i] - slack[i] : 0;
  }

  /** Maximises a unit objective. */
  maximize(objectives: Float64Array, start: number): "optimal" | "unbounded" | "stalled" {
    const { held, dimension, direction } = this;
    for (let turns = 200 + 50 * (this.count + dimension); turns > 0; turns--) {
      const slope = held.split(objectives, start);
      if (slope <= orthogonal) {
        if (this.release()) continue;
        return "optimal";
      }
      held.remainder(direction);
      for (let j = 0, inverse = 1 / slope; j < dimension; j++) direction[j] *= inverse;
      const blocking = this.ratioTest();
      if (blocking < 0) return "unbounded";
      this.advance(this.step);
      this.slack[blocking] = 0;
      held.append(blocking, held.split(this.A, blocking * dimension));
    }
    return "stalled";
  }

  advance(length: number): void {
    const { point, direction, slack, rate, count } = this;
    for (let j = 0; j < point.length; j++) point[j] += length * direction[j];
    for (let i = 0; i < count; i++) {
      const room = slack[i] - length * rate[i];
      // biome-ignore lint/complexity/useMathMinMax: Math.max pays for NaN and -0
      slack[i] = room > 0 ? room : 0;
    }
  }

  /** Lets go of the held row whose multiplier is most negative, if there is one. */
  private release(): boolean {
    const { held, multipliers } = this;
    let leaving = -1;
    held.weights(multipliers);
    for (let i = 0; i < held.count; i++)
      if (multipliers[i] < (leaving < 0 ? -orthogonal : multipliers[leaving])) leaving = i;
    if (leaving >= 0) held.remove(leaving);
    return leaving >= 0;
  }

  private ratioTest(): number {
    const { rate, slack, count } = this;
    let blocking = -1;
    let first = 0;
    multiply(rate, this.A, count, this.direction);
    for (let i = 0; i < count; i++) {
      if (rate[i] <= first * slack[i] || rate[i] <= orthogonal) continue;
      const inverseStep = rate[i] / (slack[i] + tie);
      if (inverseStep <= first) continue;
      first = inverseStep;
      blocking = i;
    }
    this.step = blocking < 0 ? Infinity : slack[blocking] / rate[blocking];
    return blocking;
  }
}
