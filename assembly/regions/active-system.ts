import { addExactly } from "../dense/compensated";
import { combine } from "../dense/matrix";
import { at, offset, padded, put, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { addScaled, clear, copy, setScaled } from "../dense/vector";
import { Program } from "./program";

/**
 * Solves M V = D and V + M' multipliers = 0 over the active rows, whose basis is M = L Q.
 * Every unknown is an affine function of the parameter: a row of the program's width.
 */
@unmanaged
export class ActiveSystem {
  basis: RowBasis;
  /** v = V [t; 1] */
  V: usize;
  multipliers: usize;
  private program: Program;
  /** From `refine`: what V and the multipliers lack. */
  private lowV: usize;
  private lowMultipliers: usize;
  private imbalance: usize;
  private column: usize;
  private sum: usize;
  private zero: usize;

  constructor(program: Program) {
    const size = program.variables * program.width;
    this.program = program;
    this.basis = new RowBasis(program.variables);
    this.V = reals(size);
    this.multipliers = reals(size);
    this.lowV = reals(size);
    this.lowMultipliers = reals(size);
    this.imbalance = reals(size);
    this.column = reals(padded(program.variables));
    this.sum = reals(program.width);
    this.zero = reals(program.width);
  }

  solve(): void {
    const program = this.program;
    for (let i = 0; i < this.basis.count; i++) {
      copy(this.row(this.multipliers, i), program.bound(this.basis.label(i)), program.width);
    }
    this.forward(this.multipliers);
    this.expand(this.V, this.multipliers);
    this.backward(this.multipliers);
  }

  /** Writes a constraint's slack. */
  @inline
  slack(target: usize, constraint: i32): void {
    const program = this.program;
    const bound = program.bound(constraint);
    combine(target, program.normal(constraint), this.V, program.length(constraint), program.width);
    for (let j = 0; j < program.width; j += 2) {
      v128.store(offset(target, j), f64x2.sub(v128.load(offset(bound, j)), v128.load(offset(target, j))));
    }
  }

  /** The same with twice the digits, after `refine`. */
  refinedSlack(target: usize, constraint: i32): void {
    const program = this.program;
    const normal = program.normal(constraint);
    copy(target, program.bound(constraint), program.width);
    clear(this.sum, program.width);
    for (let j = 0, length = program.length(constraint); j < length; j++) {
      if (at(normal, j) == 0) continue;
      addExactly(target, this.sum, -at(normal, j), this.row(this.V, j), this.row(this.lowV, j), program.width);
    }
    addScaled(target, 1, this.sum, program.width);
  }

  /** One step of iterative refinement, on residuals with twice the digits. */
  refine(): void {
    const program = this.program;
    const basis = this.basis;
    const width = program.width;
    const Y = this.lowMultipliers;
    clear(this.lowV, program.variables * width);
    for (let i = 0; i < basis.count; i++) this.refinedSlack(this.row(Y, i), basis.label(i));
    for (let j = 0; j < program.variables; j++) {
      const imbalance = this.row(this.imbalance, j);
      copy(imbalance, this.row(this.V, j), width);
      clear(this.sum, width);
      for (let i = 0; i < basis.count; i++) {
        const factor = at(program.normal(basis.label(i)), j);
        if (factor != 0) addExactly(imbalance, this.sum, factor, this.row(this.multipliers, i), this.zero, width);
      }
      addScaled(imbalance, 1, this.sum, width);
    }

    this.forward(Y);
    for (let i = 0; i < basis.count; i++) {
      combine(this.sum, basis.axis(i), this.imbalance, program.variables, width);
      addScaled(this.row(Y, i), 1, this.sum, width);
    }
    this.expand(this.lowV, Y);
    addScaled(this.lowV, -1, this.imbalance, program.variables * width);
    this.backward(Y);
    addScaled(this.multipliers, 1, Y, basis.count * width);
    for (let k = 0; k < program.variables * width; k++) {
      const high = at(this.V, k) + at(this.lowV, k);
      put(this.lowV, k, at(this.lowV, k) - (high - at(this.V, k)));
      put(this.V, k, high);
    }
  }


  @inline
  row(rows: usize, index: i32): usize {
    return offset(rows, index * this.program.width);
  }

  /** Y = L^-1 Y */
  private forward(Y: usize): void {
    const basis = this.basis;
    const width = this.program.width;
    for (let i = 0; i < basis.count; i++) {
      const row = offset(basis.L, i * basis.width);
      const y = this.row(Y, i);
      combine(this.sum, row, Y, i, width);
      addScaled(y, -1, this.sum, width);
      setScaled(y, 1 / at(row, i), y, width);
    }
  }

  /** target = Q'Y */
  private expand(target: usize, Y: usize): void {
    const basis = this.basis;
    for (let j = 0; j < basis.size; j++) {
      for (let i = 0; i < basis.count; i++) put(this.column, i, at(basis.axis(i), j));
      combine(this.row(target, j), this.column, Y, basis.count, this.program.width);
    }
  }

  /** Y = -L'^-1 Y */
  private backward(Y: usize): void {
    const basis = this.basis;
    const width = this.program.width;
    const count = basis.count;
    for (let i = count - 1; i >= 0; i--) {
      const y = this.row(Y, i);
      for (let j = i + 1; j < count; j++) put(this.column, j, at(basis.L, j * basis.width + i));
      combine(this.sum, offset(this.column, i + 1), offset(y, width), count - i - 1, width);
      addScaled(y, 1, this.sum, width);
      setScaled(y, -1 / at(basis.L, i * basis.width + i), y, width);
    }
  }
}
