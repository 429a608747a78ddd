// A dyadic grid, with one LP a box from a piecewise affine control Lyapunov function (Lu, Heemels and Bemporad).

import { worstExcess } from "@polylaw/geometry/internal";
import { counted, type Matrix, portable, runnerOf } from "@polylaw/numerics";
import { unlessDisjoint } from "../../method.js";
import { firstThatFits, onContractiveSets } from "../attempts.js";
import type { Context } from "../context.js";
import { ConditionTable, decreaseConditions, invarianceConditions } from "../contractive/conditions.js";
import { raised, withoutCorners } from "../contractive/envelope.js";
import { type ContractiveSet, certificateOf } from "../contractive/set.js";
import { isViolation } from "../gain.js";
import { isDriven, whyNoClaim } from "../plant.js";
import { distinct } from "../polytopes.js";
import type { Approximation, ApproximationTask, Attempt, Candidate } from "../task.js";
import { type BoxFitData, BoxFitter, fitDataOf } from "./fit.js";
import { describedTree, finished, treeOf } from "./grow.js";
import type { BoxFit, BoxJob } from "./tree.js";

/** With no Lyapunov function to stabilise the loop, only a small error makes it follow the optimum. */
const DEFAULT_TOLERANCE = { stable: 0.5, invariant: 0.1 };
/** The decreases, in a step, that the optimal cost is tried for; and the share of one that a gain must keep. */
const DECREASES = [0.1, 0.03, 0.01, 0.003];
const KEPT_DECREASE = 0.2;
/** Where the optimal cost needs more halvings than this, a constructed function is tried. */
const COST_DEPTH = 7;

const worker = portable<BoxFitData, BoxJob, BoxFit>("reduce/clf-boxes", (shared, watch) => {
  const fitter = new BoxFitter(shared, watch);
  return (job) => {
    const posed = fitter.pose(job);
    return isViolation(posed) ? posed : fitter.fit(posed);
  };
});

/** A norm's optimal cost, on the whole domain, if some input makes it decrease from every state. */
function setOfCost(context: Context): ContractiveSet | undefined {
  const { problem, plant, space, controller } = context;
  if (problem.cost.norm === 2 || isDriven(plant) || plant.modes.length > 1 || plant.disturbance.length > 0)
    return undefined;
  const { facets } = context.feasibleSet();
  const given: Matrix = controller.law.regions.map(({ value: { q, r } }) => {
    const slope = q.map((entry, j) => entry * plant.frame.halfWidth[j]);
    return [...slope, Math.abs(r) <= 1e-9 * Math.hypot(...slope) ? 0 : r];
  });
  const pieces = raised(space, facets, [], given);
  const planes = pieces.map(({ plane }) => plane);
  const corners = distinct(pieces.flatMap((piece) => piece.corners));
  const decrease = DECREASES.find((own) => {
    const conditions = [...invarianceConditions(plant, facets, 0), ...decreaseConditions(plant, planes, 1 - own)];
    const table = new ConditionTable(conditions, plant.bounds);
    return !corners.some((point) => table.contradictionAt(point, worstExcess(planes, point)));
  });
  if (!decrease) return undefined;
  const rate = 1 - KEPT_DECREASE * decrease;
  return { facets, margin: 0, function: { pieces: withoutCorners(pieces), rate, level: 0 } };
}

/** A grid on any contractive set. `source` says where its function came from. */
export async function gridOn(
  contractive: ContractiveSet,
  task: ApproximationTask,
  method: string,
  source: string,
): Promise<Candidate> {
  const { context } = task;
  const growth = { domain: [contractive.facets], choosesAxis: false, toleranceOf: "the input's size" };
  const tree = await treeOf(task, runnerOf("boxes", worker, fitDataOf(contractive, context), context.watch), growth);
  const turns = await finished(tree, task, DEFAULT_TOLERANCE[contractive.function ? "stable" : "invariant"]);
  const { contents, ...grid } = describedTree(tree, turns);
  const pieces = contractive.function?.pieces.length;
  return {
    ...grid,
    certificate: certificateOf(method, contractive, context),
    contents: pieces ? `${contents}, under ${source} of ${counted(pieces, "piece")}` : contents,
  };
}

async function* attempts(task: ApproximationTask): AsyncGenerator<Attempt> {
  const own = task.options.unproven ? undefined : setOfCost(task.context);
  const options = { depth: task.options.tolerance === undefined ? COST_DEPTH : undefined, ...task.options };
  if (own) yield () => gridOn(own, { ...task, options }, "clf-grid", "the optimal cost");
  yield* onContractiveSets(task, (contractive) => gridOn(contractive, task, "clf-grid", "a constructed function"));
}

export const clfGrid: Approximation = {
  needsRegions: true,
  options: ["depth", "tolerance", "unproven"],
  whyNot: (problem) => whyNoClaim(problem) ?? unlessDisjoint(problem),
  propose: (task) => firstThatFits(attempts(task), task.budget),
};
