// A MAT or npz file that a problem names.
import { InputError } from "@polylaw/numerics";
import { readArrays } from "../arrays/index.js";
import type { Variable, Variables } from "../arrays/variable.js";
import { isFlat as isList } from "./flat-lists.js";

/** Gives the bytes of a file that a problem names. */
export type ReadFile = (name: string) => Uint8Array;

const HOW_TO_SAVE_OBJECT =
  "[A, B, C, D, Ts] = ssdata(NAME); InputDelay = NAME.InputDelay; save('plant.mat', 'A', 'B', 'C', 'D', 'Ts', 'InputDelay', '-v7')";

export class DataFile {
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

  get names(): string[] {
    return [...this.variables.keys()];
  }

  get(name: string): Variable | undefined {
    return this.variables.get(name);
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
      `${name} is ${kind}, which only MATLAB can open. Save its matrices: ${HOW_TO_SAVE_OBJECT.replaceAll("NAME", name)}`,
    );
  }

  /** One polynomial, or a matrix of them. The rows of a plain matrix are those of one input's outputs, as from ss2tf. */
  polynomials(name: string): number | number[] | number[][][] {
    const { readLists, isNone } = this.variables.get(name) ?? {};
    if (isNone)
      throw this.fault(
        `${name} is a Python object, which is never opened; pad the polynomials with leading zeros to one length`,
      );
    if (readLists) {
      const lists = this.blamed(readLists);
      return lists.length === 1 && lists[0].length === 1 ? lists[0][0] : lists;
    }
    const numbers = this.numbers(name);
    return typeof numbers === "number" || isList(numbers) ? numbers : numbers.map((row) => [row]);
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
}
