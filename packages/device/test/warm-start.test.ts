// An online law inside `step`, which starts from the last sample's active rows.
import { layOut, printJs, printWasm } from "@polylaw/codegen/internal";
import { describeEvaluator } from "@polylaw/controller";
import { withCallees } from "@polylaw/laws/internal";
import { seededRandom } from "@polylaw/numerics";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { apply } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { onlineMpc } from "../../../test-support/online-mpc.js";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { imported, rawCall } from "../../../test-support/raw-call.js";
import { describeDevice } from "../src/describe.js";
import { online } from "./support.js";

const { model } = doubleIntegrator;
const problemOf = (prediction) => ({
  model,
  cost: {
    Q: [
      [1, 0],
      [0, 1],
    ],
    R: [[1]],
    P: "riccati",
  },
  horizon: { prediction },
  constraints: {
    u: { A: [[1], [-1]], b: [1, 1] },
    x: {
      A: [
        [0, 1],
        [1, 0],
      ],
      b: [2, 45],
    },
  },
  domain: { min: [-40, -5], max: [40, 2] },
});
const states = fc.tuple(grid(40, 7), grid(1, 70)).map(([position, share]) => [position, 3.5 * share - 1.5]);
const next = (x, [u]) => apply(model.A, x).map((entry, i) => entry + model.B[i][0] * u);

describe.each([
  ["f64", 12, {}],
  ["f32", 12, {}],
  ["f32", 22, {}],
  ["f64", 12, { checksResiduals: true }],
  ["f32", 12, { checksResiduals: true }],
])("in %s, with %d variables and %j", async (precision, horizon, keys) => {
  const problem = problemOf(horizon);
  const built = await online(problem);
  const controller = { ...built, law: { ...built.law, ...keys } };
  const evaluator = await describeEvaluator(controller, { precision });
  const { whole } = await describeDevice(controller, evaluator, {}, { holds: true });
  const bytes = printWasm(evaluator, {}, whole);
  const wanted = onlineMpc(problem);
  const tolerance = precision === "f64" ? 1e-8 : 2e-4;

  /** A module whose `step` is the warm solver alone, and so returns its iterations. */
  function bare() {
    const warm = withCallees([whole.entries.step]).find(({ name }) => name === "warm");
    const own = { ...whole, entries: { ...whole.entries, step: warm } };
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(printWasm(evaluator, {}, own)));
    const Reals = precision === "f64" ? Float64Array : Float32Array;
    const [x, u] = [exports.x, exports.u].map(({ value }, k) => new Reals(exports.memory.buffer, value, 2 - k));
    const { dataAddress, data, bytes: end } = layOut(evaluator, new Map(), own);
    const solve = (state) => {
      x.set(state);
      return { status: exports.step(), u: [...u] };
    };
    return { solve, memory: new Uint8Array(exports.memory.buffer).subarray(dataAddress + data.length, end) };
  }

  test("along a run it gives the optimum, in under half of the cold iterations", () => {
    const [{ solve }, plain] = [bare(), printWasm(evaluator)];
    const counts = { warm: 0, cold: 0 };
    for (let [x, k] = [[-38, -2], 0]; k < 45; k++) {
      const { status, u } = solve(x);
      expectNear(u, wanted(x).u, tolerance);
      counts.warm += status;
      counts.cold += rawCall(plain, x).status;
      x = next(x, u);
    }
    expect(counts.warm).toBeLessThan(counts.cold / 2);
  });

  test("a stale guess, or any bytes in its memory, change no answer", () => {
    const [{ solve, memory }, plain] = [bare(), printWasm(evaluator)];
    const check = (x, seed, density) => {
      const random = seededRandom(seed);
      if (density > 0) for (const k of memory.keys()) memory[k] = random() < density ? 256 * random() : 0;
      const [{ status, u }, cold] = [solve(x), rawCall(plain, x)];
      expect(status < 0).toBe(cold.status < 0);
      if (status >= 0) expectNear(u, wanted(x, 1e-12).u, tolerance);
      // The proofs rely on the plan zero being exact.
      if (cold.status === 1) expect(u).toEqual(cold.u);
    };
    const anywhere = fc.oneof(states, list(2, grid(1, 100)));
    fc.assert(fc.property(anywhere, fc.nat(), fc.constantFrom(0, 0, 0.2, 0.6, 1), check), few(1.5));
  });

  test("evaluate is that of a module with no step, and two controllers keep their own guesses", async () => {
    const [module, plain] = [await load(bytes), printWasm(evaluator)];
    const script = await imported(printJs(evaluator, [], whole));
    const [own, other] = [script.createController(), script.createController()];
    fc.assert(
      fc.property(states, states, (x, elsewhere) => {
        const u = [];
        expect({ status: own.step(x, u), u }).toEqual(module.step(x));
        other.step(elsewhere, []);
        const { status, u: cold } = rawCall(plain, elsewhere);
        expect([script.call(elsewhere), module.evaluate(elsewhere)]).toEqual([
          { status, u: cold },
          status < 0 ? null : cold,
        ]);
      }),
      few(0.4),
    );
  });
});
