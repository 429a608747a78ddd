// The Lyapunov difference kernel, against vertex enumeration and closed forms.
import { boundDifferences, PolytopeStack, toTable } from "@polylaw/kernels";
import { dot, identity, range, scaled, unit } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear, expectSamePoints } from "../../../test-support/near.js";
import { Polyhedron } from "../src/index.js";

const table = (rows) => toTable(rows, rows[0].length);

/** A cube with cuts from a coarse grid, so that rows repeat, vertices are degenerate, and some polytopes are flat. */
const polytopes = fc.constantFrom(1, 2, 3, 4, 5).chain((n) =>
  fc.array(list(n + 1, grid(1, 1)), { maxLength: 8 }).map((cuts) => {
    const cube = identity(n).flatMap((axis) => [axis, scaled(axis, -1)].map((side) => [...side, -1]));
    const rows = [...cube, ...cuts.filter((row) => row.slice(0, n).some(Boolean))];
    const stack = new PolytopeStack(n, 2);
    const isThere = stack.push(table(rows), table(identity(n + 1)), 0);
    const exact = Polyhedron.fromConstraints({ A: rows.map((row) => row.slice(0, n)), b: rows.map((row) => -row[n]) });
    return { n, stack, isThere, exact };
  }),
);

/** height - |t - centre|^2, which is highest at the polytope's nearest point to the centre. */
const dome = (centre, height) => [
  ...identity(centre.length).map((axis, i) => [...scaled(axis, -1), centre[i]]),
  [...centre, height - dot(centre, centre)],
];

test("cuts give the vertices that enumeration does", () => {
  fc.assert(
    fc.property(polytopes, ({ n, stack, isThere, exact }) => {
      expect(isThere).toBe(!exact.isEmpty());
      if (!isThere) return;
      const ours = stack.vertices().map((z) => z.slice(0, n));
      const { vertices } = exact.generators();
      const isKnown = (x) => vertices.some((vertex) => vertex.every((entry, j) => Math.abs(entry - x[j]) < 1e-9));
      expectSamePoints(ours.filter(isKnown), vertices);
      // The others are where the loosened rows of a flat polytope cross.
      const { A, b, Ae, be } = exact.facets();
      for (const x of ours) {
        expect(A.every((row, i) => dot(row, x) - b[i] < 1e-9)).toBe(true);
        expectNear(
          Ae.map((row) => dot(row, x)),
          be,
          1e-9,
        );
      }
    }),
    { numRuns: 300 },
  );
});

test("a small bump is found wherever in a polytope it lies, and a dip is not mistaken for one", () => {
  fc.assert(
    fc.property(polytopes, list(64, fc.constantFrom(0, 0, 1, 3)), ({ n, stack, isThere, exact }, given) => {
      fc.pre(isThere && n < 5);
      const { vertices } = exact.generators();
      const weights = vertices.map((_, k) => given[k % 64] + (k === 0 ? 1 : 0));
      const centre = range(n).map(
        (j) =>
          dot(
            weights,
            vertices.map((x) => x[j]),
          ) / weights.reduce((a, b) => a + b),
      );
      const bump = stack.sign(table(dome(centre, 1e-6)), false, 1e7);
      expect(bump.sign).toBe("not-negative");
      expectNear(bump.witness.slice(0, n), centre, 1.01e-3);
      expect(stack.sign(table(dome(centre, -1e-3)), false, 1e7).sign).toBe("negative");
    }),
  );
});

test("of two forms, one must be negative at each point", () => {
  const stack = new PolytopeStack(2, 2);
  const outsideRing = (radius) => dome([0.3, 0.1], radius ** 2);
  const insideRing = (radius) => outsideRing(radius).map((row) => scaled(row, -1));
  expect(stack.sign(table([...insideRing(0.51), ...outsideRing(0.5)]), false, 1e5).sign).toBe("negative");
  const { sign, witness } = stack.sign(table([...insideRing(0.499), ...outsideRing(0.5)]), false, 1e5);
  expect(sign).toBe("not-negative");
  expectNear(Math.hypot(witness[0] - 0.3, witness[1] - 0.1), 0.4995, 5.1e-4);
  expect(stack.sign(table(outsideRing(0)), false, 10).sign).toBe("undecided");
  expect(stack.sign(table(outsideRing(NaN)), false, 10).sign).not.toBe("negative");
});

test("a difference's bound is above it at every sampled point, and a witness is one", () => {
  const cases = fc
    .constantFrom(2, 3, 4, 5)
    .chain((order) =>
      fc.tuple(
        matrix(order, order - 1, grid(1, 97)),
        matrix(order - 1, order, grid(1, 97)),
        matrix(20, order, grid(1, 97)),
        grid(3, 7),
      ),
    );
  const seen = [];
  fc.assert(
    fc.property(cases, ([corners, rows, mixes, offset]) => {
      const order = corners.length;
      const [vertices, map] = [corners.map((x) => [...x, 1]), [...rows, identity(order)[order - 1]]];
      const before = identity(order).with(-1, scaled(identity(order)[order - 1], 3 + offset));
      const difference = (z) => map.reduce((sum, row) => sum + dot(row, z) ** 2, 0) - dot(z, z) - 2 - offset;
      const batch = {
        vertices: table(vertices),
        maps: table(map),
        before: table(before),
        after: table(identity(order)),
      };
      const { signs, bounds, witnesses } = boundDifferences({ ...batch, splits: 1e5 });
      seen.push(signs[0]);
      if (signs[0] === "not-negative") expect(difference([...witnesses.data])).toBeGreaterThan(-1e-12);
      if (signs[0] !== "negative") return;
      for (const mix of mixes.filter((some) => some.some(Boolean))) {
        const weights = unit(mix).map((entry) => entry ** 2);
        expect(
          difference(
            range(order).map((j) =>
              dot(
                weights,
                vertices.map((z) => z[j]),
              ),
            ),
          ),
        ).toBeLessThan(bounds[0] + 1e-12);
      }
    }),
    { numRuns: 200 },
  );
  expect(seen).toEqual(expect.arrayContaining(["negative", "not-negative"]));
});
