// The online form of a real plant, against its regions.
import { WorkLimit } from "@polylaw/geometry/internal";
import { solve } from "@polylaw/mpc";
import { Watch } from "@polylaw/numerics";
import { reduce } from "@polylaw/reduce";
import { expect, test } from "vitest";
import { checkEquality } from "../src/index.js";

const onlineOf = async (problem) => reduce(await solve(problem), { method: "online", certify: false });
const faultOf = (controller) => checkEquality(controller, new WorkLimit(Watch.over()));

test("an offset is sought at the operating point, and not at zero", async () => {
  const online = await onlineOf({
    model: { A: [[0.8]], B: [[0.4]], C: [[1], [-2]], D: [[0.2], [3]], operatingPoint: { x: [10], u: [5], y: [11, 1] } },
    tracking: { outputs: [1] },
    cost: { Q: 1, R: 0.1, P: 2 },
    horizon: 4,
    constraints: { u: { min: 0, max: 10 }, y: { min: [null, -3], max: [null, 4], soft: 100 } },
    domain: { x: { min: -10, max: 30 }, reference: { min: -100, max: 130 } },
  });
  expect(faultOf(online)).toBeUndefined();
  const E = online.law.E.map((row) => row.with(-1, row.at(-1) + 1e-9));
  expect(faultOf({ ...online, law: { ...online.law, E } }).state).toEqual([10, 5, 11]);
});

test("a corner that reaches out of the problem's domain refutes nothing", async () => {
  const operatingPoint = { u: [0.3], y: [1.5] };
  const online = await onlineOf({
    model: { numerator: [0.4], denominator: [1, 0], delay: 7, time: "continuous", sampleTime: 2, operatingPoint },
    tracking: true,
    offsetFree: true,
    cost: { Q: 1, du: 5 },
    horizon: { prediction: 15, control: 2 },
    constraints: { u: { min: 0, max: 0.6 }, y: { min: 0.2, max: 3, soft: 1000 } },
    domain: { x: { min: -220, max: 220 }, offset: { min: -0.6, max: 0.6 } },
  });
  expect(online.law.kind).toBe("online");
});
