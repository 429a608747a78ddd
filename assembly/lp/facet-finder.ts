import { at, intAt, integers, offset, padded, put, putInt, reals } from "../dense/memory";
import { copy, dot } from "../dense/vector";
import { REDUNDANCY_TOL } from "../tolerances";
import { ActiveSetLp, LpOutcome } from "./active-set-lp";

/** Finds the irredundant rows of a polyhedron, with one short, warm-started LP for each row that is still in doubt. */
@unmanaged
export class FacetFinder {
  /** The indices of the facets among the rows last given, in increasing order. */
  facets: usize = 0;
  private lp: ActiveSetLp;
  private objective: usize;

  constructor(dimension: i32) {
    this.lp = new ActiveSetLp(dimension);
    this.objective = reals(padded(dimension));
  }

  /** Takes unit rows [a, b] of padded width. */
  load(rows: usize, count: i32): void {
    const lp = this.lp;
    const outgrown = count > lp.capacity;
    lp.clear(count);
    if (outgrown) {
      this.facets = integers(lp.capacity);
      lp.facetMarks = integers(lp.capacity);
    }
    for (let i = 0; i < count; i++) {
      lp.add(offset(rows, i * padded(lp.dimension + 1)), 1);
      putInt(this.facets, i, i);
      putInt(lp.facetMarks, i, 0);
    }
  }

  /** Counts a loaded row as a facet, with no LP. */
  @inline
  keep(row: i32): void {
    putInt(this.lp.facetMarks, row, 1);
  }

  /** Takes a point inside the loaded rows. Returns the number of facets. */
  find(inside: usize): i32 {
    const lp = this.lp;
    lp.start(inside);
    for (let row = this.nearestInDoubt(); row >= 0; row = this.nearestInDoubt()) {
      if (this.cuts(row)) this.keep(row);
      else this.discard(row);
    }
    this.sortFacets();
    return lp.count;
  }

  private nearestInDoubt(): i32 {
    const lp = this.lp;
    const marks = lp.facetMarks;
    const slack = lp.slack;
    let nearest = -1;
    let least = Infinity;
    for (let i = 0, count = lp.count; i < count; i++) {
      if (!intAt(marks, i) && at(slack, i) < least) {
        nearest = i;
        least = at(slack, i);
      }
    }
    return nearest;
  }

  /** Whether the other rows allow a point beyond this one. A stalled LP keeps the row, which is safe. */
  private cuts(row: i32): bool {
    const lp = this.lp;
    const position = lp.active.find(row);
    if (position >= 0) lp.active.remove(position);
    put(lp.slack, row, Infinity);
    copy(this.objective, lp.row(row), lp.width);
    if (lp.maximize(this.objective, at(lp.b, row) + REDUNDANCY_TOL) == LpOutcome.Optimal) return false;
    put(lp.slack, row, max(0, at(lp.b, row) - dot(this.objective, lp.point, lp.width)));
    return true;
  }

  private discard(row: i32): void {
    const lp = this.lp;
    lp.removeRow(row);
    putInt(this.facets, row, intAt(this.facets, lp.count));
    putInt(lp.facetMarks, row, intAt(lp.facetMarks, lp.count));
  }

  private sortFacets(): void {
    const facets = this.facets;
    for (let i = 1; i < this.lp.count; i++) {
      const facet = intAt(facets, i);
      let j = i;
      for (; j > 0 && intAt(facets, j - 1) > facet; j--) putInt(facets, j, intAt(facets, j - 1));
      putInt(facets, j, facet);
    }
  }
}
