// Fits a function on given pieces. Conditions at points do not make a proof, so the points where it fails are added.

import { pack, QuadraticForm, type WorkLimit } from "@polylaw/geometry/internal";
import {
  LimitError,
  type Matrix,
  PROOF_TOLERANCE,
  rowAt,
  type SparseRow,
  solveSdp,
  solveSparseLp,
  type Vector,
} from "@polylaw/numerics/internal";
import type { NormalisedLoop } from "@polylaw/verify/internal";
import { cornersOf, type Patch } from "../cells.js";
import { Conditions, type Family, samplesOf } from "./conditions.js";
import { movesOf, type Transition, transitionsOf } from "./transitions.js";

const MAX_TRANSITIONS = 5000;
const MAX_ROWS = 20_000;
const MAX_ROUNDS: Record<Family, number> = { common: 30, ellipsoids: 1, quadratic: 12, affine: 1 };
/** A common function has few variables, so it takes only its worst rows in each round. */
const ROWS_A_ROUND = 100;
/** For each row. An LP that fails has most likely used all of its iterations. */
const WORK_OF_FAILURE = { lp: 50_000, sdp: 5000 };

/** Each piece's z'Mz; or, if there is no such function, how much each piece is to blame. */
export type Fit = { readonly forms: readonly Matrix[] } | { readonly blame: Vector; readonly failsAtOrigin: boolean };

interface Row extends SparseRow {
  readonly pieces: readonly number[];
}

interface FitProblem {
  readonly loop: NormalisedLoop;
  readonly family: Family;
  readonly metric: Matrix;
  readonly patches: readonly Patch[];
}

class Fitting {
  readonly conditions: Conditions;
  readonly rows: Row[] = [];
  private readonly problem: FitProblem;
  /** The transitions that are asked at points. */
  private readonly sampled: readonly Transition[];

  constructor(problem: FitProblem, transitions: readonly Transition[]) {
    const { loop, family, metric, patches } = problem;
    const cones = patches.map(({ rows }) => loop.shapeOf(rows).cone?.rows);
    const conditions = new Conditions(family, metric, cones.map(Boolean));
    this.problem = problem;
    this.conditions = conditions;
    this.sampled = transitions.filter(({ cone }) => !cone || family === "affine");
    for (const transition of transitions)
      if (transition.cone && family !== "affine") conditions.decreaseOnCone(transition);
    if (family === "common") {
      conditions.boundOnCone(0, []);
      return;
    }
    cones.forEach((cone, piece) => {
      for (const row of conditions.steepnessOf(piece)) this.rows.push({ ...row, pieces: [] });
      if (cone && family !== "affine") conditions.boundOnCone(piece, family === "ellipsoids" ? [] : cone);
      else for (const z of samplesOf(family, cornersOf(loop, patches[piece].rows))) this.addBounds(piece, z);
    });
    for (const transition of this.sampled)
      for (const z of samplesOf(family, transition.points)) this.rows.push(this.decreaseAt(transition, z));
  }

  private addBounds(piece: number, z: Vector): void {
    for (const row of this.conditions.boundsAt(piece, z)) this.rows.push({ ...row, pieces: [piece] });
  }

  private decreaseAt(transition: Transition, z: Vector): Row {
    return { ...this.conditions.decreaseAt(transition, z), pieces: [transition.from, transition.to] };
  }

  private notNegativeAt(rows: Matrix, form: QuadraticForm): Vector | undefined {
    const { plain, reach } = this.problem.loop;
    return plain.on(pack(rows), reach, () => plain.refute(form))?.point;
  }

  /** Adds rows that a solution breaks by much of its margin. False if there are none. */
  addBroken(solution: Vector): boolean {
    const { conditions, rows } = this;
    const { loop, family, patches } = this.problem;
    const known = rows.length;
    const forms = patches.map((_, piece) => QuadraticForm.of(conditions.formAt(piece, solution)));
    const margin = conditions.marginAt(solution);
    const worstOf = (transition: Transition): Row => {
      const { from, to, map, points, rows: own } = transition;
      const difference = forms[to].after(map).minus(forms[from]);
      const climbed = highestOn(difference, samplesOf(family, points));
      const missed = own && difference.at(climbed) < 0 ? this.notNegativeAt(own, difference) : undefined;
      return this.decreaseAt(transition, missed ?? climbed);
    };
    const broken = this.sampled.map(worstOf).map((row) => ({ row, excess: rowAt(row, solution) }));
    const chosen = broken.filter(({ excess }) => excess < -margin / 2).sort((a, b) => a.excess - b.excess);
    for (const { row } of family === "common" ? chosen.slice(0, ROWS_A_ROUND) : chosen) rows.push(row);
    if (family === "quadratic") {
      patches.forEach(({ rows: own }, piece) => {
        const failure = !loop.shapeOf(own).cone && this.notNegativeAt(own, forms[piece].times(-1));
        if (failure) this.addBounds(piece, failure);
      });
    }
    return rows.length > known;
  }
}

/** Climbs a form over the hull of some points, from the best of them, by steps toward one point at a time. */
function highestOn(form: QuadraticForm, points: Matrix): Vector {
  const values = points.map((z) => form.at(z));
  let best = points[values.indexOf(Math.max(...values))] ?? points[0];
  let height = form.at(best);
  for (let sweep = 0; sweep < 2; sweep++) {
    points.forEach((z, k) => {
      const middle = form.at(z.map((entry, j) => (entry + best[j]) / 2));
      const bulge = 2 * middle - height - values[k];
      const way = bulge > 0 ? 0.5 + (values[k] - height) / (4 * bulge) : 0;
      if (!(way > 0 && way < 1)) return;
      best = best.map((entry, j) => entry + way * (z[j] - entry));
      height = form.at(best);
    });
  }
  return best;
}

export async function fitOn(problem: FitProblem, workLimit: WorkLimit): Promise<Fit> {
  const { loop, family, patches } = problem;
  const transitions = family === "common" ? movesOf(loop, patches) : transitionsOf(loop, patches, MAX_TRANSITIONS);
  if (!transitions)
    throw new LimitError("size", `the pieces have more than the limit of ${MAX_TRANSITIONS} transitions`);
  const fitting = new Fitting(problem, transitions);
  const { conditions, rows } = fitting;
  for (let round = 1; ; round++) {
    if (rows.length > MAX_ROWS) throw new LimitError("size", `the program has more than the limit of ${MAX_ROWS} rows`);
    const { objective, inequalities, signs } = conditions;
    const program = { objective, rows: [...rows, ...signs], inequalities };
    const { watch, left } = workLimit;
    const found = await (family === "affine" ? solveSparseLp(program, watch, left) : solveSdp(program, watch));
    workLimit.spend(
      found?.work ?? WORK_OF_FAILURE[family === "affine" ? "lp" : "sdp"] * (rows.length + 100 * inequalities.length),
    );
    if (!found || conditions.marginAt(found.point) < PROOF_TOLERANCE.leastDecrease) {
      const blame = patches.map(({ rows: own }) => ((!found || family !== "affine") && loop.shapeOf(own).cone ? 1 : 0));
      for (const [k, { pieces }] of rows.entries())
        for (const piece of pieces) blame[piece] += Math.abs(found?.multipliers[k] ?? 0);
      return { blame, failsAtOrigin: rows.length === 0 };
    }
    if (round === MAX_ROUNDS[family] || !fitting.addBroken(found.point))
      return { forms: patches.map((_, piece) => conditions.formAt(piece, found.point)) };
  }
}
