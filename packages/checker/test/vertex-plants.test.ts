// A regulator's proof on several plants, and between them.
import { expect, test } from "vitest";
import { converges, loopOf, region } from "../../../test-support/certificates.js";
import { check } from "../src/check.js";
import { pieces, square } from "./support/twins.js";
import { witnessOf } from "./support/witnesses.js";

test("a proof at some vertices needs a function of one piece, and plants with the problem's parameter", async () => {
  const halves = pieces(square(-1, 0), square(0, 1));
  const plants = [0.9, 1.1].map((a) => ({ model: { A: [[a]], B: [[1]] } }));
  const file = loopOf([region(-1, 1, -0.5)], { ...converges(halves), plants });
  const lines = await witnessOf(file);
  const reasonWith = (keys) => check({ ...file, certificate: { ...converges(halves), ...keys } }, lines).reason;
  expect(reasonWith({ plants })).toBeUndefined();
  expect(reasonWith({ vertices: plants })).toBe("the function and the region are not convex");
  expect(reasonWith({ plants: [{ model: { ...plants[0].model, delay: [1] } }] })).toBe(
    "the checker has no rules for these plants",
  );
  expect(check(file, lines).notes).toEqual([expect.stringContaining("certificate's plants")]);
  expect(reasonWith({ plants: [plants[0], { model: { A: [[1.6]], B: [[1]] } }] })).toBeDefined();
});

test("with one piece it holds between them", async () => {
  const vertices = [0.9, 1.1].map((a) => ({ model: { A: [[a]], B: [[1]] } }));
  const file = loopOf([region(-1, 1, -0.5)], { ...converges(pieces(square(-1, 1))), vertices });
  expect(check(file, await witnessOf(file)).outcome).toBe("proven");
});
