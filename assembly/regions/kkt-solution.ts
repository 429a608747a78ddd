import { copyBits, hasBit, isSubset, wordsFor } from "../dense/bits";
import { solveLower, solveLowerTransposed } from "../dense/matrix";
import { at, intAt, integers, offset, padded, put, putInt, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { clear, copy, norm, sumOfMagnitudes } from "../dense/vector";
import { CLEAR_RANK_TOL, DEGENERACY_TOL, RANK_TOL, REDUNDANCY_TOL, REFINEMENT_TOL, ZERO_TOL } from "../tolerances";
import { ActiveSystem } from "./active-system";
import { affineAt } from "./half-space";
import { LpMultipliers } from "./lp-multipliers";
import { Program } from "./program";
import { Order, SemidefiniteSystem } from "./semidefinite-system";

/** The solution of the optimality conditions for one active set, as affine functions of the parameter. */
@unmanaged
export class KktSolution {
  program: Program;
  set: usize;
  basis: RowBasis;
  /** v = V [t; 1] */
  V: usize;
  lpMultipliers: LpMultipliers;
  /** For a program with flat variables. */
  semidefinite: SemidefiniteSystem | null = null;
  /** For each constraint, what must stay nonnegative: its multiplier if it is active, else its slack. */
  private margins: usize;
  /** The active rows' weights in a constraint, from `dependsOnActive`. */
  weights: usize;
  /** From `constantSign`: how far v would move, as a share of its size, if a slack that was taken for zero were made so. */
  tieError: f64 = 0;
  private isSolved: bool = false;
  private primalSize: f64 = 0;
  private dualSize: f64 = 0;
  private system: ActiveSystem;
  private column: usize;
  /** For each active row, its `closeness`, or zero until that is asked for. */
  private closenesses: usize;
  /** For each exchange, by position: the least weight that would count, over its own. */
  private doubts: usize;
  /** The active constraints that may give way to a dependent one, from `findExchanges`. */
  exchanges: usize;

  constructor(program: Program) {
    const variables = program.variables;
    this.program = program;
    this.set = reals(wordsFor(program.constraints));
    const system = new ActiveSystem(program);
    this.system = system;
    this.basis = system.basis;
    this.V = system.V;
    this.lpMultipliers = new LpMultipliers(program);
    this.margins = reals(program.constraints * program.width);
    this.weights = reals(padded(variables));
    this.column = reals(padded(variables));
    this.closenesses = reals(padded(variables));
    this.doubts = reals(variables);
    this.exchanges = integers(variables);
    if (program.flat) this.semidefinite = new SemidefiniteSystem(program);
  }


  @inline
  margin(constraint: i32): usize {
    return offset(this.margins, constraint * this.program.width);
  }

  /** False if the active rows are dependent. The result depends on the set alone, not on earlier calls. */
  solve(set: usize): bool {
    const program = this.program;
    const basis = this.basis;
    const words = wordsFor(program.constraints);
    if (this.isSolved && isSubset(set, this.set, words) && isSubset(this.set, set, words)) return true;
    this.isSolved = false;
    this.tieError = 0;
    copyBits(this.set, set, words);
    clear(this.closenesses, basis.width);
    basis.reset();
    for (let i = 0, span = 0; i < program.constraints; i++) {
      if (!hasBit(set, i)) continue;
      span = max(span, program.length(i));
      if (!basis.appendWithin(i, program.normal(i), span, RANK_TOL)) return false;
    }
    const semidefinite = this.semidefinite;
    if (semidefinite) semidefinite.solve(basis, set, this.V, this.margins);
    else this.solveDefinite(set);
    this.isSolved = true;
    return true;
  }

  private solveDefinite(set: usize): void {
    const program = this.program;
    const basis = this.basis;
    if (program.cost) this.lpMultipliers.update(basis, set);
    const system = this.system;
    system.solve();
    this.primalSize = norm(this.V, program.variables * program.width);
    this.dualSize = norm(system.multipliers, basis.count * program.width);
    this.copyMultipliers();
    for (let i = 0; i < program.constraints; i++) if (!hasBit(set, i)) system.slack(this.margin(i), i);
    this.refineMargins();
  }

  /** Turns v(t) into -v(-t), and leaves the set to be solved again. */
  reflect(): void {
    const program = this.program;
    for (let i = 0; i < program.variables; i++) {
      const constant = i * program.width + program.parameters;
      put(this.V, constant, -at(this.V, constant));
    }
    this.isSolved = false;
  }

  private copyMultipliers(): void {
    const system = this.system;
    for (let i = 0; i < this.basis.count; i++) {
      copy(this.margin(this.basis.label(i)), system.row(system.multipliers, i), this.program.width);
    }
  }

  /** Works out again the margins that rounding has spoilt, so that two neighbours agree on the plane between them. */
  private refineMargins(): void {
    const basis = this.basis;
    let condition = max(1, this.dualSize / (this.primalSize + f64.MIN_NORMAL_VALUE));
    for (let i = 0; i < basis.count; i++) condition = max(condition, 1 / abs(at(basis.L, i * basis.width + i)));
    let refined = false;
    for (let i = 0; i < this.program.constraints; i++) {
      const active = hasBit(this.set, i);
      const noise = REFINEMENT_TOL * condition * (active ? this.dualSize : this.primalSize);
      if (sumOfMagnitudes(this.margin(i), this.program.width) >= noise) continue;
      if (!refined) this.system.refine();
      refined = true;
      if (!active) this.system.refinedSlack(this.margin(i), i);
    }
    if (refined) this.copyMultipliers();
  }

  /** Whether an inactive row lies in the span of the active ones. Fills `weights`. */
  dependsOnActive(constraint: i32): bool {
    return this.weigh(constraint) <= this.leastDistance();
  }

  /** Fills `weights`, and returns the row's distance from that span. */
  private weigh(constraint: i32): f64 {
    const distance = this.basis.split(this.program.normal(constraint));
    this.basis.weights(this.weights);
    return distance;
  }

  /** After `weights` is filled: how far from a span the row must be to stand clear of its own rounding. */
  private leastDistance(): f64 {
    return max(RANK_TOL, 0.1 * ZERO_TOL * this.weightSize());
  }

  /**
   * After `dependsOnActive`: lists the positions of the active rows with a positive weight, and counts them.
   * A weight counts only if the exchange leaves the rows independent; otherwise it is the rounding of a zero.
   * In an LP, only those that win the dual ratio test are listed, since any other turns a multiplier negative.
   */
  findExchanges(): i32 {
    const least = this.leastDistance();
    let count = 0;
    for (let i = 0; i < this.basis.count; i++) {
      const weight = at(this.weights, i);
      if (weight <= least) continue;
      put(this.doubts, i, (least * this.knownCloseness(i)) / weight);
      if (at(this.doubts, i) < 1) putInt(this.exchanges, count++, i);
    }
    let leastRatio = Infinity;
    for (let k = 0; k < count; k++) leastRatio = min(leastRatio, this.dualRatio(k));
    if (!this.lpMultipliers.isDualFeasible) return count;
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (this.dualRatio(k) <= leastRatio * (1 + DEGENERACY_TOL))
        putInt(this.exchanges, kept++, intAt(this.exchanges, k));
    }
    return kept;
  }

  /** Of the listed exchanges, keeps and counts those whose multipliers are of the smallest order, and so give way first. */
  keepSmallestExchanges(count: i32): i32 {
    const semidefinite = this.semidefinite;
    if (!semidefinite) return count;
    let smallest = Order.One;
    for (let k = 0; k < count; k++) smallest = max(smallest, semidefinite.order(this.exchange(k)));
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (semidefinite.order(this.exchange(k)) == smallest) putInt(this.exchanges, kept++, intAt(this.exchanges, k));
    }
    return kept;
  }

  /** After `findExchanges`: a generous bound on the relative error of a listed row's weight. */
  @inline
  weightError(position: i32): f64 {
    return 0.1 * at(this.doubts, position);
  }

  /** Of the listed exchanges, the one whose multiplier falls to zero first at a point, with ties broken by the perturbation. */
  firstExchange(point: usize, count: i32): i32 {
    const basis = this.basis;
    const perturbed = this.column;
    for (let i = 0; i < basis.count; i++) put(perturbed, i, -at(this.program.perturbations, basis.label(i)));
    solveLower(basis.L, basis.count, basis.width, perturbed);
    solveLowerTransposed(basis.L, basis.count, basis.width, perturbed);
    let first = 0;
    let least = Infinity;
    for (let k = 0; k < count; k++) {
      const position = intAt(this.exchanges, k);
      const multiplier = affineAt(this.margin(this.exchange(k)), point, this.program.parameters);
      const ratio =
        (multiplier + REDUNDANCY_TOL * this.primalSize * at(perturbed, position)) / at(this.weights, position);
      first = select(k, first, ratio < least);
      least = min(least, ratio);
    }
    return first;
  }

  private dualRatio(index: i32): f64 {
    return this.lpMultipliers.of(this.exchange(index)) / at(this.weights, intAt(this.exchanges, index));
  }

  /** Whether the active rows would be found independent in any order. */
  isClearlyIndependent(): bool {
    const basis = this.basis;
    // The rows have unit length, so none is nearer to the others' span than this.
    let volume: f64 = 1;
    for (let i = 0; i < basis.count; i++) volume *= abs(at(basis.L, i * basis.width + i));
    if (volume > CLEAR_RANK_TOL) return true;
    for (let i = 0; i < basis.count; i++) if (!(this.knownCloseness(i) * CLEAR_RANK_TOL < 1)) return false;
    return true;
  }


  @inline
  private knownCloseness(position: i32): f64 {
    if (at(this.closenesses, position) == 0) put(this.closenesses, position, this.closeness(position));
    return at(this.closenesses, position);
  }

  /** One over an active row's distance from the span of the others. Leaves a column of L^-1 in `column`. */
  private closeness(position: i32): f64 {
    const basis = this.basis;
    clear(this.column, basis.width);
    put(this.column, position, 1);
    const corner = offset(basis.L, position * (basis.width + 1));
    solveLower(corner, basis.count - position, basis.width, offset(this.column, position));
    return norm(this.column, basis.width);
  }


  @inline
  exchange(index: i32): i32 {
    return this.basis.label(intAt(this.exchanges, index));
  }

  /** 0 if a margin is a true function of t. Otherwise the sign that its LP multiplier, or else the perturbation, gives it. */
  @inline
  constantSign(constraint: i32, magnitude: f64): i32 {
    const semidefinite = this.semidefinite;
    if (semidefinite) {
      const order = semidefinite.order(constraint);
      if (order != Order.Delta && order != Order.EpsilonDelta) return 0;
      return at(this.margin(constraint), this.program.parameters) > 0 ? 1 : -1;
    }
    const lpMultiplier = this.lpMultipliers.of(constraint);
    if (lpMultiplier != 0) return lpMultiplier > 0 ? 1 : -1;
    if (magnitude > DEGENERACY_TOL * (this.primalSize + this.dualSize)) return 0;
    return hasBit(this.set, constraint)
      ? this.multiplierSign(constraint, magnitude)
      : this.slackSign(constraint, magnitude);
  }

  private slackSign(constraint: i32, magnitude: f64): i32 {
    const distance = this.weigh(constraint);
    if (magnitude > ZERO_TOL * this.primalSize * (1 + this.weightSize())) return 0;
    if (magnitude > 0 && distance > this.leastDistance())
      this.tieError = max(this.tieError, magnitude / (distance * this.primalSize));
    return at(this.program.perturbations, constraint) > this.weightedPerturbation() ? 1 : -1;
  }

  /** The multiplier is minus a column of (L L')^-1, times the active bounds. */
  private multiplierSign(constraint: i32, magnitude: f64): i32 {
    const basis = this.basis;
    const dualNoise = this.closeness(basis.find(constraint)) * this.dualSize;
    copy(this.weights, this.column, basis.width);
    solveLowerTransposed(basis.L, basis.count, basis.width, this.weights);
    if (magnitude > ZERO_TOL * (dualNoise + this.weightSize() * this.primalSize)) return 0;
    return this.weightedPerturbation() < 0 ? 1 : -1;
  }

  private weightSize(): f64 {
    put(this.weights, this.basis.count, 0);
    return sumOfMagnitudes(this.weights, this.basis.count);
  }

  private weightedPerturbation(): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < this.basis.count; i++)
      sum += at(this.weights, i) * at(this.program.perturbations, this.basis.label(i));
    return sum;
  }
}
