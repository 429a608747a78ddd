// A limit that is reached names a way on, and that way works.
import { readFileSync } from "node:fs";
import { parseProblem } from "@polylaw/formats";
import { expect, test } from "vitest";
import { doubleIntegrator, example } from "../../../test-support/problems.js";
import { solve } from "../src/index.js";

/** A pendulum beside an elastic wall. Its regions double with each step of the horizon. */
const wall = {
  model: {
    modes: [
      {
        A: [
          [1, 0.01],
          [0.1, 1],
        ],
        B: [[0], [0.01]],
        region: { max: [0.1, null] },
      },
      {
        A: [
          [1, 0.01],
          [-0.9, 1],
        ],
        B: [[0], [0.01]],
        f: [0, 0.1],
        region: { min: [0.1, null] },
      },
    ],
  },
  cost: { Q: 1, R: 1, P: "auto" },
  horizon: 20,
  constraints: { u: { min: -4, max: 4 }, x: { min: [-0.2, -1.5], max: [0.2, 1.5] }, terminal: "invariant" },
};

async function stopped(problem, options = {}) {
  let found = 0;
  const onProgress = ({ stage, done }) => {
    if (stage === "regions") found = Math.max(found, done);
  };
  const error = await solve(problem, { ...options, onProgress }).catch((own) => own);
  return { error, found };
}

test("a hopeless hybrid problem stops early, and the horizon that it names is solved", async () => {
  const { error, found } = await stopped(wall);
  expect([error.name, error.isHopeless, found < 20_000]).toEqual(["LimitError", true, true]);
  expect(error.message).not.toContain("online");
  const [, horizon, regions] = /horizon: (\d+) \((\d+) regions?\)/.exec(error.advice).map(Number);
  expect((await solve({ ...wall, horizon })).law.regions).toHaveLength(regions);
});

test("the quadrotor stops early, and is sent to the online form", async () => {
  const { error, found } = await stopped(parseProblem(readFileSync("examples/quadrotor.yaml", "utf8")));
  expect([error.isHopeless, found < 5000, error.advice]).toEqual([
    true,
    true,
    expect.stringContaining("--form online"),
  ]);
});

test("the estimate is under the true count and near it, and each change that is named keeps to the limit", async () => {
  const { error } = await stopped(doubleIntegrator, { maxRegions: 100 });
  const estimate = Number(/at (\d+) regions or more/.exec(error.advice)[1]);
  expect([error.isHopeless, estimate > 150, estimate <= 400]).toEqual([false, true, true]);
  const [, control, regions] = /horizon\.control: (\d+) \((\d+) regions?\)/.exec(error.advice).map(Number);
  const shorter = await solve({ ...doubleIntegrator, horizon: { prediction: 10, control } }, { maxRegions: 100 });
  expect(shorter.law.regions).toHaveLength(regions);
});

test("a linear cost is not sent to the online form", async () => {
  const { error } = await stopped(example("infinity-norm"), { maxRegions: 3 });
  expect([error.limit, error.message.includes("online")]).toEqual(["regions", false]);
});
