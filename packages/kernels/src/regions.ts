import { closedList, Machine, type Poll, withMachine } from "./machine.js";
import { fromTable, readNumbers, type Table } from "./table.js";

/**
 * min |v|^2 / 2 subject to M v <= D [t; 1], for t in the half-spaces `domain`.
 * Rows of M and of the domain have unit length, and every feasible t lies in the box [-1, 1].
 */
export interface LeastDistanceProgram {
  readonly M: Table;
  readonly D: Table;
  readonly domain: Table;
}

function writeProgram(machine: Machine, { M, D, domain }: LeastDistanceProgram): number {
  const tables = [M, D, domain].map((table) => machine.writeTable(table));
  return machine.call("createProgram", M.columns, D.columns - 1, M.rows, ...tables, domain.rows);
}

const SHAPES = ["full", "flat", "empty", "singular"] as const;

export interface RegionOutline {
  readonly shape: (typeof SHAPES)[number];
  /** The constraints that give its facets. The domain's rows are numbered after the constraints. */
  readonly facets: number[];
}

/** The critical region of each active set. */
export function buildRegions(
  program: LeastDistanceProgram,
  activeSets: readonly (readonly number[])[],
): RegionOutline[] {
  const words = 2 * Math.max(1, Math.ceil(program.M.rows / 64));
  const bits = new Int32Array(activeSets.length * words);
  activeSets.forEach((set, k) => {
    for (const row of set) bits[k * words + (row >> 5)] |= 1 << row;
  });
  const [count, slots] = [activeSets.length, program.M.rows + program.domain.rows + 1];
  return withMachine((machine) => {
    const [shapes, sources] = [machine.newIntegers(count), machine.newIntegers(count * slots)];
    machine.call("buildRegions", writeProgram(machine, program), machine.writeIntegers(bits), count, shapes, sources);
    const facets = machine.readIntegers(sources, count * slots);
    return Array.from(machine.readIntegers(shapes, count), (shape, k) => ({
      shape: SHAPES[shape - 1],
      facets: closedList(facets, k * slots),
    }));
  });
}

/** What to report of each region: the outputs C v + E [t; 1], over the user's parameter x = centre + halfWidth t. */
export interface Readout {
  readonly C: Table;
  readonly E: Table;
  readonly centre: ArrayLike<number>;
  readonly halfWidth: ArrayLike<number>;
}

/** Where A x <= b, the outputs are F x + g, and |v|^2 / 2 is the quadratic form `square` of [x; 1]. */
export interface FoundRegion {
  readonly centre: number[];
  readonly A: number[][];
  readonly b: number[];
  readonly F: number[][];
  readonly g: number[];
  readonly square: Float64Array;
}

export interface WalkState {
  /** "covered" once every facet is known to have regions or the boundary beyond it. */
  readonly outcome: "running" | "covered" | "gap";
  readonly regions: number;
  /** Active sets still to be examined. */
  readonly waiting: number;
  /** Facets that needed covering by geometry. */
  readonly degenerateFacets: number;
  /** After a gap, a scaled point on its edge. */
  readonly gapPoint: Float64Array;
  /** For each output, its largest step across a degenerate facet, and its largest magnitude on a region's inner ball. */
  readonly jumps: Float64Array;
  readonly outputSizes: Float64Array;
}

const OUTCOMES = ["running", "covered", "gap"] as const;

/** A walk over the critical regions of a program. It owns an instance of the kernels, which goes when it does. */
export class RegionWalk {
  private readonly machine = new Machine();
  private readonly explorer: number;
  private readonly report: number;
  private readonly parameters: number;
  private readonly outputs: number;
  private readonly regionBatches: Table[] = [];
  private readonly wallBatches: Table[] = [];

  constructor(program: LeastDistanceProgram, { C, E, centre, halfWidth }: Readout, poll?: Poll) {
    const { machine } = this;
    const readout = [
      machine.writeTable(C),
      machine.writeTable(E),
      machine.writeVector(centre),
      machine.writeVector(halfWidth),
    ];
    machine.poll = poll;
    this.explorer = machine.call("createExplorer", writeProgram(machine, program), C.rows, ...readout);
    this.report = machine.newIntegers(10);
    this.parameters = centre.length;
    this.outputs = C.rows;
  }

  /** How many numbers the regions not yet taken hold. */
  get storedNumbers(): number {
    return this.regionBatches.reduce((sum, { data }) => sum + data.length, 0);
  }

  /** Starts at a scaled point. False if no full region holds it. */
  seed(point: ArrayLike<number>): boolean {
    return this.machine.call("seedExplorer", this.explorer, this.machine.writeVector(point)) !== 0;
  }

  /** Examines or checks up to `steps` active sets. */
  advance(steps: number): WalkState {
    const { machine, parameters, outputs } = this;
    const outcome = OUTCOMES[machine.call("advanceExplorer", this.explorer, steps)];
    machine.call("drainExplorer", this.explorer, this.report);
    const [rows, rowCount, walls, wallCount, regions, waiting, degenerateFacets, gapPoint, jumps, sizes] =
      machine.readIntegers(this.report, 10);
    this.regionBatches.push(machine.readTable(rows, rowCount, parameters + 1));
    this.wallBatches.push(machine.readTable(walls, wallCount, parameters + 1));
    return {
      outcome,
      regions,
      waiting,
      degenerateFacets,
      gapPoint: machine.readVector(gapPoint, parameters),
      jumps: machine.readVector(jumps, outputs),
      outputSizes: machine.readVector(sizes, outputs),
    };
  }

  /** Hands over the regions found so far, and forgets them. */
  takeRegions<T>(convert: (region: FoundRegion) => T): T[] {
    const { parameters, outputs } = this;
    const width = parameters + 1;
    const regions: T[] = [];
    for (let batch = this.regionBatches.shift(); batch; batch = this.regionBatches.shift()) {
      const { data } = batch;
      let start = 0;
      const takeRows = (count: number): [number[][], number[]] => {
        const [matrix, column] = [new Array<number[]>(count), new Array<number>(count)];
        for (let i = 0; i < count; i++, start += width) {
          matrix[i] = readNumbers(data, start, parameters);
          column[i] = data[start + parameters] + 0;
        }
        return [matrix, column];
      };
      while (start < data.length) {
        const facets = data[start];
        const centre = readNumbers(data, start + width, parameters);
        start += 2 * width;
        const [A, b] = takeRows(facets);
        const [F, g] = takeRows(outputs);
        regions.push(convert({ centre, A, b, F, g, square: data.subarray(start, start + width * width) }));
        start += width * width;
      }
    }
    return regions;
  }

  /** The scaled half-spaces [a, b] that bound the feasible set, with repeats. */
  walls(): number[][] {
    return this.wallBatches.flatMap(fromTable);
  }
}
