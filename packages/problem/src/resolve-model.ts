import {
  checkMatrix,
  checkVector,
  filled,
  InputError,
  identity,
  largestEntry,
  type Matrix,
  type Size,
  TOLERANCE,
  zeros,
} from "@polylaw/numerics";
import { resolveDelay } from "./delay.js";
import type { FormulaPlant } from "./formula-plant.js";
import { type Demands, linearised, resolvePoint } from "./resolve-point.js";
import type { ResolvedMode, ResolvedMpc } from "./resolved.js";
import { resolveSet } from "./sets.js";
import { sized } from "./sizes.js";
import type { ModelSpec, ModeSpec } from "./stated.js";
import { realised } from "./transfer.js";

/** Checks that all modes have the sizes of the first. `fieldOf` names each. With no B, a mode has no inputs. */
export function resolveModes(modes: readonly ModeSpec[], fieldOf: (index: number) => string): ResolvedMode[] {
  const states = sized(`${fieldOf(0)}.A`, modes[0].A.length, "state");
  const inputs: Size = [modes[0].B?.[0]?.length ?? 0, "input"];
  return modes.map(({ A, B = zeros(states[0], 0), f = filled(states[0]), region }, i) => {
    checkMatrix(`${fieldOf(i)}.A`, A, { rows: states, columns: states });
    checkMatrix(`${fieldOf(i)}.B`, B, { rows: states, columns: inputs });
    checkVector(`${fieldOf(i)}.f`, f, states);
    return { A, B, f, region: resolveSet(`${fieldOf(i)}.region`, region, states) };
  });
}

function required(field: string, matrix: Matrix | undefined): Matrix {
  if (!matrix) throw new InputError(field, "is missing; it must be a matrix, such as [[1, 0], [0, 1]]");
  return matrix;
}

function inStateSpace({ numerator, denominator, ...model }: ModelSpec): ModelSpec {
  if (!numerator && !denominator) return model;
  const other = (["A", "B", "C", "D", "f", "modes", "rate", "next"] as const).find((key) => model[key]);
  if (other) throw new InputError(`model.${other}`, "does not go with a transfer function");
  if (!model.time)
    throw new InputError(
      "model.time",
      "is missing; write continuous for a transfer function of s, or discrete for one of z",
    );
  const idlePole = [model.delay].flat().some(Boolean)
    ? model.time === "discrete"
      ? 0
      : -1 / (model.sampleTime ?? 1)
    : undefined;
  return { hiddenStates: true, ...model, ...realised(numerator, denominator, idlePole) };
}

/** A plant that is stated by matrices, or by a transfer function. */
export function resolveModel(stated: ModelSpec): ResolvedMpc["model"] {
  const model = inStateSpace(stated);
  // One zero stands for a D of any size, as in MATLAB.
  const D = `${model.D}` === "0" ? undefined : model.D;
  const { A, B, f, modes, C, hiddenStates, time = "discrete", sampleTime } = model;
  if (modes && (A || B || f))
    throw new InputError(`model.${A ? "A" : B ? "B" : "f"}`, "does not go with modes, which each have their own");
  const fieldOf = (index: number): string => (modes ? `model.modes[${index}]` : "model");
  const given = modes ?? [{ A: required("model.A", A), B, f, region: {} }];
  const resolved = resolveModes(
    given.map((mode, i) => ({ ...mode, B: required(`${fieldOf(i)}.B`, mode.B) })),
    fieldOf,
  );
  const [first] = resolved;
  const inputs = sized(`${fieldOf(0)}.B`, first.B[0].length, "input");
  checkMatrix("model.C", C ?? [], { columns: [first.A.length, "state"] });
  const sizes = { x: first.A.length, u: inputs[0], y: (C ?? first.A).length };
  if (D) checkMatrix("model.D", D, { rows: [sizes.y, "output"], columns: inputs });
  if (time !== "discrete" && sampleTime === undefined)
    throw new InputError("model.sampleTime", `is missing; a ${time} plant needs one`);
  const delay = resolveDelay({ ...model, time }, sizes.u);
  return {
    ...(modes ? { modes: resolved } : { A: first.A, B: first.B, ...(first.f.some(Boolean) && { f: first.f }) }),
    C: C ?? identity(sizes.x),
    ...(D && largestEntry(D) > 0 && { D }),
    ...(hiddenStates && { hiddenStates }),
    ...(delay && { delay }),
    time,
    ...(sampleTime !== undefined && { sampleTime }),
    ...(model.operatingPoint && { operatingPoint: resolvePoint(model.operatingPoint, sizes) }),
  };
}

/** A plant that is stated by formulas. Any matrices beside them, as a controller file has, must be their linearisation. */
export function resolveFormulaModel(stated: ModelSpec, plant: FormulaPlant, demands: Demands): ResolvedMpc["model"] {
  const { states, inputs, rate, next, outputs, time = rate ? "continuous" : "discrete" } = stated;
  const other = (["modes", "numerator", "denominator"] as const).find((key) => stated[key]);
  if (other) throw new InputError(`model.${other}`, "does not go with formulas");
  if (time !== (rate ? "continuous" : "discrete"))
    throw new InputError(
      "model.time",
      `is ${time}, but ${rate ? "rate is in continuous" : "next is in discrete"} time`,
    );
  const found = linearised(plant, stated.operatingPoint ?? {}, demands);
  const kept = (["A", "B", "C", "D", "f"] as const).map((key) => {
    const [given, own] = [stated[key]?.flat(), found[key].flat()];
    const isSame =
      given?.length === own.length &&
      own.every((entry, k) => Math.abs(entry - given[k]) <= TOLERANCE.stated * Math.abs(entry));
    if (given && !isSame)
      throw new InputError(`model.${key}`, "does not go with formulas, unless it is their linearisation");
    return [key, stated[key] ?? found[key]];
  });
  const model = resolveModel({ ...stated, ...found, ...Object.fromEntries(kept), time });
  return { ...model, states, inputs, ...(rate ? { rate } : { next }), ...(outputs && { outputs }) };
}
