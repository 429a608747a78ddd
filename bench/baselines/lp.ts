import type { Climb, Table } from "@polylaw/kernels";
import { Climber } from "./climber.js";
import { copyRow, dot, TOLERANCE } from "./dense.js";

export function maximizeEach(halfSpaces: Table, start: Float64Array, objectives: Table): Climb[] {
  const lp = new Climber(objectives.columns, halfSpaces.rows);
  const climbs: Climb[] = [];
  const list = (values: ArrayLike<number>, length: number): number[] => {
    const numbers = new Array<number>(length);
    for (let i = 0; i < length; i++) numbers[i] = values[i];
    return numbers;
  };
  lp.load(halfSpaces.data, halfSpaces.rows);
  for (let k = 0; k < objectives.rows; k++) {
    if (k % 8 === 0 || climbs[k - 1].outcome !== "optimal") lp.start(start);
    const outcome = lp.climb(objectives.data, k * lp.dimension, Infinity);
    climbs.push({
      outcome: outcome === "passed" ? "stalled" : outcome,
      point: list(outcome === "unbounded" ? lp.direction : lp.point, lp.dimension),
      held: list(lp.held.labels, lp.held.count),
      multipliers: list(lp.multipliers, lp.held.count),
    });
  }
  return climbs;
}

/** The largest ball in unit rows [a, b], up to a radius of one. */
export class Ball {
  /** The centre, and then the radius. */
  readonly point: Float64Array;
  private readonly lp: Climber;
  private readonly objective: Float64Array;

  constructor(dimension: number, capacity: number) {
    this.lp = new Climber(dimension + 1, capacity);
    this.point = this.lp.point;
    this.objective = new Float64Array(dimension + 1).fill(1, dimension);
  }

  inscribe(rows: Float64Array, count: number): number {
    const { lp, point } = this;
    const last = lp.dimension - 1;
    for (let j = 0; j <= last; j++) point[j] = this.objective[j];
    lp.count = count;
    copyRow(lp.A, 0, rows, 0, count * lp.dimension);
    for (let i = 0, bound = last; i < count; i++, bound += lp.dimension) {
      lp.b[i] = rows[bound];
      lp.A[bound] = 1;
      if (rows[bound] < point[last]) point[last] = rows[bound];
    }
    lp.start(point);
    if (lp.climb(this.objective, 0, 1) !== "optimal") lp.advance((1 - point[last]) / lp.direction[last]);
    return point[last];
  }
}

/** The irredundant rows of a polyhedron, by one warm-started LP for each row in doubt. */
export class FacetFinder {
  private readonly lp: Climber;
  private readonly sources: Int32Array;

  constructor(dimension: number, capacity: number) {
    this.lp = new Climber(dimension, capacity);
    this.sources = new Int32Array(capacity);
  }

  find(rows: Float64Array, count: number, inside: Float64Array): Int32Array {
    const { lp, sources } = this;
    const { A, b, slack, held, dimension } = lp;
    for (let i = 0; i < count; i++) sources[i] = i;
    lp.load(rows, count);
    lp.start(inside);
    for (let row = this.nearestInDoubt(); row >= 0; row = this.nearestInDoubt()) {
      const position = held.find(row);
      if (position >= 0) held.remove(position);
      slack[row] = Infinity;
      if (lp.climb(A, row * dimension, b[row] + TOLERANCE.shallow) === "optimal") this.discard(row);
      else {
        slack[row] = Math.max(0, b[row] - dot(A, row * dimension, lp.point, 0, dimension));
        lp.facetMarks[row] = 1;
      }
    }
    return sources.subarray(0, lp.count).sort();
  }

  private nearestInDoubt(): number {
    const { facetMarks, slack, count } = this.lp;
    let nearest = -1;
    for (let i = 0, least = Infinity; i < count; i++) {
      if (facetMarks[i] || slack[i] >= least) continue;
      least = slack[i];
      nearest = i;
    }
    return nearest;
  }

  private discard(row: number): void {
    const { A, b, slack, facetMarks, held, dimension } = this.lp;
    const last = --this.lp.count;
    const position = held.find(last);
    if (position >= 0) held.labels[position] = row;
    copyRow(A, row * dimension, A, last * dimension, dimension);
    b[row] = b[last];
    slack[row] = slack[last];
    facetMarks[row] = facetMarks[last];
    this.sources[row] = this.sources[last];
  }
}
