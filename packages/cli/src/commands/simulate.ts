import {
  type AnyController,
  checkAnyController,
  simulateSystem,
  simulateWatched,
  type Violation,
} from "@polylaw/controller/internal";
import { formatTable, parseNumbers } from "@polylaw/formats";
import { type Plan, plan } from "@polylaw/mpc";
import { counted, InputError, type Matrix, type Vector } from "@polylaw/numerics";
import {
  boxAround,
  hasKey,
  isFlow,
  labelsOf,
  layoutOf,
  type PlantSpec,
  type ResolvedMpc,
  realPlantOf,
  type SystemSpec,
  showsOutputs,
  stateLabelsOf,
  titleOf,
} from "@polylaw/problem/internal";
import type { StepOptions } from "@polylaw/reduce";
import { EXIT, type Flags, type Handler, type Outcome } from "../outcome.js";
import { inFile, withAny, withStated } from "../read.js";
import { readSignals } from "../signals.js";
import { fallbackInWords, metricsInWords } from "./step-words.js";

/** Any of these runs the module's own step. */
const STEP_FLAGS = ["plant", "noise", "seed", "load", "precision"] as const;
const LOOP_FLAGS = ["previous", "reference", "measured", "disturbance", "bounds", "plan", ...STEP_FLAGS] as const;

/** One line for each set of constraints that the run violated. */
function summarise(violations: readonly Violation[]): string[] {
  return [...new Set(violations.map(({ limit }) => limit))].map((limit) => {
    const own = violations.filter((violation) => violation.limit === limit);
    const worst = own.reduce((most, { excess }) => Math.max(most, excess), 0);
    const kind = own[0].soft ? "soft" : "hard";
    return `the run violates the ${kind} constraints on ${limit} at ${counted(own.length, "step")}, first at step ${own[0].step}, by up to ${Number(worst.toPrecision(6))}`;
  });
}

function ofSystem(system: SystemSpec, flags: Flags): Outcome {
  const unused = LOOP_FLAGS.find((flag) => flags[flag] !== undefined);
  if (unused) throw new InputError(`--${unused}`, "is only for a controller's loop");
  if (flags.from === undefined) throw new InputError("--from", "is missing; a system needs its first state");
  const run = simulateSystem(system, { ...flags, from: parseNumbers("--from", flags.from) });
  // Programs read these headings, so only stated names change them, and a formula's variables do not.
  const labels = stateLabelsOf({ names: system.names, units: system.units }, run.states[0].length);
  const header = [isFlow(system) ? "time" : "step", ...labels.map(titleOf)];
  return {
    json: run,
    text: () =>
      formatTable(
        header,
        run.states.map((x, k) => [run.times[k], ...x]),
      ),
  };
}

/** A row for each step, from the first one's number. */
function tableOf({ problem }: AnyController, run: Record<"states" | "inputs" | "outputs", Matrix>, first = 0): string {
  const { x: stateNames, u: inputNames, y } = labelsOf(problem);
  const shown = showsOutputs(problem) ? y : [];
  const taken = [...stateNames, ...inputNames].map(({ name }) => name);
  const outputNames = shown.map((own) => (taken.includes(own.name) ? { ...own, name: `output ${own.name}` } : own));
  return formatTable(
    ["step", ...[...stateNames, ...inputNames, ...outputNames].map(titleOf)],
    run.states.map((x, k) => [
      first + k,
      ...x,
      ...(run.inputs[k] ?? inputNames.map(() => null)),
      ...run.outputs[k].slice(0, outputNames.length),
    ]),
  );
}

function costInWords({ step, cost, slacks }: Plan): string {
  const widened = Object.entries(slacks).map(
    ([name, slack]) => `, with a slack of ${Number(slack.toPrecision(6))} on ${name}`,
  );
  return `the plan at step ${step} costs ${Number(cost.toPrecision(6))}${widened.join("")}`;
}

