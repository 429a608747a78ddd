// Programs with discrete choices: a tree whose leaves are mpQPs or mpLPs, and whose best leaf wins at each parameter.
import { frameOfBox, InfeasibleError, InputError, JobQueue, NumericalError, portable, Watch } from "@polylaw/numerics";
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

const LEAVES_AHEAD = 16;

/** It gives nothing for a leaf that is infeasible. */
const leafWorker = portable<number, ParametricProgram, MpqpSolution | undefined>(
  "parametric/leaf",
  (maxRegions, watch) => (program) =>
    solveProgram(program, { maxRegions, watch }).catch((error: unknown) =>
      error instanceof InfeasibleError ? undefined : Promise.reject(error),
    ),
);

export async function solveBranching(tree: Branching, options: MpqpOptions = {}): Promise<BranchedSolution> {
  const { maxRegions = DEFAULT_MAX_REGIONS } = options;
  const watch = Watch.over(options.watch);
  const queue = new JobQueue(leafWorker, maxRegions, watch);
  const leaves: MpqpSolution[] = [];
  let [regionCount, settled, isQuadratic] = [0, 0, false];

  const settle = (depth: number): Promise<void> => {
    settled += tree.options ** -depth;
    return watch.pause({ stage: "regions", done: regionCount, total: Math.round(regionCount / settled) });
  };
  const collect = async (most: number): Promise<void> => {
    while (queue.length > most) {
      const leaf = await queue.next();
      if (leaf) leaves.push(leaf);
      regionCount += leaf?.regions.length ?? 0;
      checkRegionCount(regionCount, maxRegions);
      await settle(tree.depth);
    }
  };
  const visit = async (choices: readonly number[]): Promise<void> => {
    const program = tree.program(choices);
    if (choices.length === tree.depth) {
      isQuadratic = "H" in program;
      queue.add([program]);
      await collect(LEAVES_AHEAD);
    } else if (mayBeFeasible(program, watch)) {
      for (let option = 0; option < tree.options; option++) await visit([...choices, option]);
    } else await settle(choices.length);
  };
  try {
    await visit([]);
    await collect(0);
  } finally {
    queue.clear();
  }
  const overlapping = isQuadratic && leaves.length > 1;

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
