// The two ways from a table to a proven law: its gains as they are, on less of the domain; or amended for a contractive set.

import type { Certificate } from "@polylaw/controller/internal";
import { setOfRows } from "@polylaw/geometry";
import { wholeProofOf } from "@polylaw/lyapunov";
import { InfeasibleError, LimitError, REDUCTION_TOLERANCE } from "@polylaw/numerics/internal";
import { systemOfController } from "@polylaw/verify/internal";
import { type ContractiveSet, certificateOf } from "../contractive/set.js";
import type { FittedCells } from "../fit/cells.js";
import { fittedRegions, mostRegionsOf } from "../fit/refine.js";
import { isDriven } from "../plant.js";
import { type Polytope, polytopeOf } from "../polytopes.js";
import type { ApproximationTask, Candidate } from "../task.js";
import { asController, type Entry, entriesWithin, lawOf, regionsOf, type Table } from "./table.js";
import { invariantPolytope } from "./trim.js";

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
  const bytes = budget?.triesAll ? await budget.sizeOf(law) : 0;
  if (budget && (1 - MOST_SAVED) * bytes > budget.bytes)
    throw new InfeasibleError(`its table takes ${bytes} bytes before any proof`);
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
