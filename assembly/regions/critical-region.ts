import { at, intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { copy, sumOfMagnitudes } from "../dense/vector";
import { ChebyshevBall } from "../lp/chebyshev-ball";
import { FacetFinder } from "../lp/facet-finder";
import { Answer, RedundancyRemoval } from "../lp/redundancy-removal";
import { EMPTY_TOL, RADIUS_TOL } from "../tolerances";
import { whereNonnegative } from "./half-space";
import { KktSolution } from "./kkt-solution";
import { BOX_RADIUS, Program } from "./program";

export const enum Shape {
  Unknown,
  Full,
  /** Thinner than RADIUS_TOL, or optimal only by a tie that another active set wins. */
  Flat,
  Empty,
  /** The active rows are dependent. */
  Singular,
}

/** The parameters at which an active set is optimal, with the irredundant rows that bound them. */
@unmanaged
export class CriticalRegion {
  solution: KktSolution;
  /** The inner ball. */
  centre: usize = 0;
  radius: f64 = 0;
  facetCount: i32 = 0;
  /** Whether an LP multiplier or the perturbation decided its shape. */
  isTied: bool = false;
  /** The facets' indices among the rows. */
  private facets: usize = 0;
  private redundancy: RedundancyRemoval;
  private ball: ChebyshevBall;
  private finder: FacetFinder;
  private rows: usize;
  private rowCount: i32 = 0;
  /** Each row's constraint; the domain's rows are numbered after them. */
  private sources: usize;

  constructor(program: Program) {
    const capacity = program.constraints + program.domainRows;
    this.solution = new KktSolution(program);
    this.redundancy = new RedundancyRemoval(program.parameters, capacity, BOX_RADIUS);
    this.ball = new ChebyshevBall(program.parameters);
    this.finder = new FacetFinder(program.parameters);
    this.rows = reals(capacity * program.width);
    this.sources = integers(capacity);
  }


  @inline
  facet(index: i32): usize {
    return offset(this.rows, intAt(this.facets, index) * this.solution.program.width);
  }


  @inline
  source(index: i32): i32 {
    return intAt(this.sources, intAt(this.facets, index));
  }

  /** The facets and the inner ball are valid only for a full region. */
  build(set: usize): Shape {
    this.isTied = false;
    if (!this.solution.solve(set)) return Shape.Singular;
    if (!this.solution.lpMultipliers.isDualFeasible) return Shape.Empty;
    const semidefinite = this.solution.semidefinite;
    if (semidefinite && semidefinite.isUnbalanced) return Shape.Flat;
    const shape = this.collectRows();
    if (shape == Shape.Empty) return shape;
    const redundancy = this.redundancy;
    const answer = redundancy.inscribe(this.rows, this.rowCount);
    if (answer == Answer.No) return Shape.Empty;
    if (answer == Answer.InDoubt || !this.isInBox(redundancy.centre)) return this.buildByActiveSetLp(shape);
    if (shape == Shape.Flat) return shape;
    if (!redundancy.findFacets()) return this.buildByActiveSetLp(shape);
    this.centre = redundancy.centre;
    this.radius = redundancy.radius;
    this.facets = redundancy.facets;
    this.facetCount = redundancy.facetCount;
    return Shape.Full;
  }

  private buildByActiveSetLp(shape: Shape): Shape {
    const radius = this.ball.inscribe(this.rows, this.rowCount, 1);
    if (radius < -EMPTY_TOL || !this.isInBox(this.ball.centre)) return Shape.Empty;
    if (shape == Shape.Flat || !(radius >= RADIUS_TOL)) return Shape.Flat;
    this.centre = this.ball.centre;
    this.radius = radius;
    this.finder.load(this.rows, this.rowCount);
    this.facetCount = this.finder.find(this.centre);
    this.facets = this.finder.facets;
    return Shape.Full;
  }

  /** Rows that hold on the whole box were left out, so a centre beyond it is no witness. */
  private isInBox(point: usize): bool {
    for (let j = 0; j < this.ball.dimension; j++) if (abs(at(point, j)) > BOX_RADIUS) return false;
    return true;
  }

  /** Builds a full region again, with no LP, from the sources of its facets, closed by -1. It has no inner ball. */
  recall(set: usize, sources: usize): Shape {
    const solution = this.solution;
    const program = solution.program;
    if (!solution.solve(set)) return Shape.Singular;
    this.facets = this.redundancy.facets;
    let count = 0;
    for (let source = intAt(sources, 0); source >= 0; source = intAt(sources, ++count)) {
      const row = offset(this.rows, count * program.width);
      if (source < program.constraints) whereNonnegative(row, solution.margin(source), program.parameters);
      else copy(row, offset(program.domain, (source - program.constraints) * program.width), program.width);
      putInt(this.sources, count, source);
      putInt(this.facets, count, count);
    }
    this.facetCount = count;
    return Shape.Full;
  }

  /** Turns a full region's facets, centre and V into its image's. The sources stay, and the rest is spoilt. */
  reflect(): void {
    const parameters = this.solution.program.parameters;
    for (let j = 0; j < parameters; j++) put(this.centre, j, -at(this.centre, j));
    for (let i = 0; i < this.facetCount; i++) {
      const facet = this.facet(i);
      for (let j = 0; j < parameters; j++) put(facet, j, -at(facet, j));
    }
    this.solution.reflect();
  }

  private collectRows(): Shape {
    const solution = this.solution;
    const program = solution.program;
    const width = program.width;
    const parameters = program.parameters;
    let shape = Shape.Unknown;
    let count = 0;
    for (let i = 0; i < program.constraints; i++) {
      const margin = solution.margin(i);
      const magnitude = sumOfMagnitudes(margin, width);
      const sign = solution.constantSign(i, magnitude);
      if (sign < 0) shape = Shape.Flat;
      if (sign != 0) {
        this.isTied = true;
        continue;
      }
      const constant = at(margin, parameters);
      const variation = BOX_RADIUS * (magnitude - abs(constant));
      if (constant >= variation) continue;
      if (constant <= -variation) return Shape.Empty;
      whereNonnegative(offset(this.rows, count * width), margin, parameters);
      putInt(this.sources, count++, i);
    }
    copy(offset(this.rows, count * width), program.domain, program.domainRows * width);
    for (let i = 0; i < program.domainRows; i++) putInt(this.sources, count++, program.constraints + i);
    this.rowCount = count;
    return shape;
  }
}
