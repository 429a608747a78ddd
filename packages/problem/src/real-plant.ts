// The plant that a controller is tried on, where that is not its own model.
import { counted, InputError, TOLERANCE } from "@polylaw/numerics";
import { MAX_DELAY } from "./delay.js";
import { layoutOf } from "./layout.js";
import { discreteModes } from "./plant.js";
import { hasKey, resolveProblem } from "./resolve.js";
import type { ResolvedMpc } from "./resolved.js";
import type { ModelSpec, MpcProblem } from "./stated.js";

/** A whole problem will do: its other keys are the controller's business. */
export type PlantSpec = Partial<Pick<MpcProblem, "model" | "constants" | "measured">>;

function sizesInWords(problem: ResolvedMpc): string {
  const { states, inputs, outputs, measured } = layoutOf(problem);
  const counts = [counted(states, "state"), counted(inputs, "input"), counted(outputs, "output")];
  return [...counts, ...(measured.size > 0 ? [counted(measured.size, "measured disturbance")] : [])].join(", ");
}

/** A file of constants alone changes those of the controller's own formulas. */
function withModel({ model, constants: own = {} }: ResolvedMpc, spec: PlantSpec): PlantSpec & { model: ModelSpec } {
  if (hasKey(spec, "model")) return spec as { model: ModelSpec };
  if (!hasKey(spec, "constants") || !model.states)
    throw new InputError("model", "is missing; a plant's file is a copy of the problem, or its model and constants");
  const unknown = Object.keys(spec.constants ?? {}).find((name) => !Object.hasOwn(own, name));
  if (unknown) throw new InputError(`constants.${unknown}`, `is not one of ${Object.keys(own).join(", ")}`);
  const { states, inputs, rate, next, outputs, delay } = model;
  return { ...spec, constants: { ...own, ...spec.constants }, model: { states, inputs, rate, next, outputs, delay } };
}

/** The controller's own matrix, if it is in the plant's kind of time or can be put in it. */
function measuredOf(problem: ResolvedMpc, time: ResolvedMpc["model"]["time"]): MpcProblem["measured"] {
  if (!problem.measured || time === problem.model.time) return problem.measured && { B: problem.measured.B };
  if (time === "discrete") return { B: discreteModes(problem)[0].measured };
  throw new InputError("measured", `is missing, and the controller's own is not in ${time} time`);
}

/**
 * A problem that holds just the real plant. What the file leaves out of the sample time, C and `measured` is the
 * controller's. Formulas are linearised at the controller's operating point.
 */
export function realPlantOf(problem: ResolvedMpc, spec: PlantSpec, warn?: (message: string) => void): ResolvedMpc {
  const { model: stated, constants, measured } = withModel(problem, spec);
  const own = problem.model;
  const resolved = (more: Partial<ModelSpec>, rest: PlantSpec = {}): ResolvedMpc =>
    resolveProblem({
      constants,
      model: typeof stated === "object" && !Array.isArray(stated) ? { ...stated, ...more } : stated,
      cost: { Q: 1, R: 1, P: "zero" },
      horizon: { prediction: MAX_DELAY + 1, control: 1 },
      ...rest,
    }) as ResolvedMpc;

  const { x, u } = own.operatingPoint ?? {};
  const fits = stated?.states?.length === x?.length && stated?.inputs?.length === u?.length;
  const timed = { sampleTime: stated?.sampleTime ?? own.sampleTime, ...(x && fits && { operatingPoint: { x, u } }) };
  const bare = resolved(timed);
  const lacksOutputs = !(stated.C ?? stated.numerator ?? stated.states) && layoutOf(bare).states === own.C[0].length;
  const plant = resolved(
    { ...timed, ...(lacksOutputs && { C: own.C, D: stated.D ?? own.D }) },
    bare.model.C[0].length === own.C[0].length ? { measured: measured ?? measuredOf(problem, bare.model.time) } : {},
  );

  if (sizesInWords(plant) !== sizesInWords(problem))
    throw new InputError("model", `has ${sizesInWords(plant)}, but the controller's has ${sizesInWords(problem)}`);
  const [period, ownPeriod] = [plant.model.sampleTime ?? 1, own.sampleTime];
  if (ownPeriod !== undefined && Math.abs(period / ownPeriod - 1) > TOLERANCE.stated)
    throw new InputError("model.sampleTime", `is ${period}, but the controller's is ${ownPeriod}`);
  if (own.operatingPoint && !problem.setpoint && !own.states && !plant.model.operatingPoint)
    warn?.("the plant has no operatingPoint, so unlike the controller's model its matrices are taken as absolute");
  return plant;
}
