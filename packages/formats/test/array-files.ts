// Writes MAT and npz files.
import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";

/** A MAT file's parts, in either byte order. */
export function writer(isLittle) {
  const words = (...values) => {
    const bytes = Buffer.from(Uint32Array.from(values).buffer);
    return isLittle ? bytes : bytes.swap32();
  };
  const element = (type, ...parts) => {
    const data = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([words(type, data.length), data, Buffer.alloc(type === 15 ? 0 : -data.length & 7)]);
  };
  const array = (name, shape, data) =>
    element(14, element(6, words(6, 0)), element(5, words(...shape)), element(1, name), data);
  const header = Buffer.from("MATLAB 5.0 MAT-file".padEnd(124) + (isLittle ? "\x00\x01IM" : "\x01\x00MI"));
  return {
    words,
    element,
    array,
    file:
      (...parts) =>
      () =>
        Buffer.concat([header, ...parts]),
  };
}

const rowsOf = (value) => (Array.isArray(value) ? value : [[Number(value)]]);
const doubles = (numbers) => Buffer.from(Float64Array.from(numbers).buffer);

/** Each variable is a matrix, a number, true or false, or a struct of these. */
export function matFile(variables) {
  const { words, element, file } = writer(true);
  const variable = (name, value) => {
    const head = (flags, shape) => [element(6, words(flags, 0)), element(5, words(...shape)), element(1, name)];
    if (value.constructor === Object) {
      const names = Object.keys(value).map((key) => key.padEnd(32, "\0"));
      const fields = Object.values(value).map((own) => variable("", own));
      return element(14, ...head(2, [1, 1]), element(5, words(32)), element(1, names.join("")), ...fields);
    }
    const rows = rowsOf(value);
    const entries = doubles(rows[0].flatMap((_, j) => rows.map((row) => row[j])));
    return element(
      14,
      ...head(typeof value === "boolean" ? 0x209 : 6, [rows.length, rows[0].length]),
      element(9, entries),
    );
  };
  return file(...Object.entries(variables).map(([name, value]) => variable(name, value)))();
}

const NONE = unzipSync(readFileSync(new URL("fixtures/arrays/plain.npz", import.meta.url)))["nothing.npy"];

/** Each variable is a matrix, a number, true or false, or null for None. */
export function npzFile(variables) {
  const array = (value) => {
    const isFlag = typeof value === "boolean";
    const shape = Array.isArray(value) ? `${value.length}, ${value[0].length}` : "";
    const header = `{'descr': '${isFlag ? "|b1" : "<f8"}', 'fortran_order': False, 'shape': (${shape}), }`;
    const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, "latin1");
    return Buffer.concat([start, isFlag ? Buffer.from([value]) : doubles(rowsOf(value).flat())]);
  };
  const members = Object.entries(variables).map(([name, value]) => [
    `${name}.npy`,
    value === null ? NONE : array(value),
  ]);
  return zipSync(Object.fromEntries(members));
}
