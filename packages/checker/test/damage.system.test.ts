// Any one part of a witness or of a file is replaced. The checker must give a verdict, and never accept a false claim.
import { readFileSync } from "node:fs";
import { solve } from "@polylaw/mpc";
import { reduce } from "@polylaw/reduce";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { changed, stored } from "../../../test-support/changes.js";
import { lag } from "../../../test-support/tracking.js";
import { check } from "../src/index.js";
import { damaged } from "./support/damage.js";
import { twinsOf } from "./support/twins.js";
import { attempt, headsOf, witnessOf } from "./support/witnesses.js";

/** `effort` scales the number of runs. */
function testDamage(right, wrong, effort) {
  test("a damaged witness proves nothing false", async () => {
    const values = (await witnessOf(right)).map((line) => JSON.parse(line));
    fc.assert(
      fc.property(damaged(values), (own) => {
        const lines = stored(own).map((value) => JSON.stringify(value));
        expect(check(wrong, lines).outcome).toMatch(/rejected|unreadable/);
        expect(check(right, lines).outcome).toMatch(/proven|rejected|unreadable/);
      }),
      few(effort),
    );
  });

  test("a damaged file gets a verdict", async () => {
    const lines = await witnessOf(right);
    fc.assert(
      fc.property(damaged(right), (own) => {
        expect(check(stored(own), lines).outcome).toMatch(/proven|rejected|unreadable/);
      }),
      few(2 * effort),
    );
  });
}

describe.each([
  "a sliver in which the state sticks, in regions",
  "a sliver that throws the state out, in clipped",
  "a dead zone at the origin, in lifting",
  "a drift over the edge, in boxes",
  "a disturbance that is too large for the level, in regions",
  "a disturbance that is too large for a polyhedral level",
  "a thin cone in which the state sticks",
  "a cone that is too slow for a run",
  "a gap between modes",
  "a level that is too small for fixed point",
])("with %s", (name) => {
  const [right, wrong] = twinsOf(name);

  testDamage(right, wrong, 1);

  test("nor does a damaged head, with answers that are found for it", async () => {
    const head = headsOf(await witnessOf(right)).at(-1);
    fc.assert(
      fc.property(damaged(head), (own) => {
        expect(attempt(wrong, stored(own), !!wrong.certificate.rounding)).not.toBe("proven");
      }),
      few(2),
    );
  });
});

const fixture = (name) => JSON.parse(readFileSync(`packages/formats/test/fixtures/controller-v1-${name}.json`, "utf8"));
const tracks = (file) => {
  const [setpoints, load] = [0.5, 0.1].map((size) => ({ min: [-size], max: [size] }));
  return stored({ ...file, certificate: { claim: "tracks", method: "given", setpoints, load } });
};
const delayed = { ...lag, model: { ...lag.model, delay: 1 }, sensors: {} };

describe.each([
  ["tracking", async () => tracks(await solve(lag))],
  ["online tracking", async () => tracks(await reduce(await solve(delayed), { method: "online", certify: false }))],
  ["plans", () => fixture("plans")],
  ["a guarantee", () => fixture("guarantee")],
])("with a proof of %s", async (_, fileOf) => {
  const right = await fileOf();
  const wrong = changed(right, ({ problem }) => problem.model.A[0].fill(9));

  testDamage(right, wrong, 0.5);
});
