// Hand-written online laws, each beside a twin whose claim is false. The multipliers are sought afresh for each.
import { RESIDUALS } from "@polylaw/laws/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { PlanProver } from "../../verify/src/plans/prover.js";
import { Recorder } from "../../verify/src/witness/recorder.js";
import { check, checkClaim } from "../src/check.js";
import { exact } from "../src/logic/ball.js";
import { isDefinite } from "../src/logic/guesses.js";
import { Unproven } from "../src/logic/prover.js";
import { Rules } from "../src/logic/rules.js";
import { SOLVER } from "../src/model/program.js";
import { Unreadable } from "../src/model/read.js";
import { FAULTS } from "../src/theorems/obligations.js";
import { WITNESS_HEAD } from "../src/witness.js";

const isGroup = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const merged = (base, changes) =>
  isGroup(base) && isGroup(changes)
    ? { ...base, ...Object.fromEntries(Object.entries(changes).map(([key, own]) => [key, merged(base[key], own)])) }
    : changes;
const within = (bound) => ({ A: [[1], [-1]], b: [bound, bound] });

function outcomeOf({ head, ...file }) {
  try {
    Array.from(checkClaim(file, head, !!file.certificate.rounding, new PlanProver()));
    return "proven";
  } catch (error) {
    if (error instanceof Unproven || error instanceof Unreadable) return error.message;
    throw error;
  }
}

/** Each case is a change to a true file, and what the checker must then say. */
const cases = (base, table) =>
  test.each(Object.entries({ "as it is": [{}, "proven"], ...table }))("%s", (_, [changes, outcome]) =>
    expect(outcomeOf(merged(base, changes))).toContain(outcome),
  );

/** x+ = 1.2 x + u, under u = v - 0.7 x. The input is within 1, and the next state within `terminal`. */
const rowsOf = (terminal, input = 1) => ({
  D: [
    [0.7, input],
    [-0.7, input],
    [-0.5, terminal],
    [0.5, terminal],
  ],
});
const regulator = {
  format: "polylaw/controller",
  version: 1,
  problem: { model: { A: [[1.2]], B: [[1]] }, constraints: { u: { min: -1, max: 1 } } },
  law: {
    kind: "online",
    M: [[1], [-1], [1], [-1]],
    ...rowsOf(1.4),
    C: [[1]],
    E: [[-0.7, 0]],
    domain: within(4),
    inside: [0],
    pull: 1e-10,
    checksResiduals: true,
  },
  certificate: {
    claim: "converges",
    method: "terminal-set",
    rate: 0.5,
    function: { kind: "plan", P: [[1]], blend: 1e-5 },
  },
  head: { box: { min: [-2.1, -1.3], max: [2.1, 1.3] }, point: [0, 0, 0], errors: [1e-9], level: 0.5 },
};

