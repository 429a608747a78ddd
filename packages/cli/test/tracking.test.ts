// The flags of certify for boxes and for other plants.
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { integrator } from "../../../test-support/tracking.js";
import { answer, polylaw } from "./support/command-line.js";

test("a step that fails is given with the flags by which simulate shows it", async () => {
  const file = scratch();
  await answer("solve", file("plant.json", JSON.stringify(integrator)), "-o", file("c.json"));
  const { status, stdout } = await polylaw("certify", file("c.json"), "--setpoints=-2:2", "-o", file("out.json"));
  const flags = /simulate with (.*)/.exec(stdout)[1].split(" ");
  const shown = await polylaw("simulate", file("c.json"), ...flags, "--json");
  expect([status, JSON.parse(shown.stdout).leftDomain]).toEqual([1, true]);
  expect(await polylaw("certify", file("c.json"), "--setpoints", "1", "-o", file("out.json"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--setpoints: must be MIN:MAX"),
  });
});

test("vertices are read from a plant's file, and refused in a problem", async () => {
  const file = scratch();
  const rest = "cost: { Q: 1, R: 1 }\nhorizon: 1\ndomain: { min: -1, max: 1 }\n";
  const vertices = file("v.yaml", `model: { vertices: [{ A: 9/10 }, { A: 1.2, B: 1.1 }], B: 1 }\n${rest}`);
  const problem = file("p.yaml", `model: { A: 1, B: 1 }\n${rest}`);
  const { stdout } = await polylaw("certify", problem, "--plant", vertices, "-o", file("out.json"));
  expect(stdout).toContain("any mixture of the discrete matrices of the 2 vertices given");
  expect((await polylaw("solve", vertices, "-o", file("out.json"))).stderr).toContain("model.vertices: is only for");
});
