// The sign of forms on the top polytope of a stack: by its vertices' coefficients, and failing that, simplex by simplex.
import { multiply } from "../dense/matrix";
import { intAt, List, offset, putInt, reals } from "../dense/memory";
import { copy, dot } from "../dense/vector";
import { PolytopeStack } from "./polytope-stack";
import { MultiplierInterval, Sign, SimplexBound } from "./simplex-bound";

/** With more vertices, their pairs are too many to be worth a try. */
const MAX_PAIRED = 3000;


@unmanaged
export class PolytopeBound {
  stack: PolytopeStack;
  simplex: SimplexBound;
  private multipliers: MultiplierInterval = new MultiplierInterval();
  /** The vertices of the faces on the way down. */
  private faces: List = new List(4);
  private apexes: usize;
  private images: usize;

  constructor(stack: PolytopeStack) {
    this.stack = stack;
    this.simplex = new SimplexBound(stack.dimension);
    this.apexes = reals((stack.dimension + 1) * stack.width);
    this.images = reals(2 * stack.width);
  }

  /** Affine forms are decided by the vertices alone. `splits` limits the simplices as well. */
  decide(forms: usize, formCount: i32, isAffine: bool, splits: i32): Sign {
    const stack = this.stack;
    const simplex = this.simplex;
    simplex.forms = forms;
    simplex.formCount = formCount;
    simplex.splits = splits;
    this.multipliers.reset();
    let passes = true;
    for (let i = 0; i < stack.count; i++) {
      this.project(i);
      const first = this.coefficient(0, i);
      const second = this.coefficient(formCount - 1, i);
      if (!(first < 0 || second < 0)) {
        copy(simplex.witness, stack.vertex(i), stack.width);
        return Sign.NotNegative;
      }
      passes = this.multipliers.admit(first, second, 0);
    }
    if (passes && (isAffine || this.pairsPass())) return Sign.Negative;

    this.faces.count = 0;
    for (let i = 0; i < stack.count; i++) putInt(this.faces.push(), 0, i);
    const sign = this.triangulate(0, 0);
    stack.work += <f64>(splits - simplex.splits) * <f64>(4 * stack.width);
    return sign;
  }

  /** Multiplies a vertex by each form. */
  private project(vertex: i32): void {
    const width = this.stack.width;
    const simplex = this.simplex;
    for (let form = 0; form < simplex.formCount; form++) {
      const matrix = offset(simplex.forms, form * simplex.corners * width);
      multiply(offset(this.images, form * width), matrix, simplex.corners, width, this.stack.vertex(vertex));
    }
    this.stack.work += <f64>width;
  }


  @inline
  private coefficient(form: i32, vertex: i32): f64 {
    const width = this.stack.width;
    return dot(offset(this.images, form * width), this.stack.vertex(vertex), width);
  }

  private pairsPass(): bool {
    const count = this.stack.count;
    const isAlone = this.simplex.formCount == 1;
    if (count > MAX_PAIRED) return false;
    for (let i = 1; i < count; i++) {
      this.project(i);
      this.stack.work += <f64>i;
      for (let j = 0; j < i; j++) {
        const first = this.coefficient(0, j);
        if (!this.multipliers.admit(first, isAlone ? first : this.coefficient(1, j), 0)) return false;
      }
    }
    return true;
  }

  /** A face is the union of the pyramids from its first vertex over its facets. It is listed from `start` on. */
  private triangulate(start: i32, depth: i32): Sign {
    const stack = this.stack;
    const faces = this.faces;
    const end = faces.count;
    if (depth == stack.dimension) return this.decideSimplices(start);
    const apex = this.member(start);
    copy(offset(this.apexes, depth * stack.width), apex, stack.width);
    for (let label = this.nextLabel(start, -1); label != i32.MAX_VALUE; label = this.nextLabel(start, label)) {
      if (stack.slotOf(apex, label) >= 0) continue;
      for (let k = start; k < end; k++) {
        if (stack.slotOf(this.member(k), label) < 0) continue;
        const vertex = intAt(faces.data, k);
        putInt(faces.push(), 0, vertex);
      }
      const sign = this.triangulate(end, depth + 1);
      if (sign != Sign.Negative) return sign;
      faces.count = end;
    }
    return Sign.Negative;
  }


  @inline
  private member(position: i32): usize {
    return this.stack.vertex(intAt(this.faces.data, position));
  }

  /** The least label on the last face that is above the given one. */
  private nextLabel(start: i32, after: i32): i32 {
    const stack = this.stack;
    let next = i32.MAX_VALUE;
    for (let k = start; k < this.faces.count; k++) {
      const labels = stack.labels(this.member(k));
      for (let slot = 0; slot < stack.dimension; slot++) {
        const label = intAt(labels, slot);
        if (label > after) next = min(next, label);
      }
    }
    stack.work += <f64>(2 * (this.faces.count - start));
    return next;
  }

  /** The last face is one vertex, unless rounding has doubled it. */
  private decideSimplices(start: i32): Sign {
    const simplex = this.simplex;
    const width = this.stack.width;
    const size = this.stack.dimension * width;
    for (let k = start; k < this.faces.count; k++) {
      copy(simplex.witness, this.member(k), width);
      if (--simplex.splits < 0) return Sign.Undecided;
      copy(simplex.levels, this.apexes, size);
      copy(offset(simplex.levels, size), this.member(k), width);
      const sign = simplex.decide();
      if (sign != Sign.Negative) return sign;
    }
    return Sign.Negative;
  }
}