describe("a regulator", () => {
  cases(regulator, {
    "a terminal set that the gain only just keeps": [{ law: rowsOf(1.428) }, "proven"],
    "one that it does not": [{ law: rowsOf(1.429) }, FAULTS.shift],
    "a domain that the next state only just stays in": [{ law: { domain: within(1.401) } }, "proven"],
    "one that it leaves": [{ law: { domain: within(1.399) } }, FAULTS.stay],
    "a state constraint that is only just kept": [{ problem: { constraints: { x: { max: 1.401 } } } }, "proven"],
    "one that is broken": [{ problem: { constraints: { x: { max: 1.399 } } } }, "breaks constraints.x"],
    "plans that clipping would change": [{ law: rowsOf(1.4, 1 + 1e-8) }, "breaks constraints.u"],
    "another plant": [{ problem: { model: { A: [[1.22]] } } }, FAULTS.shift],
    "a rate that only just holds": [{ certificate: { rate: 0.2501 } }, "proven"],
    "one that does not": [{ certificate: { rate: 0.2499 } }, FAULTS.decrease],
    "a rate of one": [{ certificate: { rate: 1 } }, FAULTS.decrease],
    "a function that is negative": [{ certificate: { function: { P: [[-1]] } } }, FAULTS.positive],
    "no blend": [{ certificate: { function: { blend: 0 } } }, "out of range"],
    "a blend that keeps nothing": [{ certificate: { function: { blend: 1 } } }, "out of range"],
    "an offset in the gain": [{ law: { E: [[-0.7, 1e-12]] } }, FAULTS.origin],
    "a plant that drifts": [{ problem: { model: { f: [1e-12] } } }, FAULTS.origin],
    "a box that cuts some plans off": [{ head: { box: { max: [2.1, 1.2] } } }, FAULTS.box],
    "a box that misses them all": [{ head: { box: { min: [5, 5], max: [6, 6] }, point: [5.5, 5.5, 0] } }, FAULTS.box],
    "a level at which constraints act": [{ head: { level: 2.1 } }, FAULTS.target],
    "a level of zero": [{ head: { level: 0 } }, FAULTS.positive],
    "a negative error": [{ head: { errors: [-1e-9] } }, FAULTS.error],
    "a region that is invariant": [{ certificate: { function: { region: within(1.5) } } }, "proven"],
    "one that is not": [{ certificate: { function: { region: within(1) } } }, FAULTS.stay],
    "an empty one": [{ certificate: { function: { region: within(-1) } } }, FAULTS.box],
    "a form that is not the one exported": [{ exportAs: "merge" }, "not the one that it exports"],
    "other plants": [{ certificate: { plants: [1.2, 9].map((a) => ({ model: { A: [[a]], B: [[1]] } })) } }, "one mode"],
    "another plant in the certificate": [{ certificate: { plants: [{ model: { A: [[9]], B: [[1]] } }] } }, FAULTS.stay],
    "a mode that leaves out some states": [
      { problem: { model: { A: undefined, B: undefined, modes: [{ A: [[1.2]], B: [[1]], region: { max: 1 } }] } } },
      "one mode",
    ],
    "the label of tracking": [{ certificate: { claim: "tracks" } }, "no rules for certificate.rate"],
    "the label of invariance": [{ certificate: { claim: "stays" } }, "no rules for this claim"],
    "a law of another kind": [{ law: { kind: "regions" } }, "only under an online law"],
  });

  test("its witness is read from a file, and fails with other multipliers", () => {
    const { head, ...file } = regulator;
    const answers = [];
    const recorder = new Recorder(new PlanProver(), (line) => answers.push(...JSON.parse(line)));
    Array.from(checkClaim(file, head, false, recorder));
    recorder.flush();
    const checked = (own) =>
      check(
        file,
        [WITNESS_HEAD, head, own].map((line) => JSON.stringify(line)),
      );
    expect(checked(answers)).toMatchObject({
      outcome: "proven",
      notes: [expect.stringContaining("program has a plan"), expect.stringContaining("assumed to succeed")],
    });
    for (const change of [() => [], (answer) => answer.map((entry, k) => (k % 2 ? -entry : entry))])
      expect(checked(answers.map(change))).toMatchObject({ outcome: "rejected" });
  });
});

describe("inputs that a constraint couples", () => {
  // Each of two inputs is half of the regulator's, and only their sum is bounded.
  const coupled = (bound) => ({
    problem: { constraints: { u: { min: undefined, max: undefined, A: [[1, 1]], b: [bound] } } },
  });
  const twoInputs = {
    problem: { model: { B: [[1, 1]] } },
    law: {
      C: [[0.5], [0.5]],
      E: [
        [-0.35, 0],
        [-0.35, 0],
      ],
    },
    head: { point: [0, 0, 0, 0], errors: [1e-9, 1e-9] },
  };
  cases([twoInputs, coupled(1 + 1e-5)].reduce(merged, regulator), {
    "a bound that the module's box could cut": [coupled(1 + 1e-7), "breaks constraints.u"],
  });
});

