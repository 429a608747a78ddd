// Puts a number in place of each formula that stands where a schema takes one.
import { isVariableName } from "@polylaw/systems";
import type * as z from "zod/mini";
import { NamedConstants } from "./constants.js";

type Option = z.core.$ZodTypes["_zod"]["def"];

/** The alternatives that a schema allows. */
export function optionsOf(schema: z.core.$ZodType): Option[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "optional") return optionsOf(def.innerType);
  if (def.type === "nullable") return [...optionsOf(def.innerType), { type: "null" }];
  if (def.type === "pipe") return optionsOf(def.in);
  return def.type === "union" ? def.options.flatMap(optionsOf) : [def];
}

function ofText(field: string, text: string, options: readonly Option[], constants: NamedConstants): unknown {
  if (options.some(({ type }) => type === "string")) return text;
  const literals = options.flatMap((option): readonly unknown[] =>
    option.type === "enum" ? Object.keys(option.entries) : option.type === "literal" ? option.values : [],
  );
  if (!options.some(({ type }) => type === "number") && !literals.some(Number.isFinite)) return text;
  const words = literals.filter((literal) => typeof literal === "string");
  if (!words.includes(text))
    return isVariableName(text) ? constants.lookUp(field, text, words) : constants.evaluate(field, text);
  constants.checkWord(field, text);
  return text;
}

function walked(field: string, value: unknown, options: readonly Option[], constants: NamedConstants): unknown {
  if (typeof value === "string") return ofText(field, value, options, constants);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) {
    if (value.every((entry) => typeof entry === "number")) return value;
    const inner = options.flatMap((option) => (option.type === "array" ? optionsOf(option.element) : []));
    return inner.length > 0 ? value.map((entry, i) => walked(`${field}[${i}]`, entry, inner, constants)) : value;
  }
  const shape = options.find((option) => option.type === "object")?.shape ?? {};
  const changes = Object.entries(value).flatMap(([key, entry]) =>
    Object.hasOwn(shape, key)
      ? [[key, walked(field ? `${field}.${key}` : key, entry, optionsOf(shape[key]), constants)]]
      : [],
  );
  return changes.length > 0 ? { ...value, ...Object.fromEntries(changes) } : value;
}

type Holder = { readonly constants?: unknown; readonly system?: Holder } | null | undefined;

/** A problem whose numbers and constants are all numbers. What does not fit the schema is left for its check. */
export function evaluatedProblem(schema: z.core.$ZodType, problem: unknown): unknown {
  const given = (problem as Holder)?.constants;
  const constants = new NamedConstants("constants", given);
  const result = walked("", problem, optionsOf(schema), constants);
  return given ? { ...(result as object), constants: Object.fromEntries(constants.values) } : result;
}

/** The same for a system. Its constants stay as they were written, since its formulas take them exactly. */
export const evaluatedSystem = (schema: z.core.$ZodType, file: unknown): unknown =>
  walked("", file, optionsOf(schema), new NamedConstants("system.constants", (file as Holder)?.system?.constants));
