// The modules' bytes are written directly, so binaryen is an independent judge of them.
import { readdirSync, readFileSync } from "node:fs";
import { describeEvaluator } from "@polylaw/controller";
import { parseController } from "@polylaw/formats";
import binaryen from "binaryen";
import { expect, test } from "vitest";
import { FIXTURES } from "../../../test-support/problems.js";
import { printWasm } from "../src/index.js";

const PASSES = [
  "optimize-instructions",
  "precompute",
  "simplify-locals",
  "remove-unused-brs",
  "merge-blocks",
  "vacuum",
];

test.each(readdirSync(FIXTURES).filter((name) => name.startsWith("controller")))(
  "binaryen accepts the modules of %s, and its local optimisations save under 5%%",
  async (name) => {
    const controller = parseController(readFileSync(`${FIXTURES}/${name}`));
    const isSolved = ["online", "interpolation"].includes(controller.law.kind);
    for (const [precision, options] of [
      ["f64", {}],
      ["f32", { simd: true, batch: 3 }],
      [isSolved ? "f32" : "fixed", { batch: 1000 }],
    ]) {
      const wasm = printWasm(await describeEvaluator(controller, { precision }), options);
      const module = binaryen.readBinary(wasm);
      module.setFeatures(options.simd ? binaryen.Features.SIMD128 : binaryen.Features.MVP);
      expect(module.validate()).toBeTruthy();
      module.runPasses(PASSES);
      expect(module.emitBinary().length).toBeGreaterThan(0.95 * wasm.length);
      module.dispose();
    }
  },
);
