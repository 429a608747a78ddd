import { checkMatrix, type Inequalities, InputError, intersection, type Matrix, type Size } from "@polylaw/numerics";
import type { System } from "@polylaw/systems";
import { conform } from "./messages.js";
import { disturbanceCorners } from "./plant.js";
import { resolveModes } from "./resolve-model.js";
import { systemSchema } from "./schema.js";
import { resolveDisturbance, resolveSet } from "./sets.js";
import type { ModeSpec } from "./stated.js";

export interface ResolvedSystem extends System {
  readonly K?: Matrix;
  readonly set?: Inequalities;
}

/** Checks a system file. */
export function resolveSystem(file: unknown): ResolvedSystem {
  const { system, disturbance, constraints = {}, domain = {}, set } = conform(systemSchema, file);
  const { A, vertices, modes, B, K } = system;
  if ([A, vertices, modes].filter(Boolean).length !== 1)
    throw new InputError("system", "must have just one of A, vertices and modes");
  const given: readonly ModeSpec[] =
    modes ?? (vertices ?? [A ?? []]).map((model) => ({ region: {}, ...("A" in model ? model : { A: model }) }));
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
  return {
    piecewise: modes !== undefined,
    modes: resolved,
    stateLimits: intersection(
      resolveSet("constraints.x", constraints.x ?? {}, states),
      resolveSet("domain", domain, states),
    ),
    inputLimits: resolveSet("constraints.u", constraints.u ?? {}, inputs),
    disturbance: disturbanceCorners(disturbance && resolveDisturbance(disturbance, states), states[0]),
    K,
    set: set && resolveSet("set", set, states),
  };
}
