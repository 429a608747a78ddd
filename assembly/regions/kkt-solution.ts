import { copyBits, hasBit, wordsFor } from "../dense/bits";
import { combine, solveLower, solveLowerTransposed } from "../dense/matrix";
import { at, intAt, integers, offset, padded, put, putInt, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, norm, setScaled, sumOfMagnitudes } from "../dense/vector";
import { CANCELLED, DEPENDENT, SUSPECT } from "../tolerances";
import { Program } from "./program";

/** The solution of the optimality conditions for one active set, as affine functions of the parameter. */
@unmanaged
export class KktSolution {
  program: Program;
  set: usize;
  basis: RowBasis;
  /** v = V [t; 1] */
  V: usize;
  /** For each constraint, what must stay nonnegative: its multiplier if it is active, else its slack. */
  private margins: usize;
  /** The active rows' weights in a constraint, from `dependsOnActive`. */
  weights: usize;
  private primalSize: f64 = 0;
  private dualSize: f64 = 0;
  private Y: usize;
  private axes: usize;
  private sum: usize;
  /** The active constraints that may give way to a dependent one, from `findExchanges`. */
  exchanges: usize;

  constructor(program: Program) {
    const variables = program.variables;
    this.program = program;
    this.set = reals(wordsFor(program.constraints));
    this.basis = new RowBasis(variables);
    this.V = reals(variables * program.width);
    this.margins = reals(program.constraints * program.width);
    this.weights = reals(padded(variables));
    this.Y = reals(variables * program.width);
    this.axes = reals(padded(variables));
    this.sum = reals(program.width);
    this.exchanges = integers(variables);
  }


  @inline
  margin(constraint: i32): usize {
    return offset(this.margins, constraint * this.program.width);
  }

  /** False if the active rows are dependent. The result depends on the set alone, not on earlier calls. */
  solve(set: usize): bool {
    const program = this.program;
    const basis = this.basis;
    copyBits(this.set, set, wordsFor(program.constraints));
    basis.reset();
    for (let i = 0; i < program.constraints; i++) {
      if (!hasBit(set, i)) continue;
      const distance = basis.split(program.normal(i));
      if (distance <= DEPENDENT) return false;
      basis.append(i, distance);
    }
    this.solvePrimal();
    this.solveDual();
    const width = program.width;
    for (let i = 0; i < program.constraints; i++) {
      if (hasBit(set, i)) continue;
      const slack = this.margin(i);
      combine(slack, program.normal(i), this.V, program.variables, width);
      for (let j = 0; j < width; j += 2) {
        v128.store(offset(slack, j), f64x2.sub(v128.load(offset(program.bound(i), j)), v128.load(offset(slack, j))));
      }
    }
    return true;
  }

  /** L Y = the active rows of D, and V = Q'Y. */
  private solvePrimal(): void {
    const basis = this.basis;
    const width = this.program.width;
    for (let i = 0; i < basis.count; i++) {
      const row = offset(basis.L, i * basis.width);
      const y = offset(this.Y, i * width);
      combine(y, row, this.Y, i, width);
      addScaled(y, -1, this.program.bound(basis.label(i)), width);
      setScaled(y, -1 / at(row, i), y, width);
    }
    for (let j = 0; j < basis.size; j++) {
      for (let i = 0; i < basis.count; i++) put(this.axes, i, at(basis.axis(i), j));
      combine(offset(this.V, j * width), this.axes, this.Y, basis.count, width);
    }
    this.primalSize = norm(this.Y, basis.count * width);
  }

  /** L' multipliers = -Y. Overwrites Y with them. */
  private solveDual(): void {
    const basis = this.basis;
    const width = this.program.width;
    const count = basis.count;
    for (let i = count - 1; i >= 0; i--) {
      const y = offset(this.Y, i * width);
      for (let j = i + 1; j < count; j++) put(this.axes, j, at(basis.L, j * basis.width + i));
      combine(this.sum, offset(this.axes, i + 1), offset(y, width), count - i - 1, width);
      addScaled(y, 1, this.sum, width);
      setScaled(y, -1 / at(basis.L, i * basis.width + i), y, width);
      copy(this.margin(basis.label(i)), y, width);
    }
    this.dualSize = norm(this.Y, count * width);
  }

  /** Whether an inactive row lies in the span of the active ones. Fills `weights`. */
  dependsOnActive(constraint: i32): bool {
    const distance = this.basis.split(this.program.normal(constraint));
    this.basis.weights(this.weights);
    return distance <= DEPENDENT;
  }

  /** After `dependsOnActive`: lists the positions of the active rows with a positive weight, and counts them. */
  findExchanges(): i32 {
    let count = 0;
    for (let i = 0; i < this.basis.count; i++) if (at(this.weights, i) > DEPENDENT) putInt(this.exchanges, count++, i);
    return count;
  }


  @inline
  exchange(index: i32): i32 {
    return this.basis.label(intAt(this.exchanges, index));
  }

  /** 0 if a margin is a true function of t. If it vanishes everywhere, the sign that the nudges give it. */
  @inline
  vanishingSign(constraint: i32, magnitude: f64): i32 {
    if (magnitude > SUSPECT * (this.primalSize + this.dualSize)) return 0;
    return hasBit(this.set, constraint)
      ? this.multiplierSign(constraint, magnitude)
      : this.slackSign(constraint, magnitude);
  }

  private slackSign(constraint: i32, magnitude: f64): i32 {
    this.dependsOnActive(constraint);
    if (magnitude > CANCELLED * this.primalSize * (1 + this.weightSize())) return 0;
    return at(this.program.nudges, constraint) > this.weightedNudge() ? 1 : -1;
  }

  /** The multiplier is minus a column of (L L')^-1, times the active bounds. */
  private multiplierSign(constraint: i32, magnitude: f64): i32 {
    const basis = this.basis;
    clear(this.weights, basis.width);
    put(this.weights, basis.find(constraint), 1);
    solveLower(basis.L, basis.count, basis.width, this.weights);
    const dualNoise = norm(this.weights, basis.width) * this.dualSize;
    solveLowerTransposed(basis.L, basis.count, basis.width, this.weights);
    if (magnitude > CANCELLED * (dualNoise + this.weightSize() * this.primalSize)) return 0;
    return this.weightedNudge() < 0 ? 1 : -1;
  }

  private weightSize(): f64 {
    put(this.weights, this.basis.count, 0);
    return sumOfMagnitudes(this.weights, this.basis.count);
  }

  private weightedNudge(): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < this.basis.count; i++)
      sum += at(this.weights, i) * at(this.program.nudges, this.basis.label(i));
    return sum;
  }
}
