import {
  type AnyController,
  isFlow,
  layoutOf,
  type Signal,
  type SystemSpec,
  simulate,
  simulateSystem,
  type Violation,
} from "@polylaw/controller";
import { formatTable, numbered, parseAny, parseController, parseNumbers, parsePoints } from "@polylaw/formats";
import { counted, InputError } from "@polylaw/numerics";
import { EXIT, type Flags, type Handler, type Outcome } from "../outcome.js";
import { readBytes, readText } from "../read.js";

const LOOP_FLAGS = ["previous", "reference", "measured", "disturbance", "bounds"] as const;
const HEAD_BYTES = 1e6;

/** Numbers that are separated by commas, or else the name of a CSV file. */
function readSignal(flag: string, text: string | undefined): Signal | undefined {
  if (text === undefined) return undefined;
  if (/^[\d\s,.eE+-]+$/.test(text)) return parseNumbers(flag, text);
  const rows = readText(text, (table) => parsePoints(table));
  if (rows.length === 0) throw new InputError(text, "has no rows of numbers");
  return rows;
}

/** One line for each set of limits that the run broke. */
function summarise(violations: readonly Violation[]): string[] {
  return [...new Set(violations.map(({ limit }) => limit))].map((limit) => {
    const own = violations.filter((violation) => violation.limit === limit);
    const worst = own.reduce((most, { excess }) => Math.max(most, excess), 0);
    const kind = own[0].soft ? "soft" : "hard";
    return `the run breaks the ${kind} limits on ${limit} at ${counted(own.length, "step")}, first at step ${own[0].step}, by up to ${Number(worst.toPrecision(6))}`;
  });
}

function ofSystem(system: SystemSpec, flags: Flags): Outcome {
  const unused = LOOP_FLAGS.find((flag) => flags[flag] !== undefined);
  if (unused) throw new InputError(`--${unused}`, "is only for a controller's loop");
  const run = simulateSystem(system, { ...flags, from: parseNumbers("--from", flags.from) });
  const header = [isFlow(system) ? "time" : "step", ...numbered("x", run.states[0].length)];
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
    from: parseNumbers("--from", flags.from),
    previous: flags.previous === undefined ? undefined : parseNumbers("--previous", flags.previous),
    reference: readSignal("--reference", flags.reference),
    measured: readSignal("--measured", flags.measured),
    disturbance: readSignal("--disturbance", flags.disturbance),
    bounds: readSignal("--bounds", flags.bounds),
  });
  const { states, inputs, outputs, leftDomain, violations } = simulation;
  for (const line of summarise(violations)) flags.onWarning?.(line);
  const layout = "model" in controller.problem ? layoutOf(controller.problem) : undefined;
  const [inputNames, outputNames] = [numbered("u", layout?.inputs ?? 0), numbered("y", layout?.reference.size ?? 0)];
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
    text: () => formatTable(["step", ...numbered("x", states[0].length), ...inputNames, ...outputNames], rows()),
    refusal: leftDomain ? { status: EXIT.no, reason } : undefined,
  };
}

/** Anything but a system is read as a controller, whose errors say how to get one. */
function parseSimulated(bytes: Uint8Array): AnyController | SystemSpec {
  const isSystem = /(^|[\s{,])["']?system["']?\s*:/.test(
    new TextDecoder().decode(bytes.subarray(0, HEAD_BYTES)).replace(/^\s*#.*$/gm, ""),
  );
  return isSystem ? (parseAny(bytes) as SystemSpec) : parseController(bytes);
}

export const handle: Handler = async ([path], flags) => {
  const file = readBytes(path, parseSimulated);
  const isLoop = (file as AnyController | null)?.law !== undefined;
  return isLoop ? ofLoop(file as AnyController, flags) : ofSystem(file as SystemSpec, flags);
};
