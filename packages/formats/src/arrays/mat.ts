// MATLAB's MAT files of versions 5 to 7, after MathWorks' "MAT-File Format".
import { filled, range } from "@polylaw/numerics";
import { MAX_ENTRIES, refuse } from "../notation/values.js";
import { adler32, MAX_UNPACKED_BYTES, unpack, unpackHead } from "./unpack.js";
import {
  damaged,
  MAX_VARIABLES,
  numberAt,
  numbersOf,
  numeric,
  slice,
  tooManyVariables,
  type Variable,
  type Variables,
} from "./variable.js";

const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const NUMBER_TYPES = ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
const CLASS = { cell: 1, struct: 2, object: 3, sparse: 5, lastNumeric: 15, opaque: 17 };
const OTHER_KINDS: Record<number, string> = { 1: "a cell array", 2: "a struct", 4: "text", 16: "a function" };
const [IS_COMPLEX, IS_LOGICAL] = [0x800, 0x200];
const MAX_NESTING = 3;

/** Reads elements one after another. Each is a type, a length, and data padded to eight bytes. */
class Elements {
  private readonly bytes: Uint8Array;
  private readonly isLittle: boolean;
  private at = 0;

  constructor(bytes: Uint8Array, isLittle: boolean) {
    [this.bytes, this.isLittle] = [bytes, isLittle];
  }

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  next(): { type: number; data: Uint8Array } {
    const tag = numberAt(this.bytes, this.at, "u4", this.isLittle);
    // Up to four bytes share the tag's eight.
    const isSmall = tag >>> 16 > 0;
    const [type, length] = isSmall
      ? [tag & 0xffff, tag >>> 16]
      : [tag, numberAt(this.bytes, this.at + 4, "u4", this.isLittle)];
    const data = slice(this.bytes, this.at + (isSmall ? 4 : 8), length);
    this.at += isSmall ? 8 : 8 + (type === COMPRESSED ? length : 8 * Math.ceil(length / 8));
    return { type, data };
  }

  numbers(): number[] {
    const { type, data } = this.next();
    return numbersOf(data, NUMBER_TYPES[type] ?? "", this.isLittle);
  }

  text(): string {
    return new TextDecoder().decode(this.next().data);
  }
}

function sparseEntries(elements: Elements, [height, width]: readonly number[]): number[] {
  const [rows, starts, values] = [elements.numbers(), elements.numbers(), elements.numbers()];
  const entries = filled(height * width);
  if (starts.length !== width + 1 || starts[0] !== 0) damaged();
  for (let j = 0; j < width; j++) {
    if (!(starts[j] <= starts[j + 1] && starts[j + 1] <= Math.min(rows.length, values.length))) damaged();
    for (let k = starts[j]; k < starts[j + 1]; k++)
      entries[rows[k] >= 0 && rows[k] < height ? j * height + rows[k] : damaged()] = values[k];
  }
  return entries;
}

class MatFile {
  readonly variables = new Map<string, Variable>();
  private readonly isLittle: boolean;
  /** Structs are unpacked to list their fields, within one allowance for them all. */
  private allowance = MAX_UNPACKED_BYTES;

  constructor(bytes: Uint8Array) {
    this.isLittle = bytes[HEADER_BYTES - 2] === "I".charCodeAt(0);
    const elements = new Elements(bytes.subarray(HEADER_BYTES), this.isLittle);
    for (let count = 0; !elements.isDone; count++) {
      if (count > MAX_VARIABLES) tooManyVariables();
      const { type, data } = elements.next();
      if (type === COMPRESSED) this.addPacked(data);
      else if (type === MATRIX) this.add(data, () => data, 0);
      else damaged();
    }
  }

  /** zlib puts two bytes before the stream, and a checksum after it. */
  private addPacked(data: Uint8Array): void {
    const stream = data.length > 6 ? data.subarray(2, -4) : damaged();
    const head = unpackHead(stream);
    const length = 8 + numberAt(head, 4, "u4", this.isLittle);
    const whole = (name: string): Uint8Array => {
      const bytes = unpack(name, stream, length);
      return adler32(bytes) === numberAt(data, data.length - 4, "u4", false) ? bytes.subarray(8) : damaged();
    };
    // A damaged name must not pass for another variable's, so what is short is checked at once.
    if (length <= head.length) whole("");
    this.add(head.subarray(8), whole, length);
  }

