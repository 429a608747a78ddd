import { checkMatrix, checkVector, InputError, largestEntry, range, type Size, type Vector } from "@polylaw/numerics";
import { checkCombinations, checkDelayCombinations } from "./combinations.js";
import { checkHorizonPastDelay, delaysOf, plannedHorizonOf } from "./delay.js";
import { formulaPlantOf } from "./formula-plant.js";
import { checkGuarantee } from "./guarantee.js";
import { outputLabelsOf } from "./labels.js";
import { inputMatrix, layoutOf, type ParameterLayout } from "./layout.js";
import { checkLevelSequences, withLevels } from "./levels.js";
import { show } from "./messages.js";
import { discreteModes } from "./plant.js";
import { resolveCost } from "./resolve-cost.js";
import { resolveDomain } from "./resolve-domain.js";
import { resolveFormulaModel, resolveModel } from "./resolve-model.js";
import { resolveObserver } from "./resolve-observer.js";
import { atSetpoint } from "./resolve-point.js";
import type { Horizon, ResolvedMpc } from "./resolved.js";
import { resolveDisturbance, resolveLimits, resolveSet } from "./sets.js";
import { checkRowCount, MAX_VARIABLES, sized } from "./sizes.js";
import type { HorizonSpec, MpcProblem } from "./stated.js";

function resolveHorizon(horizon: number | HorizonSpec): Horizon {
  const spec: HorizonSpec = typeof horizon === "number" ? { prediction: horizon } : horizon;
  const { prediction, blocks, constraints = prediction } = spec;
  const blocked = blocks?.reduce((sum, length) => sum + length);
  const { control = blocked ?? prediction } = spec;
  if (blocks && blocked !== control)
    throw new InputError("horizon.blocks", `add up to ${blocked}, and the control horizon is ${control}`);
  for (const [name, steps] of Object.entries({ [blocks ? "blocks" : "control"]: control, constraints })) {
    if (steps > prediction)
      throw new InputError(`horizon.${name}`, `is ${steps}, above the prediction horizon of ${prediction}`);
  }
  return { prediction, control, constraints, ...(blocks && { blocks }) };
}

function checkSize(problem: Omit<ResolvedMpc, "domain">, layout: ParameterLayout): void {
  const { horizon, constraints, cost, tracking, measured } = problem;
  sized(layout.delayed.size > 0 ? "model.delay" : tracking ? "tracking" : "measured", layout.length, "parameter");
  if (horizon === "infinite") return;
  const { prediction, control, blocks, constraints: constrained } = plannedHorizonOf(problem, horizon);
  for (const [name, part] of Object.entries({ tracking, measured })) {
    if (part && part.preview > horizon.prediction + 1)
      throw new InputError(
        `${name}.preview`,
        `is ${part.preview}, and reaches past the prediction horizon of ${horizon.prediction}`,
      );
  }
  checkLevelSequences(constraints.u, constraints.du, plannedHorizonOf(problem, horizon));
  const costRows = cost.norm === 2 ? 0 : cost.Q.length + cost.R.length + ((cost.u ?? cost.du)?.length ?? 0);
  const variables = (blocks?.length ?? control) * layout.inputs + prediction * (cost.norm === "inf" ? 2 : costRows);
  sized("horizon", variables, "free variable", MAX_VARIABLES);
  const { u, du, x, y } = constraints;
  const eachStep = u.b.length + (du?.b.length ?? 0) + layout.bounds.size + 2 * costRows;
  checkRowCount("horizon", prediction * eachStep + constrained * (x.b.length + y.b.length));
}

function resolveConstraints(
  { constraints = {} }: MpcProblem,
  states: Size,
  inputs: Size,
  outputs: Size,
): ResolvedMpc["constraints"] {
  const { u: { values, ...u } = {}, du, x = {}, y = {}, terminal = "none" } = constraints;
  return {
    u: withLevels(resolveLimits("constraints.u", u, inputs), values, inputs[0]),
    ...(du && { du: resolveLimits("constraints.du", du, inputs) }),
    x: resolveLimits("constraints.x", x, states),
    y: resolveLimits("constraints.y", y, outputs),
    terminal: typeof terminal === "string" ? terminal : resolveSet("constraints.terminal", terminal, states),
  };
}

