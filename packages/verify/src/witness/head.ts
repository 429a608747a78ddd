// The head of a witness on a bounded region: the sets that the checker is to work with.
import { type Box, type Group, sizesOf } from "@polylaw/checker/internal";
import type { Certificate } from "@polylaw/controller/internal";
import {
  addScaled,
  dotSize,
  filled,
  type Inequalities,
  largest,
  range,
  scaled,
  seededRandom,
  type Vector,
  type Watch,
  WITNESS_TOLERANCE,
} from "@polylaw/numerics/internal";
import { CellLp } from "./cell-lp.js";
import type { Part } from "./facet-margins.js";
import { type IndexTree, indexTreeOf } from "./index-tree.js";
import type { Margins } from "./margins.js";
import type { Module } from "./module.js";
import { centredBox, cleaned, holds, padded, type Shape, shapeOf } from "./shapes.js";

const SAMPLES = 200;

export function setsOf(certificate: Certificate): readonly Inequalities[] {
  if (certificate.claim === "stays") return certificate.region;
  return certificate.function.kind === "pieces" ? certificate.function.pieces : [{ A: [], b: [] }];
}

export interface Given {
  readonly certificate: Certificate;
  /** The sizes of the states in the domain. */
  readonly sizes: Vector;
  /** A polytope that the certificate's sets may fill. */
  readonly hull?: Inequalities;
  readonly constraints: number;
  /** For each entry of the state, whether the loop holds it, as it does a reference. */
  readonly isHeld: readonly boolean[];
  readonly module?: Module;
}

export class BoundedHead {
  /** The sizes of the states in the region. */
  readonly sizes: Vector;
  /** Whether the region is one polytope around the certificate's sets, and not each of them. */
  readonly isHull: boolean;
  margins: Margins;
  /** The least margin of a piece of V, as a share of a row's terms. */
  pieceMargin: number = WITNESS_TOLERANCE.pieceMargin;
  /** The core's size, as a share of the region's. */
  core: number;
  /** No piece that is away from the origin comes within this share of it. */
  private readonly clearance: number;
  private readonly sets: readonly Inequalities[];
  private readonly shapes: readonly Shape[];
  parts: readonly { readonly set: Inequalities; readonly box: Box }[];

  constructor(private readonly given: Given) {
    const { certificate, hull, constraints, module, isHeld } = given;
    const [lp, around] = [new CellLp(), centredBox(scaled(given.sizes, 4))];
    const origin = scaled(given.sizes, 0);
    const nothing = { box: { min: origin, max: origin }, centre: origin, ends: [] };
    this.sets = setsOf(certificate);
    this.shapes = this.sets.map((set) => {
      const rough = shapeOf(set, around, lp) ?? nothing;
      // A set that is far smaller than the domain is measured again, at its own scale.
      const sizes = sizesOf(rough.box).map((size, j) => 2 * size + 1e-12 * given.sizes[j]);
      return (sizes.some((size, j) => size < 1e-4 * given.sizes[j]) && shapeOf(set, centredBox(sizes), lp)) || rough;
    });
    this.sizes = origin.map(
      (_, j) => this.shapes.reduce((most, { box }) => Math.max(most, box.max[j], -box.min[j]), 0) || given.sizes[j],
    );
    const outline = hull && this.sets.length > 1 && shapeOf(hull, around, lp);
    this.isHull = !!outline && this.fills(hull, outline);
    this.parts =
      this.isHull && hull && outline
        ? [{ set: cleaned(hull, this.sizes, isHeld), box: outline.box }]
        : this.sets.map((set, k) => ({ set: cleaned(set, this.sizes, isHeld), box: this.shapes[k].box }));
    this.margins = {
      // Parts that overlap a little leave no gap where three of them meet. A hull's slanted facet meets the sets' corners only to rounding.
      region: this.parts.map(({ set }) =>
        set.A.map((row) => {
          const isWidened = this.isHull ? row.filter(Boolean).length > 1 : this.parts.length > 1;
          return module && isWidened && !row.every((entry, j) => entry === 0 || isHeld[j])
            ? (this.isHull ? 1 : 4) * WITNESS_TOLERANCE.margin * dotSize(row, this.sizes)
            : 0;
        }),
      ),
      excesses: range(constraints).map(() => 0),
      scores: (module?.tables ?? []).map(({ score, sets }) => filled(sets.length, score)),
    };
    // For each row, how far the origin is beyond it.
    const distances = this.sets.map(({ A, b }) =>
      A.map((row, i) => -b[i] / (dotSize(row, this.sizes) || Number.MIN_VALUE)),
    );
    const away = distances.map((own) => Math.max(...own)).filter((most) => most > WITNESS_TOLERANCE.pieceMargin);
    this.clearance = away.reduce((least, distance) => Math.min(least, distance), 1);
    this.core = this.clearance / 8;
  }

  /** Whether a state is in one of the certificate's sets, or all but. */
  isStated(point: Vector): boolean {
    const slack = (row: Vector): number => WITNESS_TOLERANCE.widest * dotSize(row, this.sizes);
    return this.sets.some((set) => holds(set, point, slack));
  }

