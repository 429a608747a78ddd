// The suboptimal mpQP of Bemporad and Filippi: each active set serves past its critical region, and many are then not needed.
import { Cell, cubeRows, flipBound, Partition, type Region, rowsIn, toCellRows } from "@polylaw/geometry";
import {
  add,
  apply,
  combine,
  congruence,
  filled,
  type Inequalities,
  identity,
  largest,
  largestEntry,
  type Matrix,
  multiply,
  norm,
  scaled,
  solveLinear,
  solveQp,
  solveQpBatch,
  subtract,
  times,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { Whitened } from "../whiten.js";
import { ActiveSet, type LeastDistance, type RelaxedCase } from "./active-set.js";
import { type Covering, disjointParts, isCovered } from "./covering.js";
import { fittedPlan } from "./fitted-plan.js";

/** In cases A and B, the relaxations that are tried, as multiples of case C's. */
const WIDER = [4, 2, 1, 0.5, 0.25, 0.1, 0.03];
/** The share of a stage's cost that a plan may lose. The rest is what the optimal cost falls by. */
const SPENT = 0.98;
/** The share of the bound on the error that is used, so that rounding does not pass it. */
const WITHIN = 0.999;
/** Keeps a semidefinite weight definite, as a share of its size. */
const RIDGE = 1e-10;

export interface Relaxation {
  /** For each output, the most by which it may differ from the optimum's. */
  readonly error: Vector;
  /** C, the default, relaxes the multipliers' signs; B also the gradient; and A also the inactive rows' multipliers. */
  readonly case?: RelaxedCase;
  /** In case C, a plan from x then costs less than x'Qx above the optimal one, which keeps an MPC loop stable. */
  readonly Q?: Matrix;
}

export interface RelaxedSolution {
  /** Each one's value is the cost of its plan, which is feasible. */
  readonly regions: Region[];
  /** For each output, its largest difference from the optimum's, over all the parameters. */
  readonly error: Vector;
  /** How many active sets are left. */
  readonly activeSets: number;
}

interface Patch extends Covering {
  readonly law: Omit<Region, "A" | "b">;
}

class Relaxer {
  readonly partition: Partition;
  readonly exact: readonly Patch[];
  private readonly whitened: Whitened;
  private readonly program: LeastDistance;
  /** From [t, 1] to the user's [x, 1], and back. */
  private readonly toUnits: Matrix;
  private readonly toFrame: Matrix;
  private readonly boundaries: Matrix;
  private readonly relaxation: Relaxation;
  private readonly watch: Watch;

  constructor(whitened: Whitened, solution: ExactSolution, relaxation: Relaxation, watch: Watch) {
    const { parameters } = whitened;
    this.partition = new Partition(solution.regions, parameters);
    const { frame } = this.partition;
    this.toUnits = identity(parameters + 1).map((axis, j) =>
      j < parameters ? scaled(axis, frame.halfWidth[j]).with(-1, frame.centre[j]) : axis,
    );
    this.toFrame = solveLinear(this.toUnits, identity(parameters + 1));
    this.whitened = whitened;
    this.program = { ...whitened, D: multiply(whitened.D, this.toUnits, parameters + 1) };
    this.boundaries = [...rowsIn(solution.feasibleSet, frame), ...cubeRows(parameters, 2)];
    this.relaxation = relaxation;
    this.watch = watch;
    this.exact = solution.regions.flatMap(({ A, b, ...law }) => {
      const cell = Cell.from(toCellRows({ A, b }, frame));
      const gain = law.F.map((row, i) => combine([...row, law.g[i]], this.toUnits));
      return cell ? { cell, gain, law } : [];
    });
  }

  /** The active rows at the centre of each critical region, where its QP could be solved. */
  activeRows(): (number[] | undefined)[] {
    const { M, D, variables } = this.program;
    const cases = this.exact.map(({ cell }) => ({ f: filled(variables), w: apply(D, [...cell.centre, 1]) }));
    return solveQpBatch({ H: identity(variables), G: M }, cases).map((found) =>
      found.status === "optimal" ? [...M.keys()].filter((i) => found.multipliers[i] > 0) : undefined,
    );
  }

  errorOn(cell: Cell, gain: Matrix): Vector {
    return this.exact.reduce((worst, region) => {
      const part = region.cell.isNear(cell) && region.cell.within(cell.rows);
      if (!part) return worst;
      const differences = subtract(gain, region.gain).flatMap((row) => [row, scaled(row, -1)]);
      const slopes = differences.map((row) => row.slice(0, -1));
      const reaches = part
        .supports(slopes.map((slope) => scaled(slope, 1 / (norm(slope) || 1))))
        .map((reach, k) => (norm(slopes[k]) > 0 ? reach * norm(slopes[k]) : 0) + differences[k][slopes[k].length]);
      return worst.map((most, i) => Math.max(most, reaches[2 * i], reaches[2 * i + 1]));
    }, filled(gain.length));
  }

  private patchOf(cell: Cell, plan: Matrix): Patch {
    const { C, E, Y, parameters } = this.whitened;
    const inUnits = multiply(plan, this.toFrame);
    const outputs = add(multiply(C, inUnits), E);
    const cost = add(times(multiply(transpose(inUnits), inUnits), 0.5), Y);
    const slopes = (rows: Matrix): Matrix => rows.map((row) => row.slice(0, -1));
    const value = {
      P: slopes(cost.slice(0, -1)),
      q: scaled(cost[parameters].slice(0, -1), 2),
      r: cost[parameters][parameters],
    };
    const law = { F: slopes(outputs), g: outputs.map((row) => row[parameters]), value };
    return { cell, gain: multiply(outputs, this.toUnits), law };
  }

  /** The least x'Qx where some rows [a, b] hold. */
  leastStageCost(rows: Matrix): number {
    const { Q = [] } = this.relaxation;
    const last = this.program.parameters;
    const form = congruence(Q, this.toUnits.slice(0, Q.length));
    const H = form.slice(0, -1).map((row) => row.slice(0, -1));
    const ridge = RIDGE * largestEntry(H);
    const found = solveQp({
      H: add(H, times(identity(last), ridge)),
      f: form[last].slice(0, -1),
      G: rows.map((row) => row.slice(0, -1)),
      w: rows.map((row) => row[last]),
    });
    return found.status === "optimal" ? Math.max(0, 2 * found.value + form[last][last] - 4 * last * ridge) : 0;
  }

  /** `leastOutside` is the least x'Qx outside the region in which no row is active. */
  relaxed(rows: readonly number[], leastOutside: number): Patch | undefined {
    const { error, Q, case: relaxedCase = "C" } = this.relaxation;
    const { C } = this.whitened;
    const set = new ActiveSet(this.program, rows);
    const cellAt = (distance: number, own: RelaxedCase): Cell | null =>
      Cell.from([...set.region(distance, own), ...this.boundaries].map(flipBound));
    let distance = Math.min(
      ...C.map((row, i) => (WITHIN * error[i]) / norm(row) || Infinity),
      1e3 * largestEntry(this.program.D),
    );
    const weights = C.map((row, i) => scaled(row, 1 / error[i]));
    for (const factor of relaxedCase === "C" ? [] : WIDER) {
      const cell = cellAt(factor * distance, relaxedCase);
      const plan = cell && fittedPlan(this.program, weights, cell, this.watch);
      const patch = plan && this.patchOf(cell, plan);
      if (patch && this.errorOn(patch.cell, patch.gain).every((own, i) => own <= WITHIN * error[i])) return patch;
    }
    // The cost lost is at most half the square of the distance.
    for (let cell = cellAt(distance, "C"); cell; cell = cellAt(distance, "C")) {
      const allowed = Q ? Math.sqrt(2 * SPENT * Math.max(leastOutside, this.leastStageCost(cell.rows))) : Infinity;
      if (distance <= allowed) return this.patchOf(cell, set.plan);
      distance = distance < 1e-9 * largestEntry(this.program.D) ? allowed : Math.max(allowed, 0.8 * distance);
    }
    return undefined;
  }
}

export interface ExactSolution {
  readonly regions: readonly Region[];
  readonly feasibleSet: Inequalities;
}

/** The region in which no row is active stays as it is. */
export async function relaxSolution(
  program: Whitened,
  solution: ExactSolution,
  relaxation: Relaxation,
  watch: Watch,
): Promise<RelaxedSolution> {
  const relaxer = new Relaxer(program, solution, relaxation, watch);
  const { exact, partition } = relaxer;
  const sets = relaxer.activeRows();
  const free = exact.filter((_, k) => sets[k]?.length === 0);
  const beyond = free[0]?.cell.rows.map((row) => [scaled(row, -1)]) ?? [[]];
  const leastOutside = relaxation.Q ? Math.min(...beyond.map((rows) => relaxer.leastStageCost(rows))) : 0;
  const patches: Patch[] = [];
  for (const [k, region] of exact.entries()) {
    const rows = sets[k];
    if (rows?.length === 0) continue;
    const patch = rows && relaxer.relaxed(rows, leastOutside);
    if (patch) patches.push(patch);
    // Where rows depend on each other, one active set may serve only a part of a region.
    if (!patch || !isCovered(region.cell, [patch.cell], watch)) patches.push(region);
    await watch.pause({ stage: "active sets", done: k, total: exact.length });
  }
  const kept = await disjointParts(free, patches, watch);
  const errors = kept.flatMap(({ item, parts }) => parts.map((part) => relaxer.errorOn(part, item.gain)));
  return {
    regions: kept.flatMap(({ item, parts }) =>
      parts.map((part) => ({ ...part.inUnits(partition.frame), ...item.law })),
    ),
    error: transpose(errors).map(largest),
    activeSets: kept.length,
  };
}
