// What the commands say of a derived domain, and the signals' names in their tables.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

const TANK = `names: { x: [level], y: [level], measured: [drain], reference: [target], disturbance: [leak] }
units: { x: [m], y: [m], measured: [l/s] }
model: { A: [[0.5]], B: [[1]] }
measured: { B: [[-1]] }
tracking: true
cost: { Q: 1, R: 0.1 }
horizon: { prediction: 3, control: 1 }
constraints: { u: { A: [[1], [-1]], b: 1 } }
`;

test("build prints the domain that it derives, and names reach every table", async () => {
  const file = scratch();
  const build = ["build", file("tank.yaml", TANK), "-o", file("out"), "--no-certify"];
  expect((await polylaw(...build)).stdout).toContain("  target (m): -20 to 20\n  drain (l/s): -2 to 2\n");
  const { domain } = await answer(...build);
  expect(domain).toMatchObject({ derived: [true, false, true, true], units: ["m", null, "m", "l/s"] });
  expect(readFileSync(file("out/controller.h"), "utf8")).toContain("x[3]: drain (l/s)");

  const table = file("signals.csv", "leak,drain (l/s),target\n0.25,0.5,0");
  const signals = ["--measured", table, "--reference", table, "--disturbance", table];
  const run = ["simulate", file("out/controller.json"), "--steps", "1", ...signals];
  const { states, inputs } = await answer(...run);
  expect(states[1][0]).toBeCloseTo(inputs[0][0] - 0.5 + 0.25, 12);
  expect((await polylaw(...run)).stdout).toContain("step,level (m),u1,output level (m)\n");
});

test("eval takes points with or without the constants", async () => {
  const file = scratch();
  const program = "mpqp: { H: [[1]], F: [[-1, -1]] }\ndomain: { min: [5, -1], max: [5, 1] }";
  await answer("solve", file("p.yaml", program), "-o", file("c.json"));
  for (const points of ["5,0.5", "0.5", "x2\n0.5"]) {
    const { results } = await answer("eval", file("c.json"), file("points.csv", points));
    expect(results[0].u[0]).toBeCloseTo(5.5, 12);
  }
});

test("reduce and certify derive a domain too", async () => {
  const file = scratch();
  const problem = file(
    "p.yaml",
    "model: { A: 0.9, B: 1 }\ncost: { Q: 1, R: 1 }\nhorizon: 2\nconstraints: { u: { min: -1, max: 1 } }",
  );
  for (const command of [["certify"], ["reduce", "--budget", "2kB"], ["reduce", "--method", "online"]]) {
    const { domain } = await answer(command[0], problem, "-o", file("c.json"), ...command.slice(1));
    expect(domain).toMatchObject({ min: [-100], max: [100] });
  }
});
