// Random problems with all their keys, against the enumeration of their levels.
import fc from "fast-check";
import { test } from "vitest";
import { checkCase } from "./levels-support.js";

const seeds = fc.noShrink(fc.nat());

test("each form's module, in each precision, gives the best level, and its plan is the best sequence", () =>
  fc.assert(
    fc.asyncProperty(seeds, fc.constantFrom(undefined, "merge", "clip", "lifting"), (seed, method) =>
      checkCase(seed, { precisions: ["f64", "f32", "fixed"], points: 15, method }),
    ),
    { numRuns: Number(process.env.RUNS ?? 20) },
  ));

test("with continuous inputs, an online controller's plan is the optimum", () =>
  fc.assert(
    fc.asyncProperty(seeds, (seed) =>
      checkCase(seed, { precisions: [], points: 15, isDiscrete: false, method: "online" }),
    ),
    { numRuns: Number(process.env.RUNS ?? 20) },
  ));
