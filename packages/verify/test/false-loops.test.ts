// Certificates of piecewise affine loops that are false by less than a tolerance of their domain, beside true twins.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { converges, interval, loopOf, region, systemOf } from "../../../test-support/certificates.js";
import { outcomeOf } from "../../../test-support/changes.js";
import { verify } from "../src/index.js";

const square = (low, high) => ({ ...interval(low, high), P: [[1]] });
const pieces = (...list) => converges({ kind: "pieces", pieces: list });
const power = (min, max) => fc.integer({ min, max }).map((exponent) => 10 ** exponent);
const forAll = (arbitraries, check) => fc.assert(fc.asyncProperty(...arbitraries, check), few(1 / 4));

describe("near the origin", () => {
  test.each([
    ["pieces", "regions", (size) => pieces(square(-size, size))],
    ["pieces on each side", "regions", (size) => pieces(square(-size, 0), square(0, size))],
    ["the cost", "candidates", () => converges({ kind: "cost" })],
  ])("a law's dead zone is seen by %s, however thin", (_, kind, certificateOf) =>
    forAll([power(0, 9), power(-15, -6), fc.constantFrom(-1, 0)], async (size, share, side) => {
      const [low, high] = [side * share * size, share * size];
      const withGain = (gain) =>
        loopOf([region(-size, low, -0.5), region(low, high, gain), region(high, size, -0.5)], certificateOf(size), {
          kind,
        });
      expect(await outcomeOf(withGain(0))).not.toBe("proven");
      // The cost is followed along rays only in candidates that reach some way from the origin.
      expect(await outcomeOf(withGain(-0.5))).toMatch(kind === "regions" ? /proven/ : /proven|unknown/);
    }),
  );

  test("a plant's dead zone is seen, however thin", () =>
    forAll([power(0, 9), power(-18, -6)], async (size, share) => {
      const modes = (slope) => [
        { A: [[0.5]], region: { max: 0 } },
        { A: [[slope]], region: { min: 0, max: share * size } },
        { A: [[0.5]], region: { min: share * size } },
      ];
      const claim = (slope) =>
        systemOf({ modes: modes(slope) }, pieces(square(-size, 0), square(0, size)), { min: -size, max: size });
      expect([await outcomeOf(claim(1)), await outcomeOf(claim(0.5))]).toEqual(["refuted", "proven"]);
    }));

  test("a piece that reaches a hair into a cell where the state sticks is refuted", async () => {
    const regions = [region(-1e6, 0, -0.5), region(0, 1e6, 0)];
    expect(await outcomeOf(loopOf(regions, pieces(square(-1e6, 1e-3))))).toBe("refuted");
  });

  test("an offset is not zero because the domain is large", () =>
    forAll([power(0, 9), power(-15, -6)], async (size, share) => {
      const V = pieces(square(-size, size));
      const modes = [{ A: [[0.5]], f: [share * size], region: { min: -size, max: size } }];
      expect(await outcomeOf(systemOf({ modes }, V))).toBe("refuted");
      expect(await outcomeOf(loopOf([region(-size, size, -0.5, share * size)], V))).toBe("refuted");
    }));
});

test("an image that lands in a gap between the cones of V is still compared", () =>
  forAll([power(-15, -10), power(1, 8)], async (gap, growth) => {
    const cones = [-1, 1].map((side) => ({
      A: [
        [3 * gap, side],
        [-3 * gap, side],
      ],
      b: [0, 0],
      P: [
        [1, 0],
        [0, 100],
      ],
    }));
    const A = [
      [growth, 0],
      [0, 0],
    ];
    expect(await outcomeOf(systemOf({ A }, pieces(...cones)))).toBe("refuted");
  }));

