// Answers the checker's questions, in floating point. Nothing here is trusted.
import {
  Cell,
  type Combination,
  combine,
  exact,
  type Goal,
  type Matrix,
  type Prover,
  type Row,
  type Step,
  showsEmpty,
} from "@polylaw/checker/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { range, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import { CellLp } from "./cell-lp.js";
import { convexCombination } from "./convex.js";
import { type LocalQuadratic, localQuadratic, unscaled, valueAt, weightOf } from "./local-quadratic.js";
import { MomentLp } from "./moment-lp.js";
import { brokenAt, excessOf, imageOf, rowAt } from "./points.js";

const { clear: CLEAR } = WITNESS_TOLERANCE;
/** For one set of quadratics. */
const MAX_SPLITS = 1000;
const SPLITS_A_ZOOM = 3;
/** A sum that falls short by less is decided in a small part of the box. */
const SMALL_GAP = 1e-4;
const WORK_A_CHARGE = 100_000;
/** Moments with less variance are those of a point, around which the box is then made this much smaller. */
const [POINT_VARIANCE, ZOOM] = [1e-6, 1 / 10];

/** A point of a cell that could not be shown empty. */
export interface Obstacle {
  readonly point: readonly number[];
  /** Whether the cell's hypotheses hold there by more than their rounding. */
  readonly isCertain: boolean;
}

/** Ranks the sets that hold a point, if the deepest is not always the best. */
export type Preference = (goal: Goal, set: number, point: readonly number[]) => number | undefined;

export class Finder implements Prover {
  readonly lp = new CellLp();
  /** Where the last step was given up. */
  obstacle: Obstacle = { point: [], isCertain: false };
  /** Whether it tries every case before it gives up. */
  isThorough = false;
  private readonly spareLp = new CellLp();
  /** The last points at which a bound was met. They are of the cell in hand, or of one around it. */
  private readonly extremes: number[][] = [];
  private readonly momentLps: MomentLp[] = [];
  private readonly splits = new WeakMap<readonly Matrix[], number>();

  constructor(
    private readonly workLimit: WorkLimit,
    private readonly preference?: Preference,
  ) {}

  /** Counts the LP's work. */
  charge(): void {
    if (this.lp.work < WORK_A_CHARGE) return;
    this.workLimit.spend(this.lp.work);
    this.lp.work = 0;
  }

  bound(cell: Cell, row: Row): readonly number[] {
    this.lp.load(cell);
    this.lp.maximize(row, -1);
    if (this.extremes.push(this.lp.solution) > 8 * this.lp.size) this.extremes.splice(0, 4 * this.lp.size);
    return this.lp.multipliers();
  }

  /** Quadratics are tried when they are new, and only if they exclude the centre. */
  emptiness(cell: Cell): Combination | null {
    const isNew = cell.quadratics.length > 0 && !this.splits.has(cell.quadratics);
    const found = this.linear(cell, isNew);
    if (found || !isNew) return found;
    this.splits.set(cell.quadratics, 0);
    const { lp } = this;
    const quadratics = cell.quadratics.map((M) => localQuadratic(M, lp));
    return quadratics.some((own) => valueAt(own, lp.point, lp.size) > 0) ? this.quadratic(cell, quadratics) : null;
  }

  step(cell: Cell, goal: Goal, untried: readonly number[]): Step | null {
    if (untried.length === 1 && cell.disjunctions.length === 0) return { set: untried[0] };
    if (untried.length === 0 && goal.outside) return null;
    if (untried.length > 0) {
      const chosen = this.linear(cell, true) ?? this.choice(cell, goal, untried);
      if (chosen || goal.outside) return chosen;
    }
    if (cell.quadratics.length > 0) return this.quadraticStep(cell);
    const found = this.linear(cell, true);
    const { lp } = this;
    const step = found ?? this.givingUp(cell, lp.solution, lp.point[lp.size] < -lp.uncertainty);
    return step ?? this.anyCases(cell);
  }

  /** Between planes that are all but parallel, a case that a point seems to keep to can still exclude the cell. */
  private anyCases({ disjunctions }: Cell): Step | null {
    return this.isThorough && disjunctions.length > 0 ? { cases: 0 } : null;
  }

