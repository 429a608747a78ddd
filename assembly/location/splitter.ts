import { at, intAt, offset, padded, putInt, reals } from "../dense/memory";
import { addScaled, copy, copyPrefix, dot, setScaled } from "../dense/vector";
import { Climb, Climber } from "../lp/climber";
import { STRADDLE } from "../tolerances";

const BELOW = 1;
const ABOVE = 2;

/**
 * Tells on which sides of a plane regions lie, within a cell of a search tree.
 * A half-space is coded as twice its plane's number, plus one if it is the side above.
 */
@unmanaged
export class Splitter {
  private planes: usize;
  private codes: usize;
  private starts: usize;
  private lp: Climber;
  private objective: usize;

  constructor(dimension: i32, planes: usize, codes: usize, starts: usize) {
    this.planes = planes;
    this.codes = codes;
    this.starts = starts;
    this.lp = new Climber(dimension);
    this.objective = reals(padded(dimension));
  }

  /**
   * For each region, with a witness inside it and the cell, and for each candidate plane, writes the sides: 1 for
   * below, plus 2 for above. For the last candidate it also writes a witness below and one above.
   */
  classify(
    cell: usize,
    depth: i32,
    regions: usize,
    witnesses: usize,
    count: i32,
    candidates: usize,
    candidateCount: i32,
    sides: usize,
    newWitnesses: usize,
  ): void {
    const lp = this.lp;
    const width = lp.width;
    for (let i = 0; i < count; i++) {
      const first = intAt(this.starts, intAt(regions, i));
      const end = intAt(this.starts, intAt(regions, i) + 1);
      const witness = offset(witnesses, i * width);
      const below = offset(newWitnesses, 2 * i * width);
      lp.clear(end - first + depth);
      for (let row = first; row < end; row++) this.addHalfSpace(intAt(this.codes, row));
      for (let row = 0; row < depth; row++) this.addHalfSpace(intAt(cell, row));
      for (let k = 0; k < candidateCount; k++) {
        const plane = intAt(candidates, k);
        let side = 0;
        copy(below, witness, width);
        copy(offset(below, width), witness, width);
        for (let row = first; row < end; row++)
          if (intAt(this.codes, row) >> 1 == plane) side = 1 + (intAt(this.codes, row) & 1);
        if (side == 0 && this.reaches(plane, -1, below))
          side = BELOW | (this.reaches(plane, 1, offset(below, width)) ? ABOVE : 0);
        if (side == 0) side = this.reaches(plane, 1, offset(below, width)) ? ABOVE : BELOW | ABOVE;
        putInt(sides, k * count + i, side);
      }
    }
  }


  @inline
  private plane(index: i32): usize {
    return offset(this.planes, index * padded(this.lp.dimension + 1));
  }


  @inline
  private addHalfSpace(code: i32): void {
    this.lp.add(this.plane(code >> 1), code & 1 ? -1 : 1);
  }

  /** Whether the loaded region reaches one side of a plane. If so, it moves the witness there. */
  private reaches(plane: i32, sign: f64, witness: usize): bool {
    const lp = this.lp;
    const objective = this.objective;
    const level = sign * at(this.plane(plane), lp.dimension);
    copyPrefix(objective, this.plane(plane), lp.dimension);
    setScaled(objective, sign, objective, lp.width);
    const height = dot(objective, witness, lp.width) - level;
    if (height > STRADDLE) return true;
    lp.start(witness);
    const outcome = lp.climb(objective, level + STRADDLE);
    if (outcome != Climb.Passed) return outcome != Climb.Optimal;

    // Halfway between the plane and the furthest point seen.
    addScaled(lp.point, min(lp.step, 4), lp.direction, lp.width);
    const furthest = dot(objective, lp.point, lp.width) - level;
    const share = max(0, (0.5 * furthest - height) / (furthest - height));
    setScaled(witness, 1 - share, witness, lp.width);
    addScaled(witness, share, lp.point, lp.width);
    return true;
  }
}
