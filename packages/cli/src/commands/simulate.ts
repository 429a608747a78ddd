import { type AnyController, simulate, simulateSystem, type Violation } from "@polylaw/controller";
import { formatTable, parseNumbers } from "@polylaw/formats";
import { counted, InputError } from "@polylaw/numerics";
import { hasKey, isFlow, labelsOf, layoutOf, type SystemSpec, stateLabelsOf, titleOf } from "@polylaw/problem/internal";
import { EXIT, type Flags, type Handler, type Outcome } from "../outcome.js";
import { withAny } from "../read.js";
import { readSignals } from "../signals.js";

const LOOP_FLAGS = ["previous", "reference", "measured", "disturbance", "bounds"] as const;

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

function ofLoop(controller: AnyController, flags: Flags): Outcome {
  const simulation = simulate(controller, {
    ...flags,
    from: flags.from === undefined ? undefined : parseNumbers("--from", flags.from),
    previous: flags.previous === undefined ? undefined : parseNumbers("--previous", flags.previous),
    ...readSignals(controller.problem, flags),
  });
  const { states, inputs, outputs, leftDomain, violations } = simulation;
  for (const line of summarise(violations)) flags.onWarning?.(line);
  const layout = "model" in controller.problem ? layoutOf(controller.problem) : undefined;
  const { x: stateNames, u: inputNames, y } = labelsOf(controller.problem);
  const taken = [...stateNames, ...inputNames].map(({ name }) => name);
  const outputNames = (layout?.reference.size || y.some(({ isStated }) => isStated) ? y : []).map((label) =>
    taken.includes(label.name) ? { ...label, name: `output ${label.name}` } : label,
  );
  const rows = (): (number | null)[][] =>
    states.map((x, step) => [
      step,
      ...x,
      ...(inputs[step] ?? inputNames.map(() => null)),
      ...outputs[step].slice(0, outputNames.length),
    ]);
  const others = layout && layout.length > layout.states ? ", with the rest of the parameter," : "";
  const reason = `at step ${inputs.length} the state [${states[inputs.length].join(", ")}]${others} is outside the controller's domain`;
  return {
    json: simulation,
    text: () => formatTable(["step", ...[...stateNames, ...inputNames, ...outputNames].map(titleOf)], rows()),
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
