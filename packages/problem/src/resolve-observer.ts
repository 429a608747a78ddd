// What the device reads, and the disturbance that its observer supposes.
import {
  checkMatrix,
  combine,
  diagonal,
  eliminate,
  filled,
  InputError,
  identity,
  largestEntry,
  type Matrix,
  type Size,
  transpose,
  zeros,
} from "@polylaw/numerics";
import { inputMatrix } from "./layout.js";
import { resolveWeight } from "./resolve-cost.js";
import type { ResolvedMpc } from "./resolved.js";
import { sized } from "./sizes.js";
import type { MpcProblem, OffsetFreeSpec, SensorsSpec } from "./stated.js";

type Model = ResolvedMpc["model"];

/** At the inputs if there is one for each reading, and otherwise at the readings. */
export function defaultOffsetOf(model: Model, sensors: Matrix | undefined): Record<"B" | "C", Matrix> {
  const [B, count] = [inputMatrix(model), (sensors ?? model.C).length];
  return B[0].length === count
    ? { B, C: (!sensors && model.D) || zeros(count, count) }
    : { B: zeros(B.length, count), C: identity(count) };
}

function offsetOf(spec: OffsetFreeSpec, model: Model, sensors: Matrix | undefined): Record<"B" | "C", Matrix> {
  const states: Size = [inputMatrix(model).length, "state"];
  const readings: Size = sensors ? [sensors.length, "sensor"] : [model.C.length, "output"];
  const given: OffsetFreeSpec = spec.B || spec.C ? spec : defaultOffsetOf(model, sensors);
  const { B = zeros(states[0], readings[0]), C = zeros(readings[0], readings[0]) } = given;
  checkMatrix("offsetFree.B", B, { rows: states, columns: readings });
  checkMatrix("offsetFree.C", C, { rows: readings, columns: readings });
  return { B, C };
}

function withPredictor(spec: OffsetFreeSpec, model: Model): ResolvedMpc["offsetFree"] {
  const outputs: Size = [model.C.length, "output"];
  const estimates: Size = [inputMatrix(model).length + outputs[0], "state and each output"];
  const [offset, { Q = 1, R = 1, L }] = [offsetOf(spec, model, undefined), spec];
  if (!L)
    return {
      ...offset,
      Q: resolveWeight("offsetFree.Q", Q, estimates, "semidefinite"),
      R: resolveWeight("offsetFree.R", R, outputs, "definite"),
    };
  if ((spec.Q ?? spec.R) !== undefined)
    throw new InputError("offsetFree.L", "does not go with Q and R, which would choose it");
  checkMatrix("offsetFree.L", L, { rows: estimates, columns: outputs });
  return { ...offset, L };
}

function withSensors(
  sensors: SensorsSpec,
  spec: OffsetFreeSpec | undefined,
  model: Model,
): Pick<ResolvedMpc, "sensors" | "offsetFree"> {
  const states: Size = [inputMatrix(model).length, "state"];
  if (!sensors.C && model.D)
    throw new InputError("sensors.C", "is missing, and the outputs cannot serve, since they depend on the input");
  const { C = model.C } = sensors;
  const readings = sized("sensors.C", C.length, "sensor");
  checkMatrix("sensors.C", C, { columns: states });
  if (spec?.L) throw new InputError("offsetFree.L", "does not go with sensors, whose Q and R choose the gain");
  const [Q, R] = (["Q", "R"] as const).map((key) => {
    if (spec?.[key] !== undefined && sensors[key] !== undefined)
      throw new InputError(`offsetFree.${key}`, `does not go with sensors.${key}, which is the same covariance`);
    return {
      field: `${spec?.[key] === undefined ? "sensors" : "offsetFree"}.${key}`,
      weight: spec?.[key] ?? sensors[key] ?? 1,
    };
  });
  const offsets = spec ? C.length : 0;
  // A covariance of the state alone leaves that of the disturbance at its default.
  const isOfState = offsets === 0 || (Array.isArray(Q.weight) && Q.weight.length === states[0]);
  const given = resolveWeight(
    Q.field,
    Q.weight,
    isOfState ? states : [states[0] + offsets, "state and each sensor"],
    "semidefinite",
  );
  const whole = diagonal(filled(states[0] + offsets, 1)).map((row, i) =>
    given[i] ? row.toSpliced(0, given.length, ...given[i]) : row,
  );
  return {
    sensors: { C, Q: whole, R: resolveWeight(R.field, R.weight, readings, "definite") },
    ...(spec && { offsetFree: offsetOf(spec, model, C) }),
  };
}

export function resolveObserver(
  { sensors, offsetFree }: MpcProblem,
  model: Model,
): Pick<ResolvedMpc, "sensors" | "offsetFree"> {
  const spec = offsetFree === true ? {} : offsetFree || undefined;
  return sensors ? withSensors(sensors, spec, model) : spec ? { offsetFree: withPredictor(spec, model) } : {};
}

/** The weights by which some rows add up to another, if there are any. */
export function weightsFor(row: readonly number[], rows: Matrix): number[] | undefined {
  const { particular, conditions } = eliminate(
    transpose(rows),
    row.map((entry) => [entry]),
    { variables: rows.length, parameters: 1 },
  );
  return conditions.length === 0 ? particular.flat() : undefined;
}

/** What the offset adds to each output. One that the sensors read has what it adds to them. */
export function offsetInOutputs({
  model,
  sensors,
  offsetFree,
}: Pick<ResolvedMpc, "model" | "sensors" | "offsetFree">): Matrix {
  if (!offsetFree || !sensors) return offsetFree?.C ?? zeros(model.C.length, 0);
  const count = sensors.C.length;
  const isAtInputs = largestEntry(offsetFree.C) === 0 && `${offsetFree.B}` === `${inputMatrix(model)}`;
  if (isAtInputs) return model.D ?? zeros(model.C.length, count);
  return model.C.map((row) => combine(weightsFor(row, sensors.C) ?? filled(count), offsetFree.C));
}
