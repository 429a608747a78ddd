// The most by which an exported evaluator's input can differ from the optimum's, at any state of the domain.
// Rounding lets a gain be chosen a little outside its cell. So each cell is widened by as much, and its gain is compared
// with that of every critical region that it then meets. To this comes the rounding of the gain's own value.

import { type AnyController, settingOf } from "@polylaw/controller";
import { cubeRows, type Packed, type Polytope, pack, worstExcess } from "@polylaw/geometry/internal";
import {
  type Arithmetic,
  type Block,
  blocksOf,
  cannotHold,
  capped,
  clipOf,
  type Gain,
  type GainRegion,
  heightsOf,
  isSolved,
  kindOf,
  type Precision,
  SEPARATOR_BLURS,
} from "@polylaw/laws/internal";
import { addScaled, filled, type Matrix, range, TOLERANCE, type Vector } from "@polylaw/numerics";
import { labelsOf } from "@polylaw/problem/internal";
import type { Box } from "@polylaw/systems";
import type { NormalisedLaw } from "../equality/normalised-law.js";
import { UpperEnvelope } from "../equality/upper-envelope.js";

/** For each input, in the user's units. */
export interface ErrorBound {
  readonly error: Vector;
  /** The part of it that remains away from the regions' boundaries. */
  readonly inside: Vector;
  /** Whether the error is large only near the boundaries, where the optimum changes as much within the state's rounding. */
  readonly isSteep?: boolean;
}

/** A set that takes the states within its slack from a later one. */
type Earlier = Packed & { readonly slack: number };

class WorstCaseError {
  /** As shares of the inputs' sizes. */
  readonly worst: number[];
  private readonly law: NormalisedLaw<Polytope>;
  private readonly regions: readonly Packed[];
  private readonly slack: number;
  private readonly min: Vector;
  private readonly max: Vector;
  private readonly numbers: Arithmetic | undefined;

  /** `regions` are the optimum's, which hold to the slack. With `numbers`, each gain's own rounding counts too. */
  constructor(
    law: NormalisedLaw<Polytope>,
    { min, max }: Box,
    regions: readonly GainRegion[],
    slack: number,
    numbers?: Arithmetic,
  ) {
    this.numbers = numbers;
    this.law = law;
    this.regions = regions.map((region) => law.packed(region));
    this.slack = slack;
    this.worst = filled(law.units.length);
    [this.min, this.max] = [min, max].map((side) => side.map((bound, i) => bound / law.units[i]));
  }

