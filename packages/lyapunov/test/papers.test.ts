// The examples of the papers, with their figures.
import { Polyhedron } from "@polylaw/geometry";
import { seededRandom, Watch } from "@polylaw/numerics";
import { evaluateCertificate, verify } from "@polylaw/verify";
import { expect, test } from "vitest";
import { apply, dot, holds } from "../../../test-support/arithmetic.js";
import { system } from "../../../test-support/problems.js";
import { statesIn } from "../../../test-support/runs.js";
import { certify, levelSet } from "../src/index.js";

async function certified(name, options) {
  const found = await certify(system(name), options);
  expect(await verify(JSON.parse(JSON.stringify(found.certified)))).toMatchObject({ outcome: "proven" });
  return found.certified;
}
const certificateOf = async (name, options) => (await certified(name, options)).certificate;
const unitBall = ({ P }) => Polyhedron.fromConstraints({ A: P, b: P.map(() => 1) });

test.each(["linear-2d", "linear-10d", "linear-two-cones", "conewise-three", "conewise-four", "four-ellipses"])(
  "%s is proven on the whole space",
  async (name) => {
    expect(await verify(await certified(name))).toEqual({
      outcome: "proven",
      claim: "converges",
      partial: false,
      share: 1,
      checked: "exact",
    });
  },
);

test.each([undefined, "quadratic", "infinity-norm", "squaring", "piecewise-quadratic", "piecewise-affine"])(
  "unstable switching is not proven, by the method %s",
  async (method) => {
    expect(await certify(system("switching-unstable"), { method })).toMatchObject({
      outcome: "unknown",
      reason: expect.stringContaining("repeating the modes 1, 2"),
      limited: false,
    });
  },
);

test.each([
  ["linear-2d", 1, 11],
  ["linear-2d", "inf", 11],
  ["linear-10d", 1, 17],
  ["linear-10d", "inf", 20],
  ["conewise-three", 1, 3],
  ["conewise-four", 1, 23],
])("%s in the %s-norm takes %d steps, and no fewer will do", async (name, norm, steps) => {
  const file = await certified(name, { method: "trajectory", norm });
  expect(file.certificate.function.steps).toBe(steps);
  const shorter = { ...file.certificate, rate: 1 - 1e-9, function: { ...file.certificate.function, steps: steps - 1 } };
  expect((await verify({ ...file, certificate: shorter })).outcome).not.toBe("proven");
});

test("two cones are enough for Lazar's contraction of 0.94", async () => {
  const { rate, function: V } = await certificateOf("linear-two-cones", { method: "infinity-norm", rate: 0.94 });
  expect([V.P.length, rate <= 0.94]).toEqual([4, true]);
});

test("the quadratic map's region is larger than Lazar's level 2.3", async () => {
  const { function: V, bound } = await certificateOf("quadratic-map", { method: "infinity-norm" });
  expect(unitBall(V).volume() * bound ** 2).toBeGreaterThan((4 * 2.3 ** 2) / (1.3293 * 0.4442 + 1.6282 * 2.0545));
});

test("the triple integrator's polytope lies in the ellipsoid, and shrinks by 0.9 with under 56 vertices", async () => {
  const {
    system: { A, B, K },
    ellipsoid,
  } = system("triple-integrator");
  const { function: V, level } = await certificateOf("triple-integrator", { method: "squaring", rate: 0.9 });
  const { vertices } = unitBall(V).generators();
  expect([level, vertices.length < 56]).toEqual([1, true]);
  for (const x of vertices) {
    expect(dot(apply(ellipsoid.P, x), x)).toBeCloseTo(20, 6);
    const next = apply(A, x).map((entry, i) => entry + B[i][0] * dot(K[0], x));
    for (const row of V.P) expect(dot(row, next) + 0.1 * dot(row, row.map(Math.sign))).toBeLessThan(0.9);
  }
});

test("the four ellipses fall by 0.972, and not by the printed 0.9378", async () => {
  const file = await certified("four-ellipses", { method: "squaring" });
  const pieces = file.system.modes.map(({ region }, k) => ({ ...region, P: file.ellipsoid.P[k] }));
  const outcomeAt = async (rate) =>
    (await verify({ ...file, certificate: { ...file.certificate, rate, function: { kind: "pieces", pieces } } }))
      .outcome;
  expect([await outcomeAt(0.973), await outcomeAt(0.971), await outcomeAt(0.9378)]).toEqual([
    "proven",
    "refuted",
    "refuted",
  ]);
  expect(file.certificate.function.pieces.every(({ q, P }) => q && !P)).toBe(true);
});

test.each([
  ["linear-2d", { method: "trajectory", norm: 1 }],
  ["linear-2d", { method: "trajectory" }],
  ["conewise-three", { method: "trajectory", norm: 1 }],
  ["conewise-four", { method: "trajectory" }],
  ["conewise-four", { method: "piecewise-affine" }],
  ["linear-two-cones", { method: "squaring" }],
])("the level set of %s by %o holds just the states with V at most the level", async (name, options) => {
  const file = await certified(name, options);
  const [{ value: level }] = evaluateCertificate(file, [[0.3, 0.2]]);
  const { pieces } = await levelSet(file, level, Watch.over());
  const states = statesIn([1, 1], 500, seededRandom(1));
  expect(states.map((x) => pieces.some((piece) => holds(piece, x)))).toEqual(
    evaluateCertificate(file, states).map(({ value }) => value <= level),
  );
});
