// The online form's C: cold against DAQP, warm against cold, and on a Cortex-M4F.
import { build, type ReducedController, toC, toWasm } from "@polylaw/cli";
import { evaluate, settingOf } from "@polylaw/controller";
import type { OnlineLaw } from "@polylaw/laws/internal";
import { addScaled, apply, largest, type Matrix, median, range, seededRandom, type Vector } from "@polylaw/numerics";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { load } from "@polylaw/runtime";
import { CORTEX, countsOn, isAtHand } from "../emulators.js";
import { short, spread } from "../format.js";
import { hasDaqp, timeDaqp } from "../online/daqp.js";
import { compileTimer, PASSES } from "../online/native.js";
import { PLANT_NAMES, readProblem } from "../problems.js";
import { inScratchFolder, isInstalled } from "../programs.js";
import type { Section, Sheet } from "../section.js";
import { geometricMeans, type Rounds, ratios } from "../timing.js";

const STATES = 1000;
const ROUNDS = 5;
const RUNS = { count: 100, steps: 40 };
/** DAQP's own tolerance on a row is 1e-6. */
const SAME_INPUT = 1e-3;

interface Plant {
  readonly name: string;
  readonly controller: ReducedController;
  readonly law: OnlineLaw;
  /** Uniform over the feasible domain. */
  readonly states: Matrix;
}

const mean = (values: Vector): number => values.reduce((a, b) => a + b) / values.length;

async function plantOf(name: string): Promise<Plant> {
  const built = await build(readProblem(name), { form: "online", certify: false, onWarning: () => {} });
  const controller = built.controller as ReducedController;
  const { centre, halfWidth } = settingOf(controller, {}).partition.frame;
  const module = await load(await toWasm(controller));
  const [random, states] = [seededRandom(1), [] as Vector[]];
  while (states.length < STATES) {
    const x = centre.map((entry, j) => entry + halfWidth[j] * (2 * random() - 1));
    if (module.evaluate(x)) states.push(x);
  }
  return { name, controller, law: controller.law as OnlineLaw, states };
}

async function measureCold(sheet: Sheet, plants: readonly Plant[], folder: string): Promise<void> {
  const isRaced = hasDaqp();
  if (!isRaced)
    sheet.note(
      "`daqp` is missing, so its figures are left out. conda-forge has it; set `DAQP_PYTHON` to the Python that imports it.",
    );
  sheet.table("Plant", "Variables", "Rows", "Cold, ns", "DAQP, ns", "DAQP over cold");
  const all: Rounds[] = [];
  // DAQP takes no program without rows.
  for (const { name, controller, law, states } of plants.filter((own) => own.law.M.length > 0)) {
    const time = compileTimer(folder, await toC(controller, { name: "law" }), [states]);
    const rounds = range(ROUNDS).map(() => ({ own: mean(time("evaluate")), daqp: isRaced && timeDaqp(law, states) }));
    const [own, others] = [rounds.map((round) => round.own), rounds.flatMap(({ daqp }) => daqp || [])];
    const wanted = evaluate(controller, states).map((answer) => answer?.u ?? []);
    const errors = others[0]?.inputs.flatMap((u, k) => (u ? addScaled(u, -1, wanted[k]) : [])) ?? [];
    if (largest(errors) > SAME_INPUT * largest(wanted.flat())) throw new Error(`DAQP's inputs differ on ${name}`);
    const theirs = others.map(({ nanoseconds }) => nanoseconds);
    all.push(ratios(theirs, own));
    const against = isRaced ? [short(median(theirs)), spread(ratios(theirs, own))] : ["", ""];
    sheet.row(name, law.C[0].length, law.M.length, short(median(own)), ...against);
  }
  if (all.length > 0) sheet.summary("DAQP over cold, on the geometric mean", geometricMeans(all));
}

/** The states of closed-loop runs on the model, for as long as each stays in the domain. */
async function runsOf({ controller, states }: Plant): Promise<Matrix[]> {
  const [{ A, B }] = normalFormOf(controller.problem as ResolvedMpc).modes;
  const module = await load(await toWasm(controller));
  return states.slice(0, RUNS.count).map((start) => {
    const run: Vector[] = [];
    for (let x = start, u = module.evaluate(x); u && run.length < RUNS.steps; u = module.evaluate(x)) {
      run.push(x);
      x = addScaled(apply(A, x), 1, apply(B, [...u]));
    }
    return run;
  });
}

async function measureWarm(sheet: Sheet, plants: readonly Plant[], folder: string): Promise<void> {
  if (plants.length > 0) sheet.table("Plant", "Samples", "Count", "Cold, ns", "`step`, ns", "Cold over `step`");
  for (const plant of plants) {
    const runs = await runsOf(plant);
    const time = compileTimer(folder, await toC(plant.controller, { name: "law" }), runs);
    const rounds = range(ROUNDS).map(() => [time("evaluate"), time("step")]);
    const isActive = (x: Vector): boolean => apply(plant.law.D, [...x, 1]).some((bound) => bound < 0);
    const kinds = {
      All: runs.flat().map(() => true),
      "Constrained, after a run's first": runs.flatMap((run) => run.map((x, k) => k > 0 && isActive(x))),
    };
    for (const [kind, taken] of Object.entries(kinds)) {
      const [cold, warm] = [0, 1].map((entry) => rounds.map((round) => mean(round[entry].filter((_, k) => taken[k]))));
      const times = [cold, warm].map((own) => short(median(own)));
      sheet.row(plant.name, kind, taken.filter(Boolean).length, ...times, spread(ratios(cold, warm)));
    }
  }
}

async function measureCortex(sheet: Sheet, { name, controller, states }: Plant, folder: string): Promise<void> {
  if (!isAtHand(CORTEX, sheet)) return;
  const sources = await toC(controller, { name: "law", precision: "f32" });
  const calls = countsOn(CORTEX, { ...sources, entry: "evaluate", operands: states }, folder);
  if (calls.some(({ sign }) => sign < 0)) throw new Error("the emulated controller turned a state away");
  const counts = calls.map(({ count }) => count);
  sheet.table("On a Cortex-M4F, in f32", "RAM, bytes", "Tables, bytes", "Mean instructions", "Most instructions");
  sheet.row(name, sources.facts.ramBytes, sources.facts.tableBytes, Math.round(mean(counts)), Math.max(...counts));
}

export const online: Section = {
  name: "online",
  title: "The online form",
  method: `Its C under \`gcc -O2\`, at ${STATES} states that are uniform over the feasible domain. Each call is timed alone, and keeps its
least time of ${PASSES} passes. A cold time is all of \`evaluate\`. DAQP's is its own \`solve_time\`, which leaves out its set-up and the
bounds at the state. It gets two-sided rows, with or without simple bounds, whichever is faster. \`step\` runs ${RUNS.count} closed loops
of up to ${RUNS.steps} samples from those states. Instructions are counted under qemu, at the same states.`,
  measure: (sheet) =>
    inScratchFolder(async (folder) => {
      if (!isInstalled("gcc")) return sheet.missing("gcc", "gcc");
      const plants: Plant[] = [];
      for (const name of PLANT_NAMES.filter((own) => sheet.wants(own))) plants.push(await plantOf(name));
      const among = (...names: string[]): Plant[] => plants.filter(({ name }) => names.includes(name));
      await measureCold(sheet, plants, folder);
      await measureWarm(sheet, among("masses", "quadrotor"), folder);
      for (const plant of among("quadrotor")) await measureCortex(sheet, plant, folder);
    }),
};
