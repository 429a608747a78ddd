// Finds the margins that make a region inductive. Rounding lets a successor lie just outside the certificate's region, so
// each row that is passed is widened by as much, and the states that this adds are checked in turn.
import {
  type Cell,
  combine,
  FAULTS,
  GivenUp,
  type Goal,
  type Polytope,
  type Row,
  Rules,
  sizesOf,
  violated,
  widened,
} from "@polylaw/checker/internal";
import { WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import type { Finder } from "./finder.js";
import { greatest } from "./greatest.js";
import { brokenAt, excessOf, imageOf, isSameRow, radiusOn, rowAt, termsOf } from "./points.js";
import { gridOf } from "./shapes.js";

/** A set is widened by at most this many times what one point of a cell needs, before the others are tried. */
const GROWTH = 4;

/** How far each row must be widened. */
export interface Margins {
  /** For each part of the region, and each of its rows. */
  readonly region: number[][];
  readonly excesses: number[];
  /** For each of the module's tables, and each of its sets, a bound on the least score. */
  readonly scores: number[][];
}

/** Checks as `Rules` does, but where a margin would mend a failure it notes that, and goes on. It proves nothing. */
export class MarginSearch extends Rules {
  /** The margins that the next sweep should have. */
  readonly wanted: Margins;
  failures = 0;
  /** How many times its room a margin is given to spare. */
  spare = 1;
  /** The state that needed the widest margin, with that as a share of its row's terms. */
  widest: { readonly state: readonly number[]; readonly share: number } | undefined;
  private readonly raised = new Map<readonly Polytope[], number>();

  /** `sizes` are those of the states in the region, and `constraintSizes` those of the constraints' bounds. */
  constructor(
    private readonly finder: Finder,
    private readonly margins: Margins,
    private readonly sizes: readonly number[],
    private readonly constraintSizes: readonly number[],
    /** The widest gap between a law's sets that its module may bridge. */
    private readonly widestScore: number,
  ) {
    super(finder);
    this.wanted = {
      region: margins.region.map((own) => [...own]),
      excesses: [...margins.excesses],
      scores: margins.scores.map((own) => [...own]),
    };
  }

  /** The goal's own rows are widened too, so that the rest of the sweep does not fail in the same way. */
  private raise({ item, sets, members }: Goal, set: number, row: number, amount: number): void {
    const { margins, wanted } = this;
    const widen = ({ mid }: Row, by: number): void => {
      (mid as number[])[mid.length - 1] -= by;
    };
    this.failures++;
    this.finder.lp.forget();
    if (item === undefined) {
      wanted.region[set][row] += amount;
      widen(sets[set].rows[row], amount);
    } else if (members) {
      const earlier = this.raised.get(sets) ?? Math.min(...members.map((k) => margins.scores[item][k]));
      for (const k of members) wanted.scores[item][k] = Math.max(wanted.scores[item][k], earlier + amount);
      for (const own of sets.flatMap(({ rows }) => rows)) widen(own, amount);
      this.raised.set(sets, earlier + amount);
    } else wanted.excesses[item] = Math.max(wanted.excesses[item], margins.excesses[item] + amount);
  }

  /**
   * Widens the set that is nearest to a point's image, to hold as much of the cell's image as it nearly does. What is
   * further than `allowed` beyond one of its rows goes to the others first.
   */
  private widen(cell: Cell, goal: Goal, state: readonly number[], allowed = 0): void {
    const { fault, sets, map } = goal;
    const point = imageOf(map, state);
    const widths = point.map((_, j) => this.sizes[j] ?? 1);
    const widest = fault === FAULTS.law ? this.widestScore : WITNESS_TOLERANCE.widest;
    let [nearest, least]: number[] = [-1, widest];
    for (const [k, { rows }] of sets.entries()) {
      const excess = excessOf(rows, point, widths, least);
      if (excess < least) [nearest, least] = [k, excess];
    }
    this.finder.obstacle = { point: state, isCertain: nearest < 0 && brokenAt(cell.disjunctions, state) < 0 };
    if (nearest < 0 || allowed > GROWTH ** 2 * widest) throw new GivenUp(fault);
    const share = sets.length === 1 ? widest : Math.max(GROWTH * least, allowed, GROWTH * WITNESS_TOLERANCE.margin);
    // Under a bound on V, the rest of the cell may be of no account.
    const measured = (part: Cell, row: Row, terms: number): number => {
      const most = greatest(this.finder, part, row);
      const isLarge = cell.quadratics.length > 0 && most > WITNESS_TOLERANCE.facetMargin * terms;
      return isLarge ? Math.min(most, 4 * rowAt(row, state)) : most;
    };
    let kept = cell;
    for (const [i, row] of sets[nearest].rows.entries()) {
      // A lone set's other rows have cells of their own.
      if (sets.length === 1 && excessOf([row], point, widths) < -widest) continue;
      const [own, terms] = [map ? combine(row, map) : row, termsOf(row, widths)];
      const room = WITNESS_TOLERANCE.margin * terms + 2 * radiusOn(own, cell.box);
      let excess = measured(kept, own, terms);
      if (excess > share * terms && cell.quadratics.length === 0) {
        const far = widened(own, share * terms);
        this.widenOn(kept.with(violated(far)), goal, 2 * share);
        [kept, excess] = [kept.with(far), share * terms];
      }
      if (map && isSameRow(own, row)) {
        // The bounds of a held signal lie on a grid, so that those of two parts can come to be the very same.
        const step = gridOf(this.sizes[row.mid.findIndex((entry) => entry !== 0)]);
        if (excess > step / 2) this.raise(goal, nearest, i, step * Math.round(excess / step));
      } else if (excess > -room / 2) {
        const amount = Math.max(excess, 0) + room * this.spare;
        this.raise(goal, nearest, i, goal.members ? 2 * amount : amount);
        const widest = { state: this.finder.lp.solution, share: (this.wanted.region[nearest]?.[i] ?? 0) / terms };
        if (map && widest.share > (this.widest?.share ?? 0)) this.widest = widest;
      }
    }
  }

  /** For a cell that is empty but for rounding: widens each row, of the sets nearby, that passes through its point. */
  private widenAround(cell: Cell, goal: Goal): void {
    const { lp } = this.finder;
    lp.load(cell);
    lp.depth(Infinity, true);
    const point = imageOf(goal.map, lp.solution);
    const widths = point.map((_, j) => this.sizes[j] ?? 1);
    const least = goal.sets.reduce((own, { rows }) => Math.min(own, excessOf(rows, point, widths, own)), Infinity);
    const near = 2 * Math.abs(least) + 16 * WITNESS_TOLERANCE.margin;
    if (!(near < WITNESS_TOLERANCE.widest)) return;
    for (const [k, { rows }] of goal.sets.entries())
      for (const [i, row] of excessOf(rows, point, widths, near) > near ? [] : rows.entries())
        if (excessOf([row], point, widths) > -near && !(goal.map && isSameRow(combine(row, goal.map), row)))
          this.raise(goal, k, i, near * this.spare * termsOf(row, widths));
  }

  private widenOn(cell: Cell, goal: Goal, allowed: number): void {
    const { lp } = this.finder;
    if (this.isEmpty(cell)) return;
    lp.depth(Infinity, true);
    const centre = lp.solution;
    const cases = brokenAt(cell.disjunctions, centre);
    if (cases < 0) this.widen(cell, goal, centre, allowed);
    else for (const part of cell.cases(cases)) this.widenOn(part, goal, allowed);
  }

  /** Allows a constraint the excess that it has on a cell, if that can be rounding. */
  private exceed(cell: Cell, goal: Goal): void {
    const { finder } = this;
    const [{ point }, [row]] = [finder.obstacle, goal.sets[0].rows];
    const scale = this.constraintSizes[goal.item as number];
    const most = cell.quadratics.length > 0 ? rowAt(row, point) : greatest(finder, cell, row);
    const isLarge = rowAt(row, point) > WITNESS_TOLERANCE.widest * scale;
    finder.obstacle = { point, isCertain: isLarge };
    const room = WITNESS_TOLERANCE.margin * (scale + termsOf(row, sizesOf(cell.box))) + 2 * radiusOn(row, cell.box);
    if (most <= WITNESS_TOLERANCE.widest * scale) this.raise(goal, 0, 0, Math.max(most, 0) + room);
  }

  protected override fail(cell: Cell, goal: Goal): void {
    const { fault, members } = goal;
    const before = this.failures;
    const isMendable = members !== undefined || fault === FAULTS.stay || fault === FAULTS.region;
    if (fault.startsWith(FAULTS.constraint)) this.exceed(cell, goal);
    else if (isMendable) this.widen(cell, goal, this.finder.obstacle.point);
    if (this.failures === before && isMendable) this.widenAround(cell, goal);
    if (this.failures === before) super.fail(cell, goal);
  }
}