  /** A disjunction that excludes the point; or else nothing. */
  private givingUp({ disjunctions }: Cell, point: readonly number[], isCertain: boolean): Step | null {
    const cases = brokenAt(disjunctions, point);
    this.obstacle = { point, isCertain };
    return cases < 0 ? null : { cases };
  }

  /** A combination of the rows alone. If there is none, the LP is left at a point. With `isCentred`, it has been tested. */
  private linear(cell: Cell, isCentred: boolean): Combination | null {
    const { lp } = this;
    lp.load(cell);
    let depth = lp.depth(CLEAR, isCentred);
    if (depth > CLEAR && !(depth > 8 * lp.uncertainty)) depth = lp.depth(Infinity, isCentred);
    this.charge();
    if (depth > CLEAR && depth > 8 * lp.uncertainty && !isCentred) return { rows: lp.multipliers() };
    if (depth < -lp.uncertainty - WITNESS_TOLERANCE.feasible) return null;
    lp.refine();
    const found = { rows: lp.multipliers() };
    if (showsEmpty(cell, found)) return found;
    return opposedRows(cell) ?? (depth > lp.uncertainty ? this.polished(cell, found.rows) : null);
  }

  /** In a degenerate basis, rounding gives rows that are not needed a small multiplier. So the LP is solved without them. */
  private polished(cell: Cell, pairs: readonly number[]): Combination | null {
    const { lp, spareLp } = this;
    const used = pairs.filter((k, at) => at % 2 === 0 && pairs[at + 1] * lp.lengths[k] > CLEAR);
    spareLp.load(
      new Cell(
        cell.box,
        used.map((k) => cell.rows[k]),
      ),
    );
    spareLp.depth(Infinity);
    spareLp.refine();
    const found = { rows: spareLp.multipliers().map((entry, at) => (at % 2 === 0 ? used[entry] : entry)) };
    return showsEmpty(cell, found) ? found : null;
  }

  /** The set that holds the image of the cell's centre; or else any that the image meets. */
  private choice(cell: Cell, goal: Goal, untried: readonly number[]): Step | null {
    const { lp, preference } = this;
    const [centre, isThick] = [lp.solution, lp.point[lp.size] < -WITNESS_TOLERANCE.thick];
    const cases = isThick && goal.inside && !goal.outside ? brokenAt(cell.disjunctions, centre) : -1;
    if (cases >= 0) return { cases };
    if (untried.length === 1) return { set: untried[0] };
    const point = imageOf(goal.map, centre);
    const widths = point.map((entry, j) => Math.abs(entry) + lp.half[j]);
    const excesses = untried.map((k) => excessOf(goal.sets[k].rows, point, widths, 0));
    let [best, highest] = [-1, [-Infinity, -Infinity]];
    for (const [i, set] of untried.entries()) {
      if (excesses[i] > 0) continue;
      const rank = [Number(excesses[i] < -WITNESS_TOLERANCE.thick), preference?.(goal, set, point) ?? -excesses[i]];
      if (best < 0 || rank[0] > highest[0] || (rank[0] === highest[0] && rank[1] > highest[1]))
        [best, highest] = [set, rank];
    }
    if (best >= 0) return { set: best };
    const { map } = goal;
    const meets = (set: number): boolean =>
      !this.linear(cell.with(...goal.sets[set].rows.map((row) => (map ? combine(row, map) : row))), false);
    const nearest = [...untried.keys()].sort((first, second) => excesses[first] - excesses[second] || 0);
    const set = nearest.map((i) => untried[i]).find(meets);
    return set === undefined ? null : { set };
  }

  /** The LP must be on the cell. */
  private quadratic(cell: Cell, quadratics: readonly LocalQuadratic[]): Combination | null {
    const { lp } = this;
    const last = quadratics.length - 1;
    const convex = convexCombination(lp, quadratics[last], last);
    if (convex && showsEmpty(cell, convex)) return convex;
    this.momentLps[lp.size] ??= new MomentLp(lp.size);
    const moments = this.momentLps[lp.size];
    const noise = quadratics.reduce((most, own) => Math.max(most, own.noise), 0);
    for (const goal of [CLEAR + 4 * noise, Infinity]) {
      moments.solve(
        lp,
        quadratics,
        goal,
        this.extremes.slice(-2 * lp.size).filter(({ length }) => length === lp.size),
      );
      this.workLimit.spend(moments.work);
      moments.work = 0;
      const found = moments.value > 0 ? moments.combination(lp, quadratics) : null;
      if (found && showsEmpty(cell, found)) return found;
      if (!(moments.value > goal)) break;
    }
    return null;
  }

