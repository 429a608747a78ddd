import { evaluate } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import {
  addScaled,
  apply,
  combine,
  dot,
  identity,
  range,
  seededRandom,
  spectralRadius,
  times,
} from "@polylaw/numerics";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { example } from "../../../test-support/problems.js";
import cases from "../../geometry/test/fixtures/hard-inputs.json" with { type: "json" };
import { computeSet, solve } from "../src/index.js";

const around = (half) => ({ min: -half, max: half });
const piecesOf = ({ pieces, dimension }) => pieces.map((piece) => Polyhedron.fromConstraints({ ...piece, dimension }));
const intervals = (set) =>
  piecesOf(set)
    .map((piece) => Object.values(piece.bounds()).flat())
    .sort((a, b) => a[0] - b[0]);
const holds = ({ pieces }, x, slack = 1e-8) =>
  pieces.some(({ A, b }) => A.every((row, i) => dot(row, x) <= b[i] + slack * Math.hypot(...row)));
const oneNorm = (row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0);

describe("closed forms in one dimension", () => {
  const unstable = {
    system: { A: [[2]], B: [[1]] },
    constraints: { x: around(10), u: around(1) },
    disturbance: around(0.25),
    set: around(1),
  };
  const uncertain = { ...unstable, system: { vertices: [[[2]], [[1.5]]], B: [[1]] } };
  // It halves on the left, and doubles and steps back on the right.
  const modes = [
    { A: [[0.5]], region: { max: 0 } },
    { A: [[2]], f: [-3], region: { min: 0 } },
  ];
  const piecewise = { system: { modes }, constraints: { x: { min: -2, max: 2.25 } }, set: around(1) };
  const steered = {
    ...piecewise,
    system: { modes, B: [[1]] },
    constraints: { x: { min: -2, max: 8 }, u: around(0.5) },
    disturbance: around(0.25),
  };

  test.each([
    ["forward", unstable, { steps: 2 }, [[-7.75, 7.75]]],
    ["forward", unstable, { nominal: true }, [[-3, 3]]],
    ["backward", unstable, {}, [[-0.875, 0.875]]],
    ["control-invariant", unstable, {}, [[-0.75, 0.75]]],
    ["control-invariant", unstable, { nominal: true }, [[-1, 1]]],
    ["contractive", unstable, { rate: 0.5 }, [[-0.5, 0.5]]],
    ["invariant", { ...unstable, system: { ...unstable.system, K: [[-1.5]] } }, {}, [[-2 / 3, 2 / 3]]],
    ["contractive", { system: { A: [[0.5]] }, domain: around(3) }, { rate: 0.6 }, [[-3, 3]]],
    ["control-invariant", uncertain, {}, [[-0.75, 0.75]]],
    ["backward", { ...uncertain, constraints: {} }, {}, [[-3, 3]]],
    [
      "forward",
      piecewise,
      {},
      [
        [-3, -1],
        [-0.5, 0],
      ],
    ],
    [
      "backward",
      piecewise,
      {},
      [
        [-2, 0],
        [1, 2],
      ],
    ],
    [
      "invariant",
      piecewise,
      {},
      [
        [-2, 0],
        [0.5, 1.5],
        [1.75, 2.25],
      ],
    ],
    [
      "backward",
      steered,
      {},
      [
        [-2, 0],
        [0.875, 2.125],
      ],
    ],
    [
      "contractive",
      { system: { modes: [modes[0], { A: [[-0.75]], region: { min: 0 } }] }, domain: { min: -1, max: 4 } },
      { rate: 0.75 },
      [[-1, 1]],
    ],
  ])("%s, case %#", async (kind, source, options, expected) => {
    const set = await computeSet(kind, source, options);
    expect([set.finished, set.bound]).toEqual([true, "exact"]);
    expectNear(intervals(set), expected, 1e-8);
  });

  test("a piecewise control invariant set leaves out what no input can save", async () => {
    // Above 3.25 the state runs away, and below 0.375 the right mode throws it under -2.
    const set = await computeSet("control-invariant", steered);
    expect([-2, -0.1, 1.5, 3.2, 0.2, 3.3].map((x) => holds(set, [x]))).toEqual([true, true, true, true, false, false]);
  });

  test("too large a disturbance leaves nothing", async () => {
    expect(await computeSet("control-invariant", { ...unstable, disturbance: around(0.6) })).toMatchObject({
      pieces: [],
      finished: true,
    });
  });

  test("an iteration that stops at its limit says which bound it holds", async () => {
    const shrinking = await computeSet("control-invariant", unstable, { steps: 2 });
    expectNear(intervals(shrinking), [[-3.0625, 3.0625]]);
    const growing = await computeSet(
      "minimal-invariant",
      { system: { vertices: [[[1]], [[0.5]]] }, disturbance: around(1) },
      { steps: 5 },
    );
    expectNear(intervals(growing), [[-6, 6]]);
    expect([shrinking, growing]).toMatchObject([
      { finished: false, bound: "outer" },
      { finished: false, bound: "inner" },
    ]);
  });

  test("so does one that runs out of time", async () => {
    vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => vi.useRealTimers());
    const onProgress = ({ done }) => vi.advanceTimersByTime(done === 2 ? 2000 : 0);
    const set = await computeSet("control-invariant", unstable, { maxSeconds: 1, onProgress });
    expect(set).toMatchObject({ finished: false, bound: "outer", steps: 2 });
    expectNear(intervals(set), [[-3.0625, 3.0625]]);
  });

  test.each([
    [
      "one-mode",
      {
        modes: [
          { A: [[0.5]], region: { max: 3 } },
          { A: [[2]], region: { min: 3 } },
        ],
      },
      [-2, 2],
    ],
    ["linear", { A: [[0.5]] }, [-2, 2]],
    ["polytopic", { vertices: [[[0.5]], [[0.75]]] }, [-4, 4]],
    [
      "piecewise",
      {
        modes: [
          { A: [[0.5]], region: { max: 0 } },
          { A: [[0.75]], region: { min: 0 } },
        ],
      },
      [-2, 4],
    ],
  ])("the minimal invariant set of a %s system", async (_, system, [least, most]) => {
    const set = await computeSet("minimal-invariant", { system, disturbance: around(1) }, { accuracy: 0.01 });
    const [[low, high], ...others] = intervals(set);
    expect([set.bound, set.finished, others]).toEqual(["outer", true, []]);
    expectNear([least - low, high - most], [0.005, 0.005], 0.005 + 1e-9);
  });
});

