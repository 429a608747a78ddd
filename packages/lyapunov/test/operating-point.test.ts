// Proofs about an operating point, against those of the same problem about zero.
import { solve } from "@polylaw/mpc";
import { verify } from "@polylaw/verify";
import { expect, test } from "vitest";
import { KEYED, movedTo, POINT, plain } from "../../../test-support/operating-points.js";
import { certify } from "../src/index.js";

const short = { ...plain, horizon: 1 };

test("a loop has the same proof wherever its operating point is, and only about that point", async () => {
  const [atZero, moved] = [await certify(await solve(short)), await certify(await solve(movedTo(short)))];
  expect(moved).toMatchObject({ claim: "converges", checked: "exact", share: atZero.share, origin: POINT.x });
  const { certified } = moved;
  expect(certified.certificate.rate).toBeCloseTo(atZero.certified.certificate.rate, 9);

  const model = { ...certified.problem.model, operatingPoint: { ...POINT, u: [POINT.u[0] + 1e-9] } };
  expect((await verify({ ...certified, problem: { ...certified.problem, model } })).outcome).not.toBe("proven");

  const { outcome, state } = await verify({ ...certified, certificate: { ...certified.certificate, rate: 0.01 } });
  expect(outcome).toBe("refuted");
  expect(Math.abs(state[0] - POINT.x[0])).toBeLessThan(6.001);
});

test("under a drift the loop only stays, and the reason is in absolute units", async () => {
  const drifting = await solve(movedTo({ ...KEYED.f, horizon: 1 }));
  expect(await certify(drifting)).toMatchObject({ claim: "stays", checked: "exact" });
  const { reason } = await certify(drifting, { method: "value" });
  expect(reason).toMatch(/^the operating point is no equilibrium: its next state is \[30\.1\d+, -7\.2\d+\]/);
});

test("a loop through sensors is proven from a box of states around its set point", async () => {
  const controller = await solve(movedTo({ ...short, sensors: { C: [[1, 0]] } }));
  const { outcome, checked, states } = await certify(controller);
  expect([outcome, checked]).toEqual(["proven", "exact"]);
  const { x } = controller.problem.model.operatingPoint;
  expect(x.map((entry, j) => states.min[j] < entry && entry < states.max[j])).toEqual([true, true]);
});

test("a set point between levels is named as the cause", async () => {
  const problem = { model: { A: [[0.5]], B: [[1]] }, setpoint: [0.6], cost: { Q: 1, R: 0.1 }, horizon: 1 };
  const { reason } = await certify(
    await solve({ ...problem, constraints: { u: { values: [0, 1] } }, domain: { min: 0, max: 2 } }),
  );
  expect(reason).toContain("its steady input is not one of the levels");
});
