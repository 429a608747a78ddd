// Certificates that are written out here, so that no construction has a say.
import { describe, expect, test } from "vitest";
import { system } from "../../../test-support/problems.js";
import { evaluateCertificate, verify } from "../src/index.js";

const file = (stated, V, terms) => ({
  format: "polylaw/certificate",
  version: 1,
  ...stated,
  certificate: { claim: terms.level ? "ends-within" : "converges", method: "given", function: V, ...terms },
});
const outcome = async (...parts) => (await verify(file(...parts))).outcome;
const opposed = (P) => [...P, ...P.map((row) => row.map((entry) => -entry))];
const eye = [
  [1, 0],
  [0, 1],
];
const turn = (radius, angle = 1) => [
  [radius * Math.cos(angle), -radius * Math.sin(angle)],
  [radius * Math.sin(angle), radius * Math.cos(angle)],
];
const box = (size) => ({ A: opposed(eye), b: [size, size, size, size] });

const round = { kind: "quadratic", P: eye };
const square = { kind: "polyhedral", P: opposed(eye) };
const run = (norm, steps) => ({ kind: "trajectory", norm, steps, scale: [1, 1] });
const quadrants = [
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
].map((q) => ({
  A: [
    [-q[0], 0],
    [0, -q[1]],
  ],
  b: [0, 0],
  q,
}));
const diamond = { kind: "pieces", pieces: quadrants, scale: [1, 1] };
const roundPiece = { kind: "pieces", pieces: [{ A: [], b: [], P: eye }] };

describe.each([
  ["quadratic", round, 2],
  ["polyhedral", square, 1],
  ["sum", run(1, 1), 1],
  ["maximum", run("inf", 1), 1],
  ["linear pieces", diamond, 1],
  ["quadratic pieces", roundPiece, 2],
])("%s", (_, V, degree) => {
  const quarterTurn = (radius) => ({
    system: {
      A: [
        [0, -radius],
        [radius, 0],
      ],
    },
  });

  test("holds at its true rate and no lower", async () => {
    expect(await outcome(quarterTurn(0.8), V, { rate: 0.8 ** degree + 1e-6 })).toBe("proven");
    expect(await outcome(quarterTurn(0.8), V, { rate: 0.8 ** degree - 1e-6 })).toBe("refuted");
  });

  test.each([1, 1 + 2 ** -52, 1 + 1e-12, 1 + 1e-6])("never proves a radius of %d", async (radius) => {
    expect(await outcome(quarterTurn(radius), V, { rate: 1 - 2 ** -53 })).not.toBe("proven");
  });

  test("keeps its level set within the limits", async () => {
    const limited = { ...quarterTurn(0.8), constraints: { x: { min: -2, max: 3 } } };
    expect(await verify(file(limited, V, { rate: 0.9, bound: 1.99 ** degree }))).toMatchObject({
      outcome: "proven",
      partial: true,
    });
    for (const bound of [2.01 ** degree, undefined])
      expect(await outcome(limited, V, { rate: 0.9, bound })).not.toBe("proven");
    const values = evaluateCertificate(file(limited, V, { rate: 0.9, bound: 1.99 ** degree }), [
      [0, -1.5],
      [2, 0],
    ]);
    expect(values).toEqual([{ value: 1.5 ** degree }, null]);
  });

  test("does not converge under a disturbance", async () => {
    expect(await outcome({ ...quarterTurn(0.5), disturbance: { min: -1e-9, max: 1e-9 } }, V, { rate: 0.9 })).not.toBe(
      "proven",
    );
  });
});

// x+ = x / 2 + w, with |w_1| <= 1, ends just within |x_1| <= 2.
test.each([
  ["quadratic", round, 2],
  ["polyhedral", square, 1],
  ["pieces", { ...diamond, scale: [100, 100] }, 1],
])("a disturbed system ends within its true set and no smaller, by a function in %s", async (_, V, degree) => {
  const pushed = {
    system: {
      A: [
        [0.5, 0],
        [0, 0.5],
      ],
    },
    disturbance: { min: -1, max: 1, E: [[1], [0]] },
  };
  const claim = (size, target) => outcome(pushed, V, { rate: 0.999, level: size ** degree, target: box(target) });
  expect([await claim(2.01, 2.02), await claim(1.99, 2.02), await claim(2.01, 2)]).toEqual([
    "proven",
    "refuted",
    "refuted",
  ]);
});

