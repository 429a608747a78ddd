// From a table to a proven law: its gains as they are, on less of the domain; or amended for a contractive set.

import type { Certificate } from "@polylaw/controller/internal";
import { setOfRows } from "@polylaw/geometry";
import { wholeProofOf } from "@polylaw/lyapunov";
import {
  addScaled,
  apply,
  combine,
  dot,
  InfeasibleError,
  LimitError,
  type Matrix,
  norm,
  REDUCTION_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { systemOfController } from "@polylaw/verify/internal";
import { describeBudget, shareOfBudget } from "../../budget.js";
import type { Context } from "../context.js";
import { ConditionTable, invarianceConditions } from "../contractive/conditions.js";
import { neededCuts } from "../contractive/polytope.js";
import { type ContractiveSet, certificateOf } from "../contractive/set.js";
import type { FittedCells } from "../fit/cells.js";
import { fittedRegions, mostRegionsOf } from "../fit/refine.js";
import { isDriven, originOf, stretched } from "../plant.js";
import { cornersOf, holds, inside, type Polytope, polytopeOf, withUnitNormal } from "../polytopes.js";
import type { ApproximationTask, Candidate } from "../task.js";
import { asController, type Entry, entriesWithin, lawOf, regionsOf, type Table } from "./table.js";

/** The work on each kind of function: a second or two; and less, if other methods are waiting. */
const WORK = { one: 1e8, several: 2e7 };
/** A proof seldom makes a law smaller by more than this share. */
const MOST_SAVED = 0.35;

export interface TableLaw extends Pick<Candidate, "certificate" | "facets"> {
  readonly law: Awaited<ReturnType<typeof lawOf>>;
}

/** With no proof, or before one. Among several methods, a table that is far past the budget is given up. */
export async function asItIs({ context, budget }: ApproximationTask, table: Table): Promise<TableLaw> {
  const law = await lawOf(context, table);
  const size = budget?.triesAll && (await budget.sizeOf(law));
  if (size && (1 - MOST_SAVED) * shareOfBudget(size, budget) > 1)
    throw new InfeasibleError(`its table takes ${describeBudget(size)} before any proof`);
  return { law, ...(!table.hasHoles && { facets: table.facets }) };
}

/** Keeps every gain, and at least the share `least` of the domain. */
export async function provenAsItIs(
  task: ApproximationTask,
  method: string,
  table: Table,
  least: number,
): Promise<TableLaw> {
  const { context, options, budget } = task;
  const { problem, plant, optimum, watch } = context;
  const whole = await asItIs(task, table);
  if (options.unproven) return whole;
  const facets = table.hasHoles ? undefined : await invariantPolytope(context, table, least);
  if (!facets)
    throw new LimitError(
      "iterations",
      `no invariant polytope with ${Math.floor(100 * least)}% of the domain was found for its loop`,
    );
  const law =
    facets === table.facets
      ? whole.law
      : await lawOf(context, { facets, entries: entriesWithin(context, table.entries, facets) });
  const domain = setOfRows(facets, plant.frame);
  if (isDriven(plant)) return { law, facets, certificate: { claim: "stays", method, region: [domain] } };
  const certificate: Certificate | undefined = await wholeProofOf(
    systemOfController(asController(problem, law.regions, domain)),
    {
      method,
      domain,
      optimum: "controller" in optimum.reference ? optimum.reference.controller : undefined,
      work: budget?.triesAll ? WORK.several : WORK.one,
      watch,
    },
  );
  if (!certificate) throw new LimitError("iterations", "no Lyapunov function was found for its loop");
  return { law, facets, certificate };
}

/** The gains nearest a target on the cells' parts in a set. */
export async function fittedOn(
  { context, budget }: ApproximationTask,
  contractive: ContractiveSet,
  cells: readonly Pick<Entry, "rows">[],
  target: FittedCells["target"],
): Promise<Entry[]> {
  const { space } = context;
  const first: Polytope[] = cells.flatMap(
    ({ rows }) => polytopeOf(space, [...rows, ...contractive.facets], REDUCTION_TOLERANCE.tableRadius) ?? [],
  );
  return fittedRegions(context, first, { contractive, target }, Math.max(mostRegionsOf(budget), 2 * first.length));
}

/** A table on a contractive set, with its certificate. The cells must not overlap, and must cover the set. */
export async function provenOn(
  task: ApproximationTask,
  method: string,
  contractive: ContractiveSet,
  cells: readonly Pick<Entry, "rows">[],
  target: FittedCells["target"],
): Promise<TableLaw> {
  const entries = await fittedOn(task, contractive, cells, target);
  const law = await lawOf(task.context, { entries, facets: contractive.facets });
  return { law, certificate: certificateOf(method, contractive, task.context) };
}

/** Changes the gains that violate the invariance constraints, as little as it can. */
export const amended = (
  task: ApproximationTask,
  method: string,
  set: ContractiveSet,
  entries: readonly Entry[],
): Promise<TableLaw> => provenOn(task, method, set, entries, { regions: regionsOf(task.context, entries) });

// A positively invariant polytope of a table's own loop. A corner that leaves it is cut off, with a margin.

const MARGIN = 0.01;
const MAX_SWEEPS = 200;
const MAX_FACETS = 300;
const MAX_CUTS = 20_000;
const FEW_SAMPLES = 400;

/** Undefined if less than the share `least` of the domain would be left. */
async function invariantPolytope(
  context: Context,
  { entries, facets: start }: Table,
  least: number,
): Promise<Matrix | undefined> {
  const { space, plant, samples, watch } = context;
  const margin = MARGIN / stretched(plant).factor;
  let facets = start;
  for (let sweep = 0; sweep < MAX_SWEEPS && facets.length <= MAX_FACETS && context.shareOf(facets) >= least; sweep++) {
    const [kept, asked] = [0, margin].map((own) => invarianceConditions(plant, facets, own));
    const table = new ConditionTable(kept, plant.bounds);
    const few = samples.slice(0, FEW_SAMPLES).filter((point) => holds(facets, point));
    const lossOf = (row: Vector): number =>
      isDriven(plant) || dot(row, originOf(plant)) < 0 ? few.filter((point) => dot(row, point) > 0).length : Infinity;
    const cutsOf = (gain: Matrix, point: Vector): { row: Vector; point: Vector }[] => {
      const input = apply(gain, point);
      space.charge(point.length * kept.length);
      return table.constraintsAt(point).flatMap(({ condition, excess }) => {
        if (dot(condition.onInput, input) + excess <= REDUCTION_TOLERANCE.invariance) return [];
        // The plane of the states that just stay under this gain; or, if that takes more, one that faces the origin.
        const { onPoint, onInput } = asked[kept.indexOf(condition)];
        const own = withUnitNormal(
          addScaled(onPoint, 1, combine(onInput, gain.slice(0, onInput.length), point.length)),
        );
        const facing = withUnitNormal(point).with(-1, (2 * MARGIN - 1) * norm(point.slice(0, -1)));
        return { row: lossOf(own) <= lossOf(facing) + 1 ? own : facing, point };
      });
    };
    const cuts: ReturnType<typeof cutsOf> = [];
    inside(space, facets, () => {
      for (const { rows, gain } of entries)
        for (const point of cuts.length > MAX_CUTS ? [] : cornersOf(space, rows)) cuts.push(...cutsOf(gain, point));
    });
    if (cuts.length === 0) return facets;
    if (cuts.length > MAX_CUTS) break;
    const smaller = polytopeOf(space, [...facets, ...neededCuts(space, cuts)]);
    if (!smaller) break;
    facets = smaller.rows;
    await watch.pause({ stage: "corners cut", done: sweep, total: MAX_SWEEPS });
  }
  return undefined;
}
