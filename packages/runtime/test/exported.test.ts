// The exported module, against the contract and against the list of regions.
import { readFileSync } from "node:fs";
import { build } from "@polylaw/build";
import { evaluate } from "@polylaw/controller";
import { parseProblem } from "@polylaw/formats";
import { solve } from "@polylaw/mpc";
import { reduce, toWasm } from "@polylaw/reduce";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import loadWabt from "wabt";
import { expectNear } from "../../../test-support/near.js";
import { verticesOf } from "../../../test-support/polyhedra.js";
import { doubleIntegrator, integrator } from "../../../test-support/problems.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { load } from "../src/internal.js";

const { controller, wasm } = await build(doubleIntegrator);
const { exportAs: _, ...table } = controller;

test.each([undefined, "merge", "clip", "lifting", "online"])(
  "by %s it is WebAssembly 1.0, with no imports and the contract's exports",
  async (method) => {
    const wasm = await toWasm(method ? await reduce(controller, { method }) : table);
    const wabt = await loadWabt();
    const later = Object.fromEntries(Object.keys(wabt.FEATURES).map((feature) => [feature, false]));
    wabt.readWasm(wasm, later).validate(later);
    const module = new WebAssembly.Module(wasm);
    expect(WebAssembly.Module.imports(module)).toEqual([]);
    expect(
      WebAssembly.Module.exports(module)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["evaluate", "inputs", "memory", "parameters", "u", "x"]);
  },
);

test("it is smaller than the table of regions, and the same each time", async () => {
  expect(wasm.length).toBeLessThan(8 * 3 * controller.law.regions.reduce((rows, { b }) => rows + b.length, 0));
  expect(await toWasm(structuredClone(controller))).toEqual(wasm);
});

test.each(["double-integrator", "pendulum", "nearest-point"])(
  "the search tree of %s loses no corner of any region",
  async (name) => {
    const solved = await solve(parseProblem(readFileSync(`examples/${name}.yaml`, "utf8")));
    const law = await load(await toWasm(solved));
    const corners = solved.law.regions.flatMap(verticesOf);
    expectNear(
      corners.map(law.evaluate),
      evaluate(solved, corners).map(({ u }) => u),
      1e-7,
    );
  },
);

test("a state outside only by rounding counts as inside", async () => {
  const law = await load(await toWasm(table));
  for (const corner of verticesOf(controller.feasibleSet)) {
    const [near, far] = [1e-9, 1e-6].map((share) => law.evaluate(corner.map((entry) => entry * (1 + share))));
    expect([Math.abs(near[0]) <= 2, far]).toEqual([true, null]);
  }
});

test.each([[NaN], [Infinity], [-1e308], [10.1]])("at %d it returns -1, and an input within its bounds", async (x) => {
  const offset = await build({ ...integrator, constraints: { u: { min: 3, max: 4 } } });
  expect(rawCall(offset.wasm, [x])).toEqual({ status: -1, u: [3] });
});

describe("the runtime", () => {
  test("it loads bytes or a module, and takes no missing reading for zero", async () => {
    const law = await load(new WebAssembly.Module(wasm));
    expect([law.parameters, law.inputs, law.evaluate([0, 0]), law.evaluate([0, null])]).toEqual([2, 1, [0], null]);
    expect(() => law.evaluate([1])).toThrow("has 1 entries, but needs 2");
  });

  test("it refuses another module", async () => {
    await expect(load(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0))).rejects.toThrow("not a Polylaw controller");
  });

  test("its loader is under 2 kB, and all of it under 2.5 kB when minified", () => {
    expect(readFileSync("packages/runtime/dist/index.js").length).toBeLessThan(2000);
    const bundle = {
      entryPoints: ["packages/runtime/dist/index.js"],
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    };
    expect(buildSync(bundle).outputFiles[0].contents.length).toBeLessThan(2500);
  });
});
