import { expect, test } from "vitest";
import { integrator } from "../../../test-support/problems.js";
import { scratch } from "../../../test-support/scratch.js";
import { solve } from "../src/index.js";
import { answer, polylaw } from "./support/command-line.js";

const controller = await solve(integrator);

test("only a flag of the device brings the fallback and the figures", async () => {
  const stored = scratch()("c.json", controller);
  expect(await polylaw("simulate", stored, "--from", "12")).toMatchObject({ status: 1 });
  expect(Object.keys(await answer("simulate", stored))).not.toContain("metrics");
  const { status, stdout, stderr } = await polylaw("simulate", stored, "--from", "12", "--precision", "f32");
  expect([status, stdout.split("\n")[1]]).toEqual([0, "0,12,-1"]);
  expect(stderr).toMatch(
    /fallback gave the input at 2 of 50 steps: 0 to 1\n.*rise time.*overshoot.*settling time.*steady error/,
  );
  expect(stderr).toMatch(/Time at a constraint: u 11 samples\nWorst violation: none/);
});

test("a plant's file takes constants and pasted matrices, and a load a table", async () => {
  const file = scratch();
  const plant = file("real.yaml", "constants: { k: 3 }\nmodel:\n  A: [1]\n  B: [k/2]\n");
  const load = file("load.csv", "load\n0\n1\n0\n");
  const { states } = await answer(
    "simulate",
    file("c.json", controller),
    "--plant",
    plant,
    "--load",
    load,
    "--steps",
    "3",
  );
  expect(states.flat()).toEqual([0, 0, 1.5, 0.375]);
});

test.each([
  [["--plant", "model:\n  A: [1 0; 0 1]\n  B: [1; 1]\n"], /real.yaml: line 1: model: has 2 states.*has 1 state/],
  [["--plant", "horizon: 3\n"], /real.yaml: .*model: is missing/],
  [["--noise", "1,2"], /noise/],
  [["--noise", "1", "--plan"], /--plan: does not go with --noise/],
])("simulate %j is refused", async ([flag, value, ...others], message) => {
  const file = scratch();
  const given = flag === "--plant" ? file("real.yaml", value) : value;
  const { status, stderr } = await polylaw("simulate", file("c.json", controller), flag, given, ...others);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("export gives the figures of a whole step, and build its recovery", async () => {
  const file = scratch();
  const { step, operations, bytes } = await answer(
    "export",
    file("c.json", controller),
    "-o",
    file("c.wasm"),
    "--step",
  );
  expect(step).toMatchObject({ flashBytes: bytes, fallback: "extension", signals: [{ name: "x1", scale: 1 }] });
  expect(step.operations).toBeGreaterThan(operations);
  const { recovery } = await answer("build", file("p.json", integrator), "-o", file("out"), "--no-certify");
  expect(recovery.starts.map(({ recovered }) => recovered)).toEqual([16, 16, 16, 16]);
});
