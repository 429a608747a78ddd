// Checks of the arrays that users pass in. Each error names the field.

import { InputError } from "./errors.js";
import { definiteness } from "./factor.js";
import { type Matrix, symmetric, type Vector } from "./matrix.js";
import { countWork } from "./running.js";
import { TOLERANCE } from "./tolerances.js";

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export const showPoint = (point: Vector): string =>
  `[${point.map((entry) => Number(entry.toPrecision(10))).join(", ")}]`;

/** A length that is required, and what each entry stands for. */
export type Size = readonly [count: number, each: string];

function checkLength(field: string, length: number, noun: [string, string], size: Size | undefined): void {
  if (size && length !== size[0]) {
    throw new InputError(field, `has ${counted(length, ...noun)}, but needs ${size[0]}: one for each ${size[1]}`);
  }
}

export function checkVector(field: string, vector: Vector, size?: Size): void {
  if (!Array.isArray(vector) && !ArrayBuffer.isView(vector)) throw new InputError(field, "must be a list of numbers");
  checkLength(field, vector.length, ["entry", "entries"], size);
  for (let i = 0; i < vector.length; i++) {
    if (!Number.isFinite(vector[i]))
      throw new InputError(`${field}[${i}]`, `must be a finite number, not ${vector[i]}`);
  }
}

function isFiniteList(list: Vector): boolean {
  if (!Array.isArray(list)) return false;
  countWork(list.length);
  for (let i = 0; i < list.length; i++) if (!Number.isFinite(list[i])) return false;
  return true;
}

export function checkMatrix(
  field: string,
  matrix: Matrix,
  { rows, columns }: { rows?: Size; columns?: Size } = {},
): void {
  if (!Array.isArray(matrix)) throw new InputError(field, "must be a list of rows");
  matrix.forEach((row, i) => {
    // A large law has millions of rows, so only one in doubt is named.
    if (!isFiniteList(row)) checkVector(`${field}[${i}]`, row);
    if (row.length !== matrix[0].length) {
      throw new InputError(
        field,
        `rows differ in length: row 1 has ${matrix[0].length}, and row ${i + 1} has ${row.length}`,
      );
    }
  });
  checkLength(field, matrix.length, ["row", "rows"], rows);
  if (matrix.length > 0) checkLength(field, matrix[0].length, ["column", "columns"], columns);
}

/** Returns a square matrix made exactly symmetric, if it is so but for rounding. */
export function checkSymmetric(field: string, matrix: Matrix): Matrix {
  matrix.forEach((row, i) => {
    for (let j = 0; j < i; j++) {
      const size = Math.sqrt(Math.abs(row[i] * matrix[j][j])) + Math.abs(row[j]);
      if (Math.abs(row[j] - matrix[j][i]) > TOLERANCE.weight * size) {
        throw new InputError(
          field,
          `is not symmetric: row ${i + 1}, column ${j + 1} is ${row[j]}, and row ${j + 1}, column ${i + 1} is ${matrix[j][i]}`,
        );
      }
    }
  });
  return symmetric(matrix);
}

export function checkWeight(field: string, matrix: Matrix, kind: "definite" | "semidefinite"): Matrix {
  const weight = checkSymmetric(field, matrix);
  const least = definiteness(weight);
  if (least < -TOLERANCE.weight) throw new InputError(field, `is not positive ${kind}: it has a negative eigenvalue`);
  if (kind === "definite" && least <= TOLERANCE.cancelled)
    throw new InputError(field, "is not positive definite: it is singular");
  return weight;
}
