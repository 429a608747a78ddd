// Basins of nonlinear maps, against runs of the same maps written as plain functions.

import { computeSet } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import { certify } from "@polylaw/reduce";
import { evaluateCertificate, verify } from "@polylaw/verify";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { holds } from "../../../test-support/arithmetic.js";
import { changed, outcomeOf } from "../../../test-support/changes.js";
import { system } from "../../../test-support/problems.js";

const mapOf = (next, min, max, more = {}) => ({
  system: { states: ["x", "y", "z"].slice(0, next.length), next },
  domain: { min, max },
  ...more,
});

function sampled({ domain, system: { states } }, count = 3000) {
  const [min, max] = [domain.min, domain.max].map((end) => states.map((_, j) => end[j] ?? end));
  const random = seededRandom(1);
  return {
    min,
    max,
    points: Array.from({ length: count }, () => min.map((low, j) => low + random() * (max[j] - low))),
  };
}

function converges(step, from, centre, { min, max }) {
  let x = from;
  for (let k = 0; k < 20_000 && x.every((entry, j) => entry >= min[j] && entry <= max[j]); k++) {
    if (x.every((entry, j) => Math.abs(entry - centre[j]) < 1e-7 * (max[j] - min[j]))) return true;
    x = step(...x);
  }
  return false;
}

/** Expects every sampled state of the region to do as the certificate says. Gives the region's share of the basin. */
function soundShare(file, step, centre, count) {
  const box = sampled(file, count);
  const values = evaluateCertificate(file, box.points);
  const near = box.points.slice(0, 200).map((x, k) => x.map((entry, j) => centre[j] + 0.95 ** k * (entry - centre[j])));
  const isHeld = evaluateCertificate(file, near);
  const held = [...box.points.filter((_, k) => values[k]), ...near.filter((_, k) => isHeld[k])];
  const [now, next] = [held, held.map((x) => step(...x))].map((points) => evaluateCertificate(file, points));
  const falls = (k) => next[k] && next[k].value <= file.certificate.rate * now[k].value;
  expect(held.filter((x, k) => !falls(k) || !converges(step, x, centre, box))).toEqual([]);
  return values.filter(Boolean).length / box.points.filter((x) => converges(step, x, centre, box)).length;
}

async function proven(spec, options) {
  const found = await certify(spec, options);
  expect(found).toMatchObject({ outcome: "proven", method: "cpa" });
  const file = JSON.parse(JSON.stringify(found.certified));
  expect(await verify(file)).toMatchObject({ outcome: "proven", claim: "converges" });
  return file;
}

const paperStep = (x, y) => [0.5 * x + x * x - y * y, -0.5 * y + x * x];
const paper = await proven(system("nonlinear-map"));

test.each([{}, { method: "cpa", route: "lp" }])(
  "nonlinear-map with %j is proven on an area of over 1.3",
  async (options) => {
    const file = await proven(system("nonlinear-map"), options);
    expect(1.42 * soundShare(file, paperStep, [0, 0], 20_000)).toBeGreaterThan(1.38);
  },
);

