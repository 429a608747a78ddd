// An explicit law equals the optimum if each of its cells is covered by critical regions that have the cell's gain there,
// and if the two have one domain.

import { BoxIndex, loosened, pack } from "@polylaw/geometry/internal";
import { type Block, blocksOf, clipOf, domainOf, type GainRegion, kindOf, type Law } from "@polylaw/laws/internal";
import {
  addScaled,
  dot,
  filled,
  type Inequalities,
  largest,
  type Matrix,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import type { InputBounds } from "@polylaw/problem/internal";
import { type Fault, firstOf, unfit } from "../fault.js";
import type { NormalisedLaw } from "./normalised-law.js";
import { UpperEnvelope } from "./upper-envelope.js";

export const DIFFERS = "the reduced law is not the optimum";
export const NARROWER = "the reduced law gives no input where the optimum does";
export const WIDER = "the reduced law gives an input outside the optimum's domain";

/** The sets that come before a cell, and take their states from it. They follow the critical regions in the box index. */
interface Precedence {
  readonly boxIndex: BoxIndex;
  readonly count: number;
}

class Comparison {
  private readonly law: NormalisedLaw;
  private readonly inputs: Vector;
  /** Each bound as a constant row, with the gain's row that it clips. */
  private readonly bounds: readonly { readonly i: number; readonly sign: number; readonly bound: Vector }[];

  constructor(law: NormalisedLaw, inputs: Vector, { min, max }: Omit<InputBounds, "fallback">) {
    const zero = filled(law.frame.centre.length);
    this.law = law;
    this.inputs = inputs;
    this.bounds = inputs.flatMap((input, i) =>
      [min[input], max[input]].flatMap((value, side) =>
        Number.isFinite(value) ? { i, sign: 2 * side - 1, bound: [...zero, value / law.units[input]] } : [],
      ),
    );
  }

  /** Compares a gain with the optimum on the space's polytope, which is split where the gain comes to be clipped. */
  check(gain: Matrix, earlier?: Precedence, from = 0): Fault | undefined {
    const { law, inputs, bounds } = this;
    const { space } = law;
    for (let k = from; k < bounds.length; k++) {
      const { i, sign, bound } = bounds[k];
      const excess = scaled(addScaled(gain[i], -1, bound), sign);
      if (!(largest(excess) < 1e300)) return unfit("a gain could overflow");
      if (space.broken(pack([excess]), space.whole, TOLERANCE.proof).length === 0) continue;
      return (
        space.on(pack([scaled(excess, -1)]), 0, () => this.check(gain.with(i, bound), earlier, k + 1)) ??
        space.on(pack([excess]), 0, () => this.check(gain, earlier, k + 1))
      );
    }
    const regions = law.gains.length;
    const accepts = (k: number): boolean =>
      k < regions ? law.agrees(gain, inputs, k) : k - regions < (earlier?.count ?? 0);
    const point = (earlier?.boxIndex ?? law.boxIndex).uncovered(space, space.whole, { accepts });
    if (!point) return undefined;
    const holder = law.gains[law.boxIndex.sets.indexOf(law.boxIndex.holder(point) as never)];
    const differs = (row: Vector, i: number): boolean =>
      !(Math.abs(dot(row, point) - dot(holder[inputs[i]], point)) <= TOLERANCE.sameLaw);
    return holder ? law.faultAt(point, DIFFERS, gain.some(differs)) : law.faultAt(point, WIDER);
  }

  checkRegion(region: GainRegion, earlier?: Precedence): Fault | undefined {
    const { law } = this;
    return law.space.on(law.packed(region), earlier ? law.reach : 0, () =>
      this.check(law.gainOf(region, this.inputs), earlier),
    );
  }
}

/** A critical region that some sets do not cover. */
function checkCovered(law: NormalisedLaw, sets: readonly Inequalities[]): Fault | undefined {
  const { space, boxIndex } = law;
  const cover = law.indexOf(sets);
  const point = firstOf(boxIndex.sets, (region) => space.on(region, 0, () => cover.uncovered(space)));
  return point && law.faultAt(point, NARROWER);
}

function checkClipped(law: NormalisedLaw, comparison: Comparison, block: Block): Fault | undefined {
  const [regions, separator] = [block.regions?.(law.frame) ?? [], block.separator ?? []];
  const { space, reach } = law;
  const own = law.indexOf([...regions, ...separator]);
  const gap = own.uncovered(space);
  if (gap) return law.faultAt(gap, NARROWER);
  // The evaluator gives a region twice the membership tolerance, and a part of the separator that tolerance.
  const loose = (rows: Matrix): Matrix => rows.map((row) => loosened(row, 0.9 * reach));
  const widened = own.sets.map((set, k) => (k < regions.length ? pack(loose(set.rows), law.origin.length) : set));
  const boxIndex = separator.length > 0 ? new BoxIndex([...law.boxIndex.sets, ...widened], space, reach) : law.boxIndex;
  return (
    firstOf(regions, (region) => comparison.checkRegion(region)) ??
    firstOf(separator.keys(), (k) => comparison.checkRegion(separator[k], { boxIndex, count: regions.length + k }))
  );
}

function checkLifted(law: NormalisedLaw, comparison: Comparison, { pieces = [], inputs }: Block): Fault | undefined {
  const envelope = new UpperEnvelope(law, pieces);
  if (!envelope.isFinite) return unfit("the lifting's heights could overflow");
  return firstOf(pieces.keys(), (k) => envelope.within(k, () => comparison.check(law.gainOf(pieces[k], inputs))));
}

export function checkExplicit(law: NormalisedLaw, reduced: Law, limits: InputBounds): Fault | undefined {
  const { space, units, frame } = law;
  const [blocks, domain] = [blocksOf(reduced, units.length), domainOf(reduced)];
  const checkTiles = (block: Block): Fault | undefined => {
    const comparison = new Comparison(law, block.inputs, { min: [], max: [] });
    return firstOf(block.regions?.(frame) ?? [], (region) => comparison.checkRegion(region));
  };
  const checkBlock = (block: Block): Fault | undefined =>
    (block.pieces ? checkLifted : checkClipped)(law, new Comparison(law, block.inputs, clipOf(reduced, limits)), block);
  return (
    checkCovered(law, domain) ??
    (kindOf(reduced).cover === "partition"
      ? firstOf(blocks, checkTiles)
      : firstOf(domain, (part) => space.on(law.packed(part), 0, () => firstOf(blocks, checkBlock))))
  );
}
