// A coarse sampling's regions, with gains refitted to the fine problem at their corners (Bayat and Johansen).

import { whyNoQp } from "@polylaw/mpc";
import { addScaled, apply, counted, entrywise, largest, type Matrix, range } from "@polylaw/numerics";
import type { Horizon, ResolvedMpc } from "@polylaw/problem/internal";
import { bestThatFits, firstThatFits, onContractiveSets, sharesOf } from "../attempts.js";
import type { Context } from "../context.js";
import type { ContractiveSet } from "../contractive/set.js";
import { roundedBound } from "../losses.js";
import { Optimum, type Program } from "../optimum.js";
import { PlanCosts } from "../plan-cost.js";
import { whyNoClaim } from "../plant.js";
import { cornersOf, polytopeOf } from "../polytopes.js";
import { fittedOn, provenAsItIs, provenOn, type TableLaw } from "../tables/proof.js";
import { type Entry, entriesOf } from "../tables/table.js";
import type { Approximation, ApproximationTask, Attempt, Candidate } from "../task.js";
import { unlessGuaranteed } from "../task.js";
import { type Coarse, coarseCells, stepsAt } from "./coarse.js";

const METHOD = "multirate";
const DEFAULT_STEPS = 3;

/** The root mean square, over the cells' corners, of the largest error in an input. */
function errorAtCorners({ space, plant }: Context, optimum: Optimum, cells: Coarse["cells"]): number {
  const errors = cells.flatMap(({ rows, gain }) => {
    const corners = gain ? cornersOf(space, rows) : [];
    return (corners.length > 0 ? optimum.atCorners(corners) : []).map(({ point, input }) =>
      largest(entrywise(addScaled(apply(gain as Matrix, point), -1, input), plant.units)),
    );
  });
  return Number(Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length).toPrecision(3));
}

function planCostBound({ space }: Context, plans: PlanCosts, entries: readonly Entry[]): number {
  return entries.reduce((most, { rows, gain }) => {
    const corners = cornersOf(space, rows);
    const inputs = corners.map((corner) => apply(gain, corner));
    return corners.length > 0
      ? Math.max(most, plans.lossBound(corners, inputs, plans.startingWith(corners, inputs).costs))
      : most;
  }, 0);
}

async function* attempts(task: ApproximationTask, program: Program, factor: number): AsyncGenerator<Attempt> {
  const { context, options } = task;
  const { levels = 1 } = options;
  const optimum = new Optimum({ program }, context.plant);
  const described = ({ cells }: Coarse, found: TableLaw): Candidate => {
    const entries = entriesOf(context, found.law.regions);
    const coarseRegions = cells.filter(({ gain }) => gain).length;
    const steps = stepsAt(context.problem, factor);
    const bound = planCostBound(context, new PlanCosts(optimum, program), entries);
    return {
      ...found,
      contents: `${counted(entries.length, "region")}, from the ${coarseRegions} of ${counted(steps, "coarse step")}${levels > 1 ? ` and of ${counted(levels - 1, "finer level")}` : ""}`,
      figures: {
        regions: entries.length,
        coarseRegions,
        horizon: steps,
        levels,
        coarseError: errorAtCorners(context, optimum, cells),
        refitError: errorAtCorners(context, optimum, entries),
        ...(bound < Infinity && { planCostBound: roundedBound(bound) }),
      },
    };
  };
  const sampling = { factor, levels };
  yield async () => {
    const coarse = await coarseCells(context, context.feasibleSet().facets, sampling, true);
    const facets = polytopeOf(context.space, coarse.feasible)?.rows ?? coarse.feasible;
    const entries = await fittedOn(task, { facets }, coarse.cells, { program });
    return described(coarse, await provenAsItIs(task, METHOD, { entries, facets }, sharesOf(task)[1]));
  };
  // The contractive set stands in for the terminal set.
  yield* onContractiveSets(task, async (contractive: ContractiveSet) => {
    const coarse = await coarseCells(context, contractive.facets, sampling, false);
    return described(coarse, await provenOn(task, METHOD, contractive, coarse.cells, { program }));
  });
}

export const multirate: Approximation = {
  needsRegions: false,
  options: ["factor", "levels", "unproven"],
  whyNot(problem) {
    const { model, horizon, tracking, measured, cost } = problem as ResolvedMpc;
    const reason = whyNoClaim(problem) ?? unlessGuaranteed(problem) ?? whyNoQp(problem);
    if (reason) return reason;
    if (model.time !== "continuous") return "it needs a continuous plant, with time: continuous and a sampleTime";
    if (model.delay) return "model.delay would put other past inputs in the parameter at another rate";
    if (cost.du) return "cost.du weighs moves, which mean something else at another rate";
    if (Math.max(tracking?.preview ?? 1, measured?.preview ?? 1) > 1)
      return "a preview cannot be sampled at another rate";
    return horizon !== "infinite" && horizon.prediction < 2
      ? "a horizon of one step cannot be made coarser"
      : undefined;
  },
  async propose(task) {
    const { context, options, budget } = task;
    const { prediction } = context.problem.horizon as Horizon;
    const program = await context.program();
    const at = (factor: number): Promise<Candidate> => firstThatFits(attempts(task, program, factor), budget);
    // A little over, so that rounding cannot add a step.
    const factorOf = (steps: number): number => (1.0001 * prediction) / steps;
    if (options.factor || !budget)
      return at(options.factor ?? factorOf(Math.min(DEFAULT_STEPS, Math.ceil(prediction / 2))));
    const factors = range(prediction - 1).map((k) => factorOf(k + 1));
    return bestThatFits(factors, at, budget);
  },
};
