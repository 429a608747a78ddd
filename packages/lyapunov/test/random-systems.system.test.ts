// Random systems, stable and not, in units of any size: no proof may be contradicted by a run.
import { range, seededRandom, spectralRadius, times } from "@polylaw/numerics";
import { evaluateCertificate } from "@polylaw/verify";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid, list, matrix, sometimes } from "../../../test-support/arbitraries.js";
import { apply, dot, holds } from "../../../test-support/arithmetic.js";
import { statesIn } from "../../../test-support/runs.js";
import { certify } from "../src/index.js";

const withRadius = (A, radius) => times(A, radius / (spectralRadius(A) > 0.05 ? spectralRadius(A) : Infinity));
const matrices = (n, radii) =>
  fc.tuple(matrix(n, n, grid(1, 97)), fc.constantFrom(...radii)).map(([A, radius]) => withRadius(A, radius));
const unitsOf = (n) => fc.oneof(fc.constant(range(n).fill(1)), list(n, fc.constantFrom(1e-4, 1, 1e3)));
const inUnits = (A, units) => A.map((row, i) => row.map((entry, j) => (entry * units[i]) / units[j]));
const perUnit = (row, units) => row.map((entry, j) => entry / units[j]);
const boxOf = (units, size) => ({ min: units.map((unit) => -size * unit), max: units.map((unit) => size * unit) });

/** Runs from states of the proven region must stay in it and within the limits, with V falling as stated. */
async function expectSound(stated, units, successors, method, tally) {
  const found = await certify(stated, { method });
  tally[found.outcome] = (tally[found.outcome] ?? 0) + 1;
  if (found.outcome !== "proven") return found;
  const { rate, level = 0, target } = found.certified.certificate;
  const limits = stated.constraints?.x ?? stated.domain;
  const random = seededRandom(1);
  let states = statesIn(units, 150, random);
  for (let step = 0; step < 4; step++) {
    const values = evaluateCertificate(found.certified, states);
    if (!found.partial && !stated.domain) expect(values).not.toContain(null);
    const moves = states.flatMap((x, k) => {
      const choices = successors(x);
      const push = (j) => (random() < 0.5 ? stated.disturbance?.min[j] : stated.disturbance?.max[j]) ?? 0;
      return values[k]
        ? {
            x,
            value: values[k].value,
            next: choices[Math.floor(random() * choices.length)].map((entry, j) => entry + push(j)),
          }
        : [];
    });
    states = moves.map(({ next }) => next);
    for (const [k, after] of evaluateCertificate(found.certified, states).entries()) {
      const { x, value } = moves[k];
      if (x.every((entry, j) => Math.abs(entry) < 1e-7 * units[j])) continue;
      expect(value).toBeGreaterThan(target ? -Infinity : 0);
      expect(after.value).toBeLessThanOrEqual(rate * Math.max(value, level) * (1 + 1e-9));
      if (target && value <= level) expect(holds(target, x)).toBe(true);
      if (limits) expect(x.every((entry, j) => entry >= limits.min[j] && entry <= limits.max[j])).toBe(true);
    }
  }
  return found;
}

async function forAll(arbitrary, check) {
  const tally = {};
  await fc.assert(
    fc.asyncProperty(arbitrary, (drawn) => check(drawn, tally)),
    few(1 / 2),
  );
  expect(Math.min(tally.proven, tally.unknown)).toBeGreaterThan(1);
}

const extras = (units, { isDisturbed, isLimited }) => ({
  ...(isDisturbed && { disturbance: boxOf(units, 0.01) }),
  ...(isLimited && { constraints: { x: boxOf(units, 0.8) } }),
});
const flags = { isDisturbed: fc.constantFrom(false, false, true), isLimited: fc.constantFrom(false, false, true) };

test("a linear system is proven just if it is stable, however narrowly", async () => {
  const radii = [0.3, 0.9, 0.999, 1 - 1e-7, 1 + 1e-13, 1 + 1e-7, 1.2];
  const systems = fc.constantFrom(1, 2, 3, 6).chain((n) => fc.record({ A: matrices(n, radii), units: unitsOf(n) }));
  await forAll(systems, async ({ A, units }, tally) => {
    const own = inUnits(A, units);
    const { outcome } = await expectSound({ system: { A: own } }, units, (x) => [apply(own, x)], undefined, tally);
    expect(outcome === "proven").toBe(spectralRadius(A) < 1);
  });
});

