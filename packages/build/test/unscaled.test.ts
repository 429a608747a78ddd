// A problem in which nothing gives a scale.
import { load } from "@polylaw/runtime";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { build } from "../src/index.js";

/** Its optimum is u = -x / 2, in deviations. */
const about = (x, u) => ({
  model: { A: [[1]], B: [[1]], operatingPoint: { x: [x], u: [u] } },
  cost: { Q: 1, R: 1, P: 1 },
  horizon: 1,
});

test.each([
  [0, 0],
  [0.02, 0.007],
])("the module is accurate near to and far from (%d, %d), and fixed point asks for a domain", async (x, u) => {
  const { wasm, domain } = await build(about(x, u), { certify: false });
  expect(domain?.isGuessed).toBe(true);
  const law = await load(wasm);
  for (const step of [1e-3, 1e5]) expectNear(law.evaluate([x + step]), [u - step / 2]);
  await expect(build(about(x, u), { precision: "fixed" })).rejects.toThrow("give the problem a domain");
});
