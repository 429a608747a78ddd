import { range, seededRandom } from "@polylaw/numerics";
import { load } from "@polylaw/runtime";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { build } from "../src/index.js";
import { plant } from "./support.js";

const clip = (value, low, high) => Math.min(Math.max(value, low), high);

/** The cost is convex in the battery's power, with a kink where the grid starts to supply. */
function powerSplit([demand, sun, price, charge]) {
  const bestAt = (gridPrice) => (gridPrice + 0.01 * charge - 0.005) / 0.2005;
  const free = clip(demand - sun, bestAt(0), bestAt(0.05 * price));
  const battery = clip(free, Math.max(-1, 20 * (charge - 1)), Math.min(1, 20 * charge, demand));
  const solar = Math.min(sun, demand - battery);
  return [demand - battery - solar, solar, battery, charge - 0.05 * battery];
}

test.each([
  [{}, 1e-12],
  [{ precision: "f32" }, 1e-5],
  [{ precision: "fixed" }, 1e-5],
  [{ budget: 1600 }, 1e-5],
])("with %j, the module of a semidefinite program gives its closed form", async (options, tolerance) => {
  const { wasm, controller } = await build(plant("power-split"), options);
  const [law, random] = [await load(wasm), seededRandom(1)];
  for (const _ of range(200)) {
    const t = [random(), 0.5 * random(), 1 + random(), random() ** 3];
    expectNear(law.evaluate(t), powerSplit(t), tolerance);
  }
  expect(controller).not.toHaveProperty("nonUnique");
});

test("a semidefinite program has no online form", () =>
  expect(build(plant("power-split"), { form: "online" })).rejects.toThrow(
    "online does not apply: it needs a positive definite Hessian",
  ));
