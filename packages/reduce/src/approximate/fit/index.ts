// A short horizon's regions, with gains fitted to the long horizon's law (Holaza, Takács, Kvasnica and Di Cairano).

import type { Controller } from "@polylaw/controller";
import { rowsIn, setOfRows } from "@polylaw/geometry";
import { solve } from "@polylaw/mpc";
import { counted, intersection, range, runnerOf, Watch } from "@polylaw/numerics/internal";
import { type Horizon, isSoft, layoutOf, type ResolvedMpc } from "@polylaw/problem";
import { finestThatFits, firstThatFits, underGuards } from "../attempts.js";
import { ConditionTable, stayingConditions } from "../guard/conditions.js";
import { certificateOf, type Guard } from "../guard/guard.js";
import { whyNotLinear } from "../plant.js";
import { cornersOf, polytopeOf } from "../polytopes.js";
import type { Study } from "../study.js";
import { LEAST_ROOM, regionsOf } from "../tables/table.js";
import type { Approximation, ApproximationTask, Candidate } from "../task.js";
import { cellWorker } from "./cells.js";
import { fittedRegions, MAX_REGIONS, mostRegionsOf } from "./refine.js";

const DEFAULT_HORIZON = 2;

const longHorizon = ({ problem }: Study): Horizon => problem.horizon as Horizon;

/**
 * The same problem over fewer steps, on the guard's region, which stands in for the terminal set. Where the gains have
 * no margin, the regions must follow the walls, so the first step is held within them.
 */
function shortened(study: Study, { walls, margin }: Guard, steps: number): Promise<Controller> {
  const { disturbance: _, ...problem } = study.problem;
  const { control, constraints } = longHorizon(study);
  const domain = setOfRows(walls, study.plant.frame);
  const isHeld = margin === 0;
  const short: ResolvedMpc = {
    ...problem,
    horizon: {
      prediction: steps,
      control: Math.min(control, steps),
      constraints: isHeld ? 1 : Math.min(constraints, steps),
    },
    constraints: {
      ...problem.constraints,
      ...(isHeld && { x: intersection(problem.constraints.x, domain) }),
      terminal: "none",
    },
    domain,
  };
  return solve(short, Object.assign(Watch.shared(study.watch.withoutProgress()), { maxRegions: MAX_REGIONS }));
}

/** With no proof to make, the loop is still kept in the exact domain, if some input does that from all of it. */
function wholeDomain(study: Study): Guard | undefined {
  const { plant, space, problem } = study;
  const { x } = problem.constraints;
  if (plant.states > layoutOf(problem).states || plant.disturbance.length > 0 || isSoft(x)) return undefined;
  const { walls } = study.looseGuard();
  const staying = new ConditionTable(stayingConditions(plant, walls, 0), plant.bounds);
  return cornersOf(space, walls).some((corner) => staying.contradictionAt(corner)) ? undefined : { walls, margin: 0 };
}

async function fitUnder(guard: Guard, task: ApproximationTask, horizon: number): Promise<Candidate> {
  const { study, options, budget } = task;
  const { plant, space, watch } = study;
  const { regions } = (await shortened(study, guard, horizon)).law;
  const run = runnerOf(
    "regions fitted",
    cellWorker,
    { plant, guard, target: { regions: study.controller.law.regions }, clips: !options.continuous },
    watch,
  );
  const first = regions.flatMap((region) => polytopeOf(space, rowsIn(region, plant.frame), LEAST_ROOM) ?? []);
  const cells = await fittedRegions(study, first, {
    run,
    mostRegions: mostRegionsOf(budget),
    isContinuous: !!options.continuous,
  });
  const divided = cells.length > first.length ? `, by dividing the ${first.length}` : "";
  return {
    law: { kind: "regions", regions: regionsOf(study, cells) },
    certificate: options.unproven ? undefined : certificateOf("fit", guard, plant, space),
    contents: `${counted(cells.length, "region")}${divided} of horizon ${horizon}`,
    figures: { regions: cells.length, horizon, shortRegions: first.length, continuous: !!options.continuous },
  };
}

async function* attempts(task: ApproximationTask, horizon: number): AsyncGenerator<() => Promise<Candidate>> {
  const whole = task.options.unproven && wholeDomain(task.study);
  if (whole) yield () => fitUnder(whole, task, horizon);
  yield* underGuards(task, (guard) => fitUnder(guard, task, horizon));
}

const fitAt = (task: ApproximationTask, horizon: number): Promise<Candidate> =>
  firstThatFits(attempts(task, horizon), task.budget);

/** Under a budget, the longest horizon that fits. */
async function propose(task: ApproximationTask): Promise<Candidate> {
  const { study, options, budget } = task;
  const { prediction } = longHorizon(study);
  if (options.horizon || !budget)
    return fitAt(task, options.horizon ?? Math.min(DEFAULT_HORIZON, Math.max(1, prediction - 1)));
  return finestThatFits(
    range(Math.max(1, prediction - 1)),
    (extra) => fitAt(task, 1 + extra),
    budget,
    (short, long) => short.figures.shortRegions !== long.figures.shortRegions,
  );
}

export const fit: Approximation = {
  needsRegions: true,
  options: ["horizon", "continuous", "unproven"],
  whyNot: whyNotLinear,
  propose,
};
