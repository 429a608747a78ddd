// States at which rounding is most likely to show, and what an export must answer there.

import { evaluate } from "@polylaw/controller";
import { seededRandom } from "@polylaw/numerics";
import { expect } from "vitest";
import { verticesOf } from "./polyhedra.js";

/** Corners of regions, points on their boundaries, points just inside, and random ones. */
export function hardStates(exact, count) {
  const random = seededRandom(4);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const mix = (a, b, way) => a.map((entry, j) => entry + way * (b[j] - entry));
  const corners = new Map();
  const states = Array.from({ length: count }, (_, k) => {
    const region = pick(exact.law.regions);
    if (!corners.has(region)) corners.set(region, verticesOf(region));
    const own = corners.get(region);
    const middle = own.reduce((mean, corner, i) => mix(mean, corner, 1 / (i + 1)));
    return mix(mix(pick(own), pick(own), k % 2 && random()), middle, [0, 0, 0, 1e-6, random()][k % 5]);
  });
  const wanted = evaluate(exact, states);
  return states.filter((_, k) => wanted[k]);
}

export const toStored = ({ precision, scales }, state) =>
  precision === "fixed" ? state.map((entry, j) => Math.round(entry * scales.x[j])) : state;

/** What is no state of any domain here, in a precision's own numbers. */
export function strayStates({ precision }, size) {
  const values = precision === "fixed" ? [2 ** 31 - 1, -(2 ** 31)] : [NaN, Infinity, -Infinity, 3e38];
  return values.flatMap((value) => [Array(size).fill(value), Array(size).fill(0).with(-1, value)]);
}

/** `answers` are for the states, and then for stray ones. */
export function expectWithinBound(exact, facts, states, answers) {
  const wanted = evaluate(exact, states);
  const { A, b } = exact.problem.constraints?.u ?? { A: [], b: [] };
  const faults = answers.flatMap(({ status, u: stored }, k) => {
    const u = stored.map((entry, i) => entry / facts.scales.u[i]);
    const isRight = wanted[k]
      ? status >= 0 && u.every((entry, i) => Math.abs(entry - wanted[k].u[i]) <= facts.error.bound[i])
      : status === -1;
    const keepsBounds = A.every(
      (row, i) =>
        row.filter(Boolean).length > 1 ||
        row.reduce((sum, a, j) => sum + a * u[j], 0) <= b[i] * (1 + 1e-15 * Math.sign(b[i])),
    );
    return isRight && keepsBounds && u.every(Number.isFinite)
      ? []
      : { state: states[k], status, u, wanted: wanted[k]?.u };
  });
  expect([answers.length, faults.slice(0, 3)]).toEqual([states.length + strayStates(facts, 1).length, []]);
}
