// A group with the key `file` takes its matrices from a MAT or npz file.
import { InputError } from "@polylaw/numerics";
import { readArrays } from "../arrays/index.js";
import type { Variables } from "../arrays/variable.js";
import { expectationOf, type Group, type Schema, spellingsOf } from "./expectation.js";

/** Gives the bytes of a file that a problem names. */
export type ReadFile = (name: string) => Uint8Array;

const SAMPLE_TIMES = ["Ts", "dt", "sampleTime"];
const HOW_TO_SAVE_OBJECT = "[A, B, C, D, Ts] = ssdata(NAME); save('plant.mat', 'A', 'B', 'C', 'D', 'Ts', '-v7')";

class DataFile {
  private readonly field: string;
  private readonly file: string;
  private readonly variables: Variables;

  constructor(field: string, file: unknown, readFile: ReadFile | undefined) {
    if (typeof file !== "string" || file === "") throw new InputError(field, "must be the name of a .mat or .npz file");
    if (!readFile)
      throw new InputError(field, "cannot be opened here, where no files are read; write the matrices out");
    [this.field, this.file] = [field, file];
    this.variables = this.blamed(() => readArrays(readFile(file)));
  }

  private blamed<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      throw error instanceof InputError ? this.fault(error.reason) : error;
    }
  }

  fault(reason: string): InputError {
    return new InputError(this.field, `${this.file}: ${reason}`);
  }

  has(name: string): boolean {
    return this.variables.has(name);
  }

  lacks(what: string): InputError {
    const listed = [...this.variables];
    const object = listed.find(([, { objectClass }]) => /^(ss|tf|zpk|idss|idtf)$/.test(objectClass ?? ""));
    if (object) return this.objectFault(object[0]);
    const contents = listed.slice(0, 12).map(([name, { kind }]) => `${name.slice(0, 40)} (${kind})`);
    return this.fault(
      `has no ${what}; it holds ${contents.join(", ") || "nothing"}${listed.length > 12 ? ", ..." : ""}`,
    );
  }

  private objectFault(name: string): InputError {
    const { kind } = this.variables.get(name) ?? {};
    return this.fault(
      `${name} is ${kind}, which only MATLAB can open. Save its matrices: ${HOW_TO_SAVE_OBJECT.replace("NAME", name)}`,
    );
  }

  /** A single row or column is a flat list, and a single entry a number, unless the shape is wanted. */
  numbers(name: string, keepsShape = false): number | number[] | number[][] {
    const variable = this.variables.get(name);
    if (!variable) throw this.lacks(`variable ${name}`);
    if (variable.objectClass) throw this.objectFault(name);
    if (!variable.read) throw this.lacks(`real numbers in ${name}`);
    const { rows, isFlat } = this.blamed(variable.read);
    if (keepsShape && !isFlat && rows.length > 1) return rows;
    const list = rows.length === 1 || rows.every((row) => row.length === 1) ? rows.flat() : rows;
    return list.length === 1 ? list[0] : list;
  }

  /** The names that a plant's variables have, by their keys: at the top of the file, or else in its one struct that has them. */
  plantNames(): (key: string) => string | undefined {
    const names = [...this.variables.keys()];
    const finder = (prefix: string) => (key: string) => {
      const own = names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
      // Beside A, a small c or d is more likely a damping than a matrix.
      const isStrict = key.length === 1 && own.includes("A");
      const found = own.includes(key) ? [key] : own.filter((name) => !isStrict && spellingsOf(name, [key]).length > 0);
      return found.length === 1 ? prefix + found[0] : undefined;
    };
    const holdsPlant = (prefix: string): boolean => !!(finder(prefix)("A") ?? finder(prefix)("denominator"));
    const structs = [...new Set(names.map((name) => name.slice(0, name.lastIndexOf(".") + 1)))];
    const [prefix = "", other] = holdsPlant("") ? [""] : structs.filter(holdsPlant);
    if (other) throw this.fault(`has a plant in both ${prefix}* and ${other}*; name the matrices, as in A: ${prefix}A`);
    return finder(prefix);
  }
}

