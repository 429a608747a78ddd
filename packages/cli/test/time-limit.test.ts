import { runJob } from "@polylaw/numerics/internal";
import { expect, test } from "vitest";
import { fakeClock } from "../../../test-support/clock.js";
import { scratch } from "../../../test-support/scratch.js";
import { withWatchdog } from "../src/watchdog.js";
import { polylaw } from "./support/command-line.js";

const CONTROLLER = "packages/formats/test/fixtures/controller-v1-certified.json";

test("the watchdog stops code that never polls", () => {
  const forever = () => {
    for (;;);
  };
  expect(() => runJob({ maxSeconds: 0.01 }, () => withWatchdog(forever))).toThrow("time limit of 0.01 s");
});

test.each([
  ["polyhedron", (file) => [file("cube.yaml", "polyhedron: {min: -1, max: 1, dimension: 21}")]],
  ["eval", (file) => [CONTROLLER, file("points.csv", "0.1,0.2\n".repeat(40_000))]],
  ["simulate", () => [CONTROLLER, "--from", "0.1,0.2", "--steps", "1000000"]],
])("%s stops at the time limit, and prints one object", async (command, operands) => {
  fakeClock(2000);
  const { status, stdout } = await polylaw(command, ...operands(scratch()), "--max-seconds", "1", "--json");
  expect([status, JSON.parse(stdout)]).toEqual([3, { error: expect.stringContaining("time limit of 1 s") }]);
});