const ending = (bound, level) => ({ claim: "ends-within", rate: 0.99, level, target: within(bound) });

describe("a disturbed regulator", () => {
  // The loop is x+ = 0.5 x + w, so it ends within twice the disturbance.
  const disturbed = merged(regulator, {
    problem: { disturbance: { min: -0.02, max: 0.02 } },
    certificate: ending(0.042, 0.0017),
    head: { box: { min: [-2.1, -1.3, -0.0201], max: [2.1, 1.3, 0.0201] }, point: [0, 0, 0, 0] },
  });
  cases(disturbed, {
    "a disturbance past the witness's box": [{ problem: { disturbance: { max: 0.021 } } }, FAULTS.box],
    "one past the margins": [{ problem: { disturbance: { E: [[1.5]] } } }, FAULTS.shift],
    "a level that the disturbance passes": [{ certificate: ending(0.042, 0.0015) }, FAULTS.decrease],
    "a target that is too small": [{ certificate: ending(0.041, 0.0017) }, FAULTS.target],
    convergence: [{ certificate: { claim: "converges" } }, FAULTS.origin],
  });
});

describe("the rounded loop", () => {
  const proof = merged(regulator.certificate, ending(1e-3, 2e-7));
  const rounded = merged(regulator, { certificate: { rounding: { precision: "f32", error: [1e-4], proof } } });
  const withProof = (changes) => ({ certificate: { rounding: { proof: changes } } });
  cases(rounded, {
    "an error below the arithmetic's": [{ certificate: { rounding: { error: [1e-6] } } }, FAULTS.error],
    "one below what clipping can add": [{ certificate: { rounding: { error: [1e-5] } } }, "breaks constraints.u"],
    "a solver that does not check itself": [{ law: { checksResiduals: undefined } }, "does not check its residuals"],
    "a pull that is past the margins": [{ law: { pull: 1e-7 } }, FAULTS.error],
    "margins that only real arithmetic keeps": [{ law: rowsOf(1.42845) }, FAULTS.shift],
    "a blend below the residual": [withProof({ function: { blend: 1e-6 } }), FAULTS.drift],
    convergence: [withProof({ claim: "converges" }), FAULTS.origin],
    "a drift": [withProof({ function: { interior: [[0.7, 0]] } }), "no rules for the drift"],
    "fixed point": [{ certificate: { rounding: { precision: "fixed" } } }, "no such precision"],
  });

  test("the checker assumes just what the module tests", () => expect(SOLVER).toMatchObject(RESIDUALS));
});

describe("plans that end in the terminal set", () => {
  // Two moves, with no margin between them. The region holds the state after both within 1.4, and each before it within 3.9.
  const slabs = (rows) => ({
    A: rows.flatMap(([row]) => [row, row.map((entry) => -entry)]),
    b: rows.flatMap(([, bound]) => [bound, bound]),
  });
  const regionOf = (terminal, next = 3.9) =>
    slabs([
      [[0.25, 0.5, 1], terminal],
      [[0.5, 1, 0], next],
    ]);
  const twoMoves = merged(regulator, {
    law: {
      M: [
        [1, 0],
        [-1, 0],
        [-0.7, 1],
        [0.7, -1],
      ],
      D: [
        [0.7, 1],
        [-0.7, 1],
        [0.35, 1],
        [-0.35, 1],
      ],
      C: [[1, 0]],
    },
    certificate: {
      function: {
        blend: 1e-11,
        interior: [
          [0.7, 0],
          [0.84, 0],
        ],
        region: regionOf(1.4),
      },
    },
    head: { box: { min: [-4.1, -4, -5.2], max: [4.1, 4, 5.2] }, point: [0, 0, 0, 0, 0, 0], errors: [1e-13] },
  });
  const withFunction = (changes) => ({ certificate: { function: changes } });
  cases(twoMoves, {
    "a terminal set that the gain does not keep": [withFunction({ region: regionOf(1.429) }), FAULTS.shift],
    "no terminal set": [withFunction({ region: undefined }), FAULTS.stay],
    "a blend whose drift leaves the region": [withFunction({ blend: 1e-2 }), FAULTS.stay],
    "a short plan, which still drifts": [withFunction({ blend: 1e-2, length: 1e-9 }), FAULTS.stay],
    "an interior plan that is not inside": [
      withFunction({
        interior: [
          [0, 0],
          [0, 0],
        ],
        region: regionOf(1.4),
      }),
      FAULTS.shift,
    ],
    "entries that are held": [withFunction({ held: 1 }), "out of range"],
    // The next plan is then freer than this one's tail, so it can be shorter, and elsewhere.
    "a second move that is bound more tightly": [
      {
        law: {
          D: [
            [0.7, 1],
            [-0.7, 1],
            [0.35, 0.99],
            [-0.35, 0.99],
          ],
        },
      },
      FAULTS.drift,
    ],
  });
});

