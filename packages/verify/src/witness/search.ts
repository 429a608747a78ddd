// Finds the head of a witness for one claim, and has the checker check that claim.
import {
  type Claim,
  checkClaim,
  claimOf,
  FAULTS,
  GivenUp,
  type Goal,
  type Group,
  identity,
  type Obligations,
  type Plant,
  type Prover,
  plantOf,
  type Rules,
  Unproven,
} from "@polylaw/checker/internal";
import type { Certificate } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { dotSize, filled, largest, range, scaled, type Vector, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import { ContactSearch } from "./contacts.js";
import { FacetMargins } from "./facet-margins.js";
import { Finder } from "./finder.js";
import { BoundedHead, type Given, setsOf } from "./head.js";
import { MarginSearch } from "./margins.js";
import { isSameRow } from "./points.js";
import type { Rejected } from "./rejected.js";
import { centredBox, shapeOf } from "./shapes.js";
import { heightOf } from "./violation.js";

const MAX_SWEEPS = 40;
const MAX_ROUNDS = 7;
/** The obligations whose failures a margin can mend. */
const [REGION, INVARIANCE, DOMAIN] = ["the certificate's region", "invariance", "the law's domain"];

/** The checker accepted the claim, with this head. */
export interface Accepted {
  readonly claim: Claim;
  readonly head: Group;
}

/** A box around the disturbances, which holds zero in its interior; and one of them. */
function disturbanceBoxOf({ disturbances, disturbance }: Plant): Group {
  const set = {
    A: disturbance.map(({ mid }) => mid.slice(0, -1)),
    b: disturbance.map(({ mid }) => -mid[mid.length - 1]),
  };
  let [sizes, some]: Vector[] = [filled(disturbances, 1e15), []];
  for (let pass = 0; pass < 3 && disturbances > 0; pass++) {
    const shape = shapeOf(set, centredBox(sizes));
    const { min, max } = shape?.box ?? centredBox(sizes);
    some = shape?.centre ?? sizes;
    sizes = sizes.map((size, j) => 2 * Math.max(max[j], -min[j]) + 1e-12 * size);
  }
  return {
    disturbance: centredBox(sizes),
    someDisturbance: set.b.every((bound) => bound >= 0) ? filled(disturbances) : some,
  };
}

export class WitnessSearch {
  readonly finder: Finder;
  private readonly plant: Plant;
  private readonly disturbance: Group;

  constructor(
    private readonly file: Group,
    private readonly certificate: Certificate,
    private readonly isRounded: boolean,
    private readonly workLimit: WorkLimit,
  ) {
    const V = certificate.claim === "stays" ? undefined : certificate.function;
    // V is the largest of the pieces that hold a state, so the highest is the best bound on it.
    const height = ({ fault }: Goal, set: number, point: Vector): number | undefined => {
      if (fault !== FAULTS.undefined || V?.kind !== "pieces") return undefined;
      return heightOf(V.pieces[set], point.slice(0, this.plant.states));
    };
    this.finder = new Finder(workLimit, height);
    this.plant = plantOf(file);
    this.disturbance = disturbanceBoxOf(this.plant);
  }

  /** Runs the checker. The prover is the finder, or stands before it. */
  async check(head: Group, prover: Prover = this.finder): Promise<Claim> {
    this.finder.isThorough = true;
    const steps = checkClaim(this.file, head, this.isRounded, prover);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      await this.workLimit.watch.pause({ ...step.value, stage: `checking ${step.value.stage}` });
    }
  }

  private async attempt(work: () => Promise<Accepted | Rejected>): Promise<Accepted | Rejected> {
    this.finder.obstacle = { point: [], isCertain: false };
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Unproven)) throw error;
      return { fault: error.message, ...(error instanceof GivenUp && this.finder.obstacle) };
    }
  }

  /** On the whole space, in a box of at least these sizes. It is enlarged until it holds the level sets. */
  async global(scale: Vector): Promise<Accepted | Rejected> {
    const { certificate, disturbance } = this;
    const hasHeight = certificate.claim !== "stays" && (certificate.bound ?? certificate.level) !== undefined;
    let found: Accepted | Rejected = { fault: FAULTS.positive };
    for (
      let tries = 0, core = scale;
      tries < (hasHeight ? 40 : 1) && "fault" in found;
      tries++, core = scaled(core, 4)
    ) {
      const pieces = setsOf(certificate).map(({ A }) => ({
        ...centredBox(scaled(core, 2 ** 40)),
        margins: A.map((row) =>
          Math.min(
            WITNESS_TOLERANCE.pieceMargin * dotSize(row, core),
            WITNESS_TOLERANCE.widest * Math.min(...core) * largest(row),
          ),
        ),
      }));
      const head = { ...disturbance, core, pieces };
      found = await this.attempt(async () => ({ claim: await this.check(head), head }));
      const isNearIn =
        found !== undefined &&
        "fault" in found &&
        (found.fault === FAULTS.positive ||
          (found.fault === FAULTS.decrease && tries < 12 && this.plant.disturbances > 0));
      if (!isNearIn) break;
    }
    return found;
  }

  private obligationsOf(own: BoundedHead): readonly Obligations[] {
    for (;;) {
      try {
        return claimOf(this.file, { ...this.disturbance, ...own.head }, this.isRounded).obligations;
      } catch (error) {
        if (!(error instanceof Unproven && error.message === FAULTS.origin && own.core > WITNESS_TOLERANCE.leastCore))
          throw error;
        own.core /= own.core > 1e-6 ? 4 : 64;
      }
    }
  }

  private async sweep(rules: Rules, { count, check }: Obligations, items: Vector = range(count)): Promise<void> {
    this.finder.isThorough = false;
    for (const [done, item] of items.entries()) {
      check(rules, item);
      await this.workLimit.watch.pause({ stage: "finding margins", done, total: items.length });
    }
  }

  /** The size of each constraint's bound. */
  private boundsAt(sizes: Vector): Vector {
    return this.plant.constraints.map(({ row: { mid } }) => Math.abs(mid[mid.length - 1]) || dotSize(sizes, mid) || 1);
  }

  /** Widens the margins until no item of some obligations needs more. Those that needed none at first are left out. */
  private async settle(own: BoundedHead, names: readonly string[], sweeps: number): Promise<Rejected | undefined> {
    let [tight, widest]: [Vector[] | undefined, MarginSearch["widest"]] = [undefined, undefined];
    for (let sweep = 0; sweep < sweeps && !(own.widest > 4 * WITNESS_TOLERANCE.facetMargin); sweep++) {
      const lists = this.obligationsOf(own).filter(({ name }) => names.includes(name));
      const search = new MarginSearch(this.finder, own.margins, own.sizes, this.boundsAt(own.sizes), own.slack);
      search.spare = 2 ** Math.max(0, sweep / 2 - 2);
      const failed: number[][] = lists.map(() => []);
      for (const [k, list] of lists.entries())
        for (const item of tight?.[k] ?? range(list.count)) {
          const before = search.failures;
          await this.sweep(search, list, [item]);
          if (search.failures > before) failed[k].push(item);
        }
      own.margins = search.wanted;
      if (search.failures === 0) return undefined;
      widest = search.widest ?? widest;
      tight ??= failed;
    }
    return { fault: FAULTS.stay, point: widest?.state, isUnsettled: true };
  }

  /** For a region that is one polytope. */
  private async settleFacets(own: BoundedHead): Promise<Rejected | undefined> {
    const [[hull], [least]] = [own.parts, own.margins.region];
    const bounds = this.boundsAt(own.sizes);
    const scales = [...hull.set.A.map((row, i) => dotSize(row, own.sizes) + Math.abs(hull.set.b[i])), ...bounds];
    const search = new ContactSearch(this.finder, own.sizes, scales);
    own.margins = { ...own.margins, region: [scaled(least, 0)] };
    for (const list of this.obligationsOf(own)) if (list.name === INVARIANCE) await this.sweep(search, list);
    const margins = new FacetMargins(search, [...least, ...scaled(bounds, 0)]);
    const rejected = margins.settle();
    if (!rejected) own.divide(hull, margins.root.leaves);
    return rejected;
  }

  async bounded(given: Omit<Given, "certificate" | "constraints" | "isHeld">): Promise<Accepted | Rejected> {
    const { certificate } = this;
    const { modes, constraints } = this.plant;
    const isHeld = given.sizes.map((_, j) =>
      modes.every(({ next }) => isSameRow(next[j], identity(next[j].mid.length)[j])),
    );
    const own = new BoundedHead({ ...given, certificate, constraints: constraints.length, isHeld });
    const isConvex = own.parts.length === 1 && (certificate.claim === "stays" || certificate.bound === undefined);
    const first = async (): Promise<Rejected | undefined> => {
      await this.settle(own, [REGION, DOMAIN], 1);
      if (!isConvex) return all();
      const rejected = await this.settleFacets(own);
      return rejected ?? (own.widest > 0 ? this.settle(own, [DOMAIN], MAX_ROUNDS) : undefined);
    };
    const all = (): Promise<Rejected | undefined> => this.settle(own, [REGION, INVARIANCE, DOMAIN], MAX_SWEEPS);
    let found: Accepted | Rejected = { fault: FAULTS.stay };
    /** What must be settled before the next check. */
    let pending = first as typeof all | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      found = await this.attempt(async () => {
        const rejected = await pending?.();
        if (rejected) return rejected;
        pending = undefined;
        await own.buildIndex(this.workLimit.watch);
        // This shrinks the core, which the margins seldom make necessary.
        if (round > 0) this.obligationsOf(own);
        const head = { ...this.disturbance, ...own.head };
        return { claim: await this.check(head), head };
      });
      if (!("fault" in found)) return found;
      const { fault, point } = found;
      if (fault === FAULTS.undefined && own.pieceMargin < WITNESS_TOLERANCE.widest / 64) own.pieceMargin *= 32;
      else if (!pending && !point && fault === FAULTS.origin && round === 0) continue;
      else if (pending || !point) break;
      else if (fault === FAULTS.origin && own.core > 1e-6) own.core /= 16;
      else if (fault === FAULTS.region && round === 0) pending = () => this.settle(own, [REGION], MAX_ROUNDS);
      else if ([FAULTS.stay, FAULTS.law, FAULTS.region, FAULTS.constraint].some((mended) => fault.startsWith(mended)))
        pending = all;
      else break;
    }
    return own.isHull && (found.fault === FAULTS.undefined || (found.point && !own.isStated(found.point)))
      ? this.bounded({ ...given, hull: undefined })
      : {
          ...found,
          sizes: own.sizes,
          core: own.core > WITNESS_TOLERANCE.leastCore ? scaled(own.sizes, own.core) : undefined,
        };
  }
}