/** The entries of the law's parameter that are past the domain's box, unless they are the state that is shown. */
function entriesOutside({ problem }: AnyController, parameter: Vector, state: Vector): string {
  const [labels, { min, max }] = [labelsOf(problem).parameters, boxAround(problem.domain, parameter.length)];
  const short = (value: number): number => Number(value.toPrecision(6));
  const past = parameter.flatMap((value, j) => {
    const side = value > max[j] ? `above ${short(max[j])}` : value < min[j] && `below ${short(min[j])}`;
    return side && value !== state[j] ? `${labels[j].name} is ${short(value)}, ${side}` : [];
  });
  return past.length > 0 ? `: ${past.join("; ")}` : "";
}

const runOptionsOf = ({ problem }: AnyController, flags: Flags): Omit<StepOptions, "plant" | "noise"> => ({
  ...flags,
  from: flags.from === undefined ? undefined : parseNumbers("--from", flags.from),
  previous: flags.previous === undefined ? undefined : parseNumbers("--previous", flags.previous),
  ...readSignals(problem, flags),
});

/** A complaint about the plant names its own file, and its line there. */
const readPlant = (path: string, { problem }: AnyController, flags: Flags): Promise<PlantSpec> =>
  withStated(path, flags, (file) => {
    if ("model" in problem) realPlantOf(problem, file as PlantSpec);
    return file as PlantSpec;
  }).catch((error: unknown) => {
    throw error instanceof InputError && error.field !== path ? inFile(path, error) : error;
  });

async function ofStep(file: AnyController, flags: Flags): Promise<Outcome> {
  if (flags.plan !== undefined)
    throw new InputError("--plan", `does not go with --${STEP_FLAGS.find((flag) => flags[flag] !== undefined)}`);
  const controller = checkAnyController(file);
  const { simulateStep } = await import("@polylaw/reduce");
  const simulation = await simulateStep(file, {
    ...runOptionsOf(controller, flags),
    plant: flags.plant === undefined ? undefined : await readPlant(flags.plant, controller, flags),
    noise: flags.noise === undefined ? undefined : parseNumbers("--noise", flags.noise),
  });
  for (const line of [fallbackInWords(simulation), ...summarise(simulation.violations)])
    if (line) flags.onWarning?.(line);
  if (!flags.json)
    for (const line of metricsInWords(controller.problem as ResolvedMpc, simulation)) flags.onNotice?.(line);
  const reason = `the plant's state diverges, and the run ends at step ${simulation.inputs.length}`;
  return {
    json: simulation,
    text: () => tableOf(controller, simulation),
    refusal: simulation.leftDomain ? { status: EXIT.no, reason } : undefined,
  };
}

async function ofLoop(controller: AnyController, flags: Flags): Promise<Outcome> {
  if (STEP_FLAGS.some((flag) => flags[flag] !== undefined)) return ofStep(controller, flags);
  const options = runOptionsOf(controller, flags);
  let outside: Vector = [];
  const onOutside = (parameter: Vector): void => {
    outside = parameter;
  };
  const simulation = simulateWatched(controller, { ...options, onOutside });
  const { states, inputs, leftDomain, violations } = simulation;
  for (const line of summarise(violations)) flags.onWarning?.(line);
  const step = flags.plan;
  const isReached = step !== undefined && !(leftDomain && step >= inputs.length);
  const planned = isReached ? await plan(controller, { ...options, step }) : undefined;
  if (planned && !flags.json) flags.onNotice?.(costInWords(planned));
  const layout = "model" in controller.problem ? layoutOf(controller.problem) : undefined;
  const others = layout && layout.length > layout.states ? ", with the rest of the parameter," : "";
  const cause = leftDomain ? entriesOutside(controller, outside.slice(0, layout?.length), states[inputs.length]) : "";
  const reason = `at step ${inputs.length} the state [${states[inputs.length].join(", ")}]${others} is outside the controller's domain${cause}`;
  return {
    json: { ...simulation, plan: planned },
    text: () => (planned ? tableOf(controller, planned, planned.step) : tableOf(controller, simulation)),
    refusal: leftDomain ? { status: EXIT.no, reason } : undefined,
  };
}

export const handle: Handler = ([path], flags) =>
  withAny(path, flags, (file) => {
    if (hasKey(file, "system")) return ofSystem(file as SystemSpec, flags);
    if (hasKey(file, "format")) return ofLoop(file as AnyController, flags);
    throw new InputError(
      path,
      "is neither a controller nor a system; to get a controller from a problem, solve it first",
    );
  });
