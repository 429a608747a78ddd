// Random plants for `guarantee`, and runs of their modules on a plant that is simulated here.
import { seededRandom } from "@polylaw/numerics";
import fc from "fast-check";
import { expect } from "vitest";
import { grid, list } from "./arbitraries.js";
import { rawCall } from "./raw-call.js";

const dot = (a, b) => a.reduce((sum, entry, j) => sum + entry * b[j], 0);
const box = (halves, centre = halves.map(() => 0)) => ({
  min: halves.map((half, j) => centre[j] - half),
  max: halves.map((half, j) => centre[j] + half),
});

/** Two states in a chain, which may be unstable, with any of the keys that change the loop. */
export const randomProblems = fc
  .record({
    numbers: list(6, grid(1, 8)),
    horizon: fc.integer({ min: 1, max: 5 }),
    tracking: fc.boolean(),
    disturbed: fc.boolean(),
    hasRate: fc.boolean(),
    isShifted: fc.boolean(),
  })
  .map(({ numbers: [a, b, c, d, e, f], horizon, tracking, disturbed, hasRate, isShifted }) => {
    const point = isShifted ? { x: [30, -7], u: [4], y: [30] } : { x: [0, 0], u: [0], y: [0] };
    const A = [
      [0.9 + a / 5, 0.5],
      [b / 10, 0.9 + c / 5],
    ];
    return {
      model: { A, B: [[0.1 + d / 10], [0.5]], C: [[1, 0]], ...(isShifted && { operatingPoint: point }) },
      ...(tracking && { tracking }),
      ...(disturbed && { disturbance: { E: [[0.01], [0.02]], min: -1, max: 0.5 } }),
      cost: { Q: 1, R: 4 ** e },
      horizon,
      constraints: {
        u: { min: point.u[0] - 1, max: point.u[0] + 1.5 + f },
        x: box([6, 3], point.x),
        ...(hasRate && { du: { min: -0.75, max: 0.75 } }),
      },
      ...(tracking && { domain: { reference: box([8], point.y) } }),
    };
  });

/** The module in the user's units. It gives null where it has no input. */
function lawOf(wasm, scales) {
  return (parameter) => {
    const { status, u } = rawCall(
      wasm,
      scales ? parameter.map((entry, j) => Math.round(entry * scales.x[j])) : parameter,
    );
    return status < 0 ? null : u[0] / (scales?.u[0] ?? 1);
  };
}

/**
 * Runs a module from near the edge of its domain, under extreme disturbances and any references. Each run that `covers`
 * takes must keep the constraints, and end as the proof says. It gives the number of those runs.
 */
export function expectRunsAsProven(problem, { wasm, scales }, proof, { covers = (_) => true, runs = 6 } = {}) {
  const { model, constraints, tracking, disturbance } = problem;
  const point = model.operatingPoint ?? { x: [0, 0], u: [0], y: [0] };
  const hasPrevious = tracking || constraints.du;
  const origin = [...point.x, ...(hasPrevious ? point.u : []), ...(tracking ? point.y : [])];
  const [law, random] = [lawOf(wasm, scales), seededRandom(5)];
  const between = (low, high) => low + random() * (high - low);
  const { target, function: V } = proof;
  let covered = 0;
  for (let run = 0; run < runs; run++) {
    const direction = origin.map((_, j) => between(-1, 1) * (j === 2 ? 0.2 : 1));
    const along = (reach) => origin.map((entry, j) => entry + reach * direction[j]);
    const isTaken = (reach) => law(along(reach)) !== null && covers(along(reach));
    let [inside, outside] = [0, 100];
    while (outside - inside > 1e-6)
      [inside, outside] = isTaken((inside + outside) / 2)
        ? [(inside + outside) / 2, outside]
        : [inside, (inside + outside) / 2];
    let parameter = along(0.999 * inside);
    if (!isTaken(0.999 * inside)) continue;
    covered++;
    const held = V.references && point.y[0] + [V.references.min, V.references.max][run % 2][0];
    for (let step = 0; step < 1500; step++) {
      const u = law(parameter);
      const x = parameter.slice(0, 2).map((entry, j) => entry - point.x[j]);
      const w = disturbance
        ? [disturbance.min, disturbance.max][Number(run % 3 === 0 ? random() < 0.5 : run % 3 === 1)]
        : 0;
      const next = model.A.map(
        (row, i) => point.x[i] + dot(row, x) + model.B[i][0] * (u - point.u[0]) + w * (disturbance?.E[i][0] ?? 0),
      );
      const isKept =
        u !== null &&
        u >= constraints.u.min &&
        u <= constraints.u.max &&
        (!constraints.du || Math.abs(u - parameter[2]) <= constraints.du.max) &&
        next.every((entry, j) => entry >= constraints.x.min[j] && entry <= constraints.x.max[j]);
      if (!isKept) expect.fail(`at step ${step}, from ${parameter}, the input is ${u} and the next state ${next}`);
      const reference = step < 40 ? point.y[0] + (step % 8 < 4 === run < 3 ? -8 : between(0, 8)) : held;
      parameter = [...next, ...(hasPrevious ? [u] : []), ...(tracking ? [reference] : [])];
    }
    const deviation = parameter.map((entry, j) => entry - origin[j]);
    if (target) for (const [i, row] of target.A.entries()) expect(dot(row, deviation)).toBeLessThanOrEqual(target.b[i]);
    else expect(Math.hypot(...deviation)).toBeLessThan(1e-9);
    if (tracking) expect(Math.abs(parameter[0] - held)).toBeLessThanOrEqual(1.01 * target.b[0] + 1e-9);
  }
  return covered;
}
