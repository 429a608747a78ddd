// A short horizon's regions, with gains fitted to the long horizon's law (Holaza, Takács, Kvasnica and Di Cairano).

import type { Controller } from "@polylaw/controller";
import { rowsIn, setOfRows } from "@polylaw/geometry";
import { solve } from "@polylaw/mpc";
import { counted, intersection, REDUCTION_TOLERANCE, range, Watch } from "@polylaw/numerics/internal";
import { delaysOf, type Horizon, isSoft, layoutOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { bestThatFits, firstThatFits, onContractiveSets } from "../attempts.js";
import type { Context } from "../context.js";
import { ConditionTable, invarianceConditions } from "../contractive/conditions.js";
import { type ContractiveSet, certificateOf } from "../contractive/set.js";
import { whyNotLinear } from "../plant.js";
import { cornersOf, polytopeOf } from "../polytopes.js";
import { regionsOf } from "../tables/table.js";
import type { Approximation, ApproximationTask, Attempt, Candidate } from "../task.js";
import { fittedRegions, MAX_REGIONS, mostRegionsOf } from "./refine.js";

const DEFAULT_HORIZON = 2;

/** The steps before every input has begun to act. A horizon here counts from then. */
const deadStepsOf = ({ problem }: Context): number => Math.max(...delaysOf(problem).whole);

function longHorizon(context: Context): Horizon {
  const horizon = context.problem.horizon as Horizon;
  return { ...horizon, prediction: horizon.prediction - deadStepsOf(context) };
}

/**
 * The same problem over fewer steps, on the contractive set in place of the terminal set. Where the gains have
 * no margin, the regions must follow the facets, so the first step is held within them.
 */
function shortened(context: Context, { facets, margin }: ContractiveSet, steps: number): Promise<Controller> {
  const { disturbance: _, ...problem } = context.problem;
  const { control, constraints } = longHorizon(context);
  const domain = setOfRows(facets, context.plant.frame);
  const [isHeld, dead] = [margin === 0, deadStepsOf(context)];
  const short: ResolvedMpc = {
    ...problem,
    horizon: {
      prediction: dead + steps,
      control: Math.min(control, steps),
      constraints: isHeld ? dead + 1 : Math.min(constraints, dead + steps),
    },
    constraints: {
      ...problem.constraints,
      ...(isHeld && { x: intersection(problem.constraints.x, domain) }),
      terminal: "none",
    },
    domain,
  };
  return solve(short, Object.assign(Watch.shared(context.watch.withoutProgress()), { maxRegions: MAX_REGIONS }));
}

/** With no proof to make, the loop is still kept in the exact domain, if some input does that from all of it. */
function wholeDomain(context: Context): ContractiveSet | undefined {
  const { plant, space, problem } = context;
  const { x } = problem.constraints;
  if (plant.states > layoutOf(problem).states || plant.disturbance.length > 0 || isSoft(x)) return undefined;
  const { facets } = context.feasibleSet();
  const invariance = new ConditionTable(invarianceConditions(plant, facets, 0), plant.bounds);
  return cornersOf(space, facets).some((corner) => invariance.contradictionAt(corner))
    ? undefined
    : { facets, margin: 0 };
}

async function fitOn(contractive: ContractiveSet, task: ApproximationTask, horizon: number): Promise<Candidate> {
  const { context, options, budget } = task;
  const { plant, space, controller } = context;
  const { regions } = (await shortened(context, contractive, horizon)).law;
  const fitting = { contractive, target: { regions: controller.law.regions }, isContinuous: options.continuous };
  const first = regions.flatMap(
    (region) => polytopeOf(space, rowsIn(region, plant.frame), REDUCTION_TOLERANCE.tableRadius) ?? [],
  );
  const cells = await fittedRegions(context, first, fitting, mostRegionsOf(budget));
  const divided = cells.length > first.length ? `, by dividing the ${first.length}` : "";
  return {
    law: { kind: "regions", regions: regionsOf(context, cells) },
    certificate: options.unproven ? undefined : certificateOf("fit", contractive, context),
    contents: `${counted(cells.length, "region")}${divided} of horizon ${horizon}`,
    figures: { regions: cells.length, horizon, shortRegions: first.length, continuous: !!options.continuous },
  };
}

async function* attempts(task: ApproximationTask, horizon: number): AsyncGenerator<Attempt> {
  const whole = task.options.unproven && wholeDomain(task.context);
  if (whole) yield () => fitOn(whole, task, horizon);
  yield* onContractiveSets(task, (contractive) => fitOn(contractive, task, horizon));
}

const fitAt = (task: ApproximationTask, horizon: number): Promise<Candidate> =>
  firstThatFits(attempts(task, horizon), task.budget);

/** Under a budget, the horizon that loses least, of those that fit. */
async function propose(task: ApproximationTask): Promise<Candidate> {
  const { context, options, budget } = task;
  const { prediction } = longHorizon(context);
  if (options.horizon || !budget)
    return fitAt(task, options.horizon ?? Math.min(DEFAULT_HORIZON, Math.max(1, prediction - 1)));
  const changes = (short: Candidate, long: Candidate): boolean =>
    short.figures.shortRegions !== long.figures.shortRegions;
  return bestThatFits(range(Math.max(1, prediction - 1)), (extra) => fitAt(task, 1 + extra), budget, changes);
}

export const fit: Approximation = {
  needsRegions: true,
  options: ["horizon", "continuous", "unproven"],
  whyNot: whyNotLinear,
  propose,
};
