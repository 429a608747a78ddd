// Programs with discrete choices: a tree whose leaves are mpQPs or mpLPs, and whose best leaf wins at each parameter.
import { frameOfBox, InfeasibleError, InputError, NumericalError, Watch } from "@polylaw/numerics";
import { measureFeasibleBox } from "./feasible-box.js";
import { lowerEnvelope } from "./lower-envelope.js";
import { shortestPoint, solveMplp } from "./mplp.js";
import { checkRegionCount, type MpqpOptions, type MpqpSolution, type ParametricProgram } from "./program.js";
import { DEFAULT_MAX_REGIONS, solveMpqp } from "./solve.js";
import { whiten } from "./whiten.js";

export interface Branching {
  /** How many choices there are to make, and how many options each has. */
  readonly depth: number;
  readonly options: number;
  /** The program after some choices. Before the last, its constraints must allow all that its completions do. */
  program(choices: readonly number[]): ParametricProgram;
}

export interface BranchedSolution extends Pick<MpqpSolution, "regions" | "box"> {
  /** If so, the cheapest region that holds a parameter is the optimal one. */
  readonly overlapping: boolean;
}

export const solveProgram = (program: ParametricProgram, options: MpqpOptions): Promise<MpqpSolution> =>
  "H" in program ? solveMpqp(program, options) : solveMplp(program, options);

/** False only if the feasible parameters are known to have no interior. */
function mayBeFeasible(program: ParametricProgram, watch: Watch): boolean {
  try {
    measureFeasibleBox(whiten(shortestPoint(program, ("H" in program ? program.H : program.c).length)), watch);
    return true;
  } catch (error) {
    if (error instanceof InfeasibleError) return false;
    // Later choices may bound the set, or mend its condition.
    if (error instanceof InputError || error instanceof NumericalError) return true;
    throw error;
  }
}

export async function solveBranching(tree: Branching, options: MpqpOptions = {}): Promise<BranchedSolution> {
  const { maxRegions = DEFAULT_MAX_REGIONS } = options;
  const watch = Watch.over(options.watch);
  const quiet = watch.withoutProgress();
  const leaves: MpqpSolution[] = [];
  let [regionCount, settled, overlapping] = [0, 0, false];

  const visit = async (choices: readonly number[]): Promise<void> => {
    const program = tree.program(choices);
    if (choices.length === tree.depth) {
      try {
        leaves.push(await solveProgram(program, { maxRegions, watch: quiet }));
        regionCount += leaves[leaves.length - 1].regions.length;
        overlapping = "H" in program && leaves.length > 1;
      } catch (error) {
        if (!(error instanceof InfeasibleError)) throw error;
      }
      checkRegionCount(regionCount, maxRegions);
    } else if (mayBeFeasible(program, watch)) {
      for (let option = 0; option < tree.options; option++) await visit([...choices, option]);
      return;
    }
    settled += tree.options ** -choices.length;
    await watch.pause({ stage: "regions", done: regionCount, total: Math.round(regionCount / settled) });
  };
  await visit([]);

  if (leaves.length === 0)
    throw new InfeasibleError("the problem is infeasible almost everywhere, under every discrete choice");
  const box = leaves
    .map((leaf) => leaf.box)
    .reduce((a, b) => ({
      min: a.min.map((low, j) => Math.min(low, b.min[j])),
      max: a.max.map((high, j) => Math.max(high, b.max[j])),
    }));
  const regions =
    overlapping || leaves.length === 1
      ? leaves.flatMap((leaf) => leaf.regions)
      : await lowerEnvelope(leaves, frameOfBox(box.min, box.max), watch);
  checkRegionCount(regions.length, maxRegions);
  return { regions, box, overlapping };
}