function resolveTracking({ tracking }: MpcProblem, names: readonly string[]): ResolvedMpc["tracking"] {
  if (!tracking) return undefined;
  const { preview = 1, outputs: given = names } = tracking === true ? {} : tracking;
  const outputs = given.map((output, k) => {
    const number = typeof output === "number" ? output : names.indexOf(output) + 1 || Number(output);
    if (!(number - 1 in names))
      throw new InputError(
        `tracking.outputs[${k}]`,
        `must be one of ${names.join(", ")}, or its number from 1, not ${show(output)}`,
      );
    return number;
  });
  if (new Set(outputs).size < outputs.length) throw new InputError("tracking.outputs", "lists an output twice");
  return { preview, ...(`${outputs}` !== `${names.map((_, i) => i + 1)}` && { outputs }) };
}

/** A value for each output. Where only some are tracked, it may be given for just those. */
function resolveSetpoint({ setpoint }: MpcProblem, outputs: Size, tracked?: Vector): MpcProblem["setpoint"] {
  if (!setpoint) return undefined;
  if (setpoint.every((value) => value === null))
    throw new InputError("setpoint", "needs a value for at least one output");
  if (tracked?.length === setpoint.length && setpoint.length < outputs[0])
    return range(outputs[0]).map((i) => setpoint[tracked.indexOf(i + 1)] ?? null);
  checkVector("setpoint", setpoint.map(Number), outputs);
  return setpoint;
}

export function resolveMpc(problem: MpcProblem): ResolvedMpc {
  if (problem.model.vertices)
    throw new InputError(
      "model.vertices",
      "is only for the file that certify --plant reads; a controller has one model",
    );
  checkCombinations(problem);
  const { constants, measured, disturbance, timeVarying, guarantee } = problem;
  const formulas = formulaPlantOf(problem);
  const given = formulas ?? resolveModel(problem.model);
  const [states, inputs, outputs]: Size[] = [
    ["dynamics" in given ? given.states.length : inputMatrix(given).length, "state"],
    ["dynamics" in given ? given.inputs.length : inputMatrix(given)[0].length, "input"],
    "dynamics" in given
      ? sized("model.outputs", given.outputs.length, "output")
      : sized("model.C", given.C.length, "output"),
  ];
  const constraints = resolveConstraints(problem, states, inputs, outputs);
  const tracking = resolveTracking(
    problem,
    outputLabelsOf(problem, outputs[0]).map(({ name }) => name),
  );
  const setpoint = resolveSetpoint(problem, outputs, tracking?.outputs);
  const model =
    "dynamics" in given
      ? resolveFormulaModel(problem.model, given, { constraints, setpoint })
      : atSetpoint(given, { constraints, setpoint });
  if ("f" in model && (constraints.terminal === "invariant" || problem.horizon === "infinite"))
    throw new InputError(
      formulas ? "model.operatingPoint" : "model.f",
      "leaves the plant with no steady state there, which an invariant terminal set needs; give a setpoint",
    );
  if (measured) {
    checkMatrix("measured.B", measured.B, { rows: states });
    sized("measured.B", measured.B[0].length, "disturbance");
  }
  const weighed: Size = tracking ? (tracking.outputs ? [tracking.outputs.length, "tracked output"] : outputs) : states;
  const resolved: Omit<ResolvedMpc, "domain"> = {
    ...(formulas && constants && { constants }),
    model,
    ...(setpoint && { setpoint }),
    ...(tracking && { tracking }),
    ...(measured && { measured: { B: measured.B, preview: measured.preview ?? 1 } }),
    ...resolveObserver(problem, model),
    ...(disturbance && { disturbance: resolveDisturbance(disturbance, states) }),
    ...(timeVarying && { timeVarying }),
    ...(guarantee && { guarantee }),
    cost: resolveCost(problem, weighed, inputs),
    horizon: problem.horizon === "infinite" ? problem.horizon : resolveHorizon(problem.horizon),
    constraints,
  };
  if (!discreteModes(resolved).every(({ A, B }) => Number.isFinite(largestEntry([...A, ...B])))) {
    throw new InputError("model.sampleTime", "is so long that the sampled plant overflows");
  }
  const delays = delaysOf(resolved);
  if (resolved.horizon !== "infinite") checkHorizonPastDelay(resolved.horizon, delays);
  checkDelayCombinations(problem, delays);
  const layout = layoutOf(resolved);
  checkSize(resolved, layout);
  return checkGuarantee({ ...resolved, domain: resolveDomain(problem.domain ?? {}, layout, resolved) });
}
