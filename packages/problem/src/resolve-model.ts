import {
  checkMatrix,
  checkVector,
  filled,
  InputError,
  identity,
  type Matrix,
  type Size,
  zeros,
} from "@polylaw/numerics";
import { inputMatrix } from "./layout.js";
import { resolveWeight } from "./resolve-cost.js";
import type { ResolvedMode, ResolvedMpc } from "./resolved.js";
import { resolveSet } from "./sets.js";
import { sized } from "./sizes.js";
import type { ModeSpec, MpcProblem, OffsetFreeSpec } from "./stated.js";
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

function inStateSpace({ numerator, denominator, ...model }: MpcProblem["model"]): MpcProblem["model"] {
  if (!numerator && !denominator) return model;
  const other = (["A", "B", "C", "modes"] as const).find((key) => model[key]);
  if (other) throw new InputError(`model.${other}`, "does not go with a transfer function");
  if (!model.time)
    throw new InputError(
      "model.time",
      "is missing; write continuous for a transfer function of s, or discrete for one of z",
    );
  return { ...model, ...realised(numerator, denominator) };
}

export function resolveModel(stated: MpcProblem["model"]): ResolvedMpc["model"] {
  const { A, B, modes, C, time = "discrete", sampleTime } = inStateSpace(stated);
  if (modes && (A || B))
    throw new InputError(`model.${A ? "A" : "B"}`, "does not go with modes, which each have their own");
  const fieldOf = (index: number): string => (modes ? `model.modes[${index}]` : "model");
  const given = modes ?? [{ A: required("model.A", A), B, region: {} }];
  const resolved = resolveModes(
    given.map((mode, i) => ({ ...mode, B: required(`${fieldOf(i)}.B`, mode.B) })),
    fieldOf,
  );
  const [first] = resolved;
  sized(`${fieldOf(0)}.B`, first.B[0].length, "input");
  checkMatrix("model.C", C ?? [], { columns: [first.A.length, "state"] });
  if (time !== "discrete" && sampleTime === undefined)
    throw new InputError("model.sampleTime", `is missing; a ${time} plant needs one`);
  return {
    ...(modes ? { modes: resolved } : { A: first.A, B: first.B }),
    C: C ?? identity(first.A.length),
    time,
    ...(sampleTime !== undefined && { sampleTime }),
  };
}

/** By default the disturbance acts on the inputs if there is one for each output, and otherwise on the outputs. */
export function resolveOffsetFree(spec: OffsetFreeSpec, model: ResolvedMpc["model"]): ResolvedMpc["offsetFree"] {
  const inputs = inputMatrix(model);
  const [states, outputs]: Size[] = [
    [inputs.length, "state"],
    [model.C.length, "output"],
  ];
  const square = inputs[0].length === outputs[0];
  const given: OffsetFreeSpec = spec.B || spec.C ? spec : square ? { B: inputs } : { C: identity(outputs[0]) };
  const { B = zeros(states[0], outputs[0]), C = zeros(outputs[0], outputs[0]) } = given;
  checkMatrix("offsetFree.B", B, { rows: states, columns: outputs });
  checkMatrix("offsetFree.C", C, { rows: outputs, columns: outputs });
  const estimates: Size = [states[0] + outputs[0], "state and each output"];
  const { Q = 1, R = 1, L } = spec;
  if (!L)
    return {
      B,
      C,
      Q: resolveWeight("offsetFree.Q", Q, estimates, "semidefinite"),
      R: resolveWeight("offsetFree.R", R, outputs, "definite"),
    };
  if ((spec.Q ?? spec.R) !== undefined)
    throw new InputError("offsetFree.L", "does not go with Q and R, which would choose it");
  checkMatrix("offsetFree.L", L, { rows: estimates, columns: outputs });
  return { B, C, L };
}