  /**
   * A plane along which the moments are least those of a point; or else, and now and then, one across an axis, which
   * shrinks the box. It passes near their mean, but leaves no sliver.
   */
  private splitOf(quadratics: readonly LocalQuadratic[], isConverged: boolean, splits: number): number[] {
    const { lp } = this;
    const moments = this.momentLps[lp.size];
    const widest = moments.widestPlane(quadratics);
    const weights = range(lp.size).map((j) => weightOf(quadratics, j, lp.size));
    const along = weights.indexOf(Math.max(...weights));
    const isAcrossAxis =
      !isConverged || !(widest.variance > POINT_VARIANCE) || moments.value > -SMALL_GAP || splits % SPLITS_A_ZOOM === 0;
    const plane = unscaled(
      isAcrossAxis ? [...weights.map((_, j) => Number(j === along)), -moments.mean[along]] : widest.row,
      lp,
      1,
    );
    const [low, high] = [-1, 1].map((sign) => {
      lp.maximize(exact(plane), sign);
      return rowAt(exact(plane), lp.solution);
    });
    const width = high - low;
    // A mean that is all but a point is kept off the plane, so that a small box comes to hold it.
    const wanted = !isConverged ? low + width / 2 : isAcrossAxis ? Math.sign(low + high) * ZOOM * width : 0;
    const at = Math.min(Math.max(wanted, low + ZOOM * width), high - ZOOM * width);
    return plane.with(-1, plane[lp.size] - at);
  }

  private quadraticStep(cell: Cell): Step | null {
    const { lp } = this;
    lp.load(cell);
    const quadratics = cell.quadratics.map((M) => localQuadratic(M, lp));
    const found = this.quadratic(cell, quadratics) ?? this.linear(cell, true);
    if (found) return found;
    const { mean } = this.momentLps[lp.size];
    const excess = lp.excessAt(mean);
    const probe = excess < WITNESS_TOLERANCE.gain ? mean : lp.point;
    const point = lp.centre.map((middle, j) => middle + lp.half[j] * probe[j]);
    const holds = quadratics.every((own) => valueAt(own, probe, lp.size) < -own.noise);
    const isTiny = lp.half.every((half, j) => !(half > CLEAR * Math.abs(lp.centre[j])));
    const splits = (this.splits.get(cell.quadratics) ?? 0) + 1;
    this.splits.set(cell.quadratics, splits);
    const cases = this.givingUp(cell, point, holds && lp.point[lp.size] < -lp.uncertainty);
    if (cases || holds || isTiny || splits > MAX_SPLITS) return cases ?? this.anyCases(cell);
    return { split: this.splitOf(quadratics, excess < WITNESS_TOLERANCE.thick, splits) };
  }
}

/** A strict row and one that is exactly its opposite leave nothing, and no room for a multiplier's rounding. */
function opposedRows(cell: Cell): Combination | null {
  for (const [i, { mid, isStrict }] of cell.rows.entries()) {
    if (!isStrict) continue;
    if (showsEmpty(cell, { rows: [i, 1] })) return { rows: [i, 1] };
    const lead = mid.findIndex((entry) => entry !== 0);
    for (const [k, { mid: other }] of cell.rows.entries()) {
      if (!(mid[lead] * other[lead] < 0)) continue;
      const [first, second] = other[lead] === -mid[lead] ? [1, 1] : [Math.abs(other[lead]), Math.abs(mid[lead])];
      const isOpposite = mid.every((entry, j) => j === mid.length - 1 || first * entry === -second * other[j]);
      if (isOpposite && showsEmpty(cell, { rows: [i, first, k, second] })) return { rows: [i, first, k, second] };
    }
  }
  return null;
}
