// Loops about an operating point, and the keys that come with one.
import { openLoopOf } from "@polylaw/controller/internal";
import { hardConstraintsOf, originOf, resolveProblem } from "@polylaw/problem/internal";
import { describe, expect, test } from "vitest";
import { dot } from "../../../test-support/arithmetic.js";
import { converges, loopOf, region } from "../../../test-support/certificates.js";
import { stored } from "../../../test-support/changes.js";
import { KEYED, movedTo, plain } from "../../../test-support/operating-points.js";
import { check } from "../src/index.js";
import { exact } from "../src/logic/ball.js";
import { plantOfProblem } from "../src/model/plant.js";
import { Rounding } from "../src/model/rounding.js";
import { FAULTS } from "../src/theorems/obligations.js";
import { about, whole } from "./support/twins.js";
import { attempt, headsOf, witnessOf } from "./support/witnesses.js";

const near = (values) => values.map((value) => expect.closeTo(value, 10));
const withModel = (more, problem = plain) => ({ ...problem, model: { ...problem.model, ...more } });

const tracker = {
  ...movedTo(KEYED.D),
  model: {
    ...plain.model,
    C: plain.model.A,
    D: [[0], [0.5]],
    operatingPoint: { x: [1, 2], u: [3], y: [4, 5] },
  },
  tracking: { outputs: [2], preview: 2 },
  constraints: { u: { min: "parameter", max: 9 }, du: { min: -1, max: 2 }, y: { min: -9, max: ["parameter", 8] } },
  domain: { min: -9, max: 9 },
};
const late = { ...withModel({ delay: 2.1 }, KEYED.continuous), horizon: 6 };

test.each([
  ...Object.entries(KEYED).map(([name, own]) => [name, movedTo(own)]),
  ["a tracker", tracker],
  ["2.1 s", late],
])("the plant under %s is the normal form's", (_, stated) => {
  const problem = resolveProblem(stated);
  const { origin, restInputs, modes, constraints, disturbances } = plantOfProblem(stored(problem));
  expect([origin, restInputs]).toEqual([originOf(problem).parameter, originOf(problem).u]);
  const [deviation, w, u] = [origin.map((_, j) => Math.sin(j + 1)), Array(disturbances).fill(0), 0.3];
  const x = deviation.map((own, j) => own + origin[j]);
  expect(modes[0].next.map(({ mid }, j) => origin[j] + dot(mid, [...deviation, ...w, u - restInputs[0], 1]))).toEqual(
    near(openLoopOf(problem).modes[0].next.map((row) => dot(row, [...x, 1, u]))),
  );
  const sorted = (all) => all.toSorted((first, second) => first[2] - second[2]);
  const own = constraints.map(({ name, isOnNext, row }) => [name, isOnNext, dot(row.mid, [...deviation, ...w, u, 1])]);
  const wanted = hardConstraintsOf(problem).flatMap(({ name, isOnNext, A, b }) =>
    A.map((row, i) => [`constraints.${name}`, isOnNext, dot(row, [...x, u]) - b[i]]),
  );
  expect(sorted(own)).toEqual(sorted(wanted).map(([name, isOnNext, value]) => [name, isOnNext, ...near([value])]));
});

const delayed = withModel({ delay: [2] });
const { A, B } = plain.model;

test.each([
  ["sensors", { ...plain, sensors: {} }, "observer"],
  ["levels", { ...plain, constraints: { u: { values: [0, 1] } } }, "constraints.u.values"],
  ["a set point that is not solved for", { ...plain, setpoint: [1] }, "set point"],
  ["an output that is not there", { ...plain, tracking: { outputs: [2] } }, "tracking.outputs"],
  ["f beside modes", { ...plain, model: { modes: [plain.model], f: [1, 1] } }, "model.f"],
  ["a delay within a sample", withModel({ delay: [1] }, KEYED.continuous), "delay"],
  ["a delay just past rounding", withModel({ delay: [1 + 2 ** -49] }), "delay"],
  ["delays that differ", { model: { A, B: A, delay: [1, 2] } }, "delay"],
  ["a delay with modes", { ...plain, model: { modes: [{ A, B }], delay: [1] } }, "delay"],
  ["a delay with a disturbance", { ...delayed, disturbance: { min: -1, max: 1 } }, "delay"],
  ["a delay with a measured one", { ...delayed, measured: { B: [[1], [1]] } }, "delay"],
  ["a delay with a preview", { ...delayed, tracking: { preview: 2 } }, "delay"],
])("%s has no rules", (_, problem, reason) => expect(() => plantOfProblem(problem)).toThrow(reason));

test("the claim says what the plant stands for", () => {
  const model = { hiddenStates: true, states: ["a", "b"], delay: [0], operatingPoint: { y: [1] } };
  const { notes } = plantOfProblem({ ...withModel(model), constants: { a: 1 }, setpoint: [1] });
  expect(notes.join(" ")).toMatch(/operating point.*linearisation.*State feedback.*predicted/);
  expect(plantOfProblem(plain).notes).toEqual([]);
});

describe("a law that misses its operating input", () => {
  const right = about(loopOf, 1, 0)([region(-0.5, 0.5, -0.5)], converges(whole(0.5)));
  // Its terms at the operating point add up to one.
  const missing = (miss) => ({
    ...right,
    problem: withModel({ operatingPoint: { x: [1], u: [miss], y: [1] } }, right.problem),
  });

  test("converges only up to a limit, and the claim gives the miss", async () => {
    const lines = await witnessOf(right);
    expect(check(right, lines)).toMatchObject({ outcome: "proven", notes: [expect.stringContaining("operating")] });
    expect(check(right, lines)).not.toHaveProperty("miss");
    for (const sign of [1, -1]) {
      expect(attempt(missing(sign * 2 ** -44), headsOf(lines)[0])).toBe("proven");
      expect(attempt(missing(sign * 2 ** -43), headsOf(lines)[0])).toBe(FAULTS.origin);
    }
    const slightly = missing(2 ** -50);
    expect(check(slightly, await witnessOf(slightly)).miss).toBe(2 ** -50);
  });

  test("does not converge if it is clipped there", async () => {
    const [head] = headsOf(await witnessOf(right));
    for (const u of [{ min: 1e-9 }, { max: -1e-9 }])
      expect(attempt({ ...right, problem: { ...right.problem, constraints: { u } } }, head)).toBe(FAULTS.origin);
  });
});

test.each(["f64", "f32"])("rounding in %s is that of the absolute row", (precision) => {
  const [absolute, centred] = [[], [1000]].map((origin) => new Rounding(precision, [1001], [1], origin));
  expect(centred.errorOf(exact([2, 1]), 1)).toBe(absolute.errorOf(exact([2, -1999]), 1));
});
