import { lawAt, quadraticAt } from "@polylaw/geometry";
import { apply, dot, zeros } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { solveMplp, solveMpqp, solveWithBinaries, whiten } from "../src/index.js";
import { box, cube, expectRightOrRefused, none, programs } from "./semidefinite-support.js";

const programOf = (H, F, rest = {}) => ({
  parameters: 1,
  H,
  F,
  inequalities: cube(H.length, 1),
  equalities: none,
  domain: box(1, 3),
  ...rest,
});

/** The cheapest region that holds t decides. */
function at({ regions }, t) {
  const held = regions.filter(({ A, b }) => apply(A, [t]).every((height, i) => height <= b[i]));
  return lawAt(held.sort((a, b) => quadraticAt(a.value, [t]) - quadraticAt(b.value, [t]))[0], [t]);
}

/** (z1 + z2 - t)^2 / 2 */
const shared = programOf(
  [
    [1, 1],
    [1, 1],
  ],
  [
    [-1, 0],
    [-1, 0],
  ],
);

test("two variables with one effect share it, and the optimum is said not to be unique", async () => {
  const solution = await solveMpqp(shared);
  expectNear(
    [-2.5, 1, 2.5].map((t) => at(solution, t)),
    [
      [-1, -1],
      [0.5, 0.5],
      [1, 1],
    ],
  );
  expect(solution.nonUniqueAt.map(([t]) => Math.abs(t) < 2)).toEqual([true]);
  expect(await solveMpqp({ ...shared, output: { C: [[1, 1]], E: [[0, 0]] } })).not.toHaveProperty("nonUniqueAt");
  expect(() => whiten(shared)).toThrow("needs a positive definite Hessian");
});

test.each([1e-6, 1, 1e6])(
  "a penalty on |z1 - t|, through a slack in units of %d, gives the clipped t",
  async (size) => {
    const inequalities = {
      G: [
        [1, -size],
        [-1, -size],
      ],
      S: [
        [1, 0],
        [-1, 0],
      ],
    };
    const solution = await solveMpqp(
      programOf(
        [
          [1, 0],
          [0, 0],
        ],
        [
          [0, 0],
          [0, size],
        ],
        { inequalities },
      ),
    );
    const law = (t) => at(solution, t).map((entry, j) => entry * size ** j);
    expectNear([-3, 0.25, 2].map(law), [
      [-1, 2],
      [0.25, 0],
      [1, 1],
    ]);
    expect(solution).not.toHaveProperty("nonUniqueAt");
  },
);

test("with H = 0, the law is that of the mpLP", async () => {
  const { G, S } = cube(3, 1);
  const inequalities = { G: [...G, [-1, -1, 0], [0, 1, -1]], S: [...S, [-1, 0], [0.5, 0]] };
  const c = [1, 1, 0];
  const { H, F, ...constraints } = programOf(
    zeros(3, 3),
    c.map((entry) => [0, entry]),
    { inequalities },
  );
  const [own, wanted] = [await solveMpqp({ ...constraints, H, F }), await solveMplp({ ...constraints, c })];
  for (const t of [-2.9, -1.3, -0.2, 0.7, 1.9])
    expectNear([at(own, t), dot(c, at(own, t))], [at(wanted, t), Math.max(t, -2)]);
});

test("a cost that changes sign along a flat direction is refused, and one that keeps it is not", async () => {
  const priced = (offset) =>
    programOf(
      [
        [1, 0],
        [0, 0],
      ],
      [
        [-1, 0],
        [1, offset],
      ],
    );
  await expect(solveMpqp(priced(1))).rejects.toThrow("makes the optimum jump inside the domain, by 2.0 in entry 2");
  expectNear(at(await solveMpqp(priced(3)), 0.5), [0.5, -1]);
});

test("a program that is unbounded anywhere, or indefinite, is refused", async () => {
  const above = { inequalities: { G: [[0, -1]], S: [[0, 0]] } };
  for (const cost of [
    [0, -1],
    [1, 2.9],
  ])
    await expect(
      solveMpqp(
        programOf(
          [
            [1, 0],
            [0, 0],
          ],
          [[0, 0], cost],
          above,
        ),
      ),
    ).rejects.toThrow("is unbounded");
  // No corner that measures the feasible box lies where this cost is negative.
  const octagon = { A: [...box(2, 1).A, [1, 1], [1, -1], [-1, 1], [-1, -1]], b: [1, 1, 1, 1, 1.5, 1.5, 1.5, 1.5] };
  const inCorner = { parameters: 2, domain: octagon, inequalities: { G: [[-1]], S: [[0, 0, 0]] } };
  for (const [a, b] of [
    [1, 0.5],
    [0.5, 1],
    [-1, 0.5],
    [-0.5, -1],
  ])
    await expect(solveMpqp(programOf([[0]], [[a, b, 1.2]], inCorner))).rejects.toThrow("is unbounded");
  for (const H of [
    [
      [1, 2],
      [2, 1],
    ],
    [
      [0, 1],
      [1, 0],
    ],
    [
      [1, 0],
      [0, -1e-20],
    ],
  ])
    await expect(solveMpqp(programOf(H, zeros(2, 2)))).rejects.toThrow("is not positive semidefinite");
});

test("H need only be semidefinite where the equalities hold", async () => {
  // z1 z2 with z1 = t + 4, which is positive.
  const equalities = { G: [[1, 0]], S: [[1, 4]] };
  const inequalities = { G: [[0, -1]], S: [[1, 0]] };
  const solution = await solveMpqp(
    programOf(
      [
        [0, 1],
        [1, 0],
      ],
      zeros(2, 2),
      { equalities, inequalities },
    ),
  );
  expectNear([at(solution, 2), quadraticAt(solution.regions[0].value, [2])], [[6, -2], -12]);
});

test("with a binary variable, only a choice that wins can make the optimum not unique", async () => {
  // The shared variables act only if z3 is 1, which has a price.
  const inequalities = { G: cube(2, 1).G.map((row) => [...row, -1]), S: zeros(4, 2) };
  const H = [
    [1, 1, 0],
    [1, 1, 0],
    [0, 0, 0],
  ];
  const solve = (price) => solveWithBinaries(programOf(H, [...shared.F, [0, price]], { inequalities }), [2], {});
  const [cheap, dear] = [await solve(-0.1), await solve(10)];
  expectNear(
    [at(cheap, 1), at(dear, 1)],
    [
      [0.5, 0.5, 1],
      [0, 0, 0],
    ],
  );
  expect([cheap, dear].map((own) => "nonUniqueAt" in own)).toEqual([true, false]);
});

test("a random semidefinite program has the limit of a vanishing regularisation, and it is continuous", () =>
  fc.assert(fc.asyncProperty(programs(4, 2, 1), expectRightOrRefused), few(0.5)));