  /** Bounds the error on the space's polytope. The map gives each difference, and then the region's own inputs. */
  private measure(map: Packed, inputs: Vector, rounding: Vector, earlier: readonly Earlier[]): void {
    const { space } = this.law;
    const { min: low, max: high } = space.extent(map);
    const errors = inputs.map((input, i) => {
      const [floor, ceiling, own] = [this.min[input], this.max[input], inputs.length + i];
      const above = Math.min(Math.max(high[i], floor - low[own]), ceiling - low[own]);
      const below = Math.min(Math.max(-low[i], high[own] - ceiling), high[own] - floor);
      return Math.max(above, below) + rounding[i];
    });
    if (errors.every((error, i) => error <= this.worst[inputs[i]])) return;
    const { middle } = space.extent();
    const depths = new Map(earlier.map((set) => [set, worstExcess(set.rows, middle)]));
    const ranked = earlier.toSorted((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
    const first = ranked.findIndex((set) => space.meets(set, set.slack));
    if (first < 0) {
      for (const [i, input] of inputs.entries()) this.worst[input] = Math.max(this.worst[input], errors[i]);
      return;
    }
    const set = ranked[first];
    space.outside(set, space.whole, set.slack, () => this.measure(map, inputs, rounding, ranked.slice(first + 1)));
  }

  /** The space's polytope holds the states at which the gain may be chosen, but for the earlier sets. */
  add(given: Gain, inputs: Vector, earlier: readonly Earlier[] = []): void {
    const { law, numbers } = this;
    const { space, boxIndex } = law;
    const gain = law.gainOf(given, inputs);
    const rounding = inputs.map((input, i) =>
      numbers ? numbers.errorOf([...given.F[i], given.g[i]], numbers.inputUnits[input]) / law.units[input] : 0,
    );
    for (const region of boxIndex.near(space.extent())) {
      const own: Matrix = inputs.map((input) => law.gains[region][input]);
      space.on(this.regions[region], this.slack, () =>
        this.measure(pack([...gain.map((row, i) => addScaled(row, -1, own[i])), ...own]), inputs, rounding, earlier),
      );
    }
  }

  addRegion(region: GainRegion, inputs: Vector, slack: number, earlier?: readonly Earlier[]): void {
    const { space } = this.law;
    space.on(this.law.packed(region), slack, () => this.add(region, inputs, earlier));
  }

  addRegions(regions: readonly GainRegion[], { separator = [], inputs }: Block, numbers: Arithmetic): void {
    for (const region of regions)
      this.addRegion(region, inputs, numbers.slack(separator.length > 0 ? SEPARATOR_BLURS + 2 : 2));
    if (separator.length === 0) return;
    const slack = numbers.slack(SEPARATOR_BLURS - 2);
    const earlier = regions.map((region) => ({ ...this.law.packed(region), slack }));
    for (const part of separator) {
      this.addRegion(part, inputs, numbers.slack(3, 0.5), earlier);
      earlier.push({ ...this.law.packed(part), slack: numbers.slack(-1, 0.5) });
    }
  }
}

/** For each input, the largest jump of the optimum itself, or its change across a distance from a boundary, as a share of its size. */
export function jumpsOf(exact: NormalisedLaw<Polytope>, distance = 0): Vector {
  const { units, optimum } = exact;
  const { regions } = optimum.law;
  const unclipped = { min: units.map(() => -Infinity), max: units.map(() => Infinity) };
  const errors = new WorstCaseError(exact, unclipped, regions, TOLERANCE.proof);
  for (const region of regions) errors.addRegion(region, range(units.length), distance);
  return errors.worst;
}

/** For each input, the rounding of a gain's own value and of the bounds that it is clipped to. */
export function gainErrorsOf(numbers: Arithmetic, clip: Box, units: Vector, ofGains = numbers.gainErrors): Vector {
  return units.map((size, i) => {
    const unit = numbers.inputUnits[i];
    const pulledIn = ([-1, 1] as const).map((sign) => {
      const bound = (sign > 0 ? clip.min : clip.max)[i];
      const stored = numbers.rounded(bound, unit, sign);
      return Math.abs(stored) < numbers.huge ? Math.abs(stored * unit - bound) : 0;
    });
    // Gains that differ only by their own rounding are stored once.
    return ofGains[i] + Math.max(...pulledIn) + TOLERANCE.sameRow * size;
  });
}

/**
 * `exact` is the controller's optimum. A law that solves a program has no such bound.
 * With a depth, the bound is only for the states that far inside the optimum's regions.
 */
export function errorBoundOf(
  controller: AnyController,
  precision: Precision,
  exact: NormalisedLaw<Polytope>,
  depth = 0,
): ErrorBound | undefined {
  const { law } = controller;
  if (isSolved(law)) return undefined;
  const { numbers, limits, inputs } = settingOf(controller, { precision });
  const clip = clipOf(law, limits);
  const optimal = capped(exact.optimum.law.regions, numbers);
  const errors = new WorstCaseError(exact, clip, optimal, exact.reach - depth, depth > 0 ? numbers : undefined);
  const { space, units } = exact;
  const visit = (): void => {
    for (const block of blocksOf(law, inputs)) {
      const { pieces = [] } = block;
      const regions = block.regions?.(numbers.scale.frame) ?? [];
      errors.addRegions(kindOf(law).cover ? capped(regions, numbers) : regions, block, numbers);
      if (pieces.length === 0) continue;
      const envelope = new UpperEnvelope(exact, pieces, heightsOf(pieces, numbers).errors);
      for (const [k, piece] of pieces.entries()) envelope.within(k, () => errors.add(piece, block.inputs));
    }
  };
  space.on(pack(cubeRows(exact.frame.centre.length)), numbers.scale.tolerance, visit);

  const inside = gainErrorsOf(numbers, clip, units, depth > 0 ? filled(inputs) : undefined);
  return { inside, error: inside.map((own, i) => own + errors.worst[i] * units[i]) };
}

/** Of an input's size. */
export const MOST_ERROR = 0.05;

/** Up to two digits, which also leaves room for another machine's last bits. */
export function roundedUp(value: number): number {
  const near = Number((1.001 * value).toPrecision(2));
  return near >= 1.001 * value ? near : Number((near + 10 ** (Math.floor(Math.log10(near)) - 1)).toPrecision(2));
}

/** The bound; or an error, if it is large and not only because the law itself jumps, or is as steep within a thin region. */
export function heldBound(
  controller: AnyController,
  precision: Precision,
  exact: NormalisedLaw<Polytope>,
): ErrorBound | undefined {
  const bound = errorBoundOf(controller, precision, exact);
  if (!bound) return undefined;
  const { error, inside } = bound;
  const isLarge = (value: number, i: number): boolean => !(value <= MOST_ERROR * exact.units[i]);
  if (precision !== "f64" && error.some(isLarge)) {
    const jumps = jumpsOf(exact);
    const input = error.findIndex((own, i) => isLarge(inside[i], i) || (isLarge(own, i) && jumps[i] < MOST_ERROR / 2));
    if (input >= 0) {
      const { blur } = settingOf(controller, { precision }).numbers;
      const isSteep = jumpsOf(exact, 2 * blur)[input] >= MOST_ERROR / 2;
      const deep = isSteep && errorBoundOf(controller, precision, exact, TOLERANCE.boundaryRounding)?.error;
      if (!deep || deep.some(isLarge))
        throw cannotHold(
          precision,
          `the input ${labelsOf(controller.problem).u[input].name} could be wrong by ${roundedUp(error[input])}, which is over ${100 * MOST_ERROR}% of its size`,
        );
      return { error: error.map(roundedUp), inside: deep.map(roundedUp), isSteep };
    }
  }
  return { error: error.map(roundedUp), inside: inside.map(roundedUp) };
}
