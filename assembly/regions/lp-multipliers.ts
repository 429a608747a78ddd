import { clearBits, flipBit, hasBit, wordsFor } from "../dense/bits";
import { multiply } from "../dense/matrix";
import { at, padded, put, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { clear, sumOfMagnitudes } from "../dense/vector";
import { RANK_TOL, ZERO_TOL } from "../tolerances";
import { Program } from "./program";

/** In an LP, the part of each margin that grows with the cost's infinite weight. Where it is not zero, it decides. */
@unmanaged
export class LpMultipliers {
  /** Whether the active rows, under multipliers that are not negative, balance the cost. */
  isDualFeasible: bool = true;
  /** The rows with a positive multiplier. The parameters that share them form a convex set, with one affine cost. */
  support: usize;
  private program: Program;
  private values: usize;
  private scratch: usize;

  constructor(program: Program) {
    this.program = program;
    this.support = reals(wordsFor(program.constraints));
    this.values = reals(program.constraints);
    this.scratch = reals(padded(program.variables));
  }

  /** For an active row, its multiplier in the LP. For another, how fast the cost's descent leaves it. */
  @inline
  of(constraint: i32): f64 {
    return at(this.values, constraint);
  }

  update(basis: RowBasis, set: usize): void {
    const program = this.program;
    const scratch = this.scratch;
    const distance = basis.split(program.cost);
    basis.weights(scratch);
    put(scratch, basis.count, 0);
    const least = max(RANK_TOL, ZERO_TOL * sumOfMagnitudes(scratch, basis.count));
    this.isDualFeasible = distance <= least;
    clear(this.values, program.constraints);
    if (!this.isDualFeasible) {
      basis.remainder(scratch);
      multiply(this.values, program.M, program.constraints, basis.width, scratch);
      basis.weights(scratch);
    }
    for (let i = 0; i < basis.count; i++) put(this.values, basis.label(i), -at(scratch, i));

    clearBits(this.support, wordsFor(program.constraints));
    for (let i = 0; i < program.constraints; i++) {
      const active = hasBit(set, i);
      if (abs(this.of(i)) <= (active ? least : RANK_TOL * distance + ZERO_TOL)) put(this.values, i, 0);
      else if (this.of(i) < 0) this.isDualFeasible = false;
      else if (active) flipBit(this.support, i);
    }
  }
}
