import { conform } from "./messages.js";
import { resolveMpc } from "./resolve-mpc.js";
import { resolveMplp, resolveMpqp } from "./resolve-program.js";
import type { ResolvedProblem } from "./resolved.js";
import { mpcSchema, mplpSchema, mpqpSchema } from "./schema.js";

/** Checks a problem, and fills in its defaults. Resolving the result again changes nothing. */
export function resolveProblem(problem: unknown): ResolvedProblem {
  const has = (key: string): boolean => typeof problem === "object" && problem !== null && key in problem;
  if (has("mpqp")) return resolveMpqp(conform(mpqpSchema, problem));
  return has("mplp") ? resolveMplp(conform(mplpSchema, problem)) : resolveMpc(conform(mpcSchema, problem));
}