  /** Whether some points spread over a polytope are all in the certificate's sets. */
  private fills(hull: Inequalities, { centre }: Shape): boolean {
    const random = seededRandom(1);
    return range(SAMPLES).every(() => {
      const direction = this.sizes.map((size) => size * (2 * random() - 1));
      const reach = hull.A.reduce((least, row, i) => {
        const [slope, room] = [direction, centre].map((own) => row.reduce((sum, entry, j) => sum + entry * own[j], 0));
        return slope > 0 ? Math.min(least, (hull.b[i] - room) / slope) : least;
      }, Infinity);
      return this.isStated(addScaled(centre, reach, direction));
    });
  }

  /** For each axis, a point well inside a set that reaches far along it. */
  private points(): { set: number; state: Vector }[] {
    const inner = this.shapes.flatMap(({ centre, ends }, set) =>
      ends.map((end) => ({ set, state: scaled(addScaled(centre, 3, end), 1 / 4) })),
    );
    const isInside = ({ set, state }: (typeof inner)[number]): boolean =>
      holds(this.sets[set], state, (row) => -WITNESS_TOLERANCE.pieceMargin * dotSize(row, this.sizes));
    return this.sizes.flatMap((_, j) => {
      let best: (typeof inner)[number] | undefined;
      for (const own of inner) if (Math.abs(own.state[j]) > Math.abs(best?.state[j] ?? 0) && isInside(own)) best = own;
      return best ?? [];
    });
  }

  private index: IndexTree = null;

  async buildIndex(watch: Watch): Promise<void> {
    const centres = this.shapes.map(({ centre }) => centre);
    if (this.given.certificate.claim !== "stays")
      this.index ??= await indexTreeOf(this.sets, centres, this.sizes, watch);
  }

  private knownPoints: ReturnType<BoundedHead["points"]> | undefined;

  /** Divides the hull into parts, each with its own margins. */
  divide(hull: BoundedHead["parts"][number], parts: readonly Part[]): void {
    const { A, b } = hull.set;
    this.parts = parts.map(({ planes }) => {
      const set = {
        A: [...planes.map((plane) => plane.slice(0, -1)), ...A],
        b: [...planes.map((plane) => -plane[plane.length - 1]), ...b],
      };
      return { set, box: shapeOf(set, padded(hull.box, this.sizes))?.box ?? hull.box };
    });
    this.margins = {
      ...this.margins,
      region: parts.map(({ planes, least: margins }) => [...filled(planes.length), ...margins.slice(0, b.length)]),
      excesses: this.margins.excesses.map((_, i) => Math.max(...parts.map(({ least }) => least[b.length + i]))),
    };
  }

  /** How far outside its domain the module may take a state, in normalised coordinates. */
  get slack(): number {
    return this.given.module?.slack ?? 0;
  }

  /** The widest margin of the region, as a share of a row's slope across it. */
  get widest(): number {
    let most = 0;
    for (const [k, { set }] of this.parts.entries())
      for (const [i, row] of set.A.entries())
        most = Math.max(most, this.margins.region[k][i] / (dotSize(row, this.sizes) || 1));
    return most;
  }

  get head(): Group {
    const { sizes, margins, given } = this;
    const { module, certificate } = given;
    const pads = scaled(sizes, WITNESS_TOLERANCE.pad);
    const score = (module?.tables ?? []).reduce(
      (most, { floors }, k) => Math.max(most, floors ? largest(margins.scores[k]) - floors[floors.length - 1] : 0),
      0,
    );
    const share = this.pieceMargin + 4 * this.widest + Math.min(4 * score, WITNESS_TOLERANCE.widest / 4);
    const central = centredBox(scaled(sizes, this.clearance));
    const pieces = this.sets.map(({ A, b }, k) => {
      const box = padded(this.shapes[k].box, scaled(pads, 2));
      // A row through the origin is no facet of the hull, and a wide margin would swamp a small core.
      const isInner = (i: number): boolean =>
        this.isHull && b[i] === 0 && given.hull?.b.every((bound) => bound > 0) === true;
      const own = A.map((row, i) => (isInner(i) ? this.pieceMargin : share) * dotSize(row, sizes));
      if (certificate.claim !== "converges" || b.some((bound, i) => bound + own[i] < 0))
        return { ...box, margins: own };
      const [min, max] = [
        box.min.map((low, j) => Math.min(low, central.min[j])),
        box.max.map((high, j) => Math.max(high, central.max[j])),
      ];
      return { min, max, margins: own };
    });
    this.knownPoints ??= this.points();
    return {
      points: this.knownPoints,
      region: this.parts.map(({ set: { A, b }, box }, k) => ({
        A,
        b: addScaled(b, 1, margins.region[k]),
        ...padded(box, pads),
      })),
      excesses: margins.excesses,
      pieces,
      index: this.index,
      ...(certificate.claim === "converges" && { core: scaled(sizes, this.core) }),
      ...(module && {
        module: {
          ...module,
          tables: module.tables.map(({ score: _, mostScore, ...table }, k) => ({
            ...table,
            scores: margins.scores[k].map((own) => Math.min(own, mostScore)),
          })),
        },
      }),
    };
  }
}
