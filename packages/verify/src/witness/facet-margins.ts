// The margins that make one polytope inductive. Optimal runs ride its facets, and a state that is just past one facet
// has a successor that is some multiple as far past another. Where those multiples grow around a cycle of facets, the
// polytope is divided, so that the later states of a run can have wider margins than the earlier ones.
import { combine, exact, FAULTS, negated, type Row, upperBound, widened } from "@polylaw/checker/internal";
import { entrywise, filled, type Matrix, range, type Vector, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import { boundAt, type Contact, type ContactSearch } from "./contacts.js";
import { brokenAt, imageOf } from "./points.js";
import type { Rejected } from "./rejected.js";
import { separatorOf } from "./separator.js";

const MAX_PARTS = 64;
const MAX_SWEEPS = 40;

/** A part of the polytope, which may be divided further. */
export class Part {
  halves: readonly Part[] = [];
  /** For each facet and constraint, the least and the greatest margin of the undivided parts within it. */
  least: number[] = [];
  greatest: number[] = [];
  /** For an undivided part, its facets with their margins, and why each is as wide as it is. */
  rows: Row[] = [];
  causes: (Cause | undefined)[] = [];
  /** The last sweep that raised each margin, and how many times its room it was given to spare. */
  raisedIn: number[] = [];
  spare: number[] = [];

  /** `planes` are over [x, 1]. */
  constructor(
    readonly planes: Matrix = [],
    readonly parent?: Part,
  ) {}

  get leaves(): Part[] {
    return this.halves.length === 0 ? [this] : this.halves.flatMap((half) => half.leaves);
  }

  reset(margins: Vector, rows: readonly Row[]): void {
    [this.least, this.greatest, this.rows, this.causes] = [[...margins], [...margins], [...rows], []];
    this.spare = [];
    for (const half of this.halves) half.reset(margins, rows);
  }

  raise(target: number, margin: number): void {
    const { halves } = this;
    this.least[target] = halves.length === 0 ? margin : Math.min(...halves.map(({ least }) => least[target]));
    this.greatest[target] = Math.max(this.greatest[target], margin);
    this.parent?.raise(target, margin);
  }
}

/** A contact, between the states of one part and the successors in another. */
interface Link extends Contact {
  readonly from: Part;
  readonly to: Part;
}

/** The link that raised a margin, and the facet of its own part whose margin did most to that. */
interface Cause {
  readonly link: Link;
  readonly facet: number | undefined;
  readonly most: number;
  /** Its part's facets, as they were. */
  readonly rows: readonly Row[];
  readonly state: Vector;
}

export class FacetMargins {
  readonly root = new Part();
  private links: Link[];
  private sweeps = 0;
  private escape: Rejected | undefined;

  /** `floors` has the least margin of each facet and constraint. */
  constructor(
    private readonly search: ContactSearch,
    private readonly floors: Vector,
  ) {
    this.links = search.contacts.map((contact) => ({ ...contact, from: this.root, to: this.root }));
  }

  /** The link's shares in the halves of one of its parts. */
  private halved(link: Link, end: "from" | "to"): Link[] {
    const { cell, map } = link;
    const { halves } = link[end];
    const states = this.search.sizes.length;
    const plane = exact(
      (halves[0].planes.at(-1) as Vector).toSpliced(states, 0, ...filled(cell.box.min.length - states)),
    );
    const row = end === "to" && map ? combine(plane, map) : plane;
    const sides = [row, negated(row)];
    const only = sides.findIndex((side) => upperBound(side, cell.box) < 0);
    return only >= 0
      ? [{ ...link, [end]: halves[only] }]
      : sides.map((side, k) => ({ ...link, cell: cell.with(side), [end]: halves[k] }));
  }

  /** What a link becomes once its own LP is solved. If it needs a wider margin, it gets that. */
  private examined(link: Link): { links: Link[]; isPressing?: boolean } {
    const { search } = this;
    const { cell, target, room, from, to, fault } = link;
    const { most, bound } = search.measured(link, from.rows, from.least);
    const state = search.finder.lp.solution;
    if (!(most > -WITNESS_TOLERANCE.facetMargin * search.scales[target])) {
      const wide = search.measured(link);
      return { links: wide.most < -room ? [] : [{ ...link, bound: most === -Infinity ? wide.bound : bound }] };
    }
    const own = { ...link, bound };
    if (most <= to.least[target] - room / 2) return { links: [own] };
    const isSlight = bound.base < WITNESS_TOLERANCE.slightMargin * search.scales[target];
    const cases = isSlight ? -1 : brokenAt(cell.disjunctions, state);
    if (cases >= 0) return { links: cell.cases(cases).map((part) => ({ ...own, cell: part })), isPressing: false };

    if (bound.base > WITNESS_TOLERANCE.widest * search.scales[target])
      this.escape ??= { fault, point: state, isCertain: true };
    const pushes = range(bound.pairs.length / 2).map((k) => bound.pairs[2 * k + 1] * from.least[bound.pairs[2 * k]]);
    const facet = bound.pairs[2 * pushes.indexOf(Math.max(...pushes))];
    to.causes[target] = { link: own, facet, most, rows: [...from.rows], state };
    // What is added doubles with each sweep that needs it, so that a cycle whose multiples shrink soon settles.
    if (to.raisedIn[target] !== this.sweeps) to.spare[target] = 2 * (to.spare[target] ?? 0.5);
    to.raisedIn[target] = this.sweeps;
    const margin = Math.max(most, 0) + room * to.spare[target];
    for (const part of to.leaves) part.raise(target, margin);
    if (target in search.facets) to.rows[target] = widened(search.facets[target], margin);
    return { links: [own], isPressing: true };
  }

  /** One pass over some links. It gives those that raised a margin, and the others. */
  private sweep(links: Link[]): [pressing: Link[], others: Link[]] {
    const [open, pressing, others]: Link[][] = [links.reverse(), [], []];
    this.sweeps++;
    for (let link = open.pop(); link && !this.escape; link = open.pop()) {
      const { from, to, target, map } = link;
      if (boundAt(link.bound, from.greatest) <= to.least[target] - link.room / 2) others.push(link);
      else if (from.halves.length > 0) open.push(...this.halved(link, "from"));
      else if (map && to.halves.length > 0) open.push(...this.halved(link, "to"));
      else {
        const { links: own, isPressing } = this.examined(link);
        (isPressing === undefined ? others : isPressing ? pressing : open).push(...own);
      }
    }
    return [pressing, others];
  }

  /** The extreme states of a cause, at which its row is all but greatest. */
  private statesOf({ link: { cell, facets, row }, most, rows, state }: Cause): Matrix {
    const { lp } = this.search.finder;
    lp.load(cell.with(...facets.map((i) => rows[i]), negated(widened(row, 0.9 * most))));
    const axes = range(2 * this.search.sizes.length).map((k) =>
      exact(state.map((_, j) => (j === k >> 1 ? 1 - 2 * (k & 1) : 0))),
    );
    return [state, ...axes.flatMap((axis) => (lp.maximize(axis, 1, WITNESS_TOLERANCE.feasible) ? [lp.solution] : []))];
  }

  /** Follows the causes back from a link, and divides the part in which a run arrives furthest from where it leaves. */
  private divide({ to, target }: Link): Rejected | undefined {
    const { sizes } = this.search;
    const chain: Cause[] = [];
    let cause = to.causes[target];
    for (; cause && !chain.includes(cause); cause = cause.link.from.causes[cause.facet ?? -1]) chain.push(cause);
    const steps = cause ? [...chain.slice(chain.indexOf(cause)), cause] : chain;
    const inverse = sizes.map((size) => 1 / size);
    const [best] = steps
      .slice(1)
      .map((earlier, k) => {
        const arrivals = this.statesOf(earlier).map((state) => imageOf(earlier.link.map, state));
        const [leaves, arrives] = [this.statesOf(steps[k]), arrivals].map((own) =>
          own.map((z) => entrywise(inverse, z)),
        );
        return { part: steps[k].link.from, ...separatorOf(leaves, arrives) };
      })
      .sort((first, second) => second.gap - first.gap);
    if (!cause || !(best.gap > WITNESS_TOLERANCE.clear) || this.root.leaves.length === MAX_PARTS)
      return { fault: FAULTS.stay, point: (cause ?? chain[0]).state, isUnsettled: true };
    const { part, plane } = best;
    const halfAt = (sign: number): Part =>
      new Part([...part.planes, plane.map((entry, j) => sign * entry * (inverse[j] ?? 1))], part);
    part.halves = [halfAt(1), halfAt(-1)];
    return undefined;
  }

  /** Finds the margins, which are then in the root's leaves; or says why there are none. */
  settle(): Rejected | undefined {
    const { facets, scales } = this.search;
    const shareOf = ({ to, target }: Link): number => (target in facets ? to.least[target] / scales[target] : 0);
    for (;;) {
      this.root.reset(
        this.floors,
        facets.map((row, i) => widened(row, this.floors[i])),
      );
      let widest: Link | undefined;
      for (
        let sweep = 0;
        sweep < MAX_SWEEPS && !(widest && sweep > 2 && shareOf(widest) > WITNESS_TOLERANCE.facetMargin);
        sweep++
      ) {
        const [pressing, others] = this.sweep(this.links);
        if (this.escape || pressing.length === 0) return this.escape;
        // Those that raised a margin come first in the next sweep, the last of them foremost.
        this.links = [...pressing.reverse(), ...others];
        widest = pressing.reduce((most, link) => (shareOf(link) > shareOf(most) ? link : most));
      }
      const rejected = this.divide(widest as Link);
      if (rejected) return rejected;
    }
  }
}
