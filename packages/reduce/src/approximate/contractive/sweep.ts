// A sweep of contraction rates, each one less a margin. A wide margin needs few cells, but its set is small.

import type { VertexSpace } from "@polylaw/geometry/internal";
import { InfeasibleError, LimitError, type Matrix, range, type Watch } from "@polylaw/numerics";
import type { Optimum } from "../optimum.js";
import { isDriven, originOf, type Plant, stretched } from "../plant.js";
import { holds, type Polytope, shareWithin } from "../polytopes.js";
import { drawnIn } from "./conditions.js";
import { withoutCorners } from "./envelope.js";
import { controlLyapunovOn } from "./lyapunov.js";
import { byMargin, cutDown, MAX_CORNERS, MAX_FACETS, withinDomain } from "./polytope.js";
import { type ContractiveSet, ultimatelyBounded } from "./set.js";

const MARGINS = range(24).map((k) => 0.25 * 0.7 ** k);
/** The shares of the domain under which a region is given up: at first, and if none was found. */
const FLOORS = [0.4, 0.1, 0];
const FEW_SAMPLES = 300;
/** A narrower margin is not tried once three steps down gain less than this share. */
const LEAST_GAIN = 0.03;
/** A share this small is sampled too coarsely to tell a gain. */
const TOO_LITTLE = 0.05;
/** The last of what can be kept takes many cells, so this share of it will do. */
const NEARLY_ALL = 0.93;
/** Past this, the margins of a true step would be lost in the checker's tolerance. */
const MOST_STRETCH = 3000;
/** The share of a set's margins that a gain must keep. */
const ASKED = { facet: 0.1, decrease: 0.5 };

export interface SweepInput {
  readonly space: VertexSpace;
  readonly optimum: Optimum;
  /** Rows around the exact domain, and points that are uniform on it. */
  readonly start: Matrix;
  readonly samples: Matrix;
  readonly watch: Watch;
}

export interface SweepResult {
  readonly region: Polytope;
  readonly margin: number;
  readonly share: number;
  contractive?: ContractiveSet;
}

export class ContractionSweep {
  private readonly input: SweepInput;
  private readonly results: SweepResult[] = [];
  /** The plant that sets and functions are found for, and how many true steps one of its own stands for. */
  private readonly plant: Plant;
  private readonly factor: number;
  private hasDescended = false;
  private isTooComplex = false;

  constructor(input: SweepInput) {
    this.input = input;
    ({ plant: this.plant, factor: this.factor } = stretched(input.optimum.plant));
  }

  /** Goes down the margins until a region is large enough. One that drops under the floor is given up at once. */
  private async descend(wanted: number, floor: number): Promise<void> {
    const { space, optimum, samples, watch } = this.input;
    const { results, plant, factor } = this;
    const inner = factor > 1 ? plant.nextConstraints.map(({ row }) => drawnIn(plant, row, 1e-3)) : [];
    const start = [...this.input.start, ...inner];
    const few = samples.slice(0, FEW_SAMPLES);
    const isEnough = (rows: Matrix): boolean =>
      (isDriven(plant) || holds(rows, originOf(plant), -1e-5)) && shareWithin(rows, few) >= floor;
    const isDone = (): boolean => {
      const [last = 0, before = 0] = [-1, -4].map((k) => results.at(k)?.share);
      return last >= wanted || (last > TOO_LITTLE && last - before < LEAST_GAIN * last);
    };
    for (let k = 0; k < MARGINS.length && !isDone(); k++) {
      await watch.pause({ stage: "margins", done: k, total: MARGINS.length });
      const margin = MARGINS[k];
      const region = cutDown(space, plant, start, withinDomain(optimum, margin, byMargin(plant, margin)), isEnough);
      this.isTooComplex = region === "too many facets";
      if (region === "too many facets") return;
      if (region) results.push({ region, margin, share: shareWithin(region.rows, samples) });
    }
  }

  private withLyapunov(result: SweepResult): ContractiveSet {
    const { space } = this.input;
    const { plant, factor } = this;
    const { region, margin } = result;
    const invariance = { facets: region.rows, margin: (ASKED.facet * margin) / factor };
    const V = isDriven(plant) ? undefined : controlLyapunovOn({ space, plant }, region, margin);
    if (!V) return invariance;
    const pieces = withoutCorners(V.pieces);
    return { ...invariance, function: { pieces, rate: 1 - (ASKED.decrease * V.decrease) / factor, level: V.level } };
  }

  /**
   * First the widest margin that keeps the wanted share of the domain, or nearly all that can be kept.
   * Then wider ones, while they keep the least share.
   */
  async *regions(wanted: number, least: number, required: number): AsyncGenerator<SweepResult> {
    if (this.factor > MOST_STRETCH)
      throw new InfeasibleError(
        "a step moves the state by too little of the domain's size for a proof; sample more slowly",
      );
    const { results } = this;
    for (const floor of this.hasDescended ? [] : FLOORS) if (results.length === 0) await this.descend(wanted, floor);
    this.hasDescended = true;
    if (results.length === 0 && this.isTooComplex)
      throw new LimitError(
        "iterations",
        `no contractive set was found within the limits of ${MAX_FACETS} facets and ${MAX_CORNERS} corners`,
      );
    if (results.length === 0)
      throw new InfeasibleError(
        `no ${isDriven(this.plant) ? "control invariant" : "contractive"} set was found within the constraints`,
      );
    const most = Math.max(...results.map(({ share }) => share));
    if (most < required)
      throw new InfeasibleError(
        `no more than about ${Math.floor(100 * most)}% of the domain could be kept, and ${100 * required}% must be`,
      );
    const nearlyAll = most >= least ? Math.max(least, NEARLY_ALL * most) : (required > 0 ? 1 : NEARLY_ALL ** 2) * most;
    const enough = most >= wanted ? wanted : nearlyAll;
    const first = results.findIndex(({ share }) => share >= enough);
    for (let k = first; k >= 0 && (k === first || results[k].share >= least); k--) yield results[k];
  }

  /** Each of those regions, with its control Lyapunov function. */
  async *contractiveSets(wanted: number, least: number, required = 0): AsyncGenerator<ContractiveSet> {
    for await (const result of this.regions(wanted, least, required)) {
      result.contractive ??= this.withLyapunov(result);
      const { contractive } = result;
      yield contractive;
      // Where modes meet at the origin, a box there may have no linear gain at any size.
      if (this.plant.modes.length > 1 && contractive.function?.level === 0)
        yield ultimatelyBounded(contractive, this.input.space);
    }
  }
}
