import { clearBits, copyBits, flipBit, hasBit, wordsFor } from "../dense/bits";
import { at, offset, padded, put, reals } from "../dense/memory";
import { copy, dot, dotPrefix, sumOfMagnitudes } from "../dense/vector";
import { LeastDistance, QpOutcome } from "../qp/least-distance";
import { PRIM_TOL, REDUNDANCY_TOL } from "../tolerances";
import { regularised } from "./first-guess";
import { affineAt, excess, whereNonnegative } from "./half-space";
import { KktSolution } from "./kkt-solution";
import { Program } from "./program";

const QUICK_TURNS = 60;

export const enum Found {
  /** `set` is optimal at the point. */
  ActiveSet,
  /** `separator` holds on the feasible set, and the point breaks it. */
  Infeasible,
  Nothing,
}

/** Finds the optimal active set at a point by the criss-cross method, on the rows and tie rule that define the regions. */
@unmanaged
export class CrissCross {
  set: usize;
  separator: usize;
  private solution: KktSolution;
  private qp: LeastDistance;
  private bounds: usize;
  /** The program of the first guess. */
  private guessed: Program;

  /** It leaves the solution at the set that it finds. */
  constructor(solution: KktSolution) {
    const program = solution.program;
    this.set = reals(wordsFor(program.constraints));
    this.separator = reals(program.width);
    this.solution = solution;
    this.qp = new LeastDistance(program.variables, program.constraints);
    this.bounds = reals(program.constraints);
    this.guessed = program.flat ? regularised(program) : program;
  }

  /** Starts from the active set of a region nearby, if `near` is not zero, and else from an online QP. */
  find(point: usize, near: usize): Found {
    const program = this.solution.program;
    const words = wordsFor(program.constraints);
    for (let i = 0; i < program.domainRows; i++) {
      copy(this.separator, offset(program.domain, i * program.width), program.width);
      if (excess(this.separator, point, program.parameters) > 0) return Found.Infeasible;
    }
    if (near) {
      copyBits(this.set, near, words);
      const found = this.pivot(point, QUICK_TURNS);
      if (found != Found.Nothing) return found;
    }
    const guessed = this.guessed;
    for (let i = 0; i < program.constraints; i++) {
      // An LP's first guess has a finite weight on its cost, and a finite perturbation.
      const pull = program.cost ? dot(program.normal(i), program.cost, padded(program.variables)) : 0;
      const shift = guessed.costWeight * (pull + REDUNDANCY_TOL * at(program.perturbations, i));
      put(this.bounds, i, affineAt(guessed.bound(i), point, program.parameters) + shift);
    }
    if (this.qp.solve(guessed.M, this.bounds, program.constraints) == QpOutcome.Stalled) return Found.Nothing;
    clearBits(this.set, words);
    for (let i = 0; i < this.qp.active.count; i++) flipBit(this.set, this.qp.active.label(i));
    return this.pivot(point, 100 + 10 * program.constraints);
  }

  /** The least-index rule: mend the first broken margin. It ends because the dual problem is convex. */
  private pivot(point: usize, limit: i32): Found {
    const solution = this.solution;
    for (let turn = 0; turn < limit && solution.solve(this.set); turn++) {
      const broken = this.firstBroken(point);
      if (broken < 0) return Found.ActiveSet;
      if (!hasBit(this.set, broken) && solution.dependsOnActive(broken)) {
        const count = solution.findExchanges();
        if (count == 0) {
          whereNonnegative(this.separator, solution.margin(broken), solution.program.parameters);
          return isFinite(at(this.separator, 0)) ? Found.Infeasible : Found.Nothing;
        }
        // The ratio test is quicker, but only the least index is sure not to cycle.
        const first = turn < QUICK_TURNS ? solution.firstExchange(point, solution.keepSmallestExchanges(count)) : 0;
        flipBit(this.set, solution.exchange(first));
      }
      flipBit(this.set, broken);
    }
    return Found.Nothing;
  }

  private firstBroken(point: usize): i32 {
    const solution = this.solution;
    const program = solution.program;
    for (let i = 0; i < program.constraints; i++) {
      const margin = solution.margin(i);
      const sign = solution.constantSign(i, sumOfMagnitudes(margin, program.width));
      if (sign < 0) return i;
      const slope = sqrt(dotPrefix(margin, margin, program.parameters));
      if (sign == 0 && affineAt(margin, point, program.parameters) < -PRIM_TOL * slope) return i;
    }
    return -1;
  }
}