  private open(bytes: Uint8Array): { elements: Elements; flags: number; shape: number[]; name: string } {
    const elements = new Elements(bytes, this.isLittle);
    const [flags] = elements.numbers();
    const shape = (flags & 255) === CLASS.opaque ? [] : elements.numbers();
    if (!shape.every((size) => Number.isInteger(size) && size >= 0)) damaged();
    return { elements, flags, shape, name: elements.text() };
  }

  private add(head: Uint8Array, whole: (name: string) => Uint8Array, cost: number, path?: string): void {
    if (head.length === 0) return;
    const { elements, flags, shape, name: own } = this.open(head);
    const [name, code] = [path ?? own, flags & 255];
    const rest = (): Elements => this.open(whole(name)).elements;
    if (name === "") return;
    if (this.variables.size >= MAX_VARIABLES) tooManyVariables();
    if (code === CLASS.object || code === CLASS.opaque) {
      if (code === CLASS.opaque) elements.text();
      const objectClass = elements.text().slice(0, 40);
      this.variables.set(name, { kind: `an object of the class ${objectClass}`, objectClass });
    } else if (code >= CLASS.sparse && code <= CLASS.lastNumeric && !(flags & IS_COMPLEX)) {
      const entries = (): number[] => (code === CLASS.sparse ? sparseEntries(rest(), shape) : rest().numbers());
      const variable = numeric(name, shape.length >= 2 ? shape : damaged(), true, entries);
      this.variables.set(name, { ...variable, isLogical: (flags & IS_LOGICAL) !== 0 });
    } else if (code === CLASS.cell) {
      this.variables.set(name, { kind: OTHER_KINDS[code], readLists: () => this.cells(name, shape, rest()) });
    } else {
      this.variables.set(name, { kind: flags & IS_COMPLEX ? "complex" : (OTHER_KINDS[code] ?? "of an unknown class") });
      const isOpened = cost <= this.allowance && name.split(".").length <= MAX_NESTING;
      if (code !== CLASS.struct || !isOpened || shape.some((size) => size !== 1)) return;
      this.allowance -= cost;
      this.addFields(name, rest());
    }
  }

  private cells(name: string, shape: readonly number[], elements: Elements): number[][][] {
    const [height, width] = shape;
    if (shape.length !== 2 || !(height * width > 0) || height * width > MAX_VARIABLES)
      refuse(`${name} is a cell array of ${shape.join(" by ")}, and must have a row for each output`);
    let count = 0;
    const lists = range(height * width).map(() => {
      const { data } = elements.next();
      if (data.length === 0) return [];
      const cell = this.open(data);
      const code = cell.flags & 255;
      const isReal = code > CLASS.sparse && code <= CLASS.lastNumeric && !(cell.flags & IS_COMPLEX);
      if (!isReal || cell.shape.filter((size) => size > 1).length > 1)
        refuse(`each cell of ${name} must be a row of real numbers`);
      const list = cell.elements.numbers();
      count += list.length;
      if (count > MAX_ENTRIES) refuse(`${name} is past the limit of ${MAX_ENTRIES} numbers`);
      return list.length === cell.shape.reduce((all, size) => all * size, 1) ? list : damaged();
    });
    return range(height).map((i) => range(width).map((j) => lists[j * height + i]));
  }

  private addFields(name: string, elements: Elements): void {
    const [width] = elements.numbers();
    const names = elements.next().data;
    for (let at = 0; width >= 1 && at < names.length; at += width) {
      const [field] = new TextDecoder().decode(names.subarray(at, at + width)).split("\0");
      const { data } = elements.next();
      this.add(data, () => data, 0, `${name}.${field}`);
    }
  }
}

export const readMat = (bytes: Uint8Array): Variables => new MatFile(bytes).variables;
