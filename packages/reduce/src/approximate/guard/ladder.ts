// The guards that a plant allows. A wide margin leaves the gains room, and so needs few cells, but its region is small.
import type { ResolvedMpc } from "@polylaw/controller";
import { InfeasibleError, type Matrix, range, type Watch } from "@polylaw/numerics";
import type { Space } from "@polylaw/verify";
import type { Optimum } from "../optimum.js";
import { isDriven, originOf } from "../plant.js";
import { holds, type Polytope } from "../polytopes.js";
import { byMargin, cutDown, withinDomain } from "./contractive.js";
import { controlFunctionOn } from "./function.js";
import type { Guard } from "./guard.js";

const MARGINS = range(16).map((k) => 0.2 * 0.6 ** k);
/** A narrower margin is not tried once a step down gains less than this share. */
const LEAST_GAIN = 0.012;
/** The share of a guard's margins that a gain must keep. */
const ASKED = { wall: 0.1, fall: 0.5 };

export interface Ground {
  readonly space: Space;
  readonly optimum: Optimum;
  readonly cost: ResolvedMpc["cost"];
  /** Rows around the exact domain, and points that are uniform on it. */
  readonly start: Matrix;
  readonly samples: Matrix;
  readonly watch: Watch;
}

interface Rung {
  readonly region: Polytope;
  readonly margin: number;
  readonly share: number;
  guard?: Guard;
}

export class Ladder {
  private readonly ground: Ground;
  private readonly rungs: Rung[] = [];
  private tried = 0;

  constructor(ground: Ground) {
    this.ground = ground;
  }

  private async descend(wanted: number): Promise<void> {
    const { space, optimum, start, samples, watch } = this.ground;
    const { plant } = optimum;
    const { rungs } = this;
    const isEnough = (rows: Matrix): boolean => isDriven(plant) || holds(rows, originOf(plant), -1e-5);
    const isDone = (): boolean => {
      const [last = 0, before = 0] = [-1, -3].map((k) => rungs.at(k)?.share);
      return last >= wanted || last - before < 2 * LEAST_GAIN * last;
    };
    for (; this.tried < MARGINS.length && !isDone(); this.tried++) {
      await watch.pause({ stage: "margins", done: this.tried, total: MARGINS.length });
      const margin = MARGINS[this.tried];
      const region = cutDown(space, start, withinDomain(optimum, byMargin(plant, margin)), isEnough);
      const share = samples.filter((point) => region && holds(region.rows, point)).length / samples.length;
      if (region) rungs.push({ region, margin, share });
    }
  }

  private guardOf(rung: Rung): Guard {
    const { space, optimum, cost } = this.ground;
    const { region, margin } = rung;
    const staying = { walls: region.rows, margin: ASKED.wall * margin };
    const V = isDriven(optimum.plant) ? undefined : controlFunctionOn(space, optimum.plant, cost, region, margin);
    if (!V) return staying;
    const facets = V.facets.map(({ plane, rows }) => ({ plane, rows }));
    return { ...staying, function: { facets, rate: 1 - ASKED.fall * V.fall, level: V.level } };
  }

  /**
   * First the widest margin that keeps the wanted share of the domain, or nearly all that can be kept.
   * Then wider ones, while they keep the least share.
   */
  async *guards(wanted: number, least: number): AsyncGenerator<Guard> {
    await this.descend(wanted);
    const { rungs } = this;
    if (rungs.length === 0)
      throw new InfeasibleError(
        `no region was found that the input can keep within the limits${isDriven(this.ground.optimum.plant) ? "" : ", and bring toward the origin"}`,
      );
    const most = Math.max(...rungs.map(({ share }) => share));
    const enough = Math.min(wanted, most >= least ? Math.max(least, 0.95 * most) : 0.95 * most);
    const first = rungs.findIndex(({ share }) => share >= enough);
    for (let k = first; k >= 0 && (k === first || rungs[k].share >= least); k--) {
      rungs[k].guard ??= this.guardOf(rungs[k]);
      yield rungs[k].guard as Guard;
    }
  }
}
