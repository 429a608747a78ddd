// Where each of some affine functions is the highest, or could seem so once they are rounded.
import type { LiftedPiece } from "@polylaw/controller";
import { addScaled, dotSize, type Vector } from "@polylaw/numerics";
import type { FramedLaw } from "./framed-law.js";

/** Rows are scaled to this size, at which the kernel's own loosening of a cut is about their rounding. */
const ROW_SIZE = 100;

export class Heights {
  private readonly law: FramedLaw;
  /** The most that each state can be. */
  private readonly extent: Vector;
  private readonly rows: Vector[] = [];
  private readonly sizes: number[] = [];

  constructor(law: FramedLaw, pieces: readonly LiftedPiece[]) {
    this.law = law;
    this.extent = addScaled(law.frame.halfWidth, 1, law.frame.centre.map(Math.abs));
    for (const piece of pieces) this.add(piece);
  }

  add({ q, r }: LiftedPiece): void {
    this.rows.push(this.law.affine(q, r));
    this.sizes.push(dotSize(q, this.extent) + Math.abs(r));
  }

  get isFinite(): boolean {
    return this.sizes.every((size) => size < 1e300);
  }

  /** Does some work on a piece's part of the space's polytope, unless that is empty. */
  within<Result>(piece: number, work: () => Result): Result | undefined {
    const { rows, sizes } = this;
    const { space } = this.law;
    const own = rows[piece];
    const columns = own.length;
    const data = new Float64Array(rows.length * columns);
    for (let k = 0; k < rows.length; k++) {
      const factor = ROW_SIZE / Math.max(sizes[k] + sizes[piece], 1e-300);
      for (let j = 0; j < columns; j++) data[k * columns + j] = factor * (rows[k][j] - own[j]);
    }
    space.charge(rows.length);
    const table = { rows: rows.length, columns, data };
    return space.within({ rows: [], table }, space.whole, (ROW_SIZE * columns * Number.EPSILON) / 2, work);
  }
}