test("the contractive set of Nguyen, Lazar and Spinu has 14 facets and an area of 114.98", async () => {
  const source = {
    system: {
      A: [
        [1, 1],
        [0, 1],
      ],
      B: [[0.5], [1]],
    },
    constraints: { x: around(8), u: around(1) },
  };
  const [set] = piecesOf(await computeSet("contractive", source, { rate: 0.98 }));
  expect([set.facets().b.length, set.volume().toFixed(2)]).toEqual([14, "114.98"]);
});

test("one input must serve both models", async () => {
  const {
    input: { A1, A2, B, Hx, hx, umax },
    expected: { probes },
  } = cases["robust-preset"];
  const set = await computeSet("backward", {
    system: { vertices: [A1, A2], B },
    constraints: { u: around(umax[0]) },
    set: { A: Hx, b: hx },
  });
  expect(probes.map(({ x }) => holds(set, x))).toEqual(probes.map(({ inside }) => inside));
});

/** Checks a bound of the minimal invariant set of x+ = A x + w, |w| <= size, against the series of its support. */
function expectBoundsSeries(set, A, size, accuracy) {
  const { vertices } = piecesOf(set)[0].generators();
  const reach = (direction) => Math.max(...vertices.map((vertex) => dot(vertex, direction)));
  const random = seededRandom(1);
  for (const direction of range(20).map(() => A.map(() => random() - 0.5))) {
    let series = 0;
    for (let k = 0, row = direction; k < 1500; k++, row = combine(row, A)) series += size * oneNorm(row);
    expectNear((reach(direction) - series) / oneNorm(direction) / accuracy, 0.5, 0.5 + 1e-6);
  }
  const [{ A: rows, b }] = set.pieces;
  expect(rows.filter((row, i) => reach(combine(row, A)) + size * oneNorm(row) > b[i] * (1 + 1e-9))).toEqual([]);
}

// From https://github.com/HiroIshida/robust-tube-mpc/issues/14
test("a slow loop's minimal invariant set, of hundreds of terms, is bounded and invariant", async () => {
  const model = {
    A: [
      [1, 0.2, -1],
      [0, 1, -0.2],
      [0, 0, 0.6],
    ],
    B: [[0], [0], [0.6]],
  };
  const problem = { model, cost: { Q: [1, 1, 0.1], R: 0.1 }, horizon: 1, disturbance: around(5) };
  const set = await computeSet("minimal-invariant", problem, { accuracy: 0.01 });
  const halfWidths = [33.46584019429312, 152.68220405211224, 44.93550089685735];
  expectNear(addScaled(piecesOf(set)[0].bounds().max, -1, halfWidths), [0.005, 0.005, 0.005], 0.005);
  const K = [1.1571178926850358, 0.6470726869482798, -2.1063555326101047];
  expectBoundsSeries(
    set,
    model.A.map((row, i) => addScaled(row, model.B[i][0], K)),
    5,
    0.01,
  );
});

test("random minimal invariant sets are within their accuracy, and invariant", async () => {
  await fc.assert(
    fc.asyncProperty(matrix(2, 2, grid(2, 10)), async (shape) => {
      const A = times(shape, 0.9 / Math.max(1, spectralRadius(shape)));
      expectBoundsSeries(
        await computeSet("minimal-invariant", { system: { A }, disturbance: around(1) }, { accuracy: 0.05 }),
        A,
        1,
        0.05,
      );
    }),
  );
});

