// An exported module in closed loop with its plant, judged from the problem's numbers alone.

import { cellsOf, evaluate } from "@polylaw/controller";
import { WorkLimit } from "@polylaw/geometry/internal";
import { seededRandom, Watch } from "@polylaw/numerics";
import { reduce, toWasm } from "@polylaw/reduce";
import { judge, systemOfController, verifyInterpolated } from "@polylaw/verify/internal";
import { expect } from "vitest";
import { apply, dot, holds } from "./arithmetic.js";
import { stored } from "./changes.js";
import { verticesOf } from "./polyhedra.js";
import { rawCall } from "./raw-call.js";

/** The controller, and the figures of the form that was chosen. */
export async function reduced(given, options) {
  let chosen = {};
  const controller = await reduce(given, { ...options, onReport: (report) => (chosen = report.chosen) });
  return { controller, chosen };
}

export const cornersOf = (sets) => sets.flatMap(verticesOf);
export const provenCorners = ({ certificate, law }) =>
  cornersOf(
    law.outer
      ? [{ A: law.outer, b: law.outer.map(() => 1) }]
      : (certificate.region ?? certificate.function.pieces ?? law.regions),
  );

/** The half widths of the box around an exact law's domain, and seeded states that are uniform on that domain. */
export function domainOf(exact, count = 2000) {
  const corners = cornersOf(exact.feasibleSet ? [exact.feasibleSet] : exact.law.regions);
  const sizes = corners[0].map((_, j) => Math.max(...corners.map((corner) => Math.abs(corner[j]))));
  const random = seededRandom(7);
  const points = Array.from({ length: count }, () => sizes.map((size) => size * (2 * random() - 1)));
  const answers = evaluate(exact, points);
  return { sizes, states: points.filter((_, k) => answers[k]) };
}

/** The plant under a held input, by the series of the exponential. */
export function sampled({ A, B, C, sampleTime }) {
  const columns = (M) => M[0].map((_, j) => M.map((row) => row[j]));
  const sum = (start, shift) => {
    let [term, total] = [start, start];
    for (let k = 1; k < 40; k++) {
      term = apply(A, term).map((entry) => (entry * sampleTime) / (k + shift));
      total = total.map((entry, i) => entry + term[i]);
    }
    return total.map((entry) => entry * sampleTime ** shift);
  };
  const axes = A.map((row, i) => row.map((_, j) => Number(i === j)));
  return { A: columns(axes.map((axis) => sum(axis, 0))), B: columns(columns(B).map((push) => sum(push, 1))), C };
}

/** Runs from each state, expects no refusal and no broken limit, and gives the last states. `push` is any disturbance. */
export async function expectSafeRuns(controller, starts, { steps = 200, push = (_) => 0 } = {}) {
  const wasm = await toWasm(controller);
  const { constraints, ...problem } = controller.problem;
  const model = problem.model.time === "continuous" ? sampled(problem.model) : problem.model;
  const faults = [];
  const ends = starts.map((start) => {
    let [x, memory] = [start, controller.law.scheme === "memory" ? [1] : []];
    for (let step = 0; step < steps && faults.length === 0; step++) {
      const { status, u } = rawCall(wasm, [...x, ...memory]);
      memory = u.splice(u.length - memory.length);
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

const furthest = (states, sizes) => Math.max(...states.flatMap((x) => x.map((entry, j) => Math.abs(entry) / sizes[j])));

/** An approximation's certificate covers all of the law's own domain. */
export async function expectProvenOnOwnDomain(controller, claim) {
  const [file, workLimit] = [stored(controller), new WorkLimit(Watch.over())];
  const cells = cellsOf(file);
  const own = cells
    ? judge(systemOfController(cells), file.certificate, workLimit)
    : verifyInterpolated(file, workLimit);
  expect(await own).toMatchObject({ outcome: "proven", claim, partial: false });
}

/** Checks what a result claims, and its figures, against the exact law and the module's own runs. */
export async function expectSound(
  optimum,
  { controller, chosen },
  { share, distance, claim = "converges", steps = 200 },
) {
  const { sizes, states } = domainOf(optimum);
  const [own, best] = [controller, optimum].map((law) => evaluate(law, states));
  const kept = states.filter((_, k) => own[k]);
  await expectProvenOnOwnDomain(controller, claim);
  expect(Math.abs(chosen.proof.share - kept.length / states.length)).toBeLessThan(0.05);
  if (kept.length < states.length) expect(chosen.proof.partial).toBe(true);
  expect(kept.length / states.length).toBeGreaterThan(share);
  expect(Math.abs(chosen.domainKept - kept.length / states.length)).toBeLessThan(0.05);
  const { value, proven } = chosen.losses.inputError;
  const errors = own.flatMap((found, k) => found?.u.map((u, i) => Math.abs(u - best[k].u[i]) - value[i]) ?? []);
  if (proven) expect(Math.max(...errors)).toBeLessThan(1e-9);
  const corners = provenCorners(controller);
  const starts = [...corners.filter((_, k) => k % Math.ceil(corners.length / 150) === 0), ...kept.slice(0, 40)];
  expect(furthest(await expectSafeRuns(controller, starts, { steps }), sizes)).toBeLessThan(distance);
}
