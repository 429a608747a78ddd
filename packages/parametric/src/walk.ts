// Drives the kernel's walk over the critical regions, within the job's limits.

import type { Region } from "@polylaw/geometry";
import {
  type Coverage,
  fromTable,
  type LeastDistanceProgram,
  type Readout,
  RegionWalk,
  type Survey,
  type Table,
  toHalfSpaces,
  toTable,
} from "@polylaw/kernels";
import {
  apply,
  dot,
  type Frame,
  fromFrame,
  groupNearRows,
  type Inequalities,
  JobQueue,
  largest,
  largestEntry,
  type Matrix,
  NumericalError,
  norm,
  portable,
  scaled,
  seededRandom,
  showPoint,
  TOLERANCE,
  toFrame,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type FeasibleBox, mixture } from "./feasible-box.js";
import { type LinearCost, typicalBound } from "./linear-cost.js";
import { estimateRegions } from "./region-estimate.js";
import { RegionLimit } from "./region-limit.js";
import type { Scaled } from "./scale.js";
import { checkContinuous } from "./semidefinite/refusals.js";

/** The waiting sets are dealt into this many surveys, so that each thread has one in hand and one to come. */
const SURVEYS_AHEAD = 16;
const LEAST_TASKS = 32;
const MAX_SEEDS = 200;
const COST_WEIGHT = 1e5;
/** The regions are estimated once this share of their limit, and at least this many, wait to be built. */
const WAITING_FOR_ESTIMATE = { share: 0.02, least: 1000 };

export const ADVICE =
  "the problem is too ill-conditioned for f64; try a smaller domain, a shorter horizon or weights that differ less";

export interface Walked {
  readonly regions: Region[];
  /** A point inside each region. */
  readonly centres: Matrix;
  /** In an LP, regions with the same number here have one affine cost, and a convex union. */
  readonly costPieces: Int32Array;
  readonly feasibleSet: Inequalities;
  /** The largest magnitude of each output near those points. */
  readonly outputSizes: Vector;
  /** The region that should hold a point, or -1. */
  guessRegion(x: Vector): number;
  /** All the variables at a scaled point, if a region holds it. */
  variablesAt(t: Vector): Vector | undefined;
}

function distinctFacets({ rows, columns, data }: Table, { centre, halfWidth }: Frame): Inequalities {
  const groups = groupNearRows(data, columns, TOLERANCE.flat);
  const [A, b]: [Vector[], number[]] = [[], []];
  for (let i = 0; i < rows; i++) {
    if (groups[i] !== i) continue;
    const row = halfWidth.map((half, j) => data[i * columns + j] / half);
    const length = norm(row);
    A.push(scaled(row, 1 / length));
    b.push((data[(i + 1) * columns - 1] + dot(row, centre)) / length + 0);
  }
  return { A, b };
}

/** An LP's variables may change steeply at almost no cost, so only a step in its last output, the cost, can fail. */
export function checkCoverage({ gap, jumps, outputSizes }: Coverage, frame: Frame, watch: Watch, linear = false): void {
  if (gap) {
    throw new NumericalError(
      `the coverage check failed: no region was found beside ${showPoint(fromFrame(frame, [...gap]))}; ${ADVICE}`,
    );
  }
  const steps = [...jumps].map((jump, i) => (jump > 0 ? jump / outputSizes[i] : 0));
  const step = largest(steps);
  const finding = `some regions are too thin to find, and the law changes by ${step.toPrecision(2)} of its range across them`;
  if (linear ? steps[steps.length - 1] > TOLERANCE.law : step > TOLERANCE.sliver)
    throw new NumericalError(`the coverage check failed: ${finding}; ${ADVICE}`);
  if (step > TOLERANCE.law)
    watch.warn(`${finding}; it can be off by that much within 1e-9 of the domain's size of them`);
}

interface Chart {
  readonly program: LeastDistanceProgram;
  readonly readout: Readout;
}

