import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { REAL_PLANTS } from "../../../test-support/real-plants.js";
import { scratch } from "../../../test-support/scratch.js";
import { polylaw } from "./support/command-line.js";

// To try every form and proof on these takes minutes.
const LARGE = ["helicopter.yaml", "one-switch.yaml", "oscillator.yaml"];

test.each(LARGE)("the example %s is solved, with no warning", async (name) => {
  const { status, stderr } = await polylaw("solve", `examples/${name}`, "-o", scratch()("c.json"));
  expect([status, stderr.includes("warning")]).toEqual([0, false]);
});

// The package build has the real plants' tests.
const ELSEWHERE = [...LARGE, ...REAL_PLANTS.map((name) => `${name}.yaml`)];

test.each(readdirSync("examples").filter((name) => name.endsWith(".yaml") && !ELSEWHERE.includes(name)))(
  "the example %s builds, with no warning",
  async (name) => {
    const { status, stdout, stderr } = await polylaw("build", `examples/${name}`, "-o", scratch()());
    expect([status, stderr.includes("warning")]).toEqual([0, false]);
    expect(stdout).toMatch(/^Found \d+ (candidate )?regions?/m);
    expect(stdout).toMatch(/^(Proven\.|Not proven:|.* is covered.*\. The proof is partial\.) /m);
  },
);
