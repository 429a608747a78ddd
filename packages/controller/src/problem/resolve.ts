import { labelsOf, resolveLabels } from "./labels.js";
import { conform } from "./messages.js";
import { resolveMpc } from "./resolve-mpc.js";
import { resolveMplp, resolveMpqp } from "./resolve-program.js";
import type { ResolvedProblem } from "./resolved.js";
import { mpcSchema, mplpSchema, mpqpSchema } from "./schema.js";
import type { Problem } from "./stated.js";

/** Checks a problem, and fills in its defaults. Resolving the result again changes nothing. */
export function resolveProblem(problem: unknown): ResolvedProblem {
  const has = (key: string): boolean => typeof problem === "object" && problem !== null && key in problem;
  const stated = conform<Problem>(has("mpqp") ? mpqpSchema : has("mplp") ? mplpSchema : mpcSchema, problem);
  const resolved = "mpqp" in stated ? resolveMpqp(stated) : "mplp" in stated ? resolveMplp(stated) : resolveMpc(stated);
  const { x, u, y } = labelsOf(resolved);
  return { ...resolved, ...resolveLabels(stated, { x: x.length, u: u.length, y: y.length }) };
}