/** A file's sample time is zero for a continuous plant, as in MATLAB and python-control. */
function timingOf(data: DataFile, group: Group, name: string | undefined): Group {
  const period = name && data.numbers(name);
  if (typeof period !== "number" || period < 0) return {};
  const [time] = spellingsOf(`${group.time}`, ["continuous", "discrete", "delta"]);
  if (period === 0 && time === "discrete")
    throw data.fault(`${name} is 0, for a continuous plant, and time is discrete`);
  if (period === 0) return { time: "continuous" };
  if (time !== "continuous" && typeof group.sampleTime === "number" && Math.abs(group.sampleTime / period - 1) > 1e-9)
    throw data.fault(`the plant is sampled at ${name} = ${period}, and sampleTime is ${group.sampleTime}`);
  return { time: "discrete", sampleTime: period };
}

function plantOf(data: DataFile, group: Group, keys: readonly string[]): Group {
  const nameOf = data.plantNames();
  const isRatio = "denominator" in group || (!("A" in group) && !nameOf("A") && !!nameOf("denominator"));
  const wanted = (isRatio ? ["numerator", "denominator"] : ["A", "B", "C"]).filter((key) => keys.includes(key));
  const isModel = keys.includes("sampleTime");
  const taken: Group = {};
  for (const key of wanted.filter((key) => !(key in group))) {
    const name = nameOf(key);
    if (name) taken[key] = data.numbers(name, !isRatio);
    else if (key !== "C" && (isModel || key === "A")) throw data.lacks(`variable ${key}`);
  }
  if ("A" in taken && data.has("Ad") && !("time" in group))
    throw data.fault("has both A and Ad; write A: Ad and B: Bd to take those, or else state the time");
  const direct = nameOf("D");
  if ("C" in taken && direct && [data.numbers(direct)].flat(2).some((entry) => entry !== 0))
    throw data.fault(`${direct} is not zero, and an output may not depend on the input directly`);
  const isOwn = isModel && wanted[0] in taken;
  return { ...taken, ...(isOwn && timingOf(data, group, SAMPLE_TIMES.map(nameOf).find(Boolean))) };
}

/** A key whose value is a name takes that variable. A plant, or a program with no such key, takes those of its keys' names. */
export function withVariables(
  field: string,
  { file, ...group }: Group,
  keys: Readonly<Record<string, Schema>>,
  readFile: ReadFile | undefined,
): Group {
  const data = new DataFile(`${field}.file`, file, readFile);
  const known = Object.keys(keys);
  const take = (key: string, name: string): [string, unknown] => [
    key,
    data.numbers(name, expectationOf(keys[key]).depths.includes(2)),
  ];
  const named = known.flatMap((key) => {
    const [value, { depths, words }] = [group[key], expectationOf(keys[key])];
    const isName =
      typeof value === "string" && /^[A-Za-z_]\w*(\.\w+)*$/.test(value) && !/^(pi|inf|np\..*)$/i.test(value);
    return isName && depths.length > 0 && spellingsOf(value, words).length === 0 ? [take(key, value)] : [];
  });
  const stated = { ...group, ...Object.fromEntries(named) };
  if (field === "model" || field === "system") return { ...plantOf(data, stated, known), ...stated };
  if (named.length > 0) return stated;
  if (field !== "mpqp" && field !== "mplp") throw data.fault("no key beside it names a variable, as in Q: Q");
  const found = known.filter((key) => data.has(key) && !(key in group)).map((key) => take(key, key));
  const first = field === "mpqp" ? "H" : "f";
  if (!data.has(first) && !(first in group)) throw data.lacks(`variable ${first}, and no key names one, as in H: P`);
  return { ...Object.fromEntries(found), ...group };
}
