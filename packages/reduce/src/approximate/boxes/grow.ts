// From the fits of single boxes to a law on boxes, within a tolerance or a budget.

import { type BoxLaw, type BoxNode, gainsOf, isSplit, levelsOf } from "@polylaw/laws/internal";
import { counted, REDUCTION_TOLERANCE, type Runner } from "@polylaw/numerics/internal";
import { fits } from "../../budget.js";
import { sumOf } from "../../vectors.js";
import { losingLeast } from "../attempts.js";
import type { ApproximationTask, Budget, Candidate } from "../task.js";
import { type BoxFit, type BoxJob, type Fitted, Tree, type TreeOptions } from "./tree.js";

export const MAX_DEPTH = 20;
const DEFAULT_DEPTH = 12;
const MAX_BOXES = 20_000;
/** Toward a tolerance that nobody asked for, no more boxes than this are added. */
const UNASKED_BOXES = 150;
/** And within a budget of bytes, no more than this. */
const BUDGETED_BOXES = 2000;
/** The bytes of a box's place in the tree. */
const NODE_BYTES = 3;

export interface Growth extends Pick<TreeOptions, "domain" | "choosesAxis"> {
  readonly mostBoxes?: number;
  /** What a tolerance is a share of. */
  readonly toleranceOf: string;
}

/** The bytes of a law's tables, roughly. */
function tableBytesOf({ domain, tree }: BoxLaw, realBytes: number): number {
  const cutsOf = (node: BoxNode): string[] =>
    isSplit(node) ? [`${node.axis} ${node.at}`, ...cutsOf(node.below), ...cutsOf(node.above)] : [];
  const gains = gainsOf(tree).map(({ F, g }) => [...F.flat(), ...g]);
  const facets = domain.reduce((sum, { A }) => sum + (A.length * (A[0].length + 2)) / 2, 0);
  const reals = facets + new Set(gains.map(String)).size * gains[0].length + new Set(cutsOf(tree)).size;
  return realBytes * reals + NODE_BYTES * gains.length;
}

/** Splits the boxes that lose most until the module is too large, and gives the most splits with which it is not. */
async function turnsWithinBytes(tree: Tree, { bytes, realBytes, sizeOf }: Budget): Promise<number> {
  const least = tree.turns;
  const roughly = (turns: number): number => tableBytesOf(tree.law(turns), realBytes);
  const code = (await sizeOf(tree.law())).bytes - roughly(least);
  const loss = sumOf(tree.leaves(), ({ fit }) => (fit as Fitted).loss);
  const most = least + (bytes < Infinity ? BUDGETED_BOXES : UNASKED_BOXES);
  const hasRoomLeft = (): boolean => code + roughly(tree.turns) < bytes && tree.turns < most;
  await tree.improve((fit) => fit.loss > REDUCTION_TOLERANCE.boxLoss * loss, "loss", hasRoomLeft);
  let [turns, excess] = [tree.turns, code - bytes];
  for (;;) {
    while (turns > least && roughly(turns) + excess > 0) turns--;
    const over = turns > least ? (await sizeOf(tree.law(turns))).bytes - bytes : 0;
    if (over <= 0) return turns;
    excess = over - roughly(turns);
  }
}

/** The splits that lose least, of the most that fit, half as many, and none. */
async function turnsWithin(tree: Tree, budget: Budget): Promise<number> {
  const least = tree.turns;
  const isWithin = async (turns: number): Promise<boolean> => fits(await budget.sizeOf(tree.law(turns)), budget);
  if (!(await isWithin(least))) return least;
  // The operations only rise with the splits, so a bisection finds the most.
  let [most, beyond] = [least, (await turnsWithinBytes(tree, budget)) + 1];
  for (let turns = beyond - 1; turns > most; turns = (most + beyond) >> 1) {
    if (await isWithin(turns)) most = turns;
    else beyond = turns;
  }
  const half = (least + most) >> 1;
  const settings = new Set([least, (await isWithin(half)) ? half : least, most]);
  return losingLeast([...settings], (turns) => tree.law(turns), budget);
}

/** A tree in which each box has a gain, and meets any tolerance that was asked for. */
export async function treeOf(
  { context, options, budget }: ApproximationTask,
  run: Runner<BoxJob, BoxFit>,
  { domain, choosesAxis, toleranceOf, mostBoxes: most = MAX_BOXES }: Growth,
): Promise<Tree> {
  const { depth = DEFAULT_DEPTH, tolerance } = options;
  // Well past a budget, the size that would be reached is of no use to know.
  const mostBoxes = Math.min(most, Math.max(100, Math.ceil((budget?.bytes ?? Infinity) / 8)));
  const tree = await Tree.grown(context, run, { domain, choosesAxis, depth, mostBoxes });
  const worst = tolerance === undefined ? undefined : await tree.improve(({ error }) => error > tolerance, "error");
  if (worst) throw tree.stopAt(worst, `the error is still over ${tolerance} of ${toleranceOf}`);
  return tree;
}

/** The splits to keep, after those that the default tolerance or the budget calls for. */
export async function finished(
  tree: Tree,
  { options, budget }: ApproximationTask,
  defaultTolerance: number,
): Promise<number> {
  if (budget) return turnsWithin(tree, budget);
  const most = tree.turns + UNASKED_BOXES;
  const isPoor = ({ error }: Fitted): boolean => error > defaultTolerance;
  if (options.tolerance === undefined) await tree.improve(isPoor, "loss", () => tree.turns < most);
  return tree.turns;
}

export function describedTree(tree: Tree, turns: number): Omit<Candidate, "certificate"> & { law: BoxLaw } {
  const law = tree.law(turns);
  const [boxes, levels] = [gainsOf(law.tree).length, levelsOf(law.tree)];
  return {
    law,
    contents: boxes === 1 ? "1 box" : `${boxes} boxes, found in at most ${counted(levels, "comparison")}`,
    figures: { boxes, levels, depth: tree.depth(turns) },
  };
}
