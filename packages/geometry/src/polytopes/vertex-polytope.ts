// A polytope that is held as its vertices, on which the sign of a quadratic form can be decided.
import { type Extent, MAX_POLYTOPE_DIMENSION, type PackedRegions, PolytopeStack, type Sign } from "@polylaw/kernels";
import { LimitError, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import { cubeRows } from "../rows.js";
import { type Packed, Polytope, pack, WORK_OF_CALL } from "./polytope.js";
import type { QuadraticForm } from "./quadratic-form.js";
import type { WorkLimit } from "./work-limit.js";

/** The most simplices for one inequality on one polytope. */
const maxSimplices = (dimension: number): number => Math.min(2_000_000, 2000 * 4 ** dimension);
const EXCUSE_WEIGHTS = [0, 0.1, 0.02, 3e-3, 3e-4];
export const WORK_OF_SET = 30;

/** A point at which an inequality fails, or could not be decided. */
export interface Failure {
  readonly point: Vector;
  readonly isCertain: boolean;
}

export class VertexSpace extends Polytope {
  protected readonly stack: PolytopeStack;
  private readonly scratch: Float64Array;

  /** It starts as a simplex around the box of that radius. */
  constructor(dimension: number, workLimit: WorkLimit, radius = 2) {
    if (dimension > MAX_POLYTOPE_DIMENSION)
      throw new LimitError(
        "size",
        `${dimension} dimensions are past the limit of ${MAX_POLYTOPE_DIMENSION} for polytopes`,
      );
    super(dimension, workLimit);
    this.stack = new PolytopeStack(dimension, radius);
    this.scratch = new Float64Array(2 * (dimension + 1) ** 2);
  }

  protected push(rows: Packed, map: Packed, slack: number): boolean {
    return this.stack.push(rows.table, map.table, slack);
  }

  broken(rows: Packed, map: Packed, slack: number): Matrix {
    return Array.from(this.stack.broken(rows.table, map.table, slack), (i) => rows.rows[i]);
  }

  /** Of some sets, those that `narrow` would not turn down at a glance. */
  meeting(sets: PackedRegions, among: readonly number[], map: Packed, slack: number): Int32Array {
    this.charge(WORK_OF_CALL + WORK_OF_SET * among.length);
    return this.stack.meeting(sets, among, map.table, slack);
  }

  extent(map: Packed = this.whole): Extent {
    return this.stack.extent(map.table);
  }

  vertices(): Matrix {
    const vertices = this.stack.vertices();
    this.charge((WORK_OF_CALL * vertices.length) / 2);
    return vertices;
  }

  /** Those of the part on which some rows hold. */
  verticesOn(rows: Packed, slack: number): Matrix {
    return this.on(rows, slack, () => this.vertices()) ?? [];
  }

  private sign(forms: readonly QuadraticForm[], simplices: number): { sign: Sign; witness: Vector } {
    const { order } = forms[0];
    const data = this.scratch.subarray(0, forms.length * order ** 2);
    for (const [k, each] of forms.entries()) each.writeGuarded(data, k * order ** 2);
    const areAffine = forms.every(({ isAffine }) => isAffine);
    const found = this.stack.sign({ rows: forms.length * order, columns: order, data }, areAffine, simplices);
    this.charge(3 * WORK_OF_CALL);
    return found;
  }

  /**
   * The kernel splits one form where it bulges, and two along their longest edge, which is slow where they differ greatly
   * in scale. So if a short try at two does not decide, some fixed sums of them are tried, each as one form.
   */
  private signOfEither(form: QuadraticForm, excuse: QuadraticForm, simplices: number): { sign: Sign; witness: Vector } {
    const found = this.sign([form, excuse], Math.ceil(simplices / 50));
    if (found.sign !== "undecided") return found;
    const sums = [excuse, ...EXCUSE_WEIGHTS.map((weight) => form.minus(excuse, -weight))];
    const passes = sums.some((sum) => this.sign([sum], simplices >> 2).sign === "negative");
    return passes ? { ...found, sign: "negative" } : this.sign([form, excuse], simplices);
  }

  /** Nothing, if at every point the form or one of its excuses is negative. */
  refute(form: QuadraticForm, excuses: readonly QuadraticForm[] = []): Failure | undefined {
    const simplices = maxSimplices(form.order - 1);
    let point: Vector = [];
    for (const excuse of excuses.length > 0 ? excuses : [undefined]) {
      const { sign, witness } = excuse ? this.signOfEither(form, excuse, simplices) : this.sign([form], simplices);
      if (sign === "negative") return undefined;
      point = witness;
      if (sign === "not-negative" && [form, ...excuses].every((each) => each.at(witness) >= 0))
        return { point, isCertain: true };
    }
    return { point, isCertain: false };
  }
}

/** The faces of the box |t| <= 1, which every ray from the origin meets. */
export function boxFaces(dimension: number): Packed[] {
  const sides = cubeRows(dimension);
  return sides.map((side) => pack([side, scaled(side, -1), ...sides]));
}
