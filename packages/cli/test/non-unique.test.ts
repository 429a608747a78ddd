import { readFileSync } from "node:fs";
import { parseController } from "@polylaw/formats";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

/** Two variables within 1 of zero, whose sum follows t. */
const shared = {
  mpqp: {
    H: [
      [1, 1],
      [1, 1],
    ],
    F: [[-1], [-1]],
    G: [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ],
    w: [1, 1, 1, 1],
  },
  domain: { min: -3, max: 3 },
};

test.each([
  ["solve", "controller.json", []],
  ["build", "", []],
  ["build", "", ["--precision", "f32"]],
])("%s says that the optimum is not unique, and so does its file", async (command, output, flags) => {
  const file = scratch();
  const args = [command, file("problem.json", shared), "-o", file(output), ...flags];
  expect((await polylaw(...args)).stdout).toContain("The optimum is not unique.");
  expect(await answer(...args)).toMatchObject({ nonUnique: true });
  const text = readFileSync(file("controller.json"), "utf8");
  expect(parseController(text)).toMatchObject({ nonUnique: true });
  expect(() => parseController(JSON.stringify({ ...JSON.parse(text), nonUnique: 1 }))).toThrow(
    "nonUnique: must be true",
  );
});
