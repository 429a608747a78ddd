// A coarse sampling's regions, with gains refitted to the fine problem at their corners (Bayat and Johansen).
import { whyNoLoop } from "@polylaw/controller/internal";
import { whyNoQp } from "@polylaw/mpc";
import { addScaled, apply, counted, entrywise, largest, type Matrix, range } from "@polylaw/numerics/internal";
import type { Horizon, ResolvedMpc } from "@polylaw/problem";
import { roundedUp } from "@polylaw/verify";
import { finestThatFits, firstThatFits, sharesOf, underGuards } from "../attempts.js";
import type { Guard } from "../guard/guard.js";
import { Optimum, type Program } from "../optimum.js";
import { PlanCosts } from "../plan-cost.js";
import { cornersOf, polytopeOf } from "../polytopes.js";
import type { Study } from "../study.js";
import { fittedUnder, provenAsItIs, provenUnder, type Tabled } from "../tables/proof.js";
import { type Entry, entriesOf } from "../tables/table.js";
import type { Approximation, ApproximationTask, Candidate } from "../task.js";
import { type Coarse, coarseCells, stepsAt } from "./coarse.js";

const METHOD = "multirate";
const DEFAULT_STEPS = 3;

/** The root mean square, over the cells' corners, of the largest error in an input. */
function errorAtCorners({ space, plant }: Study, optimum: Optimum, cells: Coarse["cells"]): number {
  const errors = cells.flatMap(({ rows, gain }) => {
    const corners = gain ? cornersOf(space, rows) : [];
    return (corners.length > 0 ? optimum.atCorners(corners) : []).map(({ point, input }) =>
      largest(entrywise(addScaled(apply(gain as Matrix, point), -1, input), plant.units)),
    );
  });
  return Number(Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length).toPrecision(3));
}

function planCostBound({ space, problem }: Study, plans: PlanCosts, entries: readonly Entry[]): number {
  return entries.reduce((most, { rows, gain }) => {
    const corners = cornersOf(space, rows);
    const inputs = corners.map((corner) => apply(gain, corner));
    return corners.length > 0
      ? Math.max(most, plans.lossBound(problem.cost, corners, inputs, plans.startingWith(corners, inputs).costs))
      : most;
  }, 0);
}

async function* attempts(
  task: ApproximationTask,
  program: Program,
  factor: number,
): AsyncGenerator<() => Promise<Candidate>> {
  const { study, options } = task;
  const { levels = 1 } = options;
  const optimum = new Optimum({ program }, study.plant);
  const described = ({ cells }: Coarse, found: Tabled): Candidate => {
    const entries = entriesOf(study, found.law.regions);
    const coarseRegions = cells.filter(({ gain }) => gain).length;
    const steps = stepsAt(study.problem, factor);
    const bound = planCostBound(study, new PlanCosts(optimum, program), entries);
    return {
      ...found,
      contents: `${counted(entries.length, "region")}, from the ${coarseRegions} of ${counted(steps, "coarse step")}${levels > 1 ? ` and of ${counted(levels - 1, "finer level")}` : ""}`,
      figures: {
        regions: entries.length,
        coarseRegions,
        horizon: steps,
        levels,
        coarseError: errorAtCorners(study, optimum, cells),
        refitError: errorAtCorners(study, optimum, entries),
        ...(bound < Infinity && { planCostBound: bound > 0 ? roundedUp(bound) : 0 }),
      },
    };
  };
  const dial = { factor, levels };
  yield async () => {
    const coarse = await coarseCells(study, study.looseGuard().walls, dial, true);
    const walls = polytopeOf(study.space, coarse.feasible)?.rows ?? coarse.feasible;
    const entries = await fittedUnder(task, { walls }, coarse.cells, { program });
    return described(coarse, await provenAsItIs(task, METHOD, { entries, walls }, sharesOf(task)[1]));
  };
  // The guard's region stands in for the terminal set.
  yield* underGuards(task, async (guard: Guard) => {
    const coarse = await coarseCells(study, guard.walls, dial, false);
    return described(
      coarse,
      await provenUnder(task, METHOD, guard, await fittedUnder(task, guard, coarse.cells, { program })),
    );
  });
}

export const multirate: Approximation = {
  needsRegions: false,
  options: ["factor", "levels", "unproven"],
  whyNot(problem) {
    const { model, horizon, tracking, measured } = problem as ResolvedMpc;
    const reason = whyNoLoop(problem) ?? whyNoQp(problem);
    if (reason) return reason;
    if (model.time !== "continuous") return "it needs a continuous plant, with time: continuous and a sampleTime";
    if (Math.max(tracking?.preview ?? 1, measured?.preview ?? 1) > 1)
      return "a preview cannot be sampled at another rate";
    return horizon !== "infinite" && horizon.prediction < 2
      ? "a horizon of one step cannot be made coarser"
      : undefined;
  },
  async propose(task) {
    const { study, options, budget } = task;
    const { prediction } = study.problem.horizon as Horizon;
    const program = await study.program();
    const at = (factor: number): Promise<Candidate> => firstThatFits(attempts(task, program, factor), budget);
    // A little over, so that rounding cannot add a step.
    const factorOf = (steps: number): number => (1.0001 * prediction) / steps;
    if (options.factor || !budget)
      return at(options.factor ?? factorOf(Math.min(DEFAULT_STEPS, Math.ceil(prediction / 2))));
    return finestThatFits(
      range(prediction - 1).map((k) => factorOf(k + 1)),
      at,
      budget,
    );
  },
};
