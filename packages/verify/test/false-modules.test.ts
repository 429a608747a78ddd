// Claims that hold of a file's regions, or to a tolerance of their rows, and not of the module.
import { toWasm } from "@polylaw/reduce";
import { verify } from "@polylaw/verify";
import { expect, test } from "vitest";
import { converges, interval, loopOf, region } from "../../../test-support/certificates.js";
import { outcomeOf } from "../../../test-support/changes.js";

const stays = (...sets) => ({ claim: "stays", method: "given", region: sets });
const withProblem = (file, changes) => ({ ...file, problem: { ...file.problem, ...changes } });
const lifted = (file, pieces) => ({
  ...file,
  reduction: { method: "lifting", exact: true },
  against: "regions",
  optimum: file.law,
  law: { kind: "lifting", domain: [interval(-1, 1)], min: [null], max: [null], blocks: [{ inputs: [0], pieces }] },
});

test("an input whose bounds differ by a hair is pinned in the proof, as it is in the module", async () => {
  const claim = (width) =>
    outcomeOf(
      withProblem(loopOf([region(1, 3, 0, 1 + width)], stays(interval(1, 3))), {
        model: { modes: [{ A: [[0.5]], B: [[1 / width]], f: [-1 / width], region: { min: -10, max: 10 } }] },
        constraints: { u: { min: 1, max: 1 + width } },
      }),
    );
  expect([await claim(2 ** -44), await claim(2 ** -10)]).toEqual(["unknown", "proven"]);
});

test("a dead zone that only the lifting has is found", async () => {
  const file = loopOf(
    [region(-1, 0, -0.5), region(0, 1, -0.6)],
    converges({ kind: "pieces", pieces: [{ ...interval(-1, 1), P: [[1]] }] }),
  );
  const piece = (q, r, gain) => ({ q: [q], r, F: [[gain]], g: [0] });
  expect(await outcomeOf(lifted(file, [piece(-1, 0, -0.5), piece(0, 0, 0), piece(1, -1e-10, -0.6)]))).toBe("refuted");
  expect(await outcomeOf(lifted(file, [piece(-1, 0, -0.5), piece(1, 0, -0.6)]))).toBe("proven");
});

test("a thin wedge does not hold the states far beyond its tip", async () => {
  const axes = [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ];
  const box = (low, high) => ({ A: axes, b: [high, -low, 1, 1] });
  const wedge = {
    A: [
      [-1, 0],
      [1e-14, 1],
      [1e-14, -1],
      [1, 0],
    ],
    b: [-1, 2e-14, 2e-14, 100],
  };
  const claim = (target) => {
    const law = {
      ...box(0, 100),
      F: [[0, 0]],
      g: [target],
      value: {
        P: [
          [1, 0],
          [0, 1],
        ],
        q: [0, 0],
        r: 0,
      },
    };
    const model = {
      A: [
        [0, 0],
        [0, 0],
      ],
      B: [[1], [0]],
    };
    return outcomeOf(withProblem(loopOf([law], stays(box(1, 2), wedge)), { model }));
  };
  expect([await claim(50), await claim(1.5)]).toEqual(["unknown", "proven"]);
});

test("in fixed point, a bound that is larger than every gain still fits its unit", async () => {
  const sets = stays(interval(8, 12));
  const file = {
    ...withProblem(loopOf([], { ...sets, rounding: { precision: "fixed", error: [1e-4], proof: sets } }), {
      model: { A: [[0.5]], B: [[1]] },
      constraints: { u: { min: 5, max: 6 } },
    }),
    reduction: { method: "kd-tree", exact: false },
    precision: "fixed",
    law: { kind: "boxes", domain: [interval(8, 12)], tree: { F: [[0]], g: [1] } },
  };
  expect(await verify(file)).toMatchObject({ outcome: "proven", checked: "exact" });
});

test("a domain that the module's test of range would cut is refused", async () => {
  await expect(toWasm(loopOf([region(-1e51, 1e51, -0.5)], undefined))).rejects.toThrow("change the units");
});
