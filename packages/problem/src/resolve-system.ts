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
import { expandQuadratic, type NonlinearMap, type System } from "@polylaw/systems";
import { evaluatedSystem } from "./evaluated.js";
import { resolveLabels } from "./labels.js";
import { conform } from "./messages.js";
import { disturbanceCorners } from "./plant.js";
import { isFlow, resolveMap } from "./resolve-formulas.js";
import { resolveModes } from "./resolve-model.js";
import { systemSchema } from "./schema.js";
import { resolveDisturbance, resolveSet } from "./sets.js";
import type { ModeSpec, SystemSpec } from "./stated.js";

export interface ResolvedSystem extends System {
  readonly K?: Matrix;
  readonly set?: Inequalities;
  /** The part of the constraints on the state that `constraints.x` gives. */
  readonly constraints?: Inequalities;
  /**
   * For formulas that are not affine, each as the M of [x, 1]' M [x, 1], or null if it is not quadratic.
   * The one mode is the affine part of those that are.
   */
  readonly formulas?: readonly (Matrix | null)[];
  /** The formulas as they were written. */
  readonly map?: NonlinearMap;
  /** For each mode, the P of x'Px <= 1. */
  readonly ellipsoids?: readonly Matrix[];
}

function expanded({ names: states, next }: NonlinearMap): { mode: ModeSpec; formulas?: (Matrix | null)[] } {
  const count = states.length;
  const formulas = next.map((formula, i) => expandQuadratic(`system.next[${i}]`, formula, count));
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
  if (isFlow(file))
    throw new InputError("system.rate", "is a differential equation, which is only for certify and simulate");
  const stated = conform(systemSchema, evaluatedSystem(systemSchema, file));
  const { system, disturbance, constraints = {}, domain = {}, set, ellipsoid } = stated;
  const { A, vertices, modes, next, B, K } = system;
  if ([A, vertices, modes, next].filter(Boolean).length !== 1)
    throw new InputError("system", "must have just one of A, vertices, modes, next and rate");
  const ofFormulas = {
    "system.states": system.states,
    equilibrium: stated.equilibrium,
  };
  for (const [field, value] of Object.entries(ofFormulas))
    if (value && !next) throw new InputError(field, "goes only with next");
  const map = next && resolveMap(stated);
  const typed = map && expanded(map);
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
  resolveLabels(stated, { x: states[0], u: inputs[0], y: 0 });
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
    map,
    ellipsoids: ellipsoid && resolveEllipsoids(ellipsoid, resolved.length, states),
  };
}

/** A system file as it is, or the one that a certificate file holds. */
export function statedSystemOf(file: SystemSpec): SystemSpec {
  if ((file as { format?: unknown } | null)?.format === undefined) return file;
  const { format: _, version: __, certificate: ___, ...system } = file as SystemSpec & Record<string, unknown>;
  return system;
}

/** A system as a certificate file holds it: in numbers, with constants only where formulas need them. */
export function inNumbers(file: SystemSpec): SystemSpec {
  if (!file?.system || isFlow(file)) return file;
  const stated = evaluatedSystem(systemSchema, file) as SystemSpec;
  const { constants, ...system } = stated.system;
  return constants && !system.next ? { ...stated, system } : stated;
}

export function checkHasGain({ K, modes }: ResolvedSystem): void {
  if (!K && modes[0].B[0].length > 0)
    throw new InputError("system.K", "is missing; a system with inputs needs a gain, in u = K x");
}
