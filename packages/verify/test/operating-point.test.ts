// A reduced law is compared with its optimum ever more closely around the operating point.
import { WorkLimit } from "@polylaw/geometry/internal";
import { Watch } from "@polylaw/numerics";
import { expect, test } from "vitest";
import { region } from "../../../test-support/certificates.js";
import { about, LAWS } from "../../checker/test/support/twins.js";
import { checkEquality } from "../src/index.js";

test.each(["clipped", "lifting"])("a dead zone of 1e-11 at a set point is seen in a %s law", (kind) => {
  const lawOf = (...regions) => about(LAWS[kind], 3.1, -0.7)(regions, undefined);
  const { optimum } = lawOf(region(-1, 1, -0.5));
  const faultOf = (gain) => {
    const file = lawOf(region(-1, 0, -0.5), region(0, 1e-11, gain), region(1e-11, 1, -0.5));
    return checkEquality({ ...file, optimum }, new WorkLimit(Watch.over()));
  };
  expect(faultOf(-0.5)).toBeUndefined();
  expect(faultOf(0).state).toEqual([expect.closeTo(3.1, 9)]);
});
