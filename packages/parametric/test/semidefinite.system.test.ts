import fc from "fast-check";
import { test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { expectRightOrRefused, programs } from "./semidefinite-support.js";

test.each([
  [4, 2, 1],
  [6, 3, 1],
  [8, 2, 2],
  [6, 2, 10],
])("semidefinite programs of up to %i variables and %i parameters, in steps of 1/%i", (variables, parameters, steps) =>
  fc.assert(fc.asyncProperty(programs(variables, parameters, steps), expectRightOrRefused), few(3)),
);
