// Exact reductions whose modules are not the optimum, by less than a tolerance of the domain or only at some states.
import { solve } from "@polylaw/mpc";
import { certify, reduce } from "@polylaw/reduce";
import { verify } from "@polylaw/verify";
import { describe, expect, test } from "vitest";
import { converges, interval, loopOf, region } from "../../../test-support/certificates.js";
import { changed, outcomeOf } from "../../../test-support/changes.js";

const merged = (optimum, regions, size) => ({
  ...loopOf(regions, converges({ kind: "pieces", pieces: [{ ...interval(-size, size), P: [[1]] }] })),
  reduction: { method: "merge", exact: true },
  optimum: { kind: "regions", regions: optimum },
});

test.each([1e-3, 1e-6, 1e-9])("a dead zone of %d is not the optimum, in a large domain", async (half) => {
  const claim = (gain) => {
    const regions = [region(-half, half, gain), region(-1e6, -half, -0.5), region(half, 1e6, -0.5)];
    return outcomeOf(merged([region(-1e6, 1e6, -0.5)], regions, 1e6));
  };
  expect([await claim(0), await claim(-0.5)]).toEqual([expect.stringMatching(/refuted|unknown/), "proven"]);
});

test("nor is an offset at the origin", async () => {
  expect(await outcomeOf(merged([region(-1e9, 1e9, -0.5)], [region(-1e9, 1e9, -0.5, 1e-5)], 1e9))).toBe("refuted");
});

test.each([
  ["a large input", region(2, 3, 0, 1e12)],
  ["a far state", region(1e8, 2e8, 0)],
])("%s in an unproven region does not loosen the comparison", async (_, unproven) => {
  const optimum = [region(-1, 1, -0.5), unproven];
  const claim = (gain) => {
    const regions = [region(-1, 0.5, -0.5), region(0.5, 0.51, gain), region(0.51, 1, -0.5), unproven];
    return verify(merged(optimum, regions, 1));
  };
  // The unproven region is not the problem's optimum, which is found only once the two laws agree.
  const [wrong, right] = [await claim(-0.4), await claim(-0.5)];
  expect(wrong).toMatchObject({ outcome: "refuted", state: [expect.closeTo(0.505, 1)] });
  expect(right.state[0]).toBeGreaterThan(2);
});

describe("an online law", async () => {
  const problem = {
    model: { A: [[1]], B: [[1]] },
    cost: { Q: 1, R: 1 },
    horizon: 6,
    constraints: { u: { min: -1, max: 1 }, x: { min: -9, max: 9 } },
  };
  const online = await reduce((await certify(await solve(problem))).certified, { method: "online" });
  const outcomeWith = (change) => outcomeOf(changed(online, ({ law }) => Object.assign(law, change)));

  test("is refuted if its solver runs out of iterations in any region", async () => {
    for (const iterations of [4, 6]) expect(await outcomeWith({ iterations })).toBe("refuted");
    expect(await outcomeWith({ iterations: 7 })).toBe("proven");
  });

  test("may not be pulled toward a state that is far away", async () => {
    expect(await outcomeWith({ inside: [1e12], pull: 1e-7 })).toBe("unknown");
  });
});
