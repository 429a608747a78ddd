// Proofs and smaller laws about an operating point, against the same problem about zero and against their modules' runs.
import { simulate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { load } from "@polylaw/runtime";
import { expect, test } from "vitest";
import { KEYED, movedTo, POINT, plain } from "../../../test-support/operating-points.js";
import { certify, toWasm, verify } from "../src/index.js";
import { reduceFully } from "../src/reduce.js";

const { A, B } = plain.model;

/** How far from the operating point the module leaves the plant. */
async function endOf(wasm, deviation) {
  const module = await load(wasm);
  let x = deviation;
  for (let step = 0; step < 400; step++) {
    const [u] = module.evaluate(x.map((own, j) => own + POINT.x[j]));
    x = A.map((row, j) => row[0] * x[0] + row[1] * x[1] + B[j][0] * (u - POINT.u[0]));
  }
  return Math.hypot(...x);
}

test.each(["continuous", "D", "delay", "cost.du", "R = 0", "disturbance"])("the proof under %s moves", async (key) => {
  const [atZero, moved] = [await certify(await solve(KEYED[key])), await certify(await solve(movedTo(KEYED[key])))];
  expect(moved).toMatchObject({ outcome: "proven", checked: "exact", claim: atZero.claim, share: atZero.share });
  expect(moved.certified.certificate.rate).toBeCloseTo(atZero.certified.certificate.rate, 6);
});

test.each(["f32", "fixed"])("a module in %s ends within its proven distance", async (precision) => {
  const { certified, rounded } = await certify(await solve(movedTo(plain)), { precision });
  expect(rounded.distance).toBeLessThan(0.01);
  expect(await verify(certified)).toMatchObject({ outcome: "proven", rounded: { distance: rounded.distance } });
  expect(await endOf(await toWasm(certified), [2, -1])).toBeLessThanOrEqual(rounded.distance);
});

test.each(["merge", "clip", "lifting", "online", "kd-tree", "clf-grid", "fit", "iss-grid", "relaxed-kkt", "switching"])(
  "%s gives the same law about an operating point",
  async (method) => {
    const [atZero, moved] = [await reduceFully(plain, { method }), await reduceFully(movedTo(plain), { method })];
    const { checked, share } = atZero.certification;
    expect(moved.certification).toMatchObject({ claim: "converges", checked, share: expect.closeTo(share, 2) });
    expect(moved.wasm.length).toBe(atZero.wasm.length);
    expect(moved.chosen.losses?.meanCostLost.value ?? 0).toBeCloseTo(atZero.chosen.losses?.meanCostLost.value ?? 0, 5);
    expect(await endOf(moved.wasm, [2, -1])).toBeLessThan(1e-12);
  },
);

test("under a drift, an approximation is only said to stay", async () => {
  const { certification } = await reduceFully(movedTo(KEYED.f), { method: "fit" });
  expect(certification).toMatchObject({ claim: "stays", checked: "exact" });
});

test("bounds on the cost are absolute, and hold the whole stage cost", async () => {
  const problem = movedTo({ ...KEYED["cost.du"], horizon: 1 });
  const { controller, chosen } = await reduceFully(problem, { method: "switching", horizon: 1, costBounds: true });
  const from = [POINT.x[0] + 0.2, POINT.x[1] - 0.1, POINT.u[0] + 0.5];
  const dot = (row) => row.reduce((sum, entry, j) => sum + entry * from[j], 0);
  const heightOf = ({ P, q, r }) => dot(P.map(dot)) + dot(q) + r;
  const { lower, upper } = chosen.costBounds.find((own) => own.A.every((row, i) => dot(row) <= own.b[i]));
  const { cost } = simulate(controller, { from, steps: 300 });
  expect(heightOf(lower)).toBeLessThanOrEqual(cost);
  expect(heightOf(upper)).toBeGreaterThanOrEqual(cost);
});

test.each([
  ["interpolate", movedTo(plain), "operatingPoint"],
  ["multirate", { ...KEYED.continuous, model: { ...KEYED.continuous.model, delay: 0.7 } }, "model.delay"],
  ["multirate", { ...KEYED.continuous, cost: KEYED["cost.du"].cost }, "cost.du"],
])("%s passes itself over, by name", (method, problem, key) =>
  expect(reduceFully(problem, { method })).rejects.toThrow(key),
);
