// What all the approximations of one problem share. All of it is in deviations from any operating point.

import type { Controller } from "@polylaw/controller";
import { Cell, cubeRows, flipBound, toCellRows, VertexSpace, type WorkLimit } from "@polylaw/geometry/internal";
import { leastDistanceOf } from "@polylaw/mpc";
import {
  addScaled,
  type Frame,
  InfeasibleError,
  LimitError,
  type Matrix,
  seededRandom,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import { flipped, leastBy } from "../vectors.js";
import { cutDown, withinDomain } from "./contractive/polytope.js";
import type { ContractiveSet } from "./contractive/set.js";
import { ContractionSweep } from "./contractive/sweep.js";
import type { Sample } from "./gain.js";
import { Optimum, type Program, pointsIn, type Reference } from "./optimum.js";
import { isDriven, originOf, type Plant } from "./plant.js";
import { between, holds, polytopeOf, rowsOfBox, shareWithin } from "./polytopes.js";
import { runsOf } from "./runs.js";

export const MAX_PARAMETERS = 8;
const SAMPLES = { wanted: 3000, fewest: 50, batch: 2000, batches: 40 };
const VISITS = { runs: 120, steps: 80, most: 3000 };
/** Runs start at these shares of the way from the origin, in turn. */
const START_SHARES = [1, 1, 0.5, 0.2];

export class Context {
  readonly problem: ResolvedMpc;
  readonly optimum: Optimum;
  readonly plant: Plant;
  readonly space: VertexSpace;
  readonly effort: WorkLimit;
  readonly watch: Watch;
  /** Points that are uniform on the exact domain. */
  readonly samples: Matrix;
  /** Rows around the exact domain; or, if that need not be convex, of a part of it that is. */
  readonly start: Matrix;
  readonly sweep: ContractionSweep;
  private knownVisits: readonly Sample[] | undefined;

  /** `rest` is the operating point's parameter. */
  constructor(problem: ResolvedMpc, reference: Reference, effort: WorkLimit, rest?: Vector) {
    const { optimum, box } = Optimum.of(problem, reference, rest);
    this.problem = problem;
    this.optimum = optimum;
    this.plant = optimum.plant;
    this.effort = effort;
    this.watch = effort.watch;
    this.space = new VertexSpace(this.plant.states, effort);
    this.samples = this.sampled(box);
    const [min, max] = [-1, 1].map((sign) => addScaled(box.centre, sign, box.halfWidth));
    const isConvex = this.plant.modes.length === 1;
    this.start = isConvex ? rowsOfBox({ min, max }) : convexPartOf(this.controller, this.plant);
    this.sweep = new ContractionSweep(this);
  }

  /** The exact controller, for a method that needs it. */
  get controller(): Controller {
    return (this.optimum.reference as { controller: Controller }).controller;
  }

  async program(): Promise<Program> {
    const { reference } = this.optimum;
    return "program" in reference ? reference.program : leastDistanceOf(this.problem, this.watch);
  }

  private sampled(box: Frame): Matrix {
    const [random, found]: [() => number, Matrix[]] = [seededRandom(2), []];
    for (let count = 0; found.length < SAMPLES.batches && count < SAMPLES.wanted; ) {
      this.watch.check();
      const points = pointsIn(box, SAMPLES.batch, random).filter((point) => holds(this.optimum.facets, point));
      const inputs = this.optimum.hasAllFacets ? points : this.optimum.inputsAt(points);
      found.push(points.filter((_, k) => inputs[k]));
      count += found[found.length - 1].length;
    }
    if (found.flat().length < SAMPLES.fewest)
      throw new LimitError(
        "size",
        "the domain fills too little of its box to be sampled; turn the states' axes along it",
      );
    return found.flat();
  }

  /** The share of the exact domain in which some rows hold, from the samples. */
  shareOf(rows: Matrix): number {
    return shareWithin(rows, this.samples);
  }

  /** The exact domain, or nearly all of it, which need not be invariant. */
  feasibleSet(): ContractiveSet {
    const { space, optimum, start } = this;
    const region = optimum.hasAllFacets
      ? polytopeOf(space, optimum.facets)
      : cutDown(space, this.plant, start, withinDomain(optimum));
    if (typeof region !== "object") throw new InfeasibleError("the domain has no interior, or too many facets");
    return { facets: region.rows };
  }

  /** Where the optimal loop goes. A run weighs less the more it costs, so that an error counts as a share of the cost. */
  get visits(): readonly Sample[] {
    if (this.knownVisits) return this.knownVisits;
    const { plant, optimum } = this;
    const startAt = (point: Vector, k: number): Vector =>
      isDriven(plant) ? point : between(originOf(plant), point, START_SHARES[k % START_SHARES.length]);
    const starts = this.samples.slice(0, VISITS.runs).map(startAt);
    const { costs, visits } = runsOf(plant, (points) => optimum.inputsAt(points), starts, VISITS.steps);
    const typical = costs.filter((cost) => cost > 0).sort((a, b) => a - b);
    const floor = typical[typical.length >> 3] ?? 1;
    const random = seededRandom(3);
    this.knownVisits = visits
      .filter(() => random() * visits.length < VISITS.most)
      .map(({ point, input, run }) => ({ point, input, weight: floor / (floor + (costs[run] || 0)) }));
    return this.knownVisits;
  }
}

/** A convex part of a law's domain, around the origin. Each hole is shut out by its side that is furthest from there. */
function convexPartOf({ law }: Controller, { frame, states }: Plant): Matrix {
  const box = Cell.from(cubeRows(states).map(flipBound)) as Cell;
  const holes = box.outside(law.regions.flatMap((region) => Cell.from(toCellRows(region, frame)) ?? []));
  const facetOf = ({ rows }: Cell): Vector => flipped(leastBy(rows, (row) => row[states]));
  let part = box;
  for (const hole of holes.sort((a, b) => facetOf(a)[states] - facetOf(b)[states]))
    if (part.within(hole.rows)) part = part.within([facetOf(hole)]) ?? part;
  return part.rows.map(flipBound);
}
