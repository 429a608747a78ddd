// A group with the key `file` takes its matrices from that file's variables.
import { InputError } from "@polylaw/numerics";
import type { NamedConstants } from "@polylaw/problem/internal";
import { DataFile, type ReadFile } from "./data-file.js";
import { expectationOf, type Group, type Schema, spellingsOf } from "./expectation.js";
import { plantOf, type Surroundings } from "./plant-variables.js";

const PLANT = /^(model|system)(\.modes\[\d+])?$/;

/** A key whose value is a name takes that variable. A plant, or a program with no such key, takes those of its keys' names. */
export function withVariables(
  field: string,
  { file, ...group }: Group,
  keys: Readonly<Record<string, Schema>>,
  around: Surroundings & { readonly readFile: ReadFile | undefined; readonly constants: NamedConstants },
): Group {
  const data = new DataFile(`${field}.file`, file, around.readFile);
  const known = Object.keys(keys);
  const take = (key: string, name: string): [string, unknown] => {
    if (key === "sampleTime" && data.get(name)?.isLogical) throw data.fault(`${name} is true or false, and no time`);
    if (key === "numerator" || key === "denominator") return [key, data.polynomials(name)];
    return [key, data.numbers(name, expectationOf(keys[key]).depths.includes(2))];
  };
  const names = known.flatMap((key): [string, string][] => {
    const [value, { depths, words }] = [group[key], expectationOf(keys[key])];
    const isName =
      typeof value === "string" && /^[A-Za-z_]\w*(\.\w+)*$/.test(value) && !/^(pi|inf|np\..*)$/i.test(value);
    if (!isName || depths.length === 0 || spellingsOf(value, words).length > 0) return [];
    if (!around.constants.values.has(value)) return [[key, value]];
    if (data.has(value))
      throw new InputError(
        `${field}.${key}`,
        `${value} is both a constant and a variable of ${file}; rename the constant`,
      );
    return [];
  });
  const stated = { ...group, ...Object.fromEntries(names.map(([key, name]) => take(key, name))) };
  if (PLANT.test(field))
    return { ...plantOf(data, { field, stated, named: Object.fromEntries(names), keys: known }, around), ...stated };
  if (names.length > 0) return stated;
  if (field !== "mpqp" && field !== "mplp") throw data.fault("no key beside it names a variable, as in Q: Q");
  const found = known.filter((key) => data.has(key) && !(key in group)).map((key) => take(key, key));
  const first = field === "mpqp" ? "H" : "f";
  if (!data.has(first) && !(first in group)) throw data.lacks(`variable ${first}, and no key names one, as in H: P`);
  return { ...Object.fromEntries(found), ...group };
}
