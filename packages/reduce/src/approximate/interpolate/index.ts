// Interpolation-based control, between the gauges of a contractive polytope and the LQR's (Nguyen, Lazar and Spinu).
import { whyNoLoop } from "@polylaw/controller/internal";
import { setOfRows } from "@polylaw/geometry";
import { type InterpolatedLaw, SOLVER_SLACK, whyNoGauges } from "@polylaw/laws/internal";
import {
  cholesky,
  counted,
  filled,
  InfeasibleError,
  identity,
  LimitError,
  largestEntry,
  type Matrix,
  NumericalError,
  REDUCTION_TOLERANCE,
  scaled,
  solveLower,
  times,
} from "@polylaw/numerics/internal";
import { Gauges } from "@polylaw/verify";
import { firstThatFits, sharesOf } from "../attempts.js";
import type { Context } from "../context.js";
import { holdsOrigin, regulatedSetOf, regulatorOf } from "../contractive/lyapunov.js";
import { byMargin, cutDown, withinDomain } from "../contractive/polytope.js";
import { ContractionSweep } from "../contractive/sweep.js";
import { gainInUnits, stretched } from "../plant.js";
import type { Polytope } from "../polytopes.js";
import type { Approximation, ApproximationTask, Attempt, Candidate } from "../task.js";
import { unlessGuaranteed } from "../task.js";
import { sharedWeights } from "./sharing.js";

/** The share of the polytopes' margin that the law asks for. The rest is the input's to choose. */
const ASKED = 0.25;
/** With more rays than this, the test is run only if a scheme that needs it is asked for. */
const MOST_RAYS = 600;

/** The next state meets its constraints because the outer polytope does. */
const startOf = ({ start, plant }: Context): Matrix => [...start, ...plant.nextConstraints.map(({ row }) => row)];

function largestContractive(context: Context, rate: number): Polytope {
  const { space, plant, optimum } = context;
  const cutter = withinDomain(optimum, 0, byMargin(plant, 1 - rate, 1 - REDUCTION_TOLERANCE.largestContractive));
  const region = cutDown(space, plant, startOf(context), cutter, holdsOrigin);
  if (region === "too many facets")
    throw new LimitError("size", `the largest polytope with the rate ${rate} has too many facets; leave the rate out`);
  if (!region) throw new InfeasibleError(`no polytope is contractive at the rate ${rate}`);
  return region;
}

async function candidateOn(
  { context, options }: ApproximationTask,
  region: Polytope,
  margin: number,
): Promise<Candidate> {
  const { problem, plant, space, effort, watch } = context;
  const { frame, units, inputs } = plant;
  const { gain, weight } = regulatorOf(plant);
  const { plant: faster, factor } = stretched(plant);
  const { core } = regulatedSetOf(space, faster, gain, region, Math.min(1, 4 * margin * factor));
  const [outer, inner] = [region, core].map(({ rows }) => {
    const { A, b } = setOfRows(rows, frame);
    return A.map((row, i) => scaled(row, 1 / b[i]));
  });
  // With T T' the inverse of the weight, the least v is the cheapest departure from K x.
  const root = identity(inputs).map((axis) => solveLower(cholesky(weight) as Matrix, axis));
  const T = times(root, 1 / largestEntry(root)).map((row, i) => scaled(row, units[i]));
  const parts = { outer, inner, K: gainInUnits(gain, plant).F, T };
  const gauges = new Gauges(problem, parts, frame.halfWidth, effort);
  const contraction = Math.max(
    ...gauges.corners(1).map((x) => gauges.reach(x, 1)),
    ...gauges.corners(0).map((x) => gauges.after(scaled(x, 1 - SOLVER_SLACK.f64), filled(inputs), 0)),
  );
  if (!(contraction < 1 - REDUCTION_TOLERANCE.contraction))
    throw new NumericalError("its polytopes contract by too little for a proof");
  const rate = 1 - ASKED * (1 - contraction);

  const needsTest = options.scheme === "cost" || options.scheme === "weight";
  const isTested = needsTest || (!options.scheme && gauges.rays.length <= MOST_RAYS);
  const weights = isTested ? await sharedWeights(gauges, rate - 0.1 * (1 - rate), watch) : [];
  const isShared = weights.at(-1) === 0;
  if (needsTest && !isShared)
    throw new InfeasibleError(
      `the scheme ${options.scheme} needs polytopes that share their contractivity, and the test ended at the weight ${weights.at(-1)?.toPrecision(3)}; the schemes memory and outer do not`,
    );
  const scheme = options.scheme ?? (isShared ? "cost" : "outer");
  const law: InterpolatedLaw = { kind: "interpolation", scheme, rate, ...parts };
  const V = { kind: "interpolated", ...(isShared && { weights }) } as const;
  return {
    law,
    facets: region.rows,
    certificate: options.unproven
      ? undefined
      : { claim: "converges", method: "interpolate", rate: rate + 0.02 * (1 - rate), function: V },
    contents: `the scheme ${scheme}, between polytopes of ${outer.length} and ${counted(inner.length, "facet")}`,
    figures: {
      outerFacets: outer.length,
      innerFacets: inner.length,
      ...(isTested && { sharesContractivity: isShared }),
      ...(isShared && { sets: weights.length }),
    },
  };
}

async function* attempts(task: ApproximationTask): AsyncGenerator<Attempt> {
  const { context } = task;
  const { rate } = task.options;
  if (rate) {
    yield async () => candidateOn(task, largestContractive(context, rate), 1 - rate);
    return;
  }
  const sweep =
    context.plant.nextConstraints.length > 0
      ? new ContractionSweep({ ...context, start: startOf(context) })
      : context.sweep;
  const { factor } = stretched(context.plant);
  for await (const { region, margin } of sweep.regions(...sharesOf(task)))
    yield () => candidateOn(task, region, margin / factor);
}

export const interpolate: Approximation = {
  needsRegions: false,
  options: ["scheme", "rate", "unproven"],
  whyNot: (problem) => whyNoLoop(problem) ?? unlessGuaranteed(problem) ?? whyNoGauges(problem),
  propose: (task) => firstThatFits(attempts(task), task.budget),
};
