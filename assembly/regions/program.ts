import { at, intAt, integers, offset, padded, put, putInt, reals } from "../dense/memory";
import { random, seedRandom } from "../dense/random";

/** Every feasible parameter lies in the box of this half-width. */
export const BOX_RADIUS: f64 = 1.05;

/**
 * min |v|^2 / 2 subject to M v <= D [t; 1], for t in the half-spaces `domain`. The rows of M have unit length.
 * An affine function of t is a row of `width` entries: its gradient, then its constant.
 */
@unmanaged
export class Program {
  variables: i32;
  parameters: i32;
  constraints: i32;
  width: i32;
  M: usize;
  D: usize;
  domain: usize;
  domainRows: i32;
  /**
   * Degeneracy is resolved as if each bound were relaxed by an infinitesimal times its perturbation. These are generic,
   * so that exactly one active set is optimal at almost every t, and regions do not overlap.
   */
  perturbations: usize;
  /**
   * If not zero, a unit vector c that makes this an LP: it minimises c'v first, and |v| only among the optima.
   * That is the QP with the cost K c'v added, for an infinitely large K, and so its solution is unique and continuous.
   */
  cost: usize = 0;
  /** The last variables, y, may have no curvature. Their cost is then c(t)'y, and |y| is least among the optima. */
  flat: i32 = 0;
  /** Each entry of c, as an affine function. */
  flatCost: usize = 0;
  /** A finite K, large enough for a first guess. */
  costWeight: f64 = 0;
  private lengths: usize;

  constructor(variables: i32, parameters: i32, constraints: i32, M: usize, D: usize, domain: usize, domainRows: i32) {
    this.variables = variables;
    this.parameters = parameters;
    this.constraints = constraints;
    this.width = padded(parameters + 1);
    this.M = M;
    this.D = D;
    this.domain = domain;
    this.domainRows = domainRows;
    this.perturbations = reals(constraints);
    this.lengths = integers(constraints);
    seedRandom(1);
    for (let i = 0; i < constraints; i++) {
      put(this.perturbations, i, 1 + random());
      for (let j = 0; j < variables; j++) if (at(this.normal(i), j) != 0) putInt(this.lengths, i, j + 1);
    }
  }

  /** A normal is zero past this many entries. */
  @inline
  length(constraint: i32): i32 {
    return intAt(this.lengths, constraint);
  }


  @inline
  normal(constraint: i32): usize {
    return offset(this.M, constraint * padded(this.variables));
  }


  @inline
  bound(constraint: i32): usize {
    return offset(this.D, constraint * this.width);
  }
}
