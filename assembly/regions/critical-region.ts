import { at, intAt, integers, offset, put, putInt, reals } from "../dense/memory";
import { copy, sumOfMagnitudes } from "../dense/vector";
import { Ball } from "../lp/ball";
import { FacetFinder } from "../lp/facet-finder";
import { Answer, Outliner } from "../lp/outliner";
import { APART, THIN } from "../tolerances";
import { whereNonnegative } from "./half-space";
import { KktSolution } from "./kkt-solution";
import { Program, REACH } from "./program";

export const enum Shape {
  Unknown,
  Full,
  /** Thinner than THIN, or optimal only by a tie that another active set wins. */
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
  /** Whether a price or the nudges had a say in its shape. */
  isTied: bool = false;
  /** The facets' indices among the rows. */
  private facets: usize = 0;
  private outliner: Outliner;
  private ball: Ball;
  private finder: FacetFinder;
  private rows: usize;
  private rowCount: i32 = 0;
  /** Each row's constraint; the domain's rows are numbered after them. */
  private sources: usize;

  constructor(program: Program) {
    const capacity = program.constraints + program.domainRows;
    this.solution = new KktSolution(program);
    this.outliner = new Outliner(program.parameters, capacity, REACH);
    this.ball = new Ball(program.parameters);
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
    if (!this.solution.prices.balanced) return Shape.Empty;
    const shape = this.collectRows();
    if (shape == Shape.Empty) return shape;
    const outliner = this.outliner;
    const answer = outliner.inscribe(this.rows, this.rowCount);
    if (answer == Answer.No) return Shape.Empty;
    if (answer == Answer.InDoubt || !this.isInBox(outliner.centre)) return this.outlineCarefully(shape);
    if (shape == Shape.Flat) return shape;
    if (!outliner.findFacets()) return this.outlineCarefully(shape);
    this.centre = outliner.centre;
    this.radius = outliner.radius;
    this.facets = outliner.facets;
    this.facetCount = outliner.facetCount;
    return Shape.Full;
  }

  private outlineCarefully(shape: Shape): Shape {
    const radius = this.ball.inscribe(this.rows, this.rowCount, 1);
    if (radius < -APART || !this.isInBox(this.ball.centre)) return Shape.Empty;
    if (shape == Shape.Flat || !(radius >= THIN)) return Shape.Flat;
    this.centre = this.ball.centre;
    this.radius = radius;
    this.finder.load(this.rows, this.rowCount);
    this.facetCount = this.finder.find(this.centre);
    this.facets = this.finder.facets;
    return Shape.Full;
  }

  /** Rows that hold on the whole box were left out, so a centre beyond it is no witness. */
  private isInBox(point: usize): bool {
    for (let j = 0; j < this.ball.dimension; j++) if (abs(at(point, j)) > REACH) return false;
    return true;
  }

  /** Builds a full region again, with no LP, from the sources of its facets, closed by -1. It has no inner ball. */
  recall(set: usize, sources: usize): Shape {
    const solution = this.solution;
    const program = solution.program;
    if (!solution.solve(set)) return Shape.Singular;
    this.facets = this.outliner.facets;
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

  /** Turns a full region's facets, centre and V into its twin's. The sources stay, and the rest is spoilt. */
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
      const swing = REACH * (magnitude - abs(constant));
      if (constant >= swing) continue;
      if (constant <= -swing) return Shape.Empty;
      whereNonnegative(offset(this.rows, count * width), margin, parameters);
      putInt(this.sources, count++, i);
    }
    copy(offset(this.rows, count * width), program.domain, program.domainRows * width);
    for (let i = 0; i < program.domainRows; i++) putInt(this.sources, count++, program.constraints + i);
    this.rowCount = count;
    return shape;
  }
}
