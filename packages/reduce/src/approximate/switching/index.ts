// The constrained LQR whose active constraints change only at given steps (Johansen, Petersen and Slupphaug).

import { kindOf } from "@polylaw/laws/internal";
import { stagedProgramOf, whyNoQp } from "@polylaw/mpc";
import {
  counted,
  InfeasibleError,
  InputError,
  type Matrix,
  REDUCTION_TOLERANCE,
  runnerOf,
} from "@polylaw/numerics/internal";
import type { Horizon } from "@polylaw/problem/internal";
import { bestThatFits, firstThatFits, onContractiveSets, sharesOf } from "../attempts.js";
import { whyNoClaim } from "../plant.js";
import { polytopeOf } from "../polytopes.js";
import { amended, asItIs, provenAsItIs, type TableLaw } from "../tables/proof.js";
import { type Entry, entriesOf, type Table } from "../tables/table.js";
import type { Approximation, ApproximationTask, Attempt, Candidate } from "../task.js";
import { unlessGuaranteed } from "../task.js";
import { costBoundsOf } from "./cost-bounds.js";
import { zonesOf } from "./layers.js";
import { partitionWorker } from "./partition.js";
import { activeSequences, sequenceOf } from "./sequences.js";

const METHOD = "switching";
const DEFAULT_POLE = 0.9;
const LONGEST_DEFAULT = 8;
/** With more parameters, plans are one step long by default. */
const MOST_FOR_SWITCHES = 2;
/** The work on one partition: some minutes; and some seconds, if other methods are waiting. */
const WORK = { one: 5e9, several: 2e8 };

interface Schedule {
  readonly steps: number;
  readonly switches: readonly number[];
}

interface Switched extends Table {
  /** The first of each list, on the whole of its cell. */
  readonly firsts: readonly Entry[];
  readonly figures: Record<"sequences" | "cells" | "longestList", number>;
}

async function tableOf(
  { context, options, budget }: ApproximationTask,
  { steps, switches }: Schedule,
  facets: Matrix,
): Promise<Switched> {
  const { problem, plant, space, watch } = context;
  const program = await stagedProgramOf(problem, steps, watch).catch((error: unknown) =>
    Promise.reject(error instanceof InputError ? new InfeasibleError(`it needs the LQR, and ${error.message}`) : error),
  );
  const whole = { rows: facets, program };
  const sets = activeSequences(program, steps, switches);
  const jobs = (options.layer ? zonesOf(context, whole, options.layer, options.pole ?? DEFAULT_POLE) : [whole]).map(
    (zone) => ({
      rows: zone.rows,
      sequences: sets.flatMap((own) => sequenceOf(zone.program, own, plant) ?? []),
    }),
  );
  const work = budget?.triesAll ? WORK.several : WORK.one;
  const shared = { states: plant.states, longest: options.candidates ?? 1, work };
  const found = await runnerOf("zones divided", partitionWorker, shared, watch)(jobs);
  const leaves = found.flatMap((own, zone) =>
    own.map(({ rows, list }) => ({
      rows,
      list: list.map((plan) => ({ ...jobs[zone].sequences[plan.sequence], rows: plan.rows })),
    })),
  );
  const lists = leaves.filter(({ list }) => list.length > 0);
  if (lists.length === 0) throw new InfeasibleError("no plan of so few active constraints keeps the hard ones");
  return {
    facets: whole.rows,
    hasHoles: lists.length < leaves.length,
    entries: lists.flatMap(({ rows, list }) =>
      list.flatMap(({ gain, cost, rows: own }) => {
        const part = polytopeOf(space, [...rows, ...own], REDUCTION_TOLERANCE.tableRadius);
        return part ? { rows: part.rows, gain, ...(list.length > 1 && { cost }) } : [];
      }),
    ),
    // A hole starts from the unconstrained plan.
    firsts: leaves.map(({ rows, list }) => ({ rows, gain: (list[0] ?? jobs[0].sequences[0]).gain })),
    figures: {
      sequences: jobs[0].sequences.length,
      cells: lists.length,
      longestList: Math.max(...lists.map(({ list }) => list.length)),
    },
  };
}

async function* attempts(task: ApproximationTask, schedule: Schedule): AsyncGenerator<Attempt> {
  const described = (table: Switched, found: TableLaw, isAmended: boolean): Candidate => {
    const { length } = found.law.regions;
    const [kind] = kindOf(found.law).words.cell;
    return {
      ...found,
      contents: `${counted(length, kind)}, from ${counted(table.figures.sequences, "plan")} of ${counted(schedule.steps, "step")}${isAmended ? ", with gains amended for the proof" : ""}`,
      figures: { regions: length, horizon: schedule.steps, ...table.figures, amended: isAmended },
    };
  };
  const whole = await tableOf(task, schedule, task.context.feasibleSet().facets);
  if (task.budget?.triesAll) await asItIs(task, whole);
  yield async () => described(whole, await provenAsItIs(task, METHOD, whole, sharesOf(task)[1]), false);
  yield* onContractiveSets(task, async (contractive) => {
    const table = await tableOf(task, schedule, contractive.facets);
    return described(table, await amended(task, METHOD, contractive, table.firsts), true);
  });
}

/** From the coarsest to the finest. */
function schedulesOf({ context, options: { horizon, switches } }: ApproximationTask): Schedule[] {
  const { prediction } = context.problem.horizon as Horizon;
  const last = switches?.at(-1) ?? 0;
  if (horizon && last >= horizon) throw new InputError("switches", `must be below the horizon, ${horizon}`);
  const steps = horizon ?? Math.max(last + 1, switches ? prediction : Math.min(prediction, LONGEST_DEFAULT));
  const third = Math.ceil(steps / 3);
  if (horizon || switches) return [{ steps, switches: switches ?? [third] }];
  const finer = [[third], [1, third + 1], [1, 2, third + 2]].filter((own) => own.every((step) => step < steps));
  return [{ steps: 1, switches: [] }, ...finer.map((own) => ({ steps, switches: own }))];
}

async function propose(task: ApproximationTask): Promise<Candidate> {
  const { context, options, budget } = task;
  const schedules = schedulesOf(task);
  const at = (schedule: Schedule): Promise<Candidate> => firstThatFits(attempts(task, schedule), budget);
  const defaults = schedules.slice(0, context.plant.states > MOST_FOR_SWITCHES ? 1 : 2).reverse();
  const byDefault = defaults.map((schedule) => () => at(schedule));
  const found = await (budget ? bestThatFits(schedules, at, budget) : firstThatFits(byDefault, undefined));
  if (!options.costBounds) return found;
  if (found.certificate?.claim !== "converges" || !("regions" in found.law))
    throw new InfeasibleError("bounds on the cost need a loop that is proven stable");
  return { ...found, costBounds: await costBoundsOf(context, entriesOf(context, found.law.regions)) };
}

export const switching: Approximation = {
  needsRegions: false,
  options: ["horizon", "switches", "candidates", "layer", "pole", "costBounds", "unproven"],
  whyNot: (problem) => whyNoClaim(problem) ?? unlessGuaranteed(problem) ?? whyNoQp(problem),
  propose,
};