const surveyWorker = portable<Chart, Int32Array, Survey>("parametric/survey", ({ program, readout }) => {
  const walk = new RegionWalk(program, readout);
  return (tasks) => walk.survey(tasks);
});

/** The order of taking and absorbing is the same on any number of threads, and so is the law. */
async function walkToEnd(walk: RegionWalk, chart: Chart, limit: RegionLimit, watch: Watch): Promise<void> {
  // With no crew, each job is done only when its result is asked for.
  const isLent = !watch.crew;
  const queue = new JobQueue(surveyWorker, chart, watch, { own: () => (tasks) => walk.survey(tasks, isLent) });
  try {
    while (!walk.hasGap) {
      while (queue.length < SURVEYS_AHEAD) {
        const tasks = walk.take(Math.max(LEAST_TASKS, Math.ceil(walk.waiting / SURVEYS_AHEAD)));
        if (tasks.length === 0) break;
        queue.add([tasks]);
      }
      if (queue.length === 0) return;
      walk.absorb(await queue.next());
      const done = walk.regions.length;
      limit.check(done, walk.storedNumbers);
      if (walk.waiting >= Math.max(WAITING_FOR_ESTIMATE.least, WAITING_FOR_ESTIMATE.share * limit.regions))
        await limit.checkEstimate();
      await watch.pause({ stage: "regions", done, total: done + walk.waiting });
    }
  } finally {
    queue.clear();
  }
}

function flatPart({ flatCost, D, variables, parameters }: Scaled): LeastDistanceProgram["flat"] {
  if (flatCost.length === 0) return undefined;
  // With no curvature at all, the cost's size is arbitrary.
  const costSize = flatCost.length === variables ? largestEntry(flatCost) : 0;
  const weight = COST_WEIGHT * (costSize > 0 ? typicalBound(D) / costSize : 1);
  return { cost: toTable(flatCost, parameters + 1), weight };
}

export async function walkRegions(
  program: Scaled,
  { frame, corners }: FeasibleBox,
  job: { Y: Matrix; maxRegions: number; watch: Watch; cost?: LinearCost },
): Promise<Walked> {
  const { parameters, variables, domain } = program;
  const { Y, maxRegions, watch, cost } = job;
  const chart: Chart = {
    program: {
      M: toTable(program.M, variables),
      D: toTable(program.D, parameters + 1),
      domain: toHalfSpaces(domain.A, domain.b, parameters),
      cost: cost && { direction: cost.direction, weight: COST_WEIGHT * cost.reach },
      flat: flatPart(program),
    },
    readout: {
      C: toTable(program.C, variables),
      E: toTable(program.E, parameters + 1),
      Y: toTable(Y, parameters + 1),
      ...frame,
    },
  };
  const walk = new RegionWalk(chart.program, chart.readout, watch.check);
  const random = seededRandom(4);
  for (let tries = 1; !walk.seed(mixture(corners, random)); tries++) {
    if (tries === MAX_SEEDS)
      throw new NumericalError(
        "no first region was found: the feasible set is too thin, or the problem too ill-conditioned",
      );
  }

  const { regions, centres } = walk;
  const limit = new RegionLimit(maxRegions, (enough) => estimateRegions(chart.program, corners, enough, watch));
  await walkToEnd(walk, chart, limit, watch);
  const state = walk.coverage();
  checkContinuous(program, state, frame);
  checkCoverage(state, frame, watch, cost !== undefined);
  if (!cost && state.blur > TOLERANCE.law)
    watch.warn(
      `some limits are so nearly dependent that rounding decides which one acts; the law can be off by about ${state.blur.toPrecision(2)} of the optimum's size`,
    );
  return {
    regions,
    centres,
    costPieces: walk.costPieces(),
    feasibleSet: distinctFacets(walk.walls(), frame),
    outputSizes: [...state.outputSizes],
    guessRegion: (x) => walk.regionAt(toFrame(frame, x)),
    variablesAt(t) {
      const V = walk.variablesAt(t);
      return V && apply(fromTable(V), [...t, 1]);
    },
  };
}
