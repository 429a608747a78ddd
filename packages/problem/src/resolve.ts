import { evaluatedProblem } from "./evaluated.js";
import { labelsOf, resolveLabels } from "./labels.js";
import { conform } from "./messages.js";
import { resolveMpc } from "./resolve-mpc.js";
import { resolveMplp, resolveMpqp } from "./resolve-program.js";
import type { ResolvedProblem } from "./resolved.js";
import { mpcSchema, mplpSchema, mpqpSchema } from "./schema.js";
import type { Problem } from "./stated.js";

/** A file's kind is told by its keys, before anything in it is checked. */
export const hasKey = (file: unknown, key: string): boolean => typeof file === "object" && file !== null && key in file;

/** Checks a problem, and fills in its defaults. Resolving the result again changes nothing. */
export function resolveProblem(problem: unknown): ResolvedProblem {
  const schema = hasKey(problem, "mpqp") ? mpqpSchema : hasKey(problem, "mplp") ? mplpSchema : mpcSchema;
  const stated = conform<Problem>(schema, evaluatedProblem(schema, problem));
  const resolved = "mpqp" in stated ? resolveMpqp(stated) : "mplp" in stated ? resolveMplp(stated) : resolveMpc(stated);
  const counts = Object.entries(labelsOf(resolved)).map(([signal, labels]) => [signal, labels.length]);
  return { ...resolved, ...resolveLabels(stated, Object.fromEntries(counts)) };
}
