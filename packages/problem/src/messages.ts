// Turns what the schemas find into one error that names the field and the cause.
import { counted, InputError, nearestName } from "@polylaw/numerics";
import * as z from "zod/mini";

type Issue = z.core.$ZodIssue;

export function show(value: unknown): string {
  if (value === null) return "empty";
  if (Array.isArray(value))
    return value.length === 0 ? "an empty list" : `a list of ${counted(value.length, "entry", "entries")}`;
  if (typeof value === "object") return "a group of keys";
  return typeof value === "string"
    ? JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value)
    : String(value);
}

export const expecting = (what: string): { error: (issue: { input?: unknown }) => string } => ({
  error: ({ input }) =>
    input === undefined ? `is missing; it must be ${what}` : `must be ${what}, not ${show(input)}`,
});

function unknownKey(key: string, known: readonly string[]): string {
  const [, meant] = /^(\w+)[\s:=]/.exec(key) ?? [];
  if (known.includes(meant)) return `a colon, with a space after it, is missing after ${meant}`;
  if (/^\d+$/.test(key))
    return "is a number where a key should be; write a decimal comma as a point, and put a list in brackets";
  const guess = nearestName(key, known);
  return `is not a known key; ${guess ? `did you mean ${guess}?` : `the keys here are ${known.join(", ")}`}`;
}

/** An object with these keys and no others. */
export function keys<Shape extends Record<string, z.ZodMiniType>>(
  shape: Shape,
): z.ZodMiniObject<Shape, z.core.$strict> {
  const refused = (type: z.ZodMiniType): boolean =>
    type instanceof z.ZodMiniOptional && type.def.innerType instanceof z.ZodMiniNever;
  const known = Object.keys(shape).filter((key) => !refused(shape[key]));
  const group = expecting(`a group of keys (${known.join(", ")})`);
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? unknownKey(issue.keys[0], known) : group.error(issue)),
  });
}

/** The most telling issue. A misspelt key explains a missing one, and in a union the branch that got furthest knows best. */
function pinpoint(issues: readonly Issue[]): { path: PropertyKey[]; message: string } {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code === "unrecognized_keys") return { path: [...issue.path, issue.keys[0]], message: issue.message };
  if (issue.code !== "invalid_union") return issue;
  const deepest = issue.errors
    .map(pinpoint)
    .reduce((best, branch) => (branch.path.length > best.path.length ? branch : best), {
      path: [],
      message: issue.message,
    });
  return { path: [...issue.path, ...deepest.path], message: deepest.message };
}

/**
 * V8 boxes each number in a list that zod has filled. A loop that meets one such list goes on to box all that it meets,
 * which makes a law three times as large, and slow. So they are made again.
 */
function unboxed<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value))
    return (value.every((entry) => typeof entry === "number") ? value.map(Number) : value.map(unboxed)) as T;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, unboxed(entry)])) as T;
}

export function conform<T>(schema: z.ZodMiniType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return unboxed(result.data);
  const { path, message } = pinpoint(result.error.issues);
  const field = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
  throw new InputError(field.replace(/^\./, "") || "the top level", message);
}