test("polytopic systems", async () => {
  const methods = fc.constantFrom(
    undefined,
    "quadratic",
    "infinity-norm",
    "squaring",
    "piecewise-quadratic",
    "piecewise-affine",
  );
  const systems = fc
    .tuple(fc.constantFrom(1, 2, 2, 3), fc.constantFrom(1, 2, 3))
    .chain(([n, count]) =>
      fc.record({ modes: list(count, matrices(n, [0.3, 0.6, 0.85])), units: unitsOf(n), method: methods, ...flags }),
    );
  await forAll(systems, async ({ modes, units, method, ...rest }, tally) => {
    const vertices = modes.map((A) => inUnits(A, units));
    await expectSound(
      { system: { vertices }, ...extras(units, rest) },
      units,
      (x) => vertices.map((A) => apply(A, x)),
      method,
      tally,
    );
  });
});

test("conewise linear and piecewise affine systems", async () => {
  const methods = fc.constantFrom(
    undefined,
    undefined,
    "quadratic",
    "trajectory",
    "squaring",
    "piecewise-quadratic",
    "piecewise-affine",
  );
  const systems = fc.constantFrom(1, 2, 2, 2).chain((n) =>
    fc.record({
      maps: list(4, matrices(n, [0.3, 0.7, 0.7, 1.1])),
      planes: list(n === 1 ? 1 : 2, list(n, grid(1, 2))).filter((rows) => rows.every((row) => row.some(Boolean))),
      shift: sometimes(list(n, grid(1, 4))),
      units: unitsOf(n),
      method: methods,
      ...flags,
    }),
  );
  await forAll(systems, async ({ maps, planes, shift, units, method, ...rest }, tally) => {
    // With a shift, the first plane misses the origin, and the modes beyond it are affine.
    const modes = range(2 ** planes.length).map((code) => {
      const signs = planes.map((_, k) => ((code >> k) & 1 ? -1 : 1));
      const region = {
        A: planes.map((row, k) => perUnit(row, units).map((entry) => signs[k] * entry)),
        b: signs.map((sign, k) => (shift && k === 0 ? 0.3 * sign : 0)),
      };
      return {
        A: inUnits(maps[code], units),
        f: units.map((unit, j) => (shift && code & 1 ? 0.3 * shift[j] * unit : 0)),
        region,
      };
    });
    const stated = { system: { modes }, ...extras(units, rest), ...(shift && { domain: boxOf(units, 1) }) };
    const successors = (x) =>
      modes.filter(({ region }) => holds(region, x)).map(({ A, f }) => apply(A, x).map((entry, j) => entry + f[j]));
    await expectSound(stated, units, successors, method, tally);
  });
});

test("quadratic maps", async () => {
  const maps = fc
    .constantFrom(1, 2, 2)
    .chain((n) =>
      fc.record({ A: matrices(n, [0.3, 0.8, 1.001]), squares: list(n, matrix(n, n, grid(2, 3))), units: unitsOf(n) }),
    );
  await forAll(maps, async ({ A, squares, units }, tally) => {
    const scaledName = (j) => `(x${j}/${units[j]})`;
    const next = A.map(
      (row, i) =>
        `${units[i]}*(${row.map((entry, j) => `${scaledName(j)}*(${entry} + ${squares[i][j].map((weight, k) => `${weight}*${scaledName(k)}`).join(" + ")})`).join(" + ")})`,
    );
    const successors = (x) => {
      const t = perUnit(x, units);
      return [A.map((row, i) => units[i] * (dot(row, t) + dot(apply(squares[i], t), t)))];
    };
    const stated = { system: { states: units.map((_, j) => `x${j}`), next }, domain: boxOf(units, 1) };
    const isLinear = squares.every((M) => M.every((row, j) => row.every((entry, k) => entry + M[k][j] === 0)));
    fc.pre(!isLinear);
    const { outcome } = await expectSound(stated, units, successors, undefined, tally);
    expect(outcome === "proven").toBe(spectralRadius(A) < 1);
  });
});
