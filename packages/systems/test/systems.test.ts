import { Polyhedron } from "@polylaw/geometry";
import { apply, spectralRadius, times, Watch } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { invariantPolyhedron, sampleWithHold, stuckModes } from "../src/index.js";

const square = {
  A: [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ],
  b: [1, 1, 1, 1],
};

test("sampling matches the closed forms of a double integrator and a lag", () => {
  const sampled = (plant, time) => ["A", "B"].map((name) => sampleWithHold(plant, time)[name]);
  expectNear(
    sampled(
      {
        A: [
          [0, 1],
          [0, 0],
        ],
        B: [[0], [1]],
      },
      0.5,
    ),
    [
      [
        [1, 0.5],
        [0, 1],
      ],
      [[0.125], [0.5]],
    ],
    1e-15,
  );
  expectNear(sampled({ A: [[-3]], B: [[6]] }, 2), [Math.exp(-6), 2 - 2 * Math.exp(-6)], 1e-14);
});

const invariantOf = (A, limits) => {
  const zero = A.map(() => 0);
  return invariantPolyhedron({ modes: [{ A, f: zero }], disturbance: [zero] }, limits, {
    steps: 500,
    watch: Watch.over(),
  });
};

test("a state is in the invariant set just if its trajectory keeps the limits", async () => {
  await fc.assert(
    fc.asyncProperty(matrix(2, 2, grid(2, 10)), matrix(20, 2, grid(1, 1009)), async (shape, starts) => {
      const A = times(shape, 0.95 / Math.max(1, spectralRadius(shape)));
      const set = Polyhedron.fromConstraints((await invariantOf(A, square)).pieces[0]);
      for (const start of starts) {
        let worst = 0;
        for (let step = 0, x = start; step < 300; step++, x = apply(A, x)) worst = Math.max(worst, ...x.map(Math.abs));
        if (Math.abs(worst - 1) > 1e-9) expect(set.contains(start)).toBe(worst < 1);
      }
    }),
  );
});

test("limits that leave out the origin have no invariant set", async () => {
  expect(await invariantOf([[0.5]], { A: [[-1], [1]], b: [-1, 9] })).toMatchObject({ pieces: [], finished: true });
});

test.each([
  [
    "a controllable plant",
    [
      [1, 1],
      [0, 1],
    ],
    [[0], [1]],
    [],
  ],
  [
    "the same in units that differ by 1e12",
    [
      [1, 1e-12],
      [0, 1],
    ],
    [[0], [1e6]],
    [],
  ],
  [
    "an unreachable mode that is stable",
    [
      [0.5, 0],
      [0, 2],
    ],
    [[0], [1]],
    [],
  ],
  [
    "an unreachable mode that is not",
    [
      [3, 0],
      [0, 2],
    ],
    [[0], [1]],
    [3],
  ],
  [
    "twin integrators on one input",
    [
      [1, 0],
      [0, 1],
    ],
    [[1], [2]],
    [1],
  ],
])("the stuck modes of %s", (_, A, B, moduli) => {
  expectNear(stuckModes({ A, B }), moduli);
});
