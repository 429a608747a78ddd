// One pair of each family. The false claim gets the true one's head, and the best answers that the finder has.
import { expect, test } from "vitest";
import { check } from "../src/index.js";
import { FAMILIES } from "./support/twins.js";
import { attempt, headsOf, witnessOf } from "./support/witnesses.js";

test.each(FAMILIES)("the checker sees %s", async (name, twinsOf, fault) => {
  const [right, wrong] = twinsOf(10, 1e-6);
  const lines = await witnessOf(right);
  const { claim, rounding } = right.certificate;
  const checked = check(right, lines);
  expect(checked).toMatchObject({ outcome: "proven", claim, isGlobal: !right.law && !right.domain, isSampled: false });
  expect([checked.excess, checked.rounded?.precision], name).toEqual([{}, rounding?.precision]);
  expect(check(wrong, lines).outcome).toMatch(/rejected|unreadable/);
  expect(attempt(wrong, headsOf(lines).at(-1), !!rounding)).toContain(fault);
});
