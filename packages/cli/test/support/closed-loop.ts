// An exported module in closed loop with its plant, judged from the problem's numbers alone.
import { seededRandom } from "@polylaw/numerics";
import { expect } from "vitest";
import { apply, dot, holds } from "../../../../test-support/runs.js";
import { evaluate, Polyhedron, reduce, toWasm } from "../../src/index.js";
import { rawCall } from "./raw-call.js";

/** The controller, and the figures of the form that was chosen. */
export async function reduced(given, options) {
  let chosen = {};
  const controller = await reduce(given, { ...options, onReport: (report) => (chosen = report.chosen) });
  return { controller, chosen };
}

export const cornersOf = (sets) =>
  sets.flatMap(({ A, b }) => Polyhedron.fromConstraints({ A, b }).generators().vertices);
export const provenCorners = ({ certificate }) => cornersOf(certificate.region ?? certificate.function.pieces);

/** The half widths of the box around an exact law's domain, and seeded states that are uniform on that domain. */
export function domainOf(exact, count = 2000) {
  const corners = cornersOf(exact.feasibleSet ? [exact.feasibleSet] : exact.law.regions);
  const sizes = corners[0].map((_, j) => Math.max(...corners.map((corner) => Math.abs(corner[j]))));
  const random = seededRandom(7);
  const points = Array.from({ length: count }, () => sizes.map((size) => size * (2 * random() - 1)));
  const answers = evaluate(exact, points);
  return { sizes, states: points.filter((_, k) => answers[k]) };
}

/** Runs from each state, expects no refusal and no broken limit, and gives the last states. `push` is any disturbance. */
export async function expectSafeRuns(controller, starts, { steps = 200, push = (_) => 0 } = {}) {
  const wasm = await toWasm(controller);
  const { model, constraints } = controller.problem;
  const faults = [];
  const ends = starts.map((start) => {
    let x = start;
    for (let step = 0; step < steps && faults.length === 0; step++) {
      const { status, u } = rawCall(wasm, x);
      const { A, B } = model.modes?.find(({ region }) => holds(region, x)) ?? model;
      x = apply(A, x).map((entry, i) => entry + dot(B[i], u) + push(i));
      const signals = Object.entries({ u, x, y: apply(model.C, x) });
      const broken = signals.filter(
        ([name, signal]) => !constraints[name].soft && !holds(constraints[name], signal, 1e-7),
      );
      if (status < 0 || broken.length > 0) faults.push({ start, step, status, broken });
    }
    return x;
  });
  expect(faults).toEqual([]);
  expect(starts.length).toBeGreaterThan(0);
  return ends;
}

export const furthest = (states, sizes) =>
  Math.max(...states.flatMap((x) => x.map((entry, j) => Math.abs(entry) / sizes[j])));
