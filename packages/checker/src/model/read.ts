// Reads plain JSON values. A number means the double that it parses to.
import { type Box, exact, type Row, zeros } from "../logic/ball.js";
import { areApart } from "../logic/boxes.js";

/** The input is damaged, or is of a kind that the checker has no rules for. */
export class Unreadable extends Error {}

export type Group = Readonly<Record<string, unknown>>;

export function expect(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Unreadable(fault);
}

/** With `known`, any other key is refused, since it could change what the rest mean. */
export function group(name: string, value: unknown, known?: string): Group {
  expect(typeof value === "object" && value !== null && !Array.isArray(value), `${name} must be a group of keys`);
  for (const [key, own] of known ? Object.entries(value) : [])
    expect(own === undefined || !!known?.split(" ").includes(key), `the checker has no rules for ${name}.${key}`);
  return value as Group;
}

export function number(name: string, value: unknown): number {
  expect(Number.isFinite(value), `${name} must be a finite number`);
  return value as number;
}

export function positive(name: string, value: unknown): number {
  expect(number(name, value) > 0, `${name} must be above zero`);
  return value as number;
}

export function list(name: string, value: unknown, length?: number): readonly unknown[] {
  expect(Array.isArray(value), `${name} must be a list`);
  expect(value.length === (length ?? value.length), `${name} must have ${length} entries`);
  return value;
}

export function groups(name: string, value: unknown, known?: string): Group[] {
  expect(list(name, value).length !== 0, `${name} must not be empty`);
  return list(name, value).map((own) => group(name, own, known));
}

export const vector = (name: string, value: unknown, length?: number): number[] =>
  list(name, value, length).map((entry) => number(name, entry));

export function matrix(name: string, value: unknown, rows?: number, columns?: number): number[][] {
  const all = list(name, value, rows);
  return all.map((row) => vector(name, row, columns ?? list(name, all[0]).length));
}

export const exactMatrix = (...stated: Parameters<typeof matrix>): Row[] => matrix(...stated).map(exact);

/** Each side's bounds, as they are written. */
export const sidesOf = (name: string, { min, max }: Group, size: number): (readonly unknown[])[] =>
  [min, max].map((side) => (Array.isArray(side) ? list(name, side, size) : zeros(size).map(() => side)));

/** A set's rows over [v, 1]. Bounds that are parameters are left out. */
export function rowsOfSet(name: string, value: unknown, size: number): Row[] {
  const set = group(name, value ?? {});
  const A = matrix(`${name}.A`, set.A ?? [], undefined, size);
  const rows = vector(`${name}.b`, set.b ?? [], A.length).map((b, i) => [...A[i], -b]);
  for (const [side, bounds] of sidesOf(name, set, size).entries())
    for (const [j, bound] of bounds.entries()) {
      const sign = side === 0 ? -1 : 1;
      if ((bound ?? "parameter") === "parameter" || bound === sign * Infinity) continue;
      rows.push([...zeros(size).with(j, sign), -sign * number(name, bound)]);
    }
  return rows.map(exact);
}

export function boxOf(name: string, value: unknown, size: number): Box {
  const { min, max } = group(name, value);
  const box = { min: vector(`${name}.min`, min, size), max: vector(`${name}.max`, max, size) };
  expect(!areApart(box, box), `${name} must not be empty`);
  return box;
}
