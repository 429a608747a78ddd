import { closedList, Machine, type Poll, padded, withMachine } from "./machine.js";
import { readNumbers, type Table } from "./table.js";

/**
 * min |v|^2 / 2 subject to M v <= D [t; 1], for t in the half-spaces `domain`.
 * Rows of M and of the domain have unit length, and every feasible t lies in the box [-1, 1].
 */
export interface LeastDistanceProgram {
  readonly M: Table;
  readonly D: Table;
  readonly domain: Table;
  /** It makes an LP, which minimises a unit `direction` times v first. `weight` far exceeds any size of v. */
  readonly cost?: { readonly direction: ArrayLike<number>; readonly weight: number };
}

function writeProgram(machine: Machine, { M, D, domain, cost }: LeastDistanceProgram): number {
  const tables = [M, D, domain].map((table) => machine.writeTable(table));
  const program = machine.call("createProgram", M.columns, D.columns - 1, M.rows, ...tables, domain.rows);
  if (cost) machine.call("setLinearCost", program, machine.writeVector(cost.direction), cost.weight);
  return program;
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
  /** The cost is |v|^2 / 2, plus this quadratic form of [x; 1]. */
  readonly Y: Table;
  readonly centre: ArrayLike<number>;
  readonly halfWidth: ArrayLike<number>;
}

/** Where A x <= b, the outputs are F x + g, and the cost is x'Px + q'x + r. */
export interface FoundRegion {
  readonly A: number[][];
  readonly b: number[];
  readonly F: number[][];
  readonly g: number[];
  readonly value: { readonly P: number[][]; readonly q: number[]; readonly r: number };
}

export interface WalkState {
  /** "covered" once every facet is known to have regions or the boundary beyond it. */
  readonly outcome: "running" | "covered" | "gap";
  /** How many numbers the regions hold. */
  readonly storedNumbers: number;
  /** Active sets still to be examined. */
  readonly waiting: number;
  /** After a gap, a scaled point on its edge. */
  readonly gapPoint: Float64Array;
  /** For each output, its largest step across a degenerate facet, and its largest magnitude on a region's inner ball. */
  readonly jumps: Float64Array;
  readonly outputSizes: Float64Array;
}

const OUTCOMES = ["running", "covered", "gap"] as const;
const REPORT_LENGTH = 8;

/** A walk over the critical regions of a program. It owns an instance of the kernels, which goes when it does. */
export class RegionWalk {
  readonly regions: FoundRegion[] = [];
  /** A point inside each region. */
  readonly centres: number[][] = [];
  /** In an LP, regions with the same number here have one affine cost, and a convex union. */
  readonly costPieces: number[] = [];
  private readonly machine = new Machine();
  private readonly explorer: number;
  private readonly report: number;
  private readonly parameters: number;
  private readonly outputs: number;
  private storedNumbers = 0;

  constructor(program: LeastDistanceProgram, { C, E, Y, centre, halfWidth }: Readout, poll?: Poll) {
    const { machine } = this;
    const readout = [
      machine.writeTable(C),
      machine.writeTable(E),
      machine.writeTable(Y),
      machine.writeVector(centre),
      machine.writeVector(halfWidth),
    ];
    machine.poll = poll;
    this.explorer = machine.call("createExplorer", writeProgram(machine, program), C.rows, ...readout);
    this.report = machine.newIntegers(REPORT_LENGTH);
    this.parameters = centre.length;
    this.outputs = C.rows;
  }

  /** Starts at a scaled point. False if no full region holds it. */
  seed(point: ArrayLike<number>): boolean {
    return this.machine.call("seedExplorer", this.explorer, this.machine.writeVector(point)) !== 0;
  }

  /** The region in which a scaled point should lie, by its optimal active set, or -1. */
  regionAt(point: ArrayLike<number>): number {
    return this.machine.call("askExplorer", this.explorer, this.machine.writeVector(point));
  }

  /** Examines or checks up to `steps` active sets. */
  advance(steps: number): WalkState {
    const { machine, parameters, outputs } = this;
    const outcome = OUTCOMES[machine.call("advanceExplorer", this.explorer, steps)];
    machine.call("drainExplorer", this.explorer, this.report);
    const [rows, rowCount, , , waiting, gapPoint, jumps, sizes] = machine.readIntegers(this.report, REPORT_LENGTH);
    this.readRegions(machine.viewTable(rows, rowCount, parameters + 1));
    this.storedNumbers += rowCount * (parameters + 1);
    return {
      outcome,
      storedNumbers: this.storedNumbers,
      waiting,
      gapPoint: machine.readVector(gapPoint, parameters),
      jumps: machine.readVector(jumps, outputs),
      outputSizes: machine.readVector(sizes, outputs),
    };
  }

  /** The scaled half-spaces [a, b] that bound the feasible set, with few repeats. */
  walls(): Table {
    const [, , walls, wallCount] = this.machine.readIntegers(this.report, REPORT_LENGTH);
    return this.machine.readTable(walls, wallCount, this.parameters + 1);
  }

  private readRegions(data: Float64Array): void {
    const { parameters, outputs } = this;
    const width = padded(parameters + 1);
    for (let start = 0; start < data.length; ) {
      const facets = start + 2 * width;
      const law = facets + data[start] * width;
      const cost = law + outputs * width;
      const end = cost + parameters * width;
      this.costPieces.push(data[start + 1]);
      this.centres.push(readNumbers(data, start + width, parameters));
      this.regions.push({
        A: readRows(data, facets, law, parameters),
        b: readLastColumn(data, facets, law, parameters),
        F: readRows(data, law, cost, parameters),
        g: readLastColumn(data, law, cost, parameters),
        value: {
          P: readRows(data, cost, end, parameters),
          q: readNumbers(data, end, parameters),
          r: data[end + parameters] + 0,
        },
      });
      start = end + width;
    }
  }
}

function readRows(data: Float64Array, start: number, end: number, columns: number): number[][] {
  const width = padded(columns + 1);
  const rows = new Array<number[]>((end - start) / width);
  for (let i = 0; i < rows.length; i++) rows[i] = readNumbers(data, start + i * width, columns);
  return rows;
}

function readLastColumn(data: Float64Array, start: number, end: number, columns: number): number[] {
  const width = padded(columns + 1);
  const column = new Array<number>((end - start) / width);
  for (let i = 0; i < column.length; i++) column[i] = data[start + i * width + columns] + 0;
  return column;
}
