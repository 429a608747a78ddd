// The search for a claim of tracking, and proofs on other plants.
import { readFileSync } from "node:fs";
import { simulate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { verify } from "@polylaw/verify";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { changed } from "../../../test-support/changes.js";
import { cornersOf, integrator, lag } from "../../../test-support/tracking.js";
import { certify } from "../src/index.js";
import { between, centred, filledOut, pointBox } from "../src/tracking/boxes.js";

const range = (low, high) => ({ min: [low], max: [high] });
const scalar = (a, b) => ({ model: { A: [[a]], B: [[b]] } });

test("a box that is filled out keeps to its rows, and each side comes near one", () => {
  const square = [
    [1, 0, -1],
    [-1, 0, -1],
    [0, 1, -1],
    [0, -1, -1],
  ];
  fc.assert(
    fc.property(matrix(3, 2, grid(3, 4)), (normals) => {
      const rows = [...square, ...normals.map((normal) => [...normal, -0.5])];
      const inner = centred(rows, pointBox([0, 0]), [0, 1]);
      const box = between(inner, filledOut(rows, inner, [0, 1]), 1);
      const worst = (own) =>
        Math.max(...cornersOf(own).flatMap(([x, y]) => rows.map(([a, b, c]) => a * x + b * y + c)));
      expect(worst(box)).toBeLessThanOrEqual(0);
      for (const j of [0, 1]) expect(worst({ ...box, max: box.max.with(j, box.max[j] + 0.1) })).toBeGreaterThan(0);
    }),
  );
});

describe("an integrator", async () => {
  const controller = await solve(integrator);

  test("is proven short of the steps that overshoot its domain, and simulate shows one of those", async () => {
    const { claim, setpoints, step, offsets, certified } = await certify(controller);
    expect([claim, setpoints.max[0] > 1.5, offsets[0] < 1e-12]).toEqual(["tracks", true, true]);
    const run = simulate(controller, { from: step.state, previous: step.previous, reference: step.to });
    expect([run.leftDomain, run.inputs.length]).toEqual([true, step.samples]);

    const wider = changed(certified, (copy) => Object.assign(copy.certificate, { setpoints: range(-2, 2) }));
    expect(await verify(wider)).toMatchObject({ outcome: "refuted", step: { fault: "leaves the law's domain" } });
  });

  test("takes the user's box as it is, and can be asked for invariance", async () => {
    expect(await certify(controller, { setpoints: range(-0.5, 1) })).toMatchObject({ setpoints: range(-0.5, 1) });
    expect(await certify(controller, { method: "invariant-set" })).not.toMatchObject({ claim: "tracks" });
    await expect(certify(controller, { load: range(0, 1) })).rejects.toThrow(
      "load: is given, and this controller has no offset",
    );
    await expect(certify(controller, { setpoints: range(1, 0) })).rejects.toThrow("setpoints.min: is above");
  });

  test("is off its reference on a plant that leaks, by what the verdict says", async () => {
    const { offsets, setpoints } = await certify(controller, { plants: [scalar(0.9, 1)], setpoints: range(-1, 1) });
    const plant = {
      ...controller,
      problem: { ...controller.problem, model: { ...controller.problem.model, A: [[0.9]] } },
    };
    const { outputs } = simulate(plant, { reference: setpoints.max, steps: 200 });
    expect(offsets[0]).toBeGreaterThan(0.01);
    expect(offsets[0]).toBeCloseTo(Math.abs(outputs.at(-1)[0] - 1), 9);
  });

  test("is told the poles of the plant on which it is unstable", async () => {
    // With du = -k (x - r) - m u, the poles are the roots of z^2 - (2 - m - b k) z + 1 - m.
    const { F } = controller.law.regions.find(({ b }) => b.every((bound) => bound > 0));
    const [trace, determinant] = [1 + F[0][1] + 20 * F[0][0], F[0][1]];
    const pole = (trace - Math.sqrt(trace ** 2 - 4 * determinant)) / 2;
    const { reason } = await certify(controller, { plants: [scalar(1, 1), scalar(1, 20)] });
    expect(reason).toContain(
      `on plant 2, the loop is unstable where no constraint is active, with a pole at ${Number(pole.toPrecision(6))}. Raise cost.R`,
    );
  });
});

test("an offset-free loop rejects its load, and a changed load or observer is refuted", async () => {
  const { load, certified } = await certify(await solve(lag));
  const run = simulate(certified, { reference: [0.5], disturbance: [0.4 * load.max[0]], steps: 200 });
  expect([load.max[0] > 0.1, run.outputs.at(-1)[0]]).toEqual([true, expect.closeTo(0.5, 9)]);
  const [loaded, blind] = [(copy) => copy.certificate.load.max.fill(3), (copy) => copy.observer.L[1].fill(-1)].map(
    (change) => changed(certified, change),
  );
  expect(await verify(loaded)).toMatchObject({ outcome: "refuted", step: { change: "load" } });
  expect(await verify(blind)).toMatchObject({ outcome: "refuted", reason: expect.stringContaining("unstable") });
});

describe("a regulator", async () => {
  const controller = await solve({
    ...scalar(1.1, 1),
    cost: { Q: 1, R: 1 },
    horizon: 2,
    constraints: { u: { min: -1, max: 1 } },
    domain: { min: -8, max: 8 },
  });
  const vertices = (...all) => ({ plants: [{ model: { vertices: all.map((a) => [[a]]), B: [[1]] } }] });

  test("is proven between vertices, up to where the worst of them runs away", async () => {
    const { outcome, checked, certified, share } = await certify(controller, vertices(0.9, 1.2));
    // Under x+ = 1.2 x - 1, the states above 5 grow.
    expect([outcome, checked]).toEqual(["proven", "exact"]);
    expect(share).toBeGreaterThan(0.4);
    expect(share).toBeLessThan(5 / 8);
    expect(await verify(certified)).toMatchObject({ outcome: "proven", checked: "exact" });
    const worse = changed(certified, (copy) => copy.certificate.vertices[1].model.A[0].fill(1.6));
    expect((await verify(worse)).outcome).toBe("refuted");
  });

  test("is not proven with a vertex that its gain cannot hold", async () => {
    expect((await certify(controller, vertices(1, 2))).reason).toContain("on plant 2, the loop is unstable");
  });

  test("with a delay that it does not know of is proven by its steps", async () => {
    const late = { model: { ...scalar(1.1, 1).model, delay: 1 } };
    expect(await certify(controller, { plants: [late] })).toMatchObject({ claim: "tracks", checked: "exact" });
    await expect(
      certify(controller, { plants: [{ model: { ...vertices(1, 1.1).plants[0].model, delay: 1 } }] }),
    ).rejects.toThrow("no delay");
  });
});

test.each([
  ["tracks", "tracks"],
  ["vertices", "converges"],
])("the stored file controller-v1-%s is still proven", async (name, claim) => {
  const file = JSON.parse(readFileSync(`packages/formats/test/fixtures/controller-v1-${name}.json`, "utf8"));
  expect(await verify(file)).toMatchObject({ outcome: "proven", claim, checked: "exact" });
});

test("in f32, invariance that leaves out the rounding does not displace the claim of tracking", async () => {
  const controller = await solve({
    ...scalar(0.5, 1),
    tracking: true,
    cost: { Q: 1, R: 1 },
    horizon: 2,
    constraints: { u: { min: -1, max: 1 } },
    // At the edges of this domain the input is at its bound, and an error pushes the state out.
    domain: { x: { min: -2, max: 2 }, reference: { min: -3, max: 3 } },
  });
  const invariance = await certify(controller, { precision: "f32", method: "invariant-set" });
  expect([invariance.claim, invariance.rounded.claim]).toEqual(["stays", undefined]);
  expect((await certify(controller, { precision: "f32" })).claim).toBe("tracks");
});