test("a function that is not positive, or not defined everywhere, proves nothing", async () => {
  const saddle = {
    system: {
      A: [
        [0.5, 0],
        [0, 2],
      ],
    },
  };
  const halfPlanes = [1, -1].map((sign) => ({ A: [[-sign, 0]], b: [0], q: [sign, 0] }));
  for (const V of [
    {
      kind: "quadratic",
      P: [
        [1, 0],
        [0, -1],
      ],
    },
    {
      kind: "quadratic",
      P: [
        [1, 0],
        [0, 0],
      ],
    },
    { kind: "polyhedral", P: opposed([[1, 0]]) },
    { kind: "pieces", pieces: halfPlanes },
    {
      kind: "pieces",
      pieces: [
        {
          A: [],
          b: [],
          P: [
            [1, 0],
            [0, -1],
          ],
        },
      ],
    },
  ])
    expect(await outcome(saddle, V, { rate: 0.9 })).not.toBe("proven");
  expect(
    await outcome(
      {
        system: {
          A: [
            [0.5, 0],
            [0, 0.5],
          ],
        },
      },
      { ...diamond, pieces: quadrants.slice(1) },
      { rate: 0.9 },
    ),
  ).toBe("refuted");
});

test("a ray that grows just on the boundary between two modes is seen", async () => {
  // Off the first axis, every state is at zero after three steps.
  const modes = (growth) => [
    {
      A: [
        [growth, 0],
        [0, -1],
      ],
      region: { min: [null, 0] },
    },
    {
      A: [
        [0, 0],
        [0, 0],
      ],
      region: { max: [null, 0] },
    },
  ];
  expect(await outcome({ system: { modes: modes(0.9) } }, run("inf", 3), { rate: 0.99 })).toBe("proven");
  expect(await outcome({ system: { modes: modes(1.1) } }, run("inf", 3), { rate: 0.99 })).not.toBe("proven");
  const weighted = {
    kind: "pieces",
    pieces: modes(1).map(({ region }, k) => ({
      A: [[0, region.min ? -1 : 1]],
      b: [0],
      P: eye.map((row) => row.map((entry) => entry * (k ? 1 : 2))),
    })),
  };
  expect(await outcome({ system: { modes: modes(0.9) } }, weighted, { rate: 0.9 })).toBe("proven");
  expect(await outcome({ system: { modes: modes(1.1) } }, weighted, { rate: 0.9 })).toBe("refuted");
});

test("a speck of a region does not slip through the tolerance", async () => {
  const boxed = { system: { modes: [{ A: turn(1.1, Math.PI / 2), region: { min: -1, max: 1 } }] } };
  const wedge = {
    A: [
      [-1, 2],
      [-1, -2],
      [1, 0],
    ],
    b: [0, 0, 0.5],
    q: [1, 0],
  };
  expect(await outcome(boxed, { kind: "pieces", pieces: [wedge] }, { rate: 0.5, bound: 1e-30 })).toBe("refuted");
});

test("a system cannot be said only to stay, or to end within a set that nothing pushes it to", async () => {
  const creeping = {
    system: {
      modes: [
        {
          A: [
            [0, -1 - 1e-12],
            [1, 0],
          ],
          region: { min: -1, max: 1 },
        },
      ],
    },
  };
  const stays = { ...file(creeping, round, {}), certificate: { claim: "stays", method: "given", region: [box(1)] } };
  expect((await verify(stays)).outcome).toBe("unknown");
  expect(await outcome(creeping, { kind: "pieces", pieces: [box(1)] }, { rate: 0.5, level: 1, target: box(2) })).toBe(
    "unknown",
  );
});

describe("Lazar's printed functions", () => {
  test("two cones contract by 0.94", async () => {
    const V = {
      kind: "polyhedral",
      P: opposed([
        [1, 0.4255],
        [-0.4255, -1],
      ]),
    };
    expect(await outcome(system("linear-two-cones"), V, { rate: 0.9401 })).toBe("proven");
    expect(await outcome(system("linear-two-cones"), V, { rate: 0.93 })).toBe("refuted");
  });

  test("the quadratic map's level 2.3 holds, and a much higher one does not", async () => {
    const V = {
      kind: "polyhedral",
      P: opposed([
        [1.3293, 1.6282],
        [2.0545, -0.4442],
      ]),
    };
    const wide = { ...system("quadratic-map"), domain: { min: -20, max: 20 } };
    expect(await outcome(system("quadratic-map"), V, { rate: 0.94, bound: 2.3 })).toBe("proven");
    expect(await outcome(wide, V, { rate: 0.999, bound: 6 })).toBe("refuted");
  });
});

test("a quadratic map is checked on both sides of the origin", async () => {
  // x / 2 - x^2 shrinks on (-0.5, 1.5) and no further.
  const map = { system: { states: ["x"], next: ["x/2 - x^2"] }, domain: { min: -2, max: 2 } };
  const V = { kind: "polyhedral", P: [[1], [-1]] };
  expect([
    await outcome(map, V, { rate: 0.999, bound: 0.49 }),
    await outcome(map, V, { rate: 0.999, bound: 0.51 }),
  ]).toEqual(["proven", "refuted"]);
});
