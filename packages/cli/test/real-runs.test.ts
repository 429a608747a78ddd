// What simulate shows of a real plant.
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { polylaw } from "./support/command-line.js";

async function run(keys, ...flags) {
  const file = scratch();
  const problem = `${keys}\ncost: { Q: 1, R: 1 }\nhorizon: 2\nconstraints: { u: { min: 0, max: 4 } }`;
  await polylaw("solve", file("plant.yaml", problem), "-o", file("law.json"));
  return polylaw("simulate", file("law.json"), "--steps", "1", ...flags);
}

test("the table has the outputs, where a set point's are not the states", async () => {
  const hidden = await run("model: { numerator: [3], denominator: [1, -0.5], time: discrete }\nsetpoint: 6");
  expect(hidden.stdout).toMatch(/^step,x1,u1,y1\n/);
  const plain = await run("model: { A: 0.5, B: 1 }\nsetpoint: 6\ndomain: { min: 0, max: 9 }");
  expect(plain.stdout).toMatch(/^step,x1,u1\n/);
});

test("a run that leaves the domain names the entry that did", async () => {
  const keys = "model: { A: 0.5, B: 1 }\ntracking: true\ndomain: { min: 0, max: 9 }";
  const { status, stderr } = await run(keys, "--reference", "12");
  expect([status, stderr]).toEqual([1, expect.stringContaining("domain: reference y1 is 12, above 9\n")]);
});
