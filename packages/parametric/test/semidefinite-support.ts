import { lawAt, quadraticAt } from "@polylaw/geometry";
import {
  add,
  apply,
  diagonal,
  dot,
  InfeasibleError,
  identity,
  largestEntry,
  multiply,
  range,
  seededRandom,
  times,
  transpose,
  Watch,
  zeros,
} from "@polylaw/numerics";
import fc from "fast-check";
import { expect } from "vitest";
import { grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { polyhedronOf } from "../../../test-support/polyhedra.js";
import { referenceQp } from "../../../test-support/reference-qp.js";
import { solveMpqp } from "../src/index.js";
import { normUnits } from "../src/substitution.js";

export const none = { G: [], S: [] };
export const signedAxes = (size) => [...identity(size), ...times(identity(size), -1)];
export const box = (size, half) => ({ A: signedAxes(size), b: Array(2 * size).fill(half) });
/** Each variable lies within 1 of zero. */
export const cube = (size, parameters) => ({
  G: signedAxes(size),
  S: zeros(2 * size, parameters).map((row) => [...row, 1]),
});

/** Bounded programs with H = R'R of any lower rank. The linear cost has no flat part, a constant one, or any. */
export const programs = (mostVariables, mostParameters, steps) =>
  fc
    .noBias(
      fc.record({
        n: fc.integer({ min: 2, max: mostVariables }),
        parameters: fc.integer({ min: 1, max: mostParameters }),
      }),
    )
    .chain(({ n, parameters }) => {
      const entry = fc.oneof(fc.constant(0), grid(1, steps), grid(1, steps));
      const rows = (most) => fc.nat(most).chain((count) => matrix(count, n + parameters + 1, entry));
      return fc
        .record({
          roots: fc.noBias(rows(n - 1)),
          cuts: fc.noBias(rows(n + 1)),
          equalities: rows(1),
          cost: matrix(n, parameters + 1, entry),
          isKept: list(2, fc.boolean()),
        })
        .map(({ roots, cuts, equalities, cost, isKept }) => {
          const [left, right] = [(own) => own.map((row) => row.slice(0, n)), (own) => own.map((row) => row.slice(n))];
          const R = transpose(left(roots), n);
          const flat = cost.map((row) => row.map((own, j) => (isKept[0] && (isKept[1] || j === parameters) ? own : 0)));
          const { G, S } = cube(n, parameters);
          return {
            parameters,
            H: multiply(R, left(roots), n),
            F: add(multiply(R, right(roots), parameters + 1), flat),
            inequalities: {
              G: [...G, ...left(cuts)],
              S: [...S, ...right(cuts).map((row) => row.with(-1, Math.abs(row.at(-1)) + 0.5))],
            },
            equalities: { G: left(equalities), S: right(equalities) },
            domain: box(parameters, 2),
          };
        });
    });

const regularised = (program, weight) => ({
  ...program,
  H: add(program.H, diagonal(normUnits(program).map((size) => weight / size ** 2))),
});

function online({ H, F, inequalities, equalities }, t) {
  const p = [...t, 1];
  const w = apply(inequalities.S, p).map((bound, i) => bound + 1e-9 * (1 + Math.sin(i) ** 2));
  return referenceQp({ H, f: apply(F, p), G: inequalities.G, w, Ge: equalities.G, we: apply(equalities.S, p) })?.z;
}

const holds = ({ A, b }, t, margin) => A.every((row, i) => dot(row, t) <= b[i] + margin);

/** The law is feasible, a projected gradient step leaves it in place, and it is the limit of the regularised optima. */
function expectLimit(program, regions) {
  const { H, F, inequalities, equalities, parameters } = program;
  const random = seededRandom(1);
  const near = regularised(program, 1e-6);
  for (const _ of range(20)) {
    const t = range(parameters).map(() => 4 * random() - 2);
    const [wanted, region, p] = [online(near, t), regions.find((own) => holds(own, t, 0)), [...t, 1]];
    if (wanted) expect(region).toBeDefined();
    if (!region) continue;
    const z = lawAt(region, t);
    const cost = (own) => dot(own, apply(H, own)) / 2 + dot(own, apply(F, p));
    expect(holds({ A: inequalities.G, b: apply(inequalities.S, p) }, z, 1e-9)).toBe(true);
    expectNear(apply(equalities.G, z), apply(equalities.S, p), 1e-9);
    expectNear(quadraticAt(region.value, t), cost(z), 1e-9);
    const step = z.map((entry, j) => [...F[j].slice(0, -1), F[j][parameters] + dot(H[j], z) - entry]);
    expectNear(z, online({ ...program, H: identity(z.length), F: step }, t), 1e-7);
    if (!wanted) continue;
    // Where the curvature is slight, the limit is reached later.
    if (!z.every((entry, j) => Math.abs(entry - wanted[j]) < 1e-3))
      expectNear(z, online(regularised(program, 1e-9), t), 1e-3);
  }
}

/** The regions fill the feasible set once, and all that meet at a vertex agree there. */
function expectContinuous({ regions, feasibleSet }) {
  const shapes = regions.map(polyhedronOf);
  expectNear(
    shapes.reduce((sum, shape) => sum + shape.volume(), 0),
    polyhedronOf(feasibleSet).volume(),
    1e-6,
  );
  for (const [k, shape] of shapes.entries())
    for (const t of shape.generators().vertices)
      for (const other of regions) if (holds(other, t, 1e-12)) expectNear(lawAt(other, t), lawAt(regions[k], t), 1e-6);
}

const [quiet, strict] = [() => {}, expect.unreachable].map((onWarning) => ({ watch: Watch.over({ onWarning }) }));

export async function expectRightOrRefused(program) {
  const solution = await solveMpqp(program, strict).catch((error) => error);
  if (solution instanceof InfeasibleError) return;
  if (solution.field === "mpqp.F") {
    // A jump shows as a gain that grows as the regularisation vanishes.
    const steepest = async (weight) =>
      Math.max(...(await solveMpqp(regularised(program, weight), quiet)).regions.map(({ F }) => largestEntry(F)));
    expect(await steepest(1e-4)).toBeGreaterThan(Math.min(1e3, 3 * (await steepest(1e-3))));
    return;
  }
  if (solution instanceof Error) throw solution;
  expectLimit(program, solution.regions);
  expectContinuous(solution);
}
