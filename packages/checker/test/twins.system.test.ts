// Loops that are false by a hair, at every scale.
import { toWasm } from "@polylaw/reduce";
import { verify } from "@polylaw/verify";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { check } from "../src/index.js";
import { FAMILIES, twinsOf } from "./support/twins.js";
import { attempt, headsOf, witnessOf } from "./support/witnesses.js";

const power = (min, max) => fc.noBias(fc.integer({ min, max })).map((exponent) => 10 ** exponent);
const verdictOn = (file) =>
  verify(file).catch((error) => (error.name === "InputError" ? { outcome: "refused" } : Promise.reject(error)));

/** A module moves onto the origin a plane that all but passes through it, so a thinner dead zone is not in what ships. */
const SNAPPED = "a dead zone at the origin, in regions";
/** A law may miss its set point by rounding, and the verdict then says so. */
const LEAST_MISS = -12;
/** The floating check cannot see a gap of a few units in the last place. */
const LEAST_SEEN = { "a gap between modes": 1e-12 };

test.each(FAMILIES)("no scale hides %s", (name, twinsAt) => {
  const least = name === SNAPPED ? -9 : name.endsWith("set point") ? LEAST_MISS : -15;
  return fc.assert(
    fc.asyncProperty(power(1, 9), power(least, -6), async (size, hair) => {
      const [right, wrong] = twinsAt(size, hair);
      const lines = await witnessOf(right);
      expect(check(right, lines).outcome).toBe("proven");
      expect(check(wrong, lines).outcome).toMatch(/rejected|unreadable/);
      expect(attempt(wrong, headsOf(lines).at(-1), !!wrong.certificate.rounding)).not.toBe("proven");
      const { outcome, checked } = await verdictOn(wrong);
      expect(checked).not.toBe("exact");
      if (hair >= (LEAST_SEEN[name] ?? 0)) expect(outcome).not.toBe("proven");
    }),
    { numRuns: few(1 / 15).numRuns + 1, examples: [[1e9, 10 ** least]] },
  );
});

test.each([1e-9, 1e-10, 1e-11, 1e-12, 1e-15])(
  "a dead zone of %d passes the checker only if the module has none, and never passes verify",
  async (hair) => {
    const [right, wrong] = twinsOf(SNAPPED, 1e3, hair);
    const sticks = rawCall(await toWasm(wrong), [500 * hair]).u[0] === 0;
    expect(attempt(wrong, headsOf(await witnessOf(right))[0]) === "proven").toBe(!sticks);
    expect((await verify(wrong)).outcome).not.toBe("proven");
  },
);