describe("tracking", () => {
  // x+ = u, over [x, u, r]. The plan is the artificial reference less r, and the input is half way to that.
  const tracker = merged(regulator, {
    problem: { model: { A: [[0]], B: [[1]] }, tracking: true },
    law: {
      M: [[1], [-1]],
      D: [
        [0, 0, -1, 0.9],
        [0, 0, 1, 0.9],
      ],
      C: [[0.5]],
      E: [[0.5, 0, 0.5, 0]],
      domain: { A: [0, 1, 2].flatMap((j) => [1, -1].map((sign) => [0, 0, 0].with(j, sign))), b: [1, 1, 1, 1, 3, 3] },
      inside: [0, 0, 0],
    },
    certificate: {
      claim: "ends-within",
      rate: 0.99,
      level: 1e-14,
      target: {
        A: [
          [1, 0, -1],
          [-1, 0, 1],
        ],
        b: [1e-6, 1e-6],
      },
      function: {
        P: [
          [1, 0],
          [0, 1],
        ],
        held: 1,
        interior: [[0, 0, -1, 0]],
        steady: [[1], [1]],
        references: { min: [-0.89], max: [0.89] },
      },
    },
    head: { box: { min: [-1.1, -1.1, -3.1, -4, -3.1], max: [1.1, 1.1, 3.1, 4, 3.1] }, point: [0, 0, 0, 0, 0, 0] },
  });
  const withFunction = (changes) => ({ certificate: { function: changes } });
  cases(tracker, {
    "a set point that no steady state reaches": [withFunction({ references: { max: [0.91] } }), FAULTS.shift],
    "a plan that does not follow a new reference": [withFunction({ interior: undefined }), FAULTS.shift],
    "another steady state": [withFunction({ steady: [[1.001], [1]] }), FAULTS.decrease],
    "a target about another": [{ certificate: { target: { A: [[1, 0, -1.001]], b: [1e-6] } } }, FAULTS.target],
    "next references that the box leaves out": [{ head: { box: { max: [1.1, 1.1, 3.1, 4, 2] } } }, FAULTS.box],
    "convergence to the origin": [{ certificate: { claim: "converges" } }, FAULTS.origin],
  });
});

test("a matrix of small whole numbers is definite just if its leading minors are positive", () => {
  const rules = new Rules(new PlanProver());
  fc.assert(
    fc.property(matrix(3, 3, grid(2, 1)), grid(1, 1), (G, shift) => {
      const M = G.map((row, i) =>
        G.map((other, j) => row.reduce((sum, entry, k) => sum + entry * other[k], i === j ? shift : 0)),
      );
      const [[a, b, c], [, d, e], [, , f]] = M;
      const minors = [a, a * d - b * b, a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c)];
      expect(isDefinite(rules, M.map(exact))).toBe(minors.every((minor) => minor > 0));
    }),
  );
  expect([0.9, 1].map((radius) => isDefinite(rules, [{ mid: [1], radius: [radius / 2] }]))).toEqual([true, false]);
});
