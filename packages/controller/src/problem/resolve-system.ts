import {
  checkMatrix,
  checkWeight,
  type Inequalities,
  InputError,
  intersection,
  largestEntry,
  type Matrix,
  type Size,
  times,
} from "@polylaw/numerics";
import { expandQuadratic, isVariableName, parseFormula, type System } from "@polylaw/systems";
import { conform, show } from "./messages.js";
import { disturbanceCorners } from "./plant.js";
import { resolveModes } from "./resolve-model.js";
import { systemSchema } from "./schema.js";
import { resolveDisturbance, resolveSet } from "./sets.js";
import { sized } from "./sizes.js";
import type { ModeSpec, SystemSpec } from "./stated.js";

export interface ResolvedSystem extends System {
  readonly K?: Matrix;
  readonly set?: Inequalities;
  /** The part of the limits on the state that `constraints.x` gives. */
  readonly constraints?: Inequalities;
  /**
   * For formulas that are not affine, each as the M of [x, 1]' M [x, 1], or null if it is not quadratic.
   * The one mode is the affine part of those that are.
   */
  readonly formulas?: readonly (Matrix | null)[];
  /** For each mode, the P of x'Px <= 1. */
  readonly ellipsoids?: readonly Matrix[];
}

function resolveFormulas({ states, next = [], B }: SystemSpec["system"]): {
  mode: ModeSpec;
  formulas?: (Matrix | null)[];
} {
  if (!states) throw new InputError("system.states", "is missing; the formulas need the names of the states");
  if (B) throw new InputError("system.B", "does not go with formulas");
  const [count] = sized("system.states", states.length, "state");
  states.forEach((name, i) => {
    if (!isVariableName(name) || states.indexOf(name) < i)
      throw new InputError(
        `system.states[${i}]`,
        `must be a name of letters, digits and _ that no other state and no function has, not ${show(name)}`,
      );
  });
  if (next.length !== count) throw new InputError("system.next", `needs ${count} formulas: one for each state`);
  const formulas = next.map((text, i) => {
    const field = `system.next[${i}]`;
    return expandQuadratic(field, parseFormula(field, String(text), states), count);
  });
  const A = times(
    formulas.map((M) => states.map((_, j) => M?.[count][j] ?? 0)),
    2,
  );
  const isAffine = formulas.every((M) => M && largestEntry(M.slice(0, -1).map((row) => row.slice(0, -1))) === 0);
  return { mode: { A, f: formulas.map((M) => M?.[count][count] ?? 0), region: {} }, ...(!isAffine && { formulas }) };
}

function resolveEllipsoids(
  { P, level = 1 }: NonNullable<SystemSpec["ellipsoid"]>,
  modes: number,
  states: Size,
): Matrix[] {
  const isList = Array.isArray(P[0]?.[0]);
  const given = (isList ? P : new Array(modes).fill(P)) as readonly Matrix[];
  if (given.length !== modes) throw new InputError("ellipsoid.P", `must be one matrix, or ${modes}: one for each mode`);
  return given.map((matrix, i) => {
    const field = isList ? `ellipsoid.P[${i}]` : "ellipsoid.P";
    checkMatrix(field, matrix, { rows: states, columns: states });
    return times(checkWeight(field, matrix, "definite"), 1 / level);
  });
}

/** Checks a system file. */
export function resolveSystem(file: unknown): ResolvedSystem {
  const { system, disturbance, constraints = {}, domain = {}, set, ellipsoid } = conform(systemSchema, file);
  const { A, vertices, modes, next, B, K } = system;
  if ([A, vertices, modes, next].filter(Boolean).length !== 1)
    throw new InputError("system", "must have just one of A, vertices, modes and next");
  if (system.states && !next) throw new InputError("system.states", "goes only with next");
  const typed = next && resolveFormulas(system);
  const given: readonly ModeSpec[] = typed
    ? [typed.mode]
    : (modes ?? (vertices ?? [A ?? []]).map((model) => ({ region: {}, ...("A" in model ? model : { A: model }) })));
  const fieldOf = (index: number): string => (A ? "system" : `system.${modes ? "modes" : "vertices"}[${index}]`);
  const resolved = resolveModes(
    given.map((mode) => ({ ...mode, B: mode.B ?? B })),
    fieldOf,
  );
  const [states, inputs]: Size[] = [
    [resolved[0].A.length, "state"],
    [resolved[0].B[0].length, "input"],
  ];
  if (inputs[0] === 0 && (K || constraints.u))
    throw new InputError(K ? "system.K" : "constraints.u", "needs inputs, and the system has no B");
  if (K) checkMatrix("system.K", K, { rows: inputs, columns: states });
  const onState = resolveSet("constraints.x", constraints.x ?? {}, states);
  return {
    piecewise: modes !== undefined,
    modes: resolved,
    stateLimits: intersection(onState, resolveSet("domain", domain, states)),
    constraints: onState,
    inputLimits: resolveSet("constraints.u", constraints.u ?? {}, inputs),
    disturbance: disturbanceCorners(disturbance && resolveDisturbance(disturbance, states), states[0]),
    K,
    set: set && resolveSet("set", set, states),
    formulas: typed?.formulas,
    ellipsoids: ellipsoid && resolveEllipsoids(ellipsoid, resolved.length, states),
  };
}
