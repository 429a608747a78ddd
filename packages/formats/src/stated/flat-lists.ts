// A flat list serves for a matrix where only one shape fits.
import { InputError } from "@polylaw/numerics";
import type { Group } from "./expectation.js";

export const isFlat = (value: unknown): value is number[] =>
  Array.isArray(value) && value.length > 0 && value.every((entry) => typeof entry === "number");

const lengthOf = (value: unknown): number | undefined => (Array.isArray(value) ? value.length : undefined);

/** What the rest of a file says of a matrix's size. The keys before it in its group are already matrices. */
function sizeOf(key: string, group: Group, states: number | undefined): { rows?: number; columns?: number } {
  const variables = lengthOf(group.H) ?? lengthOf(group.f);
  if (key === "A" || key === "Ae") return { rows: lengthOf(group[key === "A" ? "b" : "be"]) };
  if (key === "G" || key === "Ge") return { columns: variables };
  if (key === "F") return { rows: variables };
  if (key === "Se" || (key === "S" && "G" in group)) return { rows: lengthOf(group[key === "S" ? "G" : "Ge"]) };
  if (key === "B" || key === "E" || key === "S") return { rows: states };
  if (key === "C" || key === "K") return { columns: states };
  if (key === "D") {
    const inputs = Array.isArray(group.B) ? lengthOf(group.B[0]) : undefined;
    return { rows: lengthOf(group.C) ?? states, columns: inputs };
  }
  if (key === "L") return { rows: lengthOf(group.L) };
  return { columns: typeof group.dimension === "number" ? group.dimension : undefined };
}

export function shaped(field: string, list: number[], key: string, group: Group, states?: number): number[][] {
  const { rows, columns } = sizeOf(key, group, states);
  if (list.length === 1 || rows === 1 || columns === list.length) return [list];
  if (columns === 1 || rows === list.length) return list.map((entry) => [entry]);
  const wanted = rows ? `of ${rows} rows` : columns ? `of ${columns} columns` : "";
  throw new InputError(
    field,
    `is a flat list of ${list.length} numbers, which does not settle a matrix${wanted && ` ${wanted}`}; write its rows, as in [[1, 2], [3, 4]] or [1 2; 3 4]`,
  );
}