describe("in a large domain", () => {
  const pushedTo = (size, next, max) =>
    loopOf([region(-size, -10, -1, next), region(-10, 10, -1)], pieces(square(-size, 10)), {
      constraints: { x: { min: -size, max } },
    });

  test.each([0.1, 0])("a state's bound of %d is checked on its own scale", (max) =>
    forAll([power(2, 9)], async (size) => {
      expect(await outcomeOf(pushedTo(size, 0.9, max))).toBe("refuted");
      if (max > 0) expect(await outcomeOf(pushedTo(size, 0.05, max))).toBe("proven");
    }),
  );

  test("a constraint that rounding could break is not decided", async () => {
    const regions = [region(-1e12, -1e6, -1, 0.1), region(-1e6, 1e6, -1)];
    const file = loopOf(regions, pieces(square(-1e12, 1e6)), { constraints: { x: { max: 0.1 } } });
    expect(await verify(file)).toMatchObject({ outcome: "unknown", reason: expect.stringContaining("too small") });
  });

  test("an unproven region's gain does not loosen an input's bound", async () => {
    const claim = (max) =>
      loopOf([region(-1, 1, -0.5), region(1, 2, 1e10)], pieces(square(-0.9, 0.9)), {
        constraints: { u: { min: -max, max } },
      });
    expect([await outcomeOf(claim(0.1)), await outcomeOf(claim(0.5))]).toEqual(["refuted", "proven"]);
  });

  test("an unproven region does not loosen invariance", async () => {
    const claim = (slope) =>
      loopOf([region(-2, 2, slope - 1), region(1e7, 1e8, 0)], {
        claim: "stays",
        method: "given",
        region: [interval(-1, 1)],
      });
    expect([await outcomeOf(claim(1.05)), await outcomeOf(claim(0.95))]).toEqual(["refuted", "proven"]);
  });

  test("nor do the states beyond the bound", async () => {
    // The law ends at 1, and the state -1 is sent to 1.05, where V is lower.
    const sides = [
      { ...interval(-1e8, 0), q: [-10] },
      { ...interval(0, 1), q: [1] },
    ];
    const claim = (slope) =>
      loopOf([region(-1e8, 0, -1 - slope), region(0, 1, -0.5)], { ...pieces(...sides), bound: 10 });
    expect([await outcomeOf(claim(1.05)), await outcomeOf(claim(0.95))]).toEqual(["refuted", "proven"]);
  });
});

describe("a state that lands a hair outside the set", () => {
  const landing = (next, neighbour, certificate) =>
    loopOf([region(-3, 1, -0.5), neighbour, region(2, 3, -1, next)], certificate);
  const sets = [square(-3, 1 - 1e-10), square(2 + 1e-10, 3)];
  const stays = { claim: "stays", method: "given", region: sets.map(({ A, b }) => ({ A, b })) };

  test.each([
    ["converge", pieces(...sets), region(1, 2, 0)],
    ["stay", stays, region(1, 2, 0, 0.5)],
  ])("must %s under the cell that holds it there", async (_, certificate, neighbour) => {
    for (const hair of [1e-9, 1e-10, 1e-13])
      expect(await outcomeOf(landing(1 + hair, neighbour, certificate))).toBe("refuted");
    expect(await outcomeOf(landing(0.9, neighbour, certificate))).toBe("proven");
  });

  test("under the cost of candidates, must not be led further out", async () => {
    // On the edge x = 1 the first state moves out by a hair, which doubles at each step while the second dies away.
    const edge = (hair) => {
      const cell = (low, high, gain, offset) => ({
        A: [
          [1, 0],
          [-1, 0],
          [0, 1],
          [0, -1],
        ],
        b: [1, 1, high, -low],
        F: [
          [gain, 0],
          [0, -0.1],
        ],
        g: [offset, 0],
        value: {
          P: [
            [1, 0],
            [0, 1000],
          ],
          q: [0, 0],
          r: 0,
        },
      });
      const outer = { ...cell(0.5, 10, 1, hair - 1), b: [1, -0.5, 10, -0.5] };
      const rest = { ...cell(0.5, 10, -0.5, 0), b: [0.5, 1, 10, -0.5] };
      const file = loopOf([cell(-10, 0.5, -0.5, 0), outer, rest], converges({ kind: "cost" }), { kind: "candidates" });
      const eye = [
        [1, 0],
        [0, 1],
      ];
      return { ...file, problem: { ...file.problem, model: { A: eye, B: eye } } };
    };
    expect([await outcomeOf(edge(5e-10)), await outcomeOf(edge(-1e-3))]).toEqual(["unknown", "proven"]);
  });
});

