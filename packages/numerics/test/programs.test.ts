import fc from "fast-check";
import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import { grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { referenceQp } from "../../../test-support/reference-qp.js";
import { add, congruence, entrywise, fittedRegion, identity, solveQp } from "../src/internal.js";

const highs = await loadHighs();

function solveWithHighs({ A, b, c }) {
  const sum = (row) => row.map((entry, j) => `${entry < 0 ? "-" : "+"} ${Math.abs(entry)} x${j}`).join(" ");
  const rows = A.map((row, i) => `r${i}: ${sum(row)} <= ${b[i]}`);
  const text = [
    "Maximize",
    `gain: ${sum(c)}`,
    "Subject To",
    ...rows,
    "Bounds",
    ...c.map((_, j) => `x${j} free`),
    "End",
  ];
  return highs.solve(text.join("\n"), { presolve: "off" });
}

const programs = fc
  .tuple(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 24 }), fc.constantFrom(1, 64))
  .chain(([size, rows, steps]) =>
    fc.record({
      A: matrix(rows, size, grid(1, steps)),
      b: list(
        rows,
        grid(1, steps).map((bound) => bound + 0.75),
      ),
      c: list(size, grid(2, steps)),
      root: matrix(size, size, grid(1, steps)),
      units: list(size, fc.constantFrom(1e-3, 1, 1e3)),
    }),
  );

test("LPs agree with HiGHS, whatever the units", () => {
  const statuses = [];
  fc.assert(
    fc.property(programs, ({ A, b, c, units }) => {
      const reference = solveWithHighs({ A, b, c });
      const region = fittedRegion({ A: A.map((row) => entrywise(row, units)), b }, c.length);
      const [answer] = region.maximize([entrywise(c, units)]);
      statuses.push(answer.status);
      expect([reference.Status.toLowerCase(), "unresolved"]).toContain(answer.status);
      if (answer.status === "optimal") expectNear(answer.value, reference.ObjectiveValue, 1e-7);
    }),
  );
  expect(statuses).toEqual(expect.arrayContaining(["infeasible", "optimal", "unbounded"]));
  // Declining to answer is safe, and must be rare.
  expect(statuses.filter((status) => status === "unresolved").length).toBeLessThanOrEqual(statuses.length / 1000);
});

describe("QPs", () => {
  test("they agree with quadprog, whatever the units", () => {
    fc.assert(
      fc.property(programs, ({ A, b, c, root, units }) => {
        const H = add(congruence(identity(c.length), root), identity(c.length));
        const reference = referenceQp({ H, f: c, G: A, w: b });
        const answer = solveQp({
          H: H.map((row, i) => entrywise(row, units).map((entry) => entry * units[i])),
          f: entrywise(c, units),
          G: A.map((row) => entrywise(row, units)),
          w: b,
        });
        expect(answer.status).toBe(reference ? "optimal" : "infeasible");
        if (reference) expectNear([entrywise(answer.point, units), answer.value], [reference.z, reference.value], 1e-7);
      }),
    );
  });

  test("a row of zeros forgives rounding in its bound, and nothing more", () => {
    const statusAt = (bound) => solveQp({ H: [[1]], f: [-1], G: [[0], [1], [-1]], w: [bound, 0.05, 0.05] }).status;
    expect([-2.8e-17, -1e-12].map(statusAt)).toEqual(["optimal", "infeasible"]);
  });

  test("an indefinite Hessian gives no answer", () => {
    expect(
      solveQp({
        H: [
          [1, 2],
          [2, 1],
        ],
        f: [0, 0],
        G: [],
        w: [],
      }).status,
    ).toBe("unresolved");
  });
});

test("an LP with a thousand rows on an arc has the optimum of its vertices, or none", () => {
  const property = fc.property(
    fc.integer({ min: 5, max: 20 }),
    list(8, fc.integer({ min: 0, max: 999 })),
    (tenths, turns) => {
      const spacing = (tenths * Math.PI) / 10_000;
      const at = (angle) => [Math.cos(angle), Math.sin(angle)];
      const A = Array.from({ length: 1000 }, (_, k) => at(k * spacing));
      const region = fittedRegion({ A, b: A.map(() => 1) }, 2);
      // Each direction points at the vertex between two rows.
      for (const { value } of region.maximize(turns.map((k) => at(((k % 999) + 0.5) * spacing))))
        expect(value).toBeCloseTo(1 / Math.cos(spacing / 2), 10);
      expect(region.maximize([at(-0.1)])[0].status).toBe(tenths <= 10 ? "unbounded" : "optimal");
    },
  );
  fc.assert(property, { numRuns: 10 });
});
