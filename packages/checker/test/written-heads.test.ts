// Heads that no search would write, for claims that are false of the module.
import { expect, test } from "vitest";
import { converges, interval, loopOf, region, systemOf } from "../../../test-support/certificates.js";
import { outcomeOf } from "../../../test-support/changes.js";
import { FAULTS } from "../src/theorems/obligations.js";
import { attempt } from "./support/witnesses.js";

const span = (size) => ({ min: [-size], max: [size] });
const withProblem = (file, changes) => ({ ...file, problem: { ...file.problem, ...changes } });

/** The region is the interval of that size, and the table lists every set in one leaf. */
function headOf({ law: { regions }, certificate }, size, changes = {}, owners = regions.map((_, k) => [k])) {
  const sets = regions.map(({ A, b }) => A.map((row, i) => [...row, -b[i]]));
  const none = regions.map(() => 0);
  const table = { sets, floors: none, scores: none, tree: [...regions.keys()], unit: 1 };
  return {
    disturbance: { min: [], max: [] },
    someDisturbance: [],
    points: [],
    region: [{ ...interval(-size, size), ...span(size) }],
    excesses: [0, 0],
    pieces: (certificate.region ?? certificate.function.pieces).map(() => ({ ...span(2 * size), margins: [0, 0] })),
    core: [1 / 8],
    module: { tables: [table], owners, stateUnits: [1], inputUnits: [1], heightUnits: [], range: span(size) },
    ...changes,
  };
}

test("a huge box around the region lets no region take another's gain", () => {
  const under = (offset) => {
    const V = { kind: "pieces", pieces: [{ ...interval(-1, 1), P: [[1]] }] };
    const file = loopOf([region(-1, 0.5, -0.5), region(0.5, 1, -0.5, offset)], converges(V), {
      constraints: { x: span(1) },
    });
    return attempt(file, headOf(file, 1, { region: [{ ...interval(-1, 1), ...span(1e12) }] }, [[0], [0]]));
  };
  expect([under(0), under(100)]).toEqual(["proven", "the module's gains are not the law's"]);
});

test("a large operating input does not widen the excess that an output may have", () => {
  const under = (bound, excess) => {
    const model = { A: [[0]], B: [[1]], C: [[0]], D: [[1]], operatingPoint: { u: [2 ** 30] } };
    const stays = { claim: "stays", method: "given", region: [interval(-1, 1)] };
    const file = withProblem(loopOf([region(-1, 1, -0.5, 2 ** 30)], stays), { model, constraints: { y: span(bound) } });
    return attempt(file, headOf(file, 1, { excesses: [excess, excess] }));
  };
  expect([under(1, 2 ** -29), under(0.001, 3)]).toEqual(["proven", FAULTS.margin]);
});

test("a miss may not take the state from the core to above the bound", async () => {
  const fileWith = (miss) => {
    const [rest, B] = [2 ** 26, 2 ** 20];
    const pieces = [
      { ...interval(-256, 0), q: [-1 / 256] },
      { ...interval(0, 256), q: [1] },
    ];
    const regions = [
      region(-256, 0, 0, rest),
      region(0, 0.75, -64.5 / B, rest + miss / B),
      region(0.75, 256, 0, rest + 2560 / B),
    ];
    return withProblem(loopOf(regions, { ...converges({ kind: "pieces", pieces }), bound: 0.5 }), {
      model: { A: [[0.5]], B: [[B]], operatingPoint: { u: [rest] } },
      constraints: { x: span(256) },
      domain: span(256),
    });
  };
  const [exact, missing] = [fileWith(0), fileWith(1)];
  expect([exact, missing].map((file) => attempt(file, headOf(file, 256)))).toEqual(["proven", FAULTS.origin]);
  expect(await outcomeOf(missing)).not.toBe("proven");
});

test("a file must hold the matrices and the point that its formulas and its set point give", async () => {
  const V = { kind: "pieces", pieces: [{ ...interval(-1, 1), P: [[1]] }] };
  const fileWith = (next, more) => {
    const model = {
      states: ["x"],
      inputs: ["u"],
      next: [next],
      A: [[1]],
      B: [[1]],
      C: [[1]],
      operatingPoint: { x: [0], u: [0], y: [0] },
    };
    return withProblem(loopOf([region(-1, 1, -0.5)], converges(V)), { model, ...more });
  };
  const files = [fileWith("x + u"), fileWith("x + u + 10"), fileWith("x + u", { setpoint: [5] })];
  expect(await Promise.all(files.map(outcomeOf))).toEqual(["proven", "refused", "refused"]);
});

test("on the whole space, a lopsided box allows no wide margin", () => {
  const P = [
    [1, 0],
    [0, 1],
  ];
  const pieces = [1, -1].map((side) => ({ A: [[side, 0]], b: [0], P }));
  const file = systemOf(
    {
      A: [
        [0.5, 0],
        [0, 0.5],
      ],
    },
    converges({ kind: "pieces", pieces }),
  );
  const under = (margin) =>
    attempt(file, {
      disturbance: { min: [], max: [] },
      someDisturbance: [],
      core: [2 ** 12, 2],
      pieces: pieces.map(() => ({ min: [-1e11, -1e11], max: [1e11, 1e11], margins: [margin] })),
    });
  expect([under(2 ** -23), under(2 ** -12)]).toEqual(["proven", FAULTS.margin]);
});
