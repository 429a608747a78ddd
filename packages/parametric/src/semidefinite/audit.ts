// The online solver needs a definite Hessian. So a semidefinite law is audited by its optimality conditions, as
// projections on the cone of feasible directions. This can find faults, and proves nothing.
import { lawAt } from "@polylaw/geometry";
import {
  addScaled,
  apply,
  dot,
  largest,
  largestEntry,
  type Matrix,
  NumericalError,
  norm,
  scaled,
  showPoint,
  TOLERANCE,
  toFrame,
  unit,
  type Vector,
} from "@polylaw/numerics";
import { INTERIOR_SAMPLES, locate, samplePoints } from "../audit.js";
import type { FeasibleBox } from "../feasible-box.js";
import { typicalBound } from "../linear-cost.js";
import type { Scaled } from "../scale.js";
import { ADVICE, type Walked } from "../walk.js";
import { steepestDescents } from "./descent.js";
import { flatRows } from "./flat-rows.js";

/** Other optima are sought at the centres of about this many regions. */
const CENTRES = 100;

/** The variables that the walk gives at a scaled parameter. */
class Candidate {
  private readonly program: Scaled;
  private readonly p: Vector;
  private readonly point: Vector;
  private readonly cost: Vector;
  /** As shares of their terms. */
  private readonly slacks: Vector;

  constructor(program: Scaled, t: Vector, point: Vector) {
    this.program = program;
    this.p = [...t, 1];
    this.point = point;
    this.cost = apply(program.flatCost, this.p);
    const size = norm(point);
    this.slacks = program.D.map((row, i) => (dot(row, this.p) - dot(program.M[i], point)) / (size + largest(row) || 1));
  }

  private tightRows(): Matrix {
    return this.program.M.filter((_, i) => this.slacks[i] <= TOLERANCE.residual);
  }

  /** The cone of the directions of y in which the point stays optimal. */
  private optimalCone(): Matrix {
    return [...flatRows(this.tightRows(), this.cost.length), ...(largest(this.cost) > 0 ? [unit(this.cost)] : [])];
  }

  /** Whether a cone is without a direction of clear descent. */
  private isStationary(cone: Matrix, gradient: Vector): boolean {
    const { flatCost, D } = this.program;
    const allowed = TOLERANCE.law * (norm(this.point) + largestEntry(flatCost)) + TOLERANCE.residual * typicalBound(D);
    return !(steepestDescents(cone, [gradient])[0] * norm(gradient) > allowed);
  }

  isOptimal(): boolean {
    const gradient = [...this.point.slice(0, -this.cost.length), ...this.cost];
    return this.slacks.every((slack) => slack >= -TOLERANCE.law) && this.isStationary(this.tightRows(), gradient);
  }

  isShortest(): boolean {
    return this.isStationary(this.optimalCone(), this.point.slice(-this.cost.length));
  }

  gives(outputs: Vector, sizes: Vector): boolean {
    const { C, E } = this.program;
    const own = addScaled(apply(C, this.point), 1, apply(E, this.p));
    const terms = (i: number): number => norm(C[i]) * norm(this.point) + largest(E[i]);
    return own.every(
      (entry, i) => Math.abs(entry - outputs[i]) <= TOLERANCE.law * sizes[i] + TOLERANCE.sameRow * terms(i),
    );
  }

  hasOtherOutputs(): boolean {
    const outputs = flatRows(this.program.C.map(unit), this.cost.length).flatMap((row) => [row, scaled(row, -1)]);
    return outputs.length > 0 && steepestDescents(this.optimalCone(), outputs).some((rate) => rate > TOLERANCE.law);
  }
}

/** Returns the parameters at which other outputs were seen to be optimal too. */
export function auditSemidefinite(program: Scaled, box: FeasibleBox, walked: Walked): Matrix {
  const candidateAt = (x: Vector): Candidate | undefined => {
    const t = toFrame(box.frame, x);
    const point = largest(t) <= 1 ? walked.variablesAt(t) : undefined;
    return point && new Candidate(program, t, point);
  };
  const samples = samplePoints(box, walked.centres);
  const located = locate(samples, box, walked);
  for (const [k, x] of samples.entries()) {
    const candidate = candidateAt(x);
    if (located[k] < 0 && (candidate || k < INTERIOR_SAMPLES))
      throw new NumericalError(
        `the coverage check failed: no region holds the feasible point ${showPoint(x)}; ${ADVICE}`,
      );
    if (!candidate) continue;
    // On the domain's edge there can be more optima than beside it, and the law keeps to the limit of those.
    const isRight = candidate.isOptimal() && (k >= INTERIOR_SAMPLES || candidate.isShortest());
    if (!isRight || !candidate.gives(lawAt(walked.regions[located[k]], x), walked.outputSizes))
      throw new NumericalError(`at ${showPoint(x)} the law fails the optimality conditions; ${ADVICE}`);
  }
  const stride = Math.ceil(walked.centres.length / CENTRES);
  return walked.centres.filter((x, k) => k % stride === 0 && candidateAt(x)?.hasOtherOutputs());
}