const cornersOf = (half) => [
  [half, half],
  [half, -half],
  [-half, half],
  [-half, -half],
];

test("a state is in a random piecewise system's invariant set just if its trajectory keeps the limits", async () => {
  const property = fc.asyncProperty(matrix(2, 2, grid(1, 10)), matrix(2, 2, grid(1, 10)), async (left, right) => {
    const modes = [
      { A: left, f: [0.1, 0], region: { max: [0.2, null] } },
      { A: right, f: [0, -0.3], region: { min: [0.2, null] } },
    ];
    const set = await computeSet("invariant", { system: { modes }, constraints: { x: around(1) } }, { steps: 12 });
    const random = seededRandom(1);
    for (const start of range(50).map(() => [2 * random() - 1, 2 * random() - 1])) {
      let worst = 0;
      for (let step = 0, x = start; step <= (set.finished ? 200 : set.steps); step++) {
        const { A, f } = modes[x[0] <= 0.2 ? 0 : 1];
        worst = Math.max(worst, ...x.map(Math.abs));
        x = addScaled(apply(A, x), 1, f);
      }
      if (Math.abs(worst - 1) > 1e-6) expect(holds(set, start)).toBe(worst < 1);
    }
  });
  await fc.assert(property);
});

test.each(["polytopic", "piecewise"])("the %s example's sets hold a disturbed run", async (name) => {
  const source = example(`systems/${name}`);
  const { vertices, modes, B, K } = source.system;
  const [minimal, forward, invariant] = await Promise.all([
    computeSet("minimal-invariant", source),
    computeSet("forward", source, { steps: 3 }),
    computeSet("invariant", source),
  ]);
  const [random, corners] = [seededRandom(1), cornersOf(source.disturbance.max)];
  const pick = (list) => list[Math.floor(random() * list.length)];
  const next = (x) => {
    const A = vertices ? pick(vertices) : modes[x[0] >= 0 ? 0 : 1].A;
    return addScaled(addScaled(apply(A, x), 1, apply(B, apply(K, x))), 1, pick(corners));
  };
  for (let step = 0, x = [0, 0]; step < 2000; step++, x = next(x)) expect(holds(minimal, x)).toBe(true);
  for (const x of range(50).map(() => pick(cornersOf(1)))) expect(holds(forward, next(next(next(x))))).toBe(true);
  for (const x of piecesOf(invariant).flatMap((piece) => piece.generators().vertices))
    expect(holds(invariant, next(x))).toBe(true);
});

test("a controller's invariant set is its invariant part", async () => {
  const controller = await solve(example("robust"));
  expect((await computeSet("invariant", controller)).pieces).toEqual(controller.invariantPart);
});

const plain = { system: { A: identity(1) } };

test.each([
  ["forward", plain, {}, "set: is missing"],
  ["contractive", plain, {}, "rate: must be given"],
  ["invariant", plain, { accuracy: 1 }, "accuracy: is only for"],
  ["control-invariant", plain, {}, "system.B: is missing"],
  ["invariant", { system: { A: [[1]], B: [[1]] } }, {}, "system.K: is missing"],
  ["invariant", { system: { A: [[1]], vertices: [[[1]]] } }, {}, "just one of A, vertices, modes, next and rate"],
  [
    "invariant",
    { system: { vertices: [[[1]], identity(2)] } },
    {},
    "system.vertices, entry 2, A: has 2 rows, but needs 1",
  ],
  [
    "invariant",
    { system: { modes: [{ A: [[1]], region: { min: 0 } }] }, domain: around(1) },
    {},
    "no mode holds the state [-0.5]",
  ],
  ["invariant", { system: { modes: [{ A: [[1]], region: {} }] } }, {}, "constraints.x: must be bounded"],
  ["minimal-invariant", plain, {}, "disturbance: is missing"],
  ["minimal-invariant", { ...plain, disturbance: around(1) }, {}, "the system is not stable"],
  ["sideways", plain, {}, "kind: must be one of"],
])("refusal %#", async (kind, source, options, message) => {
  await expect(computeSet(kind, source, options)).rejects.toThrow(message);
});

test("at 10 kHz, the law says that its terminal set is a subset, and its domain is within 1% of the maximal one", async () => {
  const model = {
    A: [
      [0, 1],
      [0, 0],
    ],
    B: [[0], [1]],
    time: "continuous",
    sampleTime: 1e-4,
  };
  const constraints = { u: around(1), x: around(5), terminal: "invariant" };
  const warnings = [];
  const controller = await solve(
    { model, cost: { Q: 1, R: 1 }, horizon: 1, constraints },
    { onWarning: (text) => warnings.push(text) },
  );
  expect(warnings.join()).toMatch(/invariant subset.*enlarged by 0\.\d%/);
  // The LQR gain is about [1, sqrt(3)], so from rest the input is largest at first.
  expect(
    evaluate(controller, [
      [0.99, 0],
      [1.01, 0],
    ]).map(Boolean),
  ).toEqual([true, false]);
});
