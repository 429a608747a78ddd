// Where the successors of a polytope's states come to its facets, or to the constraints.
import {
  Cell,
  combine,
  type Goal,
  type Matrix,
  type Row,
  Rules,
  sizesOf,
  type Union,
  upperBound,
  widened,
} from "@polylaw/checker/internal";
import { range, scaled, type Vector, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import type { Finder } from "./finder.js";
import { greatestOnRows } from "./greatest.js";
import { isSameRow, radiusOn, termsOf } from "./points.js";

/** By duality, a row is at most `base`, plus multiples of some facets' margins. */
export interface Bound {
  readonly base: number;
  /** Pairs of a facet and its multiplier. */
  readonly pairs: Vector;
}

export function boundAt({ base, pairs }: Bound, margins: Vector): number {
  let value = base;
  for (let at = 0; at < pairs.length; at += 2) value += pairs[at + 1] * margins[pairs[at]];
  return value;
}

/** The states of a cell whose successors may pass a facet or a constraint. */
export interface Contact {
  /** Without the polytope's rows, which `facets` lists. */
  readonly cell: Cell;
  readonly facets: Vector;
  /** To the successor, for a facet. */
  readonly map: Matrix | undefined;
  /** How far the successor is past it. */
  readonly row: Row;
  /** The number of the facet; or after those, of the constraint. */
  readonly target: number;
  readonly fault: string;
  /** What the checker needs to spare. */
  readonly room: number;
  readonly bound: Bound;
}

/** Goes through a loop's moves as `Rules` does, but only notes their contacts. It proves nothing. */
export class ContactSearch extends Rules {
  readonly contacts: Contact[] = [];
  /** The polytope's rows; and the same with more than any margin that they may get, so that no contact is missed. */
  facets: readonly Row[] = [];
  private wide: readonly Row[] = [];
  private readonly widest: Vector;

  /** `sizes` are those of the states, and `scales` those of the terms of each facet and constraint. */
  constructor(
    readonly finder: Finder,
    readonly sizes: Vector,
    readonly scales: Vector,
  ) {
    super(finder);
    this.widest = scaled(scales, 4 * WITNESS_TOLERANCE.facetMargin);
  }

  /** The most that a contact's row is, where the facets have some margins. The finder's LP is left there. */
  measured(
    { cell, facets, row }: Pick<Contact, "cell" | "facets" | "row">,
    rows = this.wide,
    margins = this.widest,
  ): { most: number; bound: Bound } {
    const most = greatestOnRows(this.finder, cell.with(...facets.map((i) => rows[i])), row);
    const all = most === -Infinity ? [] : this.finder.lp.multipliers();
    const pairs: number[] = [];
    for (let at = 0; at < all.length; at += 2)
      if (all[at] >= cell.rows.length) pairs.push(facets[all[at] - cell.rows.length], all[at + 1]);
    return { most, bound: { base: most - boundAt({ base: 0, pairs }, margins), pairs } };
  }

  override within(
    cell: Cell,
    { sets: [{ rows }] }: Union,
    _: unknown,
    inside: (part: Cell, set: number) => void,
  ): void {
    if (rows !== this.facets) [this.facets, this.wide] = [rows, rows.map((row, i) => widened(row, this.widest[i]))];
    inside(cell.with(...this.wide.filter((row) => !(upperBound(row, cell.box) < 0))), 0);
  }

  override cover(cell: Cell, union: Union, { map, item, fault }: Omit<Goal, "sets">): void {
    const { wide } = this;
    const image = map ? this.imageOf(cell, map, union.states) : cell.box;
    const { min, max } = cell.box;
    // The box must not stand in for a facet, whose margin is to change.
    const pad = (j: number): number => WITNESS_TOLERANCE.widest * (this.sizes[j] ?? 0);
    const box = { min: min.map((low, j) => low - pad(j)), max: max.map((high, j) => high + pad(j)) };
    const own = new Cell(
      box,
      cell.rows.filter((row) => !wide.includes(row)),
      cell.disjunctions,
    );
    const facets = range(wide.length).filter((i) => !(upperBound(wide[i], box) < 0));
    for (const [i, given] of union.sets[0].rows.entries()) {
      const target = item === undefined ? i : wide.length + item;
      const near = -WITNESS_TOLERANCE.margin * this.scales[target];
      if (upperBound(given, image) < near) continue;
      const row = map ? combine(given, map) : given;
      // A signal that the loop holds keeps to its own facets, whatever their margins.
      if (map && isSameRow(row, given)) continue;
      const { most, bound } = this.measured({ cell: own, facets, row });
      if (most < near) continue;
      const room =
        WITNESS_TOLERANCE.margin * (this.scales[target] + termsOf(row, sizesOf(box))) + 2 * radiusOn(row, box);
      this.contacts.push({ cell: own, facets, map, row, target, fault, room, bound });
    }
  }
}
