// The suboptimal solution of a raw program. It has no loop, so all that is claimed is that it is feasible, and how near.

import { type Controller, inputSizesOf } from "@polylaw/controller";
import { WorkLimit } from "@polylaw/geometry/internal";
import { leastDistanceOf } from "@polylaw/mpc";
import { counted, InfeasibleError, type Vector, type Watch } from "@polylaw/numerics";
import { relaxSolution } from "@polylaw/parametric";
import { bestThatFits } from "../attempts.js";
import { roundedBound } from "../losses.js";
import { asController, merged } from "../tables/table.js";
import { type ApproximationOptions, approximationOf, type Budget, type Candidate, type Verified } from "../task.js";

/** With more parameters, the regions' corners are too many. */
const MOST_TO_MERGE = 5;

export function solutionOf({ law, feasibleSet }: Controller): Parameters<typeof relaxSolution>[1] {
  if (!feasibleSet) throw new InfeasibleError("the controller does not hold its feasible set; solve its problem again");
  return { ...law, feasibleSet };
}

export async function relaxedProgram(
  optimum: Controller,
  options: ApproximationOptions,
  budget: Budget | undefined,
  watch: Watch,
): Promise<Verified> {
  const { problem } = optimum;
  const solution = solutionOf(optimum);
  const [program, sizes] = [await leastDistanceOf(problem, watch), inputSizesOf(optimum)];
  const errors = new Map<Candidate, Vector>();
  const at = async (tolerance: number): Promise<Candidate> => {
    // An output that is zero all over has no size, and so sets no bound.
    const relaxation = { error: sizes.map((size) => tolerance * size || Infinity), case: options.case };
    const { error, activeSets, ...found } = await relaxSolution(program, solution, relaxation, watch);
    const regions = found.regions.map(({ A, b, F, g }) => ({ A, b, F, g }));
    const fewer =
      program.parameters > MOST_TO_MERGE
        ? regions
        : await merged(asController(problem, regions, solution.feasibleSet), new WorkLimit(watch));
    const candidate: Candidate = {
      law: { kind: "regions", regions: fewer },
      contents: `${counted(fewer.length, "region")} of ${counted(activeSets, "active set")}`,
      figures: { regions: fewer.length, activeSets, tolerance },
    };
    errors.set(candidate, error);
    return candidate;
  };
  const chosen = await atTolerance(at, options, budget);
  const unknown = { value: NaN, proven: false };
  return {
    controller: approximationOf(problem, "relaxed-kkt", chosen.law),
    contents: chosen.contents,
    figures: chosen.figures,
    losses: {
      domainKept: { value: 1, proven: true },
      inputError: { value: (errors.get(chosen) ?? []).map(roundedBound), proven: true },
      meanCostLost: unknown,
      worstCostLost: unknown,
      runs: 0,
      runsThatLeft: 0,
    },
  };
}

const DEFAULT_TOLERANCE = 0.5;
/** What a budget tries, as shares of each input's size. */
const TOLERANCES = [2, 1, 0.5, 0.25, 0.1, 0.03, 0.01];

/** The law at the stated tolerance; or else the best within the budget; or else that at the default. */
export const atTolerance = (
  at: (tolerance: number) => Promise<Candidate>,
  { tolerance }: ApproximationOptions,
  budget: Budget | undefined,
): Promise<Candidate> =>
  budget && tolerance === undefined ? bestThatFits(TOLERANCES, at, budget) : at(tolerance ?? DEFAULT_TOLERANCE);
