// Raw programs with a linear cost or binary variables.
import { evaluate } from "@polylaw/controller";
import { lawAt } from "@polylaw/geometry";
import { apply, diagonal, dot, filled, InfeasibleError, identity, range, seededRandom, times } from "@polylaw/numerics";
import { solveMplp } from "@polylaw/parametric";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { polyhedronOf } from "../../../test-support/polyhedra.js";
import { example } from "../../../test-support/problems.js";
import { SparseProgram, weighted } from "../../../test-support/sparse-program.js";
import { solve } from "../src/index.js";

describe("inputs on which other tools have failed", () => {
  // From https://github.com/TAMUparametric/PPOPT/issues/74
  test("a degenerate LP over a cone has two regions", async () => {
    const G = [[1, 1, 0], [1, 0, 1], [0, 1, 1], ...times(identity(3), -1), ...identity(3)];
    const S = [
      [1, 0],
      [0, 0],
      [0, 1],
    ].flatMap((row) => [row, row, row]);
    const controller = await solve({ mplp: { f: [-1, -1, -1], G, S }, domain: { min: 0, max: 2000 } });
    expect(controller.law.regions).toHaveLength(2);
    const results = evaluate(controller, [
      [1, 1],
      [2, 1],
      [5, 1],
      [0, 3],
      [3, 0],
      [1000, 7],
    ]);
    expectNear(
      results.map(({ value }) => value),
      [-1.5, -3, -3, 0, 0, -21],
    );
    expectNear(
      results.map(({ u }) => u),
      [0.5, 1, 1, 0, 0, 7].map((z) => [z, z, z]),
    );
  });

  // From https://github.com/yalmip/YALMIP/issues/106
  test("an equality that leaves no freedom keeps the parameters' order", async () => {
    const { regions } = await solveMplp({
      parameters: 2,
      c: [1],
      d: [1, 1, 0],
      inequalities: { G: [], S: [] },
      equalities: { G: [[1]], S: [[-1, 1, 0]] },
      domain: {
        A: [
          [1, 0],
          [0, 1],
          [-1, 0],
          [0, -1],
        ],
        b: [2.2, 1.1, -2, -1],
      },
    });
    expectNear(
      regions.map(({ F, g, value }) => [F, g, value.q]),
      [[[-1, 1], 0, [0, 2]]],
    );
  });
});

test("an unbounded LP is refused", async () => {
  await expect(solve({ mplp: { f: [1], G: [[1]], S: [[1]] }, domain: { min: 0, max: 1 } })).rejects.toThrow(
    "mplp: is unbounded",
  );
});

test("a fixed charge is paid only where it saves more", async () => {
  const results = evaluate(await solve(example("binary-program")), [[0.5], [3], [5]]);
  expectNear(
    results.map(({ u, value }) => [u, value]),
    [
      [[0.5, 0, 0], 1.5],
      [[0, 3, 1], 5],
      [[1, 4, 1], 9],
    ],
  );
});

/** Programs in a box, with so few different entries that most have many optima. */
const programs = fc
  .tuple(...[4, 3, 7].map((max) => fc.noBias(fc.integer({ min: 1, max }))), fc.constantFrom(1, 1, 5))
  .chain(([size, parameters, rows, steps]) => {
    const entry = grid(1, steps);
    return fc
      .record({
        f: list(size, entry),
        G: matrix(rows, size, entry),
        w: list(rows, fc.constantFrom(0, 1, 1)),
        S: matrix(rows, parameters, entry),
      })
      .map(({ f, G, w, S }) => ({
        f,
        G: [...G, ...identity(size), ...times(identity(size), -1)],
        w: [...w, ...filled(2 * size, 2)],
        S: [...S, ...range(2 * size).map(() => filled(parameters))],
      }));
  });

/** The optimal cost by HiGHS; or, with an H, by quadprog under each setting of the binary variables. */
function optimalCost({ H, f, G, w, S, binary = [] }, t) {
  const values = range(H ? 2 ** binary.length : 1).flatMap((setting) => {
    const program = new SparseProgram();
    const z = f.map((_, j) => program.variables(1, binary.includes(j) ? "binary" : "real")[0]);
    program.charge(1, weighted(f, z));
    program.rows.push(...G.map((row, i) => weighted([...row, -w[i] - dot(S[i], t)], [...z, { one: 1 }])));
    if (H) {
      program.chargeNorm(2, times(H, 0.5), z);
      program.equalities.push(...binary.map((j, k) => ({ ...z[j], one: -((setting >> k) & 1) })));
    }
    return program.solve()?.value ?? [];
  });
  return values.length > 0 ? Math.min(...values) : null;
}

async function solvedAndCompared(program) {
  const { H, f, G, w, S, binary = [] } = program;
  const random = seededRandom(1);
  const points = range(6).map(() => S[0].map(() => 4 * random() - 2));
  const controller = await solve({ [H ? "mpqp" : "mplp"]: program, domain: { min: -2, max: 2 } }).catch(
    (error) => error,
  );
  if (controller instanceof Error && !(controller instanceof InfeasibleError)) throw controller;
  const results = controller instanceof Error ? points.map(() => null) : evaluate(controller, points);
  expectNear(
    results.map((result) => result?.value ?? "none"),
    points.map((t) => optimalCost(program, t) ?? "none"),
    1e-7,
  );
  results.forEach((result, k) => {
    if (!result) return;
    const { u: z, value } = result;
    expect(
      G.every((row, i) => dot(row, z) <= w[i] + dot(S[i], points[k]) + 1e-8) &&
        binary.every((j) => z[j] === 0 || z[j] === 1),
    ).toBe(true);
    expectNear(dot(f, z) + (H ? dot(z, apply(H, z)) / 2 : 0), value, 1e-8);
  });
  return controller;
}

test("random LPs agree with HiGHS, and their laws are continuous, with no gap or overlap", async () => {
  await fc.assert(
    fc.asyncProperty(programs, async (program) => {
      const { law, feasibleSet } = await solvedAndCompared(program);
      if (!law) return;
      const pieces = law.regions.map(polyhedronOf);
      expectNear(
        pieces.reduce((sum, piece) => sum + piece.volume(), 0),
        polyhedronOf(feasibleSet).volume(),
        1e-8,
      );
      for (const corner of pieces.flatMap((piece) => piece.generators().vertices)) {
        const touching = law.regions.filter(({ A, b }) => A.every((row, i) => dot(row, corner) <= b[i] + 1e-10));
        for (const region of touching) expectNear(lawAt(region, corner), lawAt(touching[0], corner), 1e-7);
      }
    }),
  );
});

const withBinaries = (program) => ({ ...program, binary: range(Math.min(2, program.f.length)) });

test("random mixed-integer LPs agree with HiGHS, and their regions do not overlap", async () => {
  await fc.assert(
    fc.asyncProperty(programs.map(withBinaries), async (program) => {
      const { law = { kind: "regions", regions: [] } } = await solvedAndCompared(program);
      const pieces = law.regions.slice(0, 15).map(polyhedronOf);
      expect(law.kind).toBe("regions");
      for (const [k, piece] of pieces.entries())
        for (const other of pieces.slice(0, k))
          expect(piece.intersect(other).chebyshevCentre()?.radius ?? 0).toBeLessThan(1e-8);
    }),
  );
});

test("random mixed-integer QPs agree with trying every setting", async () => {
  const quadratic = programs.map((program) => ({
    ...withBinaries(program),
    H: diagonal(program.f.map((_, j) => 1 + j)),
  }));
  await fc.assert(fc.asyncProperty(quadratic, async (program) => void (await solvedAndCompared(program))));
});
