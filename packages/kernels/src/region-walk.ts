import { type FoundRegion, readRegions } from "./found-regions.js";
import { Machine, type Poll } from "./machine.js";
import { integersOfSet, type LeastDistanceProgram, writeProgram } from "./regions.js";
import type { Table } from "./table.js";

/** What to report of each region: the outputs C v + E [t; 1], over the user's parameter x = centre + halfWidth t. */
export interface Readout {
  readonly C: Table;
  readonly E: Table;
  /** The cost is that of the variables, plus this quadratic form of [x; 1]. */
  readonly Y: Table;
  readonly centre: ArrayLike<number>;
  readonly halfWidth: ArrayLike<number>;
}

export interface Coverage {
  /** A scaled point on a facet that has nothing beyond it, if there is one. */
  readonly gap?: Float64Array;
  /** For each output, its largest step across a degenerate facet, and its largest magnitude on a region's inner ball. */
  readonly jumps: Float64Array;
  readonly outputSizes: Float64Array;
  /** The share of the optimum's size by which it may be off, where a tie between nearly dependent rows was broken. */
  readonly blur: number;
}

/** What came of some tasks, in the kernel's own layout. */
export interface Survey {
  readonly findings: Float64Array;
  readonly regionRows: Float64Array;
}

/** The most tasks in one survey. */
const MAX_TASKS = 256;

/** Places in the kernel's report. A list has its address there, and its length next. */
const REPORT = { regions: 0, findings: 2, walls: 4, pieces: 6, gap: 8, outputs: 9, length: 10 };

/** A walk over the critical regions of a program. It owns an instance of the kernels, which goes when it does. */
export class RegionWalk {
  readonly regions: FoundRegion[] = [];
  /** A point inside each region. */
  readonly centres: number[][] = [];
  /** How many numbers the regions hold. */
  storedNumbers = 0;
  /** How many active sets waited to be taken, after the last survey was absorbed. */
  waiting = 0;
  hasGap = false;
  private readonly machine = new Machine();
  private readonly explorer: number;
  private readonly report: number;
  private readonly parameters: number;
  private readonly variables: number;
  private readonly outputs: number;
  private readonly tasks: number;
  private readonly taskLength: number;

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
    this.report = machine.newIntegers(REPORT.length);
    this.taskLength = integersOfSet(program) + 2;
    this.tasks = machine.newIntegers(MAX_TASKS * this.taskLength);
    this.parameters = centre.length;
    this.variables = C.columns;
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

  /** The variables in the region of a scaled point, as affine functions of it. */
  variablesAt(point: ArrayLike<number>): Table | undefined {
    if (this.regionAt(point) < 0) return undefined;
    const address = this.machine.call("askedVariables", this.explorer);
    return this.machine.readTable(address, this.variables, this.parameters + 1);
  }

  /** Some tasks: regions to build, or facets to cover. If there are none and all surveys are absorbed, the walk is over. */
  take(most: number): Int32Array {
    const count = this.machine.call("takeTasks", this.explorer, this.tasks, Math.min(most, MAX_TASKS));
    return this.machine.readIntegers(this.tasks, count * this.taskLength);
  }

  /** Any walk over the same program gives the same survey. A lent one saves a copy, and must be absorbed at once. */
  survey(tasks: Int32Array, isLent = false): Survey {
    const { machine } = this;
    machine.call(
      "performTasks",
      this.explorer,
      machine.writeIntegers(tasks, this.tasks),
      tasks.length / this.taskLength,
    );
    const report = this.locate();
    const count = report[REPORT.findings + 1];
    const findings = machine.viewTable(report[REPORT.findings], 1, count).subarray(0, count);
    const regionRows = machine.viewTable(report[REPORT.regions], report[REPORT.regions + 1], this.parameters + 1);
    return isLent ? { findings, regionRows } : { findings: findings.slice(), regionRows: regionRows.slice() };
  }

  /** Surveys must come in the order in which their tasks were taken. */
  absorb({ findings, regionRows }: Survey): void {
    const { machine } = this;
    this.storedNumbers += readRegions(regionRows, this.parameters, this.outputs, this);
    machine.writeVector(findings, machine.call("roomForFindings", this.explorer, findings.length));
    const waiting = machine.call("absorbFindings", this.explorer);
    this.hasGap = waiting < 0;
    this.waiting = Math.max(0, waiting);
  }

  coverage(): Coverage {
    const { machine, parameters, outputs } = this;
    const report = this.locate();
    const figures = machine.readVector(report[REPORT.outputs], 3 * outputs + 1);
    return {
      gap: this.hasGap ? machine.readVector(report[REPORT.gap], parameters) : undefined,
      // A jump within the rounding is none.
      jumps: figures.slice(2 * outputs, -1).map((jump, i) => (jump > figures[outputs + i] ? jump : 0)),
      outputSizes: figures.slice(0, outputs),
      blur: figures[3 * outputs],
    };
  }

  /** The scaled half-spaces [a, b] that bound the feasible set, with few repeats. */
  walls(): Table {
    const report = this.locate();
    return this.machine.readTable(report[REPORT.walls], report[REPORT.walls + 1], this.parameters + 1);
  }

  /** In an LP, regions with the same number here have one affine cost, and a convex union. */
  costPieces(): Int32Array {
    const report = this.locate();
    return this.machine.readIntegers(report[REPORT.pieces], report[REPORT.pieces + 1]);
  }

  private locate(): Int32Array {
    this.machine.call("reportExplorer", this.explorer, this.report);
    return this.machine.readIntegers(this.report, REPORT.length);
  }
}
