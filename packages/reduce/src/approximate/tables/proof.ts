// The two ways from a table to a proven law: its gains as they are, on less of the domain; or amended to meet a guard.

import type { Certificate } from "@polylaw/controller/internal";
import { setOfRows } from "@polylaw/geometry";
import { wholeProofOf } from "@polylaw/lyapunov";
import { InfeasibleError, LimitError, runnerOf } from "@polylaw/numerics/internal";
import { systemOfController } from "@polylaw/verify/internal";
import { cellWorker, type FittedCells } from "../fit/cells.js";
import { fittedRegions, mostRegionsOf } from "../fit/refine.js";
import { certificateOf, type Guard } from "../guard/guard.js";
import { isDriven } from "../plant.js";
import { type Polytope, polytopeOf } from "../polytopes.js";
import type { ApproximationTask, Candidate } from "../task.js";
import { asController, type Entry, entriesWithin, LEAST_ROOM, lawOf, regionsOf, type Table } from "./table.js";
import { invariantWalls } from "./trim.js";

/** The work on each kind of function: a second or two; and less, if other methods are waiting. */
const WORK = { one: 1e8, several: 2e7 };
/** A proof seldom makes a law smaller by more than this share. */
const MOST_SAVED = 0.35;

export interface Tabled extends Pick<Candidate, "certificate" | "walls"> {
  readonly law: Awaited<ReturnType<typeof lawOf>>;
}

/** With no proof, or before one. Among rivals, a table that is far past the budget is given up. */
export async function asItIs({ study, budget }: ApproximationTask, table: Table): Promise<Tabled> {
  const law = await lawOf(study, table);
  const bytes = budget?.hasRivals ? await budget.sizeOf(law) : 0;
  if (budget && (1 - MOST_SAVED) * bytes > budget.bytes)
    throw new InfeasibleError(`its table takes ${bytes} bytes before any proof`);
  return { law, ...(!table.hasHoles && { walls: table.walls }) };
}

/** Keeps every gain, and at least the share `least` of the domain. */
export async function provenAsItIs(
  task: ApproximationTask,
  method: string,
  table: Table,
  least: number,
): Promise<Tabled> {
  const { study, options, budget } = task;
  const { problem, plant, optimum, watch } = study;
  const whole = await asItIs(task, table);
  if (options.unproven) return whole;
  const walls = table.hasHoles ? undefined : await invariantWalls(study, table, least);
  if (!walls)
    throw new LimitError(
      "iterations",
      `no polytope with ${Math.floor(100 * least)}% of the domain was found that its loop never leaves`,
    );
  const law =
    walls === table.walls
      ? whole.law
      : await lawOf(study, { walls, entries: entriesWithin(study, table.entries, walls) });
  const domain = setOfRows(walls, plant.frame);
  if (isDriven(plant)) return { law, walls, certificate: { claim: "stays", method, region: [domain] } };
  const certificate: Certificate | undefined = await wholeProofOf(
    systemOfController(asController(problem, law.regions, domain)),
    {
      method,
      domain,
      optimum: "controller" in optimum.reference ? optimum.reference.controller : undefined,
      work: budget?.hasRivals ? WORK.several : WORK.one,
      watch,
    },
  );
  if (!certificate) throw new LimitError("iterations", "no Lyapunov function was found for its loop");
  return { law, walls, certificate };
}

/** The gains nearest a target that the guard allows on some cells, each halved until it has one. */
export async function fittedUnder(
  { study, budget }: ApproximationTask,
  guard: Guard,
  cells: readonly Pick<Entry, "rows">[],
  target: FittedCells["target"],
): Promise<Entry[]> {
  const { plant, space, watch } = study;
  const first: Polytope[] = cells.flatMap(({ rows }) => polytopeOf(space, [...rows, ...guard.walls], LEAST_ROOM) ?? []);
  const run = runnerOf("regions fitted", cellWorker, { plant, guard, target, clips: true }, watch);
  return fittedRegions(study, first, {
    run,
    mostRegions: Math.max(mostRegionsOf(budget), 2 * first.length),
    isContinuous: false,
  });
}

export async function provenUnder(
  { study }: ApproximationTask,
  method: string,
  guard: Guard,
  entries: readonly Entry[],
): Promise<Tabled> {
  const law = await lawOf(study, { entries, walls: guard.walls });
  return { law, certificate: certificateOf(method, guard, study.plant, study.space) };
}

/** Changes the gains that the guard does not allow, as little as it can. The entries must not overlap, and must cover its region. */
export async function amended(
  task: ApproximationTask,
  method: string,
  guard: Guard,
  entries: readonly Entry[],
): Promise<Tabled> {
  const fitted = await fittedUnder(task, guard, entries, { regions: regionsOf(task.study, entries) });
  return provenUnder(task, method, guard, fitted);
}
