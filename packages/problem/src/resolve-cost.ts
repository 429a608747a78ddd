import {
  beside,
  checkMatrix,
  checkVector,
  checkWeight,
  definiteness,
  diagonal,
  filled,
  InputError,
  largestEntry,
  type Matrix,
  type Size,
  TOLERANCE,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { ResolvedMpc } from "./resolved.js";
import type { MpcProblem, Weight } from "./stated.js";

const isMatrix = (weight: Vector | Matrix): weight is Matrix => Array.isArray(weight[0]);

/** A "linear" weight multiplies a vector inside a norm, so it may have any number of rows. */
export function resolveWeight(
  field: string,
  weight: Weight,
  size: Size,
  kind: "definite" | "semidefinite" | "linear",
): Matrix {
  const given = typeof weight === "number" ? filled(size[0], weight) : weight;
  if (isMatrix(given)) checkMatrix(field, given, { rows: kind === "linear" ? undefined : size, columns: size });
  else checkVector(field, given, size);
  if (kind !== "linear") return checkWeight(field, isMatrix(given) ? given : diagonal(given), kind);
  if (isMatrix(given)) return given;
  if (given.some((entry) => entry < 0)) throw new InputError(field, "must not be negative");
  return diagonal(given);
}

/** The weight of [x; u] in x'Qx + 2 x'Su + u'Ru. */
export const jointWeight = (Q: Matrix, R: Matrix, S: Matrix): Matrix => [...beside(Q, S), ...beside(transpose(S), R)];

/** `weighed` is the size of what Q and P weigh: the state, or the output under tracking. */
export function resolveCost(
  { cost, tracking, model, guarantee }: MpcProblem,
  weighed: Size,
  inputs: Size,
): ResolvedMpc["cost"] {
  const { norm = 2, S, P = norm === 2 && !tracking ? "riccati" : "zero" } = cost;
  const kind = norm === 2 ? "semidefinite" : "linear";
  const Q = resolveWeight("cost.Q", cost.Q, weighed, kind);
  const [same, other] = tracking ? (["du", "u"] as const) : (["u", "du"] as const);
  if (cost.R !== undefined && cost[same] !== undefined)
    throw new InputError(
      `cost.${same}`,
      `does not go with R, which is the same weight in ${tracking ? "tracking" : "regulation"}`,
    );
  if ((cost.R ?? cost.u ?? cost.du) === undefined)
    throw new InputError("cost.R", "is missing; give it, or cost.u or cost.du. A weight may be 0");
  const R = resolveWeight(cost.R === undefined ? `cost.${same}` : "cost.R", cost.R ?? cost[same] ?? 0, inputs, kind);
  const second = cost[other] === undefined ? [] : resolveWeight(`cost.${other}`, cost[other], inputs, kind);
  if (S) {
    checkMatrix("cost.S", S, { rows: weighed, columns: inputs });
    if (definiteness(jointWeight(Q, R, S)) < -TOLERANCE.weight) {
      throw new InputError("cost.S", "is too large for Q and R: [Q S; S' R] is not positive semidefinite");
    }
  }
  const named = P === "auto" && norm === 2 && !model.modes ? "riccati" : P;
  const terminal =
    typeof named === "string" && named !== "zero"
      ? named
      : resolveWeight("cost.P", named === "zero" ? 0 : named, weighed, kind);
  // Tracking's default gives way to a guarantee's own terminal cost.
  const isReplaced = guarantee && tracking && typeof terminal !== "string" && largestEntry(terminal) === 0;
  return {
    norm,
    Q,
    R,
    ...(largestEntry(second) > 0 && { [other]: second }),
    ...(S && { S }),
    P: isReplaced ? "riccati" : terminal,
  };
}
