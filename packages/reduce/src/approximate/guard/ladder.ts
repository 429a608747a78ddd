// The guards that a plant allows. A wide margin leaves the gains room, and so needs few cells, but its region is small.

import type { VertexSpace } from "@polylaw/geometry/internal";
import { InfeasibleError, LimitError, type Matrix, range, type Watch } from "@polylaw/numerics/internal";
import type { ResolvedMpc } from "@polylaw/problem";
import type { Optimum } from "../optimum.js";
import { isDriven, originOf, type Plant, stretched } from "../plant.js";
import { holds, type Polytope, shareWithin } from "../polytopes.js";
import { drawnIn } from "./conditions.js";
import { byMargin, cutDown, MAX_CORNERS, MAX_FACETS, withinDomain } from "./contractive.js";
import { controlFunctionOn } from "./function.js";
import { endingNear, type Guard } from "./guard.js";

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
/** The share of a guard's margins that a gain must keep. */
const ASKED = { wall: 0.1, fall: 0.5 };

export interface Ground {
  readonly space: VertexSpace;
  readonly optimum: Optimum;
  readonly cost: ResolvedMpc["cost"];
  /** Rows around the exact domain, and points that are uniform on it. */
  readonly start: Matrix;
  readonly samples: Matrix;
  readonly watch: Watch;
}

export interface Rung {
  readonly region: Polytope;
  readonly margin: number;
  readonly share: number;
  guard?: Guard;
}

export class Ladder {
  private readonly ground: Ground;
  private readonly rungs: Rung[] = [];
  /** The plant that sets and functions are found for, and how many true steps one of its own stands for. */
  private readonly plant: Plant;
  private readonly factor: number;
  private hasDescended = false;
  private isTooComplex = false;

  constructor(ground: Ground) {
    this.ground = ground;
    ({ plant: this.plant, factor: this.factor } = stretched(ground.optimum.plant));
  }

  /** Goes down the margins until a region is large enough. One that falls under the floor is given up at once. */
  private async descend(wanted: number, floor: number): Promise<void> {
    const { space, optimum, samples, watch } = this.ground;
    const { rungs, plant, factor } = this;
    const start = [
      ...this.ground.start,
      ...(factor > 1 ? plant.nextLimits.map(({ row }) => drawnIn(plant, row, 1e-3)) : []),
    ];
    const few = samples.slice(0, FEW_SAMPLES);
    const isEnough = (rows: Matrix): boolean =>
      (isDriven(plant) || holds(rows, originOf(plant), -1e-5)) && shareWithin(rows, few) >= floor;
    const isDone = (): boolean => {
      const [last = 0, before = 0] = [-1, -4].map((k) => rungs.at(k)?.share);
      return last >= wanted || (last > TOO_LITTLE && last - before < LEAST_GAIN * last);
    };
    for (let k = 0; k < MARGINS.length && !isDone(); k++) {
      await watch.pause({ stage: "margins", done: k, total: MARGINS.length });
      const margin = MARGINS[k];
      const region = cutDown(space, plant, start, withinDomain(optimum, margin, byMargin(plant, margin)), isEnough);
      this.isTooComplex = region === "too many facets";
      if (region === "too many facets") return;
      if (region) rungs.push({ region, margin, share: shareWithin(region.rows, samples) });
    }
  }

  private guardOf(rung: Rung): Guard {
    const { space, cost } = this.ground;
    const { plant, factor } = this;
    const { region, margin } = rung;
    const staying = { walls: region.rows, margin: (ASKED.wall * margin) / factor };
    const V = isDriven(plant) ? undefined : controlFunctionOn(space, plant, cost, region, margin);
    if (!V) return staying;
    const facets = V.facets.map(({ plane, rows }) => ({ plane, rows }));
    return { ...staying, function: { facets, rate: 1 - (ASKED.fall * V.fall) / factor, level: V.level } };
  }

  /**
   * First the widest margin that keeps the wanted share of the domain, or nearly all that can be kept.
   * Then wider ones, while they keep the least share.
   */
  async *regions(wanted: number, least: number, required: number): AsyncGenerator<Rung> {
    if (this.factor > MOST_STRETCH)
      throw new InfeasibleError(
        "a step moves the state by too little of the domain's size for a proof; sample more slowly",
      );
    const { rungs } = this;
    for (const floor of this.hasDescended ? [] : FLOORS) if (rungs.length === 0) await this.descend(wanted, floor);
    this.hasDescended = true;
    if (rungs.length === 0 && this.isTooComplex)
      throw new LimitError(
        "iterations",
        `no region for a proof was found within the limits of ${MAX_FACETS} facets and ${MAX_CORNERS} corners`,
      );
    if (rungs.length === 0)
      throw new InfeasibleError(
        `no region was found that the input can keep within the limits${isDriven(this.plant) ? "" : ", and bring toward the origin"}`,
      );
    const most = Math.max(...rungs.map(({ share }) => share));
    if (most < required)
      throw new InfeasibleError(
        `no more than about ${Math.floor(100 * most)}% of the domain could be kept, and ${100 * required}% must be`,
      );
    const enough =
      most >= wanted
        ? wanted
        : most >= least
          ? Math.max(least, NEARLY_ALL * most)
          : (required > 0 ? 1 : NEARLY_ALL ** 2) * most;
    const first = rungs.findIndex(({ share }) => share >= enough);
    for (let k = first; k >= 0 && (k === first || rungs[k].share >= least); k--) yield rungs[k];
  }

  /** A guard on each of those regions. */
  async *guards(wanted: number, least: number, required = 0): AsyncGenerator<Guard> {
    for await (const rung of this.regions(wanted, least, required)) {
      rung.guard ??= this.guardOf(rung);
      const { guard } = rung;
      yield guard;
      // Where modes meet at the origin, a box there may have no linear gain at any size.
      if (this.plant.modes.length > 1 && guard.function?.level === 0) yield endingNear(guard, this.ground.space);
    }
  }
}
