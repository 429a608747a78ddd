// The suboptimal mpQP as a controller (Bemporad and Filippi).
import { whyNoQp } from "@polylaw/mpc";
import { counted, type Matrix, scaled } from "@polylaw/numerics";
import { relaxSolution } from "@polylaw/parametric";
import { firstThatFits, onContractiveSets, sharesOf } from "../attempts.js";
import type { Context } from "../context.js";
import { isDriven, whyNoClaim } from "../plant.js";
import { amended, asItIs, provenAsItIs, type TableLaw } from "../tables/proof.js";
import { entriesOf, type Table } from "../tables/table.js";
import type { Approximation, ApproximationTask, Attempt, Candidate } from "../task.js";
import { atTolerance, solutionOf } from "./raw.js";

const METHOD = "relaxed-kkt";

/** A Q for which x'Qx is at most a stage's cost, whatever the input. */
const stageWeightOf = ({ problem: { cost }, plant }: Context): Matrix | undefined =>
  isDriven(plant) || cost.S ? undefined : cost.Q;

async function tableOf(
  { context, options }: ApproximationTask,
  tolerance: number,
  Q?: Matrix,
): Promise<Table & { activeSets: number }> {
  const { controller, plant, watch } = context;
  const solution = solutionOf(controller);
  const relaxation = { error: scaled(plant.units, tolerance), case: options.case, Q };
  const { regions, activeSets } = await relaxSolution(await context.program(), solution, relaxation, watch);
  return { entries: entriesOf(context, regions), facets: context.feasibleSet().facets, activeSets };
}

/**
 * A stated tolerance is first spent in full, and then as far as stability allows. It always holds, so no gain is amended,
 * and the last resort is a smaller domain.
 * Any other is spent as far as stability allows, and given up if there is still no proof.
 */
async function* attempts(task: ApproximationTask, tolerance: number): AsyncGenerator<Attempt> {
  const { context, options, budget } = task;
  const [, least, required] = sharesOf(task);
  const isStated = options.tolerance !== undefined;
  const Q = (options.case ?? "C") === "C" ? stageWeightOf(context) : undefined;
  const described = ({ activeSets }: { activeSets: number }, found: TableLaw, bound?: number): Candidate => ({
    ...found,
    contents: `${counted(found.law.regions.length, "region")} of ${counted(activeSets, "active set")}, ${bound ? `with each input within ${bound} of its size from the optimum's` : "with gains amended for the proof"}`,
    figures: { regions: found.law.regions.length, activeSets, amended: !bound, ...(bound && { tolerance: bound }) },
  });
  const first: [number, Matrix | undefined] = [tolerance, isStated || budget ? undefined : Q];
  const settings = [first, ...(Q && !first[1] ? [[tolerance, Q] as typeof first] : [])];
  if (!Q) settings.push([tolerance / 4, Q], [tolerance / 16, Q]);
  const tables: [Awaited<ReturnType<typeof tableOf>>, number][] = [];
  const keeping =
    (share: number, [table, bound]: (typeof tables)[number]) =>
    async (): Promise<Candidate> =>
      described(table, await provenAsItIs(task, METHOD, table, share), bound);
  for (const [bound, weight] of settings) {
    const table = await tableOf(task, bound, weight);
    tables.push([table, bound]);
    if (budget?.triesAll) await asItIs(task, table);
    yield keeping(least, [table, bound]);
  }
  const [[coarsest]] = tables;
  if (isStated) yield* tables.toReversed().map((own) => keeping(required, own));
  else
    yield* onContractiveSets(task, async (contractive) =>
      described(coarsest, await amended(task, METHOD, contractive, coarsest.entries)),
    );
}

export const relaxedKkt: Approximation = {
  needsRegions: true,
  options: ["tolerance", "case", "unproven"],
  whyNot: (problem) => ("model" in problem ? whyNoClaim(problem) : undefined) ?? whyNoQp(problem),
  propose(task) {
    const { options, budget } = task;
    const at = (tolerance: number): Promise<Candidate> => firstThatFits(attempts(task, tolerance), budget);
    return atTolerance(at, options, budget);
  },
};
