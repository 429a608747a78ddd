// A linear cost with a factor on each cell. Where it grows across a boundary, the cells before are given more weight.
// Factors exist just if the cost shrinks around every cycle of cells, and longest paths find them.
import { apply, filled, range } from "@polylaw/numerics";
import { type Fault, frameLoop } from "@polylaw/verify";
import { patchesOf, patchesWithin, pieceInUnits } from "../cells.js";
import { nominal, type Proposal, type Task } from "../method.js";
import { settle } from "../settle.js";
import { type Transition, transitionsOf } from "./transitions.js";

const MAX_TRANSITIONS = 1_000_000;
const RATES = [0.95, 0.99, 0.999, 0.99999];
const MAX_SWEEPS = 100;

/** The least factors from 1 with factor[to] * ratio <= rate * factor[from], if they settle. */
function factorsFor(
  count: number,
  edges: readonly (Transition & { ratio: number })[],
  rate: number,
): number[] | undefined {
  const factors = filled(count, 1);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let isSettled = true;
    for (const { from, to, ratio } of edges) {
      const needed = (factors[to] * ratio) / rate;
      if (needed <= factors[from]) continue;
      [factors[from], isSettled] = [needed, false];
    }
    if (isSettled) return factors.every(Number.isFinite) ? factors : undefined;
  }
  return undefined;
}

export async function reweightedCost(task: Task): Promise<Proposal | Fault | undefined> {
  const { subject, region, effort } = task;
  const problem = subject.controller?.problem;
  if (!problem || !("model" in problem) || problem.cost.norm === 2) return undefined;
  const loop = frameLoop(nominal(subject), undefined, effort);
  const patches = patchesWithin(loop, patchesOf(loop), region);
  const costs = patches.map(({ rows, cell = 0 }) => {
    const { q, r } = subject.modes[cell].law?.value ?? {};
    return loop.formOf({ q, r: loop.shapeOf(rows).cone ? 0 : r });
  });
  const edges = transitionsOf(loop, patches, MAX_TRANSITIONS)?.map((transition) => {
    const { from, to, map, points } = transition;
    const ratios = points.map((z) =>
      costs[from].at(z) > 0 ? costs[to].at(apply(map, z)) / costs[from].at(z) : Infinity,
    );
    return { ...transition, ratio: Math.max(...ratios) };
  });
  for (const rate of RATES) {
    const factors = edges && factorsFor(patches.length, edges, rate);
    if (factors)
      return settle(
        task,
        range(patches.length).map((k) => pieceInUnits(loop, patches[k], costs[k].times(factors[k]).M)),
      );
  }
  return undefined;
}
