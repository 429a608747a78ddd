// What the explicit methods know of an optimum: its regions' vertices, its domain, and which gains are the same.

import { type Controller, prepare } from "@polylaw/controller";
import { cubeRows, pack, setOfRows, type WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import type { Gain, GainRegion } from "@polylaw/laws/internal";
import {
  dot,
  groupNearRows,
  type Inequalities,
  largest,
  type Matrix,
  norm,
  REDUCTION_TOLERANCE,
  range,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { NormalisedLaw } from "@polylaw/verify/internal";
import { withUnitNormal } from "../approximate/polytopes.js";
import { leastBy } from "../vectors.js";
import { cover } from "./cover.js";
import { eachRemainder, keepsTo, type Shape, shapeOf } from "./shape.js";

export interface RegionShape extends Shape {
  /** An index into the optimum's regions. */
  readonly region: number;
}

/** Regions with one gain for some inputs. */
export interface Group {
  readonly members: readonly RegionShape[];
  /** The region whose gain stands for all. */
  readonly leader: number;
  /** Whether each of those inputs is at one of its bounds. */
  readonly isSaturated: boolean;
}

export class RegionGeometry {
  readonly law: NormalisedLaw;
  readonly regions: readonly RegionShape[];
  /** For each input and region, a number that is the same for equal rows of the gain. */
  readonly classes: readonly Int32Array[];
  /** For each input and region, 1 or -1 if it is constant at its greatest or least value. */
  readonly sides: readonly Vector[];
  readonly min: (number | null)[] = [];
  readonly max: (number | null)[] = [];
  /** The rows of a polytope around the regions. */
  readonly hull: Matrix;
  private readonly knownGroups = new Map<string, readonly Group[]>();
  private knownHoles: readonly Shape[] | undefined;
  private knownDomain: readonly Shape[] | undefined;

  constructor(optimum: Controller, effort: WorkLimit) {
    const law = new NormalisedLaw(optimum, effort);
    const width = law.frame.centre.length + 1;
    this.law = law;
    this.regions = law.atlas.sets.flatMap(({ rows }, region) => {
      const shape = shapeOf(law, rows);
      return shape ? { ...shape, region } : [];
    });
    const entriesOf = (input: number): Vector => law.gains.flatMap((gain) => gain[input]);
    this.classes = law.units.map((_, i) => groupNearRows(entriesOf(i), width, REDUCTION_TOLERANCE.sameGain / width));
    this.sides = law.units.map((_, i) => this.findSides(i));
    const box = cubeRows(law.frame.centre.length);
    this.hull = optimum.feasibleSet ? law.packed(optimum.feasibleSet).rows : [...box, ...this.envelopeOf(this.regions)];
    if (optimum.feasibleSet) this.knownHoles = [];
  }

  private findSides(input: number): Vector {
    const { law, regions } = this;
    const prepared = prepare(law.optimum);
    const [own, limits] = [prepared.law.regions, prepared.limits];
    const sides = law.gains.map(() => 0);
    for (const sign of [-1, 1]) {
      const heightOf = ({ region, vertices }: RegionShape): number =>
        Math.max(...vertices.map((point) => sign * dot(law.gains[region][input], point)));
      const highest = regions.reduce((most, region) => Math.max(most, heightOf(region)), -Infinity);
      const isFlat = (row: Vector): boolean =>
        largest(row.slice(0, -1)) <= REDUCTION_TOLERANCE.sameGain && sign * row[row.length - 1] >= highest - 1e-6;
      const flat = law.gains.findIndex((gain) => isFlat(gain[input]));
      const value = flat < 0 ? null : own[flat].g[input] + dot(own[flat].F[input], law.frame.centre);
      // A plateau just short of the highest value is no bound, unless it is the problem's own.
      const isBound =
        value === (sign > 0 ? limits.max : limits.min)[input] ||
        (value !== null && (sign * value) / law.units[input] >= highest - REDUCTION_TOLERANCE.sameGain);
      (sign > 0 ? this.max : this.min)[input] = isBound ? value : null;
      for (const k of isBound ? sides.keys() : [])
        if (this.classes[input][k] === this.classes[input][flat]) sides[k] = sign;
    }
    return sides;
  }

  /** The rows of some shapes that all of them keep to. */
  envelopeOf(shapes: readonly Shape[]): Matrix {
    const rows = shapes.flatMap((shape) => shape.rows);
    const distinct = [...new Set(groupNearRows(rows.flat(), rows[0].length, TOLERANCE.sameRow))].map((i) => rows[i]);
    this.law.space.charge(100 * distinct.length);
    return distinct.filter((row) => shapes.every((shape) => keepsTo(shape, row)));
  }

  /** What the hull holds besides the regions. */
  get holes(): readonly Shape[] {
    if (!this.knownHoles) {
      const parts: Matrix[] = [];
      eachRemainder(this.law, this.hull, this.regions, (rows) => parts.push(rows) < 0);
      this.knownHoles = parts.flatMap((rows) => shapeOf(this.law, rows) ?? []);
    }
    return this.knownHoles;
  }

  /** Few polytopes whose union is the domain. */
  get domain(): readonly Shape[] {
    const { law, regions, hull, holes } = this;
    const members = holes.length > 0 ? regions : regions.slice(0, 1);
    this.knownDomain ??= cover(law, { members, obstacles: holes, bounds: hull });
    return this.knownDomain;
  }

  /** All the inputs together; and, if there are several, each alone. */
  get blockings(): number[][][] {
    const all = range(this.law.units.length);
    return all.length > 1 ? [all.map((input) => [input]), [all]] : [[all]];
  }

  groupsFor(inputs: Vector): readonly Group[] {
    const groups = this.knownGroups.get(`${inputs}`) ?? this.findGroups(inputs);
    this.knownGroups.set(`${inputs}`, groups);
    return groups;
  }

  private findGroups(inputs: Vector): Group[] {
    const groups = new Map<string, RegionShape[]>();
    for (const shape of this.regions) {
      const key = `${inputs.map((i) => this.classes[i][shape.region])}`;
      (groups.get(key) ?? groups.set(key, []).get(key))?.push(shape);
    }
    const { origin } = this.law;
    return [...groups.values()].map((members) => {
      const { region: leader } = leastBy(members, ({ rows }) => worstExcess(rows, origin));
      return { members, leader, isSaturated: inputs.every((i) => this.sides[i][leader] !== 0) };
    });
  }

  /** The bytes of the unsaturated gains, with some more rows for each. */
  gainBytes(blocking: readonly Vector[], extraRows = 0): number {
    const rowsOf = (inputs: Vector): number =>
      this.groupsFor(inputs).filter(({ isSaturated }) => !isSaturated).length * (inputs.length + extraRows);
    return 8 * this.law.origin.length * blocking.reduce((sum, inputs) => sum + rowsOf(inputs), 0);
  }

  /** The parts of some regions in which a region's gain, once clipped, is wrong. */
  conflictsWith(leader: number, inputs: Vector, among: readonly RegionShape[] = this.regions): RegionShape[] {
    const { law, classes, sides } = this;
    law.space.charge(30 * among.length);
    const conflicts: RegionShape[] = [];
    for (const shape of among) {
      const { region, rows, vertices } = shape;
      const parts: RegionShape[] = [];
      const isWrongEverywhere = inputs.some((i) => {
        if (classes[i][region] === classes[i][leader]) return false;
        if (sides[i][region] === 0) return true;
        const [own, other, side] = [law.gains[leader][i], law.gains[region][i], sides[i][region]];
        const excess = own.map((entry, j) => side * (entry - other[j]) + 0);
        let short = 0;
        for (let k = 0; k < vertices.length; k++) if (dot(excess, vertices[k]) < -REDUCTION_TOLERANCE.sameGain) short++;
        if (short > 0 && short < vertices.length) parts.push({ ...shape, ...pack([...rows, withUnitNormal(excess)]) });
        return short === vertices.length;
      });
      if (isWrongEverywhere) conflicts.push(shape);
      else conflicts.push(...parts);
    }
    return conflicts;
  }

  gainOf(region: number, inputs: Vector): Gain {
    const { F, g } = this.law.optimum.law.regions[region];
    return { F: inputs.map((i) => F[i]), g: inputs.map((i) => g[i]) };
  }

  inUnits(rows: Matrix): Inequalities {
    const { A, b } = setOfRows(rows, this.law.frame);
    return { A: A.map((a) => scaled(a, 1 / norm(a))), b: b.map((bound, i) => bound / norm(A[i]) + 0) };
  }

  regionOf(rows: Matrix, leader: number, inputs: Vector): GainRegion {
    return { ...this.inUnits(rows), ...this.gainOf(leader, inputs) };
  }

  /** What a law in blocks keeps besides them. */
  get surroundings(): { domain: Inequalities[]; min: (number | null)[]; max: (number | null)[] } {
    return { domain: this.domain.map(({ rows }) => this.inUnits(rows)), min: this.min, max: this.max };
  }
}
