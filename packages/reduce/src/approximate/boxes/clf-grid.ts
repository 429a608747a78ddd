// A dyadic grid, with one LP a box from a piecewise affine control Lyapunov function (Lu, Heemels and Bemporad).
import { whyNoLoop } from "@polylaw/controller/internal";
import { portable } from "@polylaw/numerics";
import { counted, type Matrix, runnerOf } from "@polylaw/numerics/internal";
import { unlessDisjoint } from "../../method.js";
import { firstThatFits, underGuards } from "../attempts.js";
import { isMiss, type Miss } from "../gain.js";
import { ConditionTable, fallingConditions, stayingConditions } from "../guard/conditions.js";
import { heightAt, raised } from "../guard/envelope.js";
import { certificateOf, type Guard } from "../guard/guard.js";
import { isDriven } from "../plant.js";
import { distinct } from "../polytopes.js";
import type { Study } from "../study.js";
import type { Approximation, ApproximationTask, Candidate } from "../task.js";
import { describedTree, finished, treeOf } from "./grow.js";
import { type GuardedBoxes, GuardedFitter, sharedUnder } from "./guarded.js";
import type { BoxJob, Fitted } from "./tree.js";

/** With no function to make the loop converge, only a small error makes it follow the optimum. */
const DEFAULT_TOLERANCE = { falling: 0.5, staying: 0.1 };
/** The falls, in a step, that the optimal cost is tried for; and the share of one that a gain must keep. */
const FALLS = [0.1, 0.03, 0.01, 0.003];
const KEPT_FALL = 0.2;
/** Where the optimal cost needs more halvings than this, a constructed function is tried. */
const PATIENT_DEPTH = 7;

const worker = portable<GuardedBoxes, BoxJob, Fitted | Miss>("reduce/clf-boxes", (shared, watch) => {
  const fitter = new GuardedFitter(shared, watch);
  return (job) => {
    const posed = fitter.pose(job);
    return isMiss(posed) ? posed : fitter.fit(posed);
  };
});

/** A norm's optimal cost, on the whole domain, if some input makes it fall from every state. */
function guardOfCost(study: Study): Guard | undefined {
  const { problem, plant, space, controller } = study;
  if (problem.cost.norm === 2 || isDriven(plant) || plant.modes.length > 1 || plant.disturbance.length > 0)
    return undefined;
  const { walls } = study.looseGuard();
  const given: Matrix = controller.law.regions.map(({ value: { q, r } }) => {
    const slope = q.map((entry, j) => entry * plant.frame.halfWidth[j]);
    return [...slope, Math.abs(r) <= 1e-9 * Math.hypot(...slope) ? 0 : r];
  });
  const facets = raised(space, walls, [], given);
  const planes = facets.map(({ plane }) => plane);
  const corners = distinct(facets.flatMap((facet) => facet.corners));
  const fall = FALLS.find((own) => {
    const conditions = new ConditionTable(
      [...stayingConditions(plant, walls, 0), ...fallingConditions(plant, planes, 1 - own)],
      plant.bounds,
    );
    return !corners.some((point) => conditions.contradictionAt(point, heightAt(planes, point)));
  });
  if (!fall) return undefined;
  const pieces = facets.map(({ plane, rows }) => ({ plane, rows }));
  return { walls, margin: 0, function: { facets: pieces, rate: 1 - KEPT_FALL * fall, level: 0 } };
}

/** A grid under any guard. `source` says where its function came from. */
export async function gridUnder(
  guard: Guard,
  task: ApproximationTask,
  method: string,
  source: string,
): Promise<Candidate> {
  const { study } = task;
  const growth = { domain: [guard.walls], choosesAxis: false, toleranceOf: "the input's size" };
  const tree = await treeOf(task, runnerOf("boxes", worker, sharedUnder(guard, study), study.watch), growth);
  const { contents, ...grid } = describedTree(
    tree,
    await finished(tree, task, DEFAULT_TOLERANCE[guard.function ? "falling" : "staying"]),
  );
  const pieces = guard.function?.facets.length;
  return {
    ...grid,
    certificate: certificateOf(method, guard, study.plant, study.space),
    contents: pieces ? `${contents}, under ${source} of ${counted(pieces, "piece")}` : contents,
  };
}

async function* attempts(task: ApproximationTask): AsyncGenerator<() => Promise<Candidate>> {
  const own = task.options.unproven ? undefined : guardOfCost(task.study);
  const options = { depth: task.options.tolerance === undefined ? PATIENT_DEPTH : undefined, ...task.options };
  if (own) yield () => gridUnder(own, { ...task, options }, "clf-grid", "the optimal cost");
  yield* underGuards(task, (guard) => gridUnder(guard, task, "clf-grid", "a constructed function"));
}

export const clfGrid: Approximation = {
  needsRegions: true,
  options: ["depth", "tolerance", "unproven"],
  whyNot: (problem) => whyNoLoop(problem) ?? unlessDisjoint(problem),
  propose: (task) => firstThatFits(attempts(task), task.budget),
};
