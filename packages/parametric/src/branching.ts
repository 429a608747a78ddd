// Programs with discrete choices: a tree whose leaves are mpQPs or mpLPs, and whose best leaf wins at each parameter.

import {
  frameOfBox,
  InfeasibleError,
  InputError,
  JobQueue,
  NumericalError,
  portable,
  range,
  seededRandom,
  Watch,
} from "@polylaw/numerics";
import { measureFeasibleBox } from "./feasible-box.js";
import { lowerEnvelope } from "./lower-envelope.js";
import { solveMplp } from "./mplp.js";
import type { MpqpOptions, MpqpSolution, ParametricProgram } from "./program.js";
import { checkRegionCount, numbersIn, RegionLimit } from "./region-limit.js";
import { whereCheapest } from "./semidefinite/cheapest.js";
import { shortestPoint } from "./shortest-point.js";
import { DEFAULT_MAX_REGIONS, solveMpqp } from "./solve.js";
import { whiten } from "./whiten.js";

export interface Branching {
  /** How many choices there are to make, and how many options all have, or each. */
  readonly depth: number;
  readonly options: number | readonly number[];
  /** Whether each leaf's cost is one quadratic, and all have the same second derivative. Then their boundaries are flat. */
  readonly sharesCurvature?: boolean;
  /** The program after some choices. Before the last, its constraints must allow all that its completions do. */
  program(choices: readonly number[]): ParametricProgram;
}

export interface BranchedSolution extends Pick<MpqpSolution, "regions" | "box" | "nonUniqueAt"> {
  /** If so, the cheapest region that holds a parameter is the optimal one. */
  readonly overlapping: boolean;
}

export const optionsAt = ({ options }: Branching, depth: number): number =>
  typeof options === "number" ? options : options[depth];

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
const PROBES = { groups: 4, each: 2 };
/** A few probes can overstate a lopsided tree, so their figure is divided by this before it is held against a limit. */
const PROBE_MARGIN = 3;
/** The tree is probed once this share of the limit is found, if the part that is settled points past the limit. */
const SHARE_FOR_ESTIMATE = 0.02;

/** It gives nothing for a leaf that is infeasible. */
const solveLeaf = (program: ParametricProgram, options: MpqpOptions): Promise<MpqpSolution | undefined> =>
  solveProgram(program, options).catch((error: unknown) =>
    error instanceof InfeasibleError ? undefined : Promise.reject(error),
  );

const leafWorker = portable<number, ParametricProgram, MpqpSolution | undefined>(
  "parametric/leaf",
  (maxRegions, watch) => (program) => solveLeaf(program, { maxRegions, watch }),
);

/** Knuth's estimate of a tree: a random path's regions, times the feasible options at each of its choices. */
async function probe(tree: Branching, random: () => number, maxRegions: number, watch: Watch): Promise<number> {
  let [choices, weight]: [number[], number] = [[], 1];
  while (choices.length < tree.depth) {
    const open = range(optionsAt(tree, choices.length))
      .map((option) => [...choices, option])
      .filter((next) => mayBeFeasible(tree.program(next), watch));
    if (open.length === 0) return 0;
    [choices, weight] = [open[Math.floor(random() * open.length)], weight * open.length];
  }
  const leaf = await solveLeaf(tree.program(choices), { maxRegions, watch: watch.forOneJob(() => {}) });
  return weight * (leaf?.regions.length ?? 0);
}

/** The least mean of some groups of probes. */
async function estimateTree(tree: Branching, maxRegions: number, watch: Watch): Promise<number> {
  const random = seededRandom(6);
  const means: number[] = [];
  for (const _ of range(PROBES.groups)) {
    let sum = 0;
    for (const _ of range(PROBES.each)) sum += await probe(tree, random, maxRegions, watch);
    means.push(sum / PROBES.each);
  }
  return Math.min(...means) / PROBE_MARGIN;
}

export async function solveBranching(tree: Branching, options: MpqpOptions = {}): Promise<BranchedSolution> {
  const { maxRegions = DEFAULT_MAX_REGIONS } = options;
  const watch = Watch.over(options.watch);
  const queue = new JobQueue(leafWorker, maxRegions, watch);
  const leaves: MpqpSolution[] = [];
  const limit = new RegionLimit(maxRegions, () => estimateTree(tree, Math.max(maxRegions, DEFAULT_MAX_REGIONS), watch));
  let [regionCount, settled, isQuadratic] = [0, 0, false];

  const settle = (depth: number): Promise<void> => {
    settled += range(depth).reduce((share, k) => share / optionsAt(tree, k), 1);
    return watch.pause({ stage: "regions", done: regionCount, total: Math.round(regionCount / settled) });
  };
  const collect = async (most: number): Promise<void> => {
    while (queue.length > most) {
      const leaf = await queue.next();
      if (leaf) leaves.push(leaf);
      regionCount += leaf?.regions.length ?? 0;
      if (leaf) limit.check(regionCount, numbersIn(leaf.regions[0]) * regionCount, false);
      await settle(tree.depth);
      if (regionCount >= SHARE_FOR_ESTIMATE * limit.regions && regionCount / settled > PROBE_MARGIN * limit.regions)
        await limit.checkEstimate();
    }
  };
  const visit = async (choices: readonly number[]): Promise<void> => {
    if (choices.length === tree.depth) {
      const program = tree.program(choices);
      isQuadratic = "H" in program;
      queue.add([program]);
      await collect(LEAVES_AHEAD);
      return;
    }
    const count = optionsAt(tree, choices.length);
    if (count === 1 || mayBeFeasible(tree.program(choices), watch)) {
      for (let option = 0; option < count; option++) await visit([...choices, option]);
    } else await settle(choices.length);
  };
  try {
    await visit([]);
    await collect(0);
  } finally {
    queue.clear();
  }
  const overlapping = isQuadratic && !tree.sharesCurvature && leaves.length > 1;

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
  const nonUniqueAt = whereCheapest(leaves);
  return { regions, box, overlapping, ...(nonUniqueAt.length > 0 && { nonUniqueAt }) };
}
