import { at, intAt, integers, offset, padded, putInt, reals } from "../dense/memory";
import { addScaled, copy, copyPrefix, dot, dotPrefix, setScaled } from "../dense/vector";
import { ActiveSetLp, LpOutcome } from "../lp/active-set-lp";
import { DEGENERACY_TOL, SIDE_TOL } from "../tolerances";
import { Extremes } from "./extremes";

const BELOW = 1;
const ABOVE = 2;
/** Regions lie in the unit cube, or reach a little past it. */
const BOX_RADIUS: f64 = 2;

/**
 * Tells on which sides of a plane regions lie, within a cell of a search tree.
 * A half-space is coded as twice its plane's number, plus one if it is the side above.
 */
@unmanaged
export class Splitter {
  private planes: usize;
  private codes: usize;
  private starts: usize;
  private extremes: Extremes;
  lp: ActiveSetLp;
  private objective: usize;
  /** The codes of the present region: its own, and then those of the cell that cut it. */
  private rows: usize;
  private rowCount: i32 = 0;
  private ownCount: i32 = 0;

  /** `mostRows` is for a region, a cell and the candidates together. */
  constructor(dimension: i32, planes: usize, codes: usize, starts: usize, mostRows: i32) {
    this.planes = planes;
    this.codes = codes;
    this.starts = starts;
    this.rows = integers(mostRows);
    this.extremes = new Extremes(dimension, mostRows);
    this.lp = new ActiveSetLp(dimension);
    this.objective = reals(padded(dimension));
  }


  @inline
  gather(region: i32, cell: usize, depth: i32, spared: i32): void {
    const rows = this.rows;
    let count = 0;
    for (let row = intAt(this.starts, region), end = intAt(this.starts, region + 1); row < end; row++)
      putInt(rows, count++, intAt(this.codes, row));
    this.ownCount = count;
    for (let row = 0; row < depth; row++, spared >>>= 1) {
      putInt(rows, count, intAt(cell, row));
      count += ~spared & 1;
    }
    this.rowCount = count;
    this.lp.count = 0;
  }

  load(witness: usize, candidates: usize, candidateCount: i32): void {
    const extremes = this.extremes;
    extremes.start(witness, candidateCount + this.rowCount);
    for (let k = 0; k < candidateCount; k++) extremes.addObjective(this.plane(intAt(candidates, k)));
    for (let row = 0; row < this.rowCount; row++) {
      const code = intAt(this.rows, row);
      extremes.addSide(this.plane(code >> 1), <f64>(1 - 2 * (code & 1)));
    }
  }

  /** The region's side of a plane that bounds it, or else 0. */
  @inline
  sideOfFacet(plane: i32): i32 {
    let side = 0;
    for (let row = 0, rows = this.rows, count = this.ownCount; row < count; row++)
      if (intAt(rows, row) >> 1 == plane) side = 1 + (intAt(rows, row) & 1);
    return side;
  }


  @inline
  private plane(index: i32): usize {
    return offset(this.planes, index * padded(this.lp.dimension + 1));
  }

  /** Whether the loaded region reaches one side of a plane. Unless that is an objective of `extremes`, `moved` goes there. */
  @inline
  reaches(objective: i32, plane: i32, sign: f64, witness: usize, moved: usize): bool {
    const dimension = this.lp.dimension;
    const height = sign * (dotPrefix(this.plane(plane), witness, dimension) - at(this.plane(plane), dimension));
    if (height > SIDE_TOL) return true;
    const bound = objective < 0 ? NaN : this.extremes.bound(objective, sign, DEGENERACY_TOL, BOX_RADIUS);
    if (bound <= SIDE_TOL) return false;
    return bound == Infinity || this.reachesAcross(plane, sign, witness, moved);
  }

  /** The same, by the careful solver. */
  private reachesAcross(plane: i32, sign: f64, witness: usize, moved: usize): bool {
    const lp = this.lp;
    if (lp.count == 0) {
      lp.clear(this.rowCount);
      for (let row = 0; row < this.rowCount; row++) {
        const code = intAt(this.rows, row);
        lp.add(this.plane(code >> 1), <f64>(1 - 2 * (code & 1)));
      }
    }
    const objective = this.objective;
    const level = sign * at(this.plane(plane), lp.dimension);
    copyPrefix(objective, this.plane(plane), lp.dimension);
    setScaled(objective, sign, objective, lp.width);
    const height = dot(objective, witness, lp.width) - level;
    lp.start(witness);
    const outcome = lp.maximize(objective, level + SIDE_TOL);
    if (outcome != LpOutcome.Passed) return outcome != LpOutcome.Optimal;

    // Halfway between the plane and the furthest point seen.
    addScaled(lp.point, min(lp.step, 4), lp.direction, lp.width);
    const furthest = dot(objective, lp.point, lp.width) - level;
    const share = max(0, (0.5 * furthest - height) / (furthest - height));
    setScaled(moved, 1 - share, witness, lp.width);
    addScaled(moved, share, lp.point, lp.width);
    return true;
  }
}

/**
 * For each region, with a witness inside it and the cell, and for each candidate plane, writes the sides: 1 for
 * below, plus 2 for above. If there is one candidate, it also writes a witness below it and one above.
 * `spared` has a bit for each of the cell's first 32 sides that is known not to cut the region.
 */
export function classifyRegions(
  splitter: Splitter,
  cell: usize,
  depth: i32,
  regions: usize,
  spared: usize,
  witnesses: usize,
  count: i32,
  candidates: usize,
  candidateCount: i32,
  sides: usize,
  newWitnesses: usize,
): void {
  const width = splitter.lp.width;
  for (let i = 0; i < count; i++) {
    const witness = offset(witnesses, i * width);
    const below = offset(newWitnesses, 2 * i * width);
    const above = offset(below, width);
    copy(below, witness, width);
    copy(above, witness, width);
    splitter.gather(intAt(regions, i), cell, depth, intAt(spared, i));
    // The dictionary pays only when each candidate can start from the last one's corner.
    const isShared = candidateCount > 1;
    if (isShared) splitter.load(witness, candidates, candidateCount);
    for (let k = 0; k < candidateCount; k++) {
      const plane = intAt(candidates, k);
      let side = splitter.sideOfFacet(plane);
      if (side == 0) {
        if (splitter.reaches(isShared ? k : -1, plane, -1, witness, below)) side |= BELOW;
        if (splitter.reaches(isShared ? k : -1, plane, 1, witness, above)) side |= ABOVE;
      }
      putInt(sides, k * count + i, side ? side : BELOW | ABOVE);
    }
  }
}
