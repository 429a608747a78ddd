// A k-d tree whose gains are fitted to QPs at the boxes' corners, with a bound on the cost lost (Grancharova and Johansen).

import { whyNoQp } from "@polylaw/mpc";
import { type Matrix, median, portable, runnerOf } from "@polylaw/numerics";
import { firstThatFits, onContractiveSets } from "../attempts.js";
import { clippedParts } from "../clipping.js";
import { ConditionTable } from "../contractive/conditions.js";
import { type ContractiveSet, certificateOf } from "../contractive/set.js";
import { Gains, isViolation } from "../gain.js";
import { roundedBound } from "../losses.js";
import type { Program } from "../optimum.js";
import { PlanCosts } from "../plan-cost.js";
import { inputAt, whyNoClaim } from "../plant.js";
import { cornersOf } from "../polytopes.js";
import type { Approximation, ApproximationTask, Candidate } from "../task.js";
import { type BoxFitData, BoxFitter, fitDataOf, type Posed } from "./fit.js";
import { describedTree, finished, treeOf } from "./grow.js";
import type { BoxFit, BoxJob, Fitted } from "./tree.js";

const DEFAULT_TOLERANCE = 0.5;
/** Near the origin the optimal cost vanishes, so an error is measured against no less than this share of a typical one. */
const LEAST_COST = 2e-3;
const MAX_REFITS = 2;

interface Shared extends BoxFitData {
  readonly reference: { readonly program: Program };
  readonly leastCost: number;
}

const worker = portable<Shared, BoxJob, BoxFit>("reduce/kd-boxes", (shared, watch) => {
  const fitter = new BoxFitter(shared, watch);
  const plans = new PlanCosts(fitter.optimum, shared.reference.program);

  const { plant } = shared;

  /** The corners of a box's parts on which the clipped gain is affine. */
  const partsOf = ({ cell }: Posed, gain: Matrix): Matrix[] => {
    const parts = clippedParts(plant, cell, gain);
    return parts.length === 1
      ? [cell.corners]
      : parts.map(({ rows }) => cornersOf(fitter.space, rows)).filter(({ length }) => length > 0);
  };

  /** Fits again, while that is possible, until a plan starts with the gain's input at every corner. */
  const planned = (posed: Posed, refits: number): Fitted => {
    const fit = fitter.fit(posed);
    const parts = partsOf(posed, fit.gain).map((corners) => {
      const inputs = corners.map((corner) => inputAt(fit.gain, corner, plant));
      return { corners, inputs, ...plans.startingWith(corners, inputs) };
    });
    const more = parts.flatMap(({ corners, broken }) => {
      const table = new ConditionTable(broken, plant.bounds);
      return corners.flatMap((corner) => table.constraintsAt(corner));
    });
    const constraints = [...posed.constraints, ...more];
    const gains = more.length > 0 && refits > 0 ? new Gains(posed.gains.basis, constraints) : undefined;
    if (gains && !gains.violation) return planned({ ...posed, constraints, gains }, refits - 1);
    const bounds = parts.map(({ corners, inputs, costs }) => plans.lossBound(corners, inputs, costs));
    return { ...fit, costBound: Math.max(...bounds) };
  };

  return (job) => {
    const posed = fitter.pose(job);
    if (isViolation(posed)) return posed;
    const fit = planned(posed, MAX_REFITS);
    // No split wins back what the contractive set itself costs.
    const points = posed.own.map(({ point }) => point);
    const optimal = plans.optimal(points);
    const inputs = posed.own.map(({ input }) => input);
    const { costs } = plans.startingWith(points, inputs);
    const forced = Math.max(...costs.map((cost, k) => cost - optimal[k]));
    const least = Math.min(...points.map((point, k) => optimal[k] + plans.shared(point)));
    const error = ((fit.costBound ?? 0) - forced) / Math.max(least, shared.leastCost);
    return forced < Infinity ? { ...fit, error: Math.min(error, Number.MAX_SAFE_INTEGER) } : fit;
  };
});

async function treeOn(contractive: ContractiveSet, task: ApproximationTask): Promise<Candidate> {
  const { context } = task;
  const reference = { program: await context.program() };
  const plans = new PlanCosts(context.optimum, reference.program);
  const some = context.samples.slice(0, 200);
  const typical = median(plans.optimal(some).map((cost, k) => cost + plans.shared(some[k])));
  const shared = {
    ...fitDataOf(contractive, context),
    reference,
    leastCost: LEAST_COST * typical,
  };
  const growth = { domain: [contractive.facets], choosesAxis: true, toleranceOf: "the optimal cost" };
  const tree = await treeOf(task, runnerOf("boxes", worker, shared, context.watch), growth);
  const turns = await finished(tree, task, DEFAULT_TOLERANCE);
  const { figures, ...described } = describedTree(tree, turns);
  const bound = tree.leaves(turns).reduce((most, { fit }) => Math.max(most, (fit as Fitted).costBound ?? Infinity), 0);
  return {
    ...described,
    certificate: certificateOf("kd-tree", contractive, context),
    figures: { ...figures, ...(bound < Infinity && { planCostBound: roundedBound(bound) }) },
  };
}

export const kdTree: Approximation = {
  needsRegions: false,
  options: ["depth", "tolerance", "unproven"],
  whyNot: (problem) => whyNoClaim(problem) ?? whyNoQp(problem),
  propose: (task) =>
    firstThatFits(
      onContractiveSets(task, (contractive) => treeOn(contractive, task)),
      task.budget,
    ),
};