test("the cost is no Lyapunov function where the evaluator does not take the cheapest region", async () => {
  const regions = [{ ...region(1, 3, 0), value: { P: [[5]], q: [0], r: 0 } }, region(-3, 3, -0.5)];
  const claim = (kind) => outcomeOf(loopOf(regions, converges({ kind: "cost" }), { kind }));
  expect([await claim("regions"), await claim("candidates")]).toEqual(["refuted", "proven"]);
});

test("a candidate that is cheapest near the origin by a hair acts there", async () => {
  const claim = (r) => {
    const stuck = { ...region(-1e6, 1e6, 0), value: { P: [[2]], q: [0], r } };
    return loopOf([stuck, region(-1e6, 1e6, -0.5)], converges({ kind: "cost" }), { kind: "candidates" });
  };
  expect(await outcomeOf(claim(-0.5))).not.toBe("proven");
  expect(await outcomeOf(claim(0))).toBe("proven");
});

test("a scale cannot make a claim on a domain into one on the whole space", async () => {
  const modes = [{ A: [[0.5]], region: { min: -1, max: 1 } }];
  const claim = (more) =>
    outcomeOf(systemOf({ modes }, converges({ kind: "pieces", pieces: [square(-1, 1)], ...more })));
  expect([await claim({ scale: [1] }), await claim({})]).toEqual(["refused", "proven"]);
});

test("a disturbance is not dropped along an axis on which the domain is large", async () => {
  const claim = (push) => {
    const A = [
      [0, 0],
      [0, 0],
    ];
    const box = { min: [-1, -1e11], max: [1, 1e11] };
    const sides = [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ];
    const stays = { claim: "stays", method: "given", region: [{ A: sides, b: [1, 1, 1e11, 1e11] }] };
    const law = { ...stays.region[0], F: [[0, 0]], g: [0], value: { P: A, q: [0, 0], r: 0 } };
    const file = loopOf([law], stays, { constraints: { x: { max: [1, 0.5] } } });
    const disturbance = { min: [-0.9, -push], max: [0.9, push] };
    return outcomeOf({ ...file, problem: { ...file.problem, model: { A, B: [[1], [0]] }, domain: box, disturbance } });
  };
  expect([await claim(2), await claim(0.1)]).toEqual(["refuted", "proven"]);
});

test("a steep gain is checked on the sliver of its box where it is not yet clipped", async () => {
  // Above 1 the input is -1, but for a sliver in which it comes down from `top`.
  const claim = (top) => {
    const above = { F: [[-1e12]], g: [1e12 + top] };
    const law = {
      kind: "boxes",
      domain: [interval(-1.5, 1.5)],
      tree: { axis: 0, at: 1, below: { F: [[-0.5]], g: [0] }, above },
    };
    const stays = { claim: "stays", method: "given", region: law.domain };
    const file = loopOf([], stays, { constraints: { u: { min: -1, max: 1 } } });
    return outcomeOf({ ...file, reduction: { method: "kd-tree", exact: false }, law });
  };
  expect([await claim(1), await claim(-2)]).toEqual(["refuted", "proven"]);
});

test("a mode that only touches the law's domain breaks no bound of zero there", async () => {
  const certificate = { claim: "stays", method: "given", region: [interval(0, 1)] };
  const file = loopOf([region(0, 1, 0)], certificate, { constraints: { x: { min: 0, max: 1 } } });
  const modes = [
    { A: [[0.5]], B: [[1]], region: { min: 0 } },
    { A: [[-0.5]], B: [[1]], region: { max: 0 } },
  ];
  expect(await outcomeOf({ ...file, problem: { ...file.problem, model: { modes } } })).toBe("proven");
});