const henonRest = (Math.sqrt(0.49 + 0.8) - 0.7) / 0.4;
test.each([
  [
    "a reversed Van der Pol step",
    mapOf(["x - 0.1*y", "y + 0.1*(x + (x^2 - 1)*y)"], -3, 3),
    (x, y) => [x - 0.1 * y, y + 0.1 * (x + (x * x - 1) * y)],
    [0, 0],
  ],
  [
    "a pendulum",
    mapOf(["x + 0.1*y", "y - 0.1*(sin(x) + y/2)"], -4, 4),
    (x, y) => [x + 0.1 * y, y - 0.1 * (Math.sin(x) + y / 2)],
    [0, 0],
  ],
  [
    "a Hénon map, which rests off the origin",
    mapOf(["1 - 0.2*x^2 + y", "0.3*x"], -5, 5),
    (x, y) => [1 - 0.2 * x * x + y, 0.3 * x],
    [henonRest, 0.3 * henonRest],
  ],
  [
    "a kink at the origin",
    mapOf(["abs(x)/2 - 0.4*y + x*y", "0.3*x + y^2/2"], -1.5, 1.5),
    (x, y) => [Math.abs(x) / 2 - 0.4 * y + x * y, 0.3 * x + (y * y) / 2],
    [0, 0],
  ],
  [
    "a saturation",
    mapOf(["1.2*x + max(-0.5, min(0.5, -0.9*x))", "y/2 + x^2/8"], -3, 3),
    (x, y) => [1.2 * x + Math.max(-0.5, Math.min(0.5, -0.9 * x)), y / 2 + (x * x) / 8],
    [0, 0],
  ],
  [
    "odd units",
    mapOf(["x/2 + x^2/1000 - 1e9*y^2", "-y/2 + 1e-9*x^2"], [-600, -6e-4], [600, 6e-4]),
    (x, y) => [x / 2 + (x * x) / 1000 - 1e9 * y * y, -y / 2 + 1e-9 * x * x],
    [0, 0],
  ],
  [
    "a named one of two equilibria",
    mapOf(["x + (x - x^3)/4"], -2, 2, { equilibrium: [-0.9] }),
    (x) => [x + (x - x ** 3) / 4],
    [-1],
  ],
  [
    "three species",
    system("three-state-map"),
    (...n) => n.map((own, j) => own * Math.exp(0.8 * (1 - own - 0.3 * n[(j + 1) % 3] - 0.1 * n[(j + 2) % 3]))),
    [1 / 1.4, 1 / 1.4, 1 / 1.4],
  ],
])("%s is proven on over 0.85 of its basin", async (_, spec, step, centre) => {
  expect(soundShare(await proven(spec), step, centre)).toBeGreaterThan(0.85);
});

test("on random maps, each state of the proven region converges, and V falls", async () => {
  await fc.assert(
    fc.asyncProperty(list(4, grid(0.45, 20)), list(6, grid(1.5, 4)), async ([a, b, c, d], [e, f, g, h, i, j]) => {
      const step = (x, y) => [
        a * x + b * y + e * x * y + f * y * y + (g + 0.1) * x ** 3,
        c * x + d * y + h * x * x + i * y * Math.abs(x) + j * (1 - Math.cos(2 * y)),
      ];
      const next = [
        `${a}*x + ${b}*y + ${e}*x*y + ${f}*y^2 + (${g} + 0.1)*x^3`,
        `${c}*x + ${d}*y + ${h}*x^2 + ${i}*y*abs(x) + ${j}*(1 - cos(2*y))`,
      ];
      expect(soundShare(await proven(mapOf(next, -1, 1)), step, [0, 0], 1500)).toBeGreaterThan(0.85);
    }),
    few(1 / 6),
  );
});

test.each([{ min: -5 }, { max: 5 }])("a proof of a whole domain is partial once that grows to %j", async (wider) => {
  const file = await proven(mapOf(["x/2 + x^3"], -0.5, 0.5));
  expect(await verify(file)).toMatchObject({ partial: false });
  expect(await verify(changed(file, ({ domain }) => Object.assign(domain, wider)))).toMatchObject({
    partial: true,
    share: expect.closeTo(1 / 5.5, 1),
  });
});

test("a slanted side of the domain is kept", async () => {
  const spec = system("nonlinear-map");
  const file = await proven({ ...spec, domain: { ...spec.domain, A: [[1, 1]], b: [0.3] } });
  const { points } = sampled(spec);
  const values = evaluateCertificate(file, points);
  const held = points.filter((_, k) => values[k]);
  expect(held.filter((x) => [x, paperStep(...x)].some(([first, second]) => first + second > 0.3))).toEqual([]);
  expect(held.length).toBeGreaterThan(1500);
});

test.each([
  [mapOf(["1.01*sin(x)"], -0.1, 0.1), "not asymptotically stable"],
  [mapOf(["x - x^3"], -0.5, 0.5), "an eigenvalue of modulus 1"],
  [mapOf(["x + (x - x^3)/4"], -2, 2), "to prove the stable one, state equilibrium: ["],
  [mapOf(["3.3*x*(1 - x)"], 0.1, 0.9), "no stable equilibrium"],
  [mapOf(["x/2 + sqrt(abs(x))/1000"], -1, 1), "no finite slope"],
  [mapOf(["1.5*abs(x)"], -1, 1), "no neighbourhood of the equilibrium was proven"],
])("an equilibrium that does not attract is not proven, with the reason %#", async (spec, reason) => {
  expect(await certify(spec)).toMatchObject({ outcome: "unknown", reason: expect.stringContaining(reason) });
});

