// Each way to a cone's rays, against the double description method in exact integers.
import { edgesClose, enumerateByQuickhull, enumerateCone, toTable } from "@polylaw/kernels";
import { range, seededRandom, unit, Watch } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { confirmExactly } from "../src/cones/confirm.js";
import { enumerateExactly, rounded } from "../src/cones/exact.js";
import { claimGenerators } from "../src/cones/floating.js";
import { toIntegers, wholeRows } from "../src/cones/integers.js";

const watch = Watch.over();
const sorted = (incidence) => incidence.map((on) => `${on.toSorted((a, b) => a - b)}`).sort();
const exactly = ({ rows, equalities, dimension }) =>
  rounded(enumerateExactly(rows.map(toIntegers), equalities, dimension, watch));

/** Whole points. A small reach makes them degenerate, a large one needs BigInt, and a repeated column gives a line. */
const cones = fc
  .record({
    seed: fc.nat(),
    size: fc.constantFrom([2, 200], [3, 200], [3, 20], [4, 30], [6, 12]),
    reach: fc.constantFrom(1, 3, 30, 10_000),
    equalities: fc.constantFrom(0, 0, 1),
    hasLine: fc.boolean(),
  })
  .map(({ seed, size: [coordinates, count], reach, equalities, hasLine }) => {
    const random = seededRandom(seed);
    const rows = range(count).map((i) => {
      const point = range(coordinates).map(() => Math.round(reach * (2 * random() - 1)) + 0);
      return [i < equalities ? 0 : reach, ...point, ...(hasLine ? [point[0]] : [])];
    });
    return { rows, equalities, dimension: rows[0].length };
  });

test("both kernels find the exact rays' rows, and the edges close only if none is left out", () => {
  let answers = 0;
  fc.assert(
    fc.property(cones, (cone) => {
      const table = toTable(cone.rows.map(unit), cone.dimension);
      const options = { equalities: cone.equalities, maxRays: 1e5 };
      const truth = exactly(cone);
      for (const found of [enumerateByQuickhull(table, options), enumerateCone(table, options)]) {
        if (!found?.rays) continue;
        answers++;
        expect([found.lines.rows, sorted(found.incidence)]).toEqual([truth.lines.length, sorted(truth.incidence)]);
        expect(edgesClose(table, found, options)).toBe(true);
        expect(edgesClose(table, { ...found, incidence: found.incidence.slice(1) }, options)).toBe(false);
      }
    }),
    { numRuns: 60 },
  );
  expect(answers).toBeGreaterThan(90);
});

test("confirming gives the exact rays, and fails once a row has moved by one part in 2^36", () => {
  fc.assert(
    fc.property(cones, (cone) => {
      const { rows, equalities } = cone;
      const claim = claimGenerators(
        cone,
        rows[0].map(() => 1),
        watch,
      );
      fc.pre(claim !== null);
      const [ours, truth] = [confirmExactly(wholeRows(rows), equalities, claim, watch), exactly(cone)];
      const listed = ({ rays }) => rays.map((ray) => `${ray.map((entry) => entry.toPrecision(14))}`).sort();
      expect(listed(ours)).toEqual(listed(truth));

      const crowded = claim.incidence.find((on) => on.length >= cone.dimension);
      const ray = ours.rays[claim.incidence.indexOf(crowded)];
      if (!crowded || ray[0] === 0) return;
      const moved = rows.with(
        crowded[0],
        rows[crowded[0]].map((entry, j) => entry * 2 ** 36 * (j === 0 ? 1 + 2 ** -36 : 1)),
      );
      expect(confirmExactly(wholeRows(moved), equalities, claim, watch)).toBeNull();
    }),
    { numRuns: 60 },
  );
});
