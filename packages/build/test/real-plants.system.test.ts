// The main job on real plants, against independent online solvers.

import { evaluate } from "@polylaw/controller";
import { controllerBytes, joined, parseController } from "@polylaw/formats";
import { Partition } from "@polylaw/geometry";
import { solve } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import { toWasm } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { madeUpPlant } from "../../../test-support/real-plants.js";
import { build } from "../src/index.js";
import { expectOptimal, plant } from "./support.js";

const QUIET = { certify: false, onWarning() {} };

test.each([
  ["aircraft", "online", "regions"],
  ["buck-converter", "online", "regions"],
  ["cruise-control", "explicit", "regions"],
  ["lane-keeping", "explicit", "regions"],
  ["motor-current", "explicit", "regions"],
  ["quadrotor", "online", "online"],
  ["servo", "online", "regions"],
])("%s gets an %s module that fits, and a file of the kind %s that gives it again", async (name, form, kind) => {
  const warnings = [];
  const built = await build(plant(name), { certify: false, onWarning: (warning) => warnings.push(warning) });
  // The servo's torque is constrained, and no sensor reads it.
  const expected = name === "servo" ? [expect.stringContaining("act on an estimate")] : [];
  expect([built.form, built.controller.law.kind, warnings]).toEqual([form, kind, expected]);
  expect(built.wasm.length).toBeLessThanOrEqual(64_000);
  await expectOptimal(plant(name), built.wasm, name === "quadrotor" ? 8 : 30);
  expect(await toWasm(parseController(joined(controllerBytes(built.controller))))).toEqual(built.wasm);
});

test("a slack weight of 1e6 beside a weight of 0.01 has an online form", async () => {
  const servo = plant("servo");
  const problem = {
    ...servo,
    cost: { ...servo.cost, R: 0.01 },
    constraints: { ...servo.constraints, x: { ...servo.constraints.x, soft: 1e6 } },
  };
  // quadprog calls some of these soft problems infeasible, so the regions are the reference.
  const [optimum, law] = [await solve(problem), await load((await build(problem, { form: "online" })).wasm)];
  const centres = new Partition(optimum.law.regions, law.parameters).innerPoints();
  const inputs = evaluate(optimum, centres).map(({ u }) => u[0] / 220);
  expectNear(
    centres.map((x) => law.evaluate(x)[0] / 220),
    inputs,
    1e-7,
  );
});

const madeUp = (least, most) =>
  fc.noShrink(fc.noBias(fc.tuple(fc.integer({ min: least, max: most }), fc.integer({ min: 1, max: 1e9 }))));

test.each([
  [2, 5, undefined],
  [6, 15, "online"],
])("made-up plants of %i to %i states get a module that fits", (least, most, form) =>
  fc.assert(
    fc.asyncProperty(madeUp(least, most), async ([states, seed]) => {
      const problem = madeUpPlant(states, seededRandom(seed));
      const { wasm } = await build(problem, { ...QUIET, form });
      expect(wasm.length).toBeLessThanOrEqual(64_000);
      await expectOptimal(problem, wasm, 12);
    }),
    few(0.06),
  ),
);
