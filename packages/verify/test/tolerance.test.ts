import { WorkLimit } from "@polylaw/geometry/internal";
import { Watch } from "@polylaw/numerics";
import { expect, test } from "vitest";
import { converges, interval, loopOf, region, systemOf } from "../../../test-support/certificates.js";
import { toleranceOf } from "../src/internal.js";

const of = (file) => toleranceOf(file, new WorkLimit(Watch.over()));
const about = (value) => [expect.toSatisfy((own) => Math.abs(own / value - 1) < 1e-3)];
const onInterval = (half) => converges({ kind: "pieces", pieces: [{ ...interval(-half, half), P: [[1]] }] });

test("a loop's tolerance is in the units of its states and inputs", () => {
  const file = loopOf([region(-40, 40, -0.5)], onInterval(40));
  expect(of(file)).toEqual({ states: about(4e-8), inputs: about(2e-8) });
});

test("it is a millionth of a set that is far smaller than the domain", () => {
  expect(of(loopOf([region(-1e8, 1e8, -0.5)], onInterval(2))).states).toEqual(about(2e-6));
});

test("a claim on the whole space has none", () => {
  expect(of(systemOf({ A: [[0.5]] }, converges({ kind: "quadratic", P: [[1]] })))).toEqual({ states: [0] });
});

test("on a mesh it is how far the equilibrium may be from the centre", () => {
  const core = { P: [[4]], radius: 1, contraction: 0.6 };
  const V = { kind: "mesh", min: [-10], max: [10], centre: [0], core, tree: "xx", values: [3, 0, 3], caps: [] };
  const file = systemOf({ states: ["x"], next: ["sin(x)/2"] }, converges(V), { min: -10, max: 10 });
  expect(of(file)).toEqual({ states: about(5e-6) });
});
