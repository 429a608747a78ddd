// The upper envelope of some affine functions: where each is the highest, or could seem so once they are rounded.

import type { Polytope } from "@polylaw/geometry/internal";
import type { LiftedPiece } from "@polylaw/laws/internal";
import { addScaled, dotSize, PROOF_TOLERANCE, seededRandom, type Vector } from "@polylaw/numerics/internal";
import type { NormalisedLaw } from "./normalised-law.js";

/** Rows are scaled to this size, at which the kernel's own loosening of a cut is about their rounding. */
const ROW_SIZE = 100;
const FIRST_BATCH = 32;

export class UpperEnvelope {
  private readonly law: NormalisedLaw<Polytope>;
  /** The most that each state can be. */
  private readonly extent: Vector;
  private readonly rows: Vector[] = [];
  private readonly sizes: number[] = [];
  /** In a random order, few of the rows come to cut anything. */
  private readonly order: number[] = [];
  /** What the rounding of two heights comes to, once their difference is scaled. */
  private readonly slack: number;
  private readonly random = seededRandom(1);

  /** `errors` bounds each piece's rounding, if that is coarser than in f64. */
  constructor(law: NormalisedLaw<Polytope>, pieces: readonly LiftedPiece[], errors?: Vector) {
    this.law = law;
    this.slack = errors ? PROOF_TOLERANCE.envelopeTie : (ROW_SIZE * law.origin.length * Number.EPSILON) / 2;
    this.extent = addScaled(law.frame.halfWidth, 1, law.frame.centre.map(Math.abs));
    for (const piece of pieces) this.add(piece);
    for (const [k, error] of errors?.entries() ?? []) this.sizes[k] = (ROW_SIZE * error) / PROOF_TOLERANCE.envelopeTie;
  }

  add({ q, r }: LiftedPiece): void {
    const place = Math.floor(this.random() * (this.order.length + 1));
    this.order.splice(place, 0, this.rows.length);
    this.rows.push(this.law.affine(q, r));
    this.sizes.push(dotSize(q, this.extent) + Math.abs(r));
  }

  get isFinite(): boolean {
    return this.sizes.every((size) => size < 1e300);
  }

  /** Does some work on a piece's part of the space's polytope, unless that is empty. */
  within<Result>(piece: number, work: () => Result, from = 0): Result | undefined {
    const { rows, sizes, order } = this;
    if (from >= rows.length) return work();
    const { space } = this.law;
    const { min, max } = space.extent();
    const own = rows[piece];
    const columns = own.length;
    // The rows come in ever larger batches, of which only those that reach the part's box so far go to the kernel.
    const end = Math.min(rows.length, FIRST_BATCH + 4 * from);
    const entries: number[] = [];
    for (let i = from; i < end; i++) {
      const row = rows[order[i]];
      let highest = 0;
      for (let j = 0; j < columns; j++) highest += (row[j] - own[j]) * (row[j] > own[j] ? max[j] : min[j]);
      if (highest <= 0) continue;
      const factor = ROW_SIZE / Math.max(sizes[order[i]] + sizes[piece], 1e-300);
      for (let j = 0; j < columns; j++) entries.push(factor * (row[j] - own[j]));
    }
    space.charge(2 * (end - from));
    const table = { rows: entries.length / columns, columns, data: Float64Array.from(entries) };
    return space.on({ rows: [], table }, this.slack, () => this.within(piece, work, end));
  }
}