test("a spike that sampling misses is left out of the region", async () => {
  const file = await proven(mapOf(["x/2 + 3*exp(-((x - 0.61803)*1e5)^2)"], -1, 1));
  expect(evaluateCertificate(file, [[0.61803], [0.3]])).toEqual([null, { value: expect.any(Number) }]);
});

test.each([undefined, 1])("the set at the level %s holds what eval says, and the map keeps it", async (level) => {
  const { pieces } = await computeSet("level", paper, { level });
  const isInside = (x) => pieces.some((piece) => holds(piece, x, 1e-12));
  const { points } = sampled(paper, 1000);
  const values = evaluateCertificate(paper, points);
  const inside = points.filter(isInside);
  expect(inside).toEqual(points.filter((_, k) => values[k] && values[k].value <= (level ?? Infinity)));
  expect(inside.filter((x) => !isInside(paperStep(...x)))).toEqual([]);
  expect(inside.length).toBeGreaterThan(200);
});

describe("the checker rejects", () => {
  test.each([
    ["another map", (file) => file.system.next.splice(1, 1, "-0.5*y + 1.3*x^2")],
    [
      "a narrow spike in the map",
      (file) => file.system.next.splice(0, 1, `${file.system.next[0]} + 3*exp(-1e10*((x - 0.31)^2 + (y - 0.27)^2))`),
    ],
    ["a pole in the map", (file) => file.system.next.splice(0, 1, `${file.system.next[0]} + 1e-20*x/(x - 0.31)`)],
    ["a map that rests elsewhere", (file) => file.system.next.splice(0, 1, `${file.system.next[0]} + 1e-4`)],
    ["a smaller domain", (file) => Object.assign(file.domain, { max: 0.55 })],
    ["a disturbance", (file) => Object.assign(file, { disturbance: { min: -0.01, max: 0.01 } })],
    ["a larger core", ({ certificate: { function: V } }) => Object.assign(V.core, { radius: 2 * V.core.radius })],
    ["a faster core", ({ certificate: { function: V } }) => Object.assign(V.core, { contraction: 0.45 })],
    [
      "no caps",
      ({ certificate: { function: V } }) => Object.assign(V, { tree: V.tree.replaceAll("<", "."), caps: [] }),
    ],
    [
      "cells that were left out",
      ({ certificate: { function: V } }) => Object.assign(V, { tree: V.tree.replaceAll("x", ".") }),
    ],
    [
      "a flat function",
      ({ certificate: { function: V } }) => Object.assign(V, { values: V.values.map((value) => value && 2) }),
    ],
    ["a value too few", ({ certificate: { function: V } }) => V.values.pop()],
    ["a tree that is cut short", ({ certificate: { function: V } }) => Object.assign(V, { tree: V.tree.slice(0, -1) })],
    ["a tree that is too deep", ({ certificate: { function: V } }) => Object.assign(V, { tree: "+".repeat(5000) })],
  ])("%s", async (_, change) => expect(await outcomeOf(changed(paper, change))).not.toBe("proven"));

  test("a rate below one that is seen", async () => {
    const points = sampled(paper, 300).points.filter((x) => evaluateCertificate(paper, [x])[0]);
    const [now, next] = [points, points.map((x) => paperStep(...x))].map((own) => evaluateCertificate(paper, own));
    const rate = 0.999 * Math.max(...now.map(({ value }, k) => next[k].value / value));
    const file = changed(paper, ({ certificate }) => {
      certificate.rate = rate;
      Object.assign(certificate.function.core, { contraction: Math.min(rate, 0.6), radius: 0.02 });
    });
    expect(await verify(file)).toMatchObject({
      reason: expect.stringContaining("the Lyapunov function does not decrease"),
    });
  });

  test("any change of the values that makes the claim false", async () => {
    const { values } = paper.certificate.function;
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(
        fc.noBias(fc.nat(values.length - 1)),
        fc.constantFrom(0.3, 0.8, 1.01, 1.5, 4),
        async (k, factor) => {
          const file = changed(paper, ({ certificate }) =>
            certificate.function.values.splice(k, 1, factor * values[k]),
          );
          const outcome = await outcomeOf(file);
          outcomes.add(outcome === "proven");
          if (outcome === "proven") soundShare(file, paperStep, [0, 0], 2000);
        },
      ),
    );
    expect(outcomes.size).toBe(2);
  });
});
