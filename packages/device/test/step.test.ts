// What a whole controller remembers, and what firmware may tell it.

import { build } from "@polylaw/build";
import { buildFully } from "@polylaw/build/internal";
import { evaluate, simulate } from "@polylaw/controller";
import { worstOperations } from "@polylaw/laws/internal";
import { reduce, simulateStep, toC, toJs, toWasm, verify } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import loadWabt from "wabt";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { example, integrator } from "../../../test-support/problems.js";
import { explicit, FORMS, lag, moduleOf, runLag } from "./support.js";

describe.each(FORMS)("$form, in $precision", async ({ make, precision }) => {
  const controller = await make(lag);
  const module = await moduleOf(controller, precision);
  const tolerance = precision === "f64" ? 1e-9 : 1e-4;

  test("it settles with no offset, and its estimate holds the load", () => {
    module.reset();
    expectNear(runLag(module, 200).at(-1), 10, tolerance);
    expectNear(module.estimate(), [5, 0.3], tolerance);
  });

  test("a signal that is not finite holds the input, and never reaches the estimate", () => {
    const bad = [NaN, Infinity, -Infinity, undefined];
    let last = 0;
    const each = (step, signals) => {
      const isBad = step % 7 === 3 && step < 40;
      const { u, status } = module.step(isBad ? signals.with(step % 2, bad[step % 4]) : signals);
      expect([status, isBad ? u[0] : last]).toEqual([isBad ? -1 : 0, last]);
      [last] = u;
      return last;
    };
    module.reset();
    expectNear(runLag(module, 200, { each }).at(-1), 10, tolerance);
  });

  test("it recovers from a reading that is wild", () => {
    module.reset();
    const each = (step, [y, r]) => module.step([step === 5 ? 1e30 : y, r]).u[0];
    expectNear(runLag(module, 400, { each }).at(-1), 10, tolerance);
  });

  test("a bumpless start keeps the present input", () => {
    // y = 10 (u + 0.3) at rest.
    expect(module.bumplessStart([10, 10], [0.7])).toBe(true);
    expectNear(runLag(module, 10, { x: 5 }), Array(10).fill(10), tolerance);
    expect([module.bumplessStart([NaN, 10], [0]), module.bumplessStart([0, 0], [NaN])]).toEqual([false, false]);
    expectNear(module.step([10, 10]).u, [0.7], tolerance);
  });

  test("told what a stuck actuator applied, the observer does not wind up", () => {
    const each = (_, signals) => {
      module.step(signals);
      expect([module.inputApplied([0.1]), module.inputApplied([NaN])]).toEqual([true, false]);
      return 0.1;
    };
    module.reset();
    runLag(module, 200, { each });
    expectNear(module.estimate(), [2, 0.3], tolerance);
  });

  test("given the same signals and past inputs, it is within its bound of the observer and the law in doubles", async () => {
    const [bound] = (await toC(controller, { precision })).facts.step.errorBound;
    const { A, B, C, L } = controller.observer;
    const check = (readings, reference) => {
      module.reset();
      let [e, previous] = [[0, 0], 0];
      for (const y of readings) {
        const [wanted] = evaluate(controller, [[e[0], previous, reference, e[1]]]);
        if (!wanted) break;
        [previous] = module.step([y, reference]).u;
        expect(Math.abs(previous - wanted.u[0])).toBeLessThanOrEqual(bound);
        const innovation = y - C[0][0] * e[0] - C[0][1] * e[1];
        e = A.map((row, i) => row[0] * e[0] + row[1] * e[1] + B[i][0] * previous + L[i][0] * innovation);
      }
    };
    fc.assert(fc.property(list(30, grid(1, 997)), grid(14, 997), check), few(0.3));
    expect(bound).toBeLessThan(5e-3);
  });
});

test.each(["f64", "f32", "fixed"])(
  "in %s an unstable plant's estimate outlasts a long loss of its sensor",
  async (precision) => {
    const model = { A: [[1.2]], B: [[1]] };
    const problem = { model, sensors: {}, cost: { Q: 1, R: 1 }, horizon: 1, constraints: { u: { min: -1, max: 1 } } };
    const module = await moduleOf(await explicit({ ...problem, domain: { min: -3, max: 3 } }), precision);
    module.step([1]);
    for (let step = 0; step < 5000; step++) module.step([NaN]);
    const answers = Array.from({ length: 100 }, () => module.step([0]));
    expectNear([answers.at(-1).status, ...answers.at(-1).u, ...module.estimate()], [0, 0, 0], 1e-6);
  },
);

test.each(["f32", "fixed"])(
  "in %s saturation does not hold the estimate once the readings are good",
  async (precision) => {
    const model = {
      A: [
        [1, 0.084],
        [0.213, 1.05],
      ],
      B: [[0.645], [-0.045]],
      C: [[1.035, -0.195]],
    };
    const module = await moduleOf(
      await explicit({ ...lag, model, horizon: 1, domain: { ...lag.domain, x: { min: -13, max: 13 } } }),
      precision,
    );
    for (let step = 0; step < 600; step++) {
      module.step([step === 0 ? 1e30 : 0, 0]);
      module.inputApplied([0]);
    }
    expectNear(module.estimate(), [0, 0, 0], 1e-2);
  },
);

test("in fixed point the least integer is not finite in JavaScript either", async () => {
  const { source } = await toJs(await explicit(lag), { precision: "fixed" });
  const { step } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
  expect([-(2 ** 31), 1 - 2 ** 31].map((reading) => step(Int32Array.of(reading, 0), []))).toEqual([-1, 0]);
});

const long = {
  ...lag,
  model: { ...lag.model, delay: 40, operatingPoint: { x: [3], u: [1], y: [-4] } },
  measured: { B: [[0.2]], preview: 4 },
  horizon: { prediction: 45, control: 2 },
  domain: { ...lag.domain, measured: { min: -1, max: 1 } },
};

test.each(["f64", "f32", "fixed"])(
  "in %s it predicts over a long delay, with a preview, as the plain run does",
  async (precision) => {
    const controller = await explicit(long);
    const measured = Array.from({ length: 120 }, (_, step) => [step < 5 ? 0 : Math.sin(step / 9) / 2]);
    const options = { steps: 120, reference: [2], measured, disturbance: [0.05] };
    const run = await simulateStep(controller, { ...options, precision });
    expectNear(run.inputs, simulate(controller, options).inputs, precision === "f64" ? 1e-11 : 2e-4);
  },
);

test("reset takes the admissible input nearest the operating point's", async () => {
  const module = await moduleOf(await explicit({ ...lag, constraints: { u: { min: 1, max: 3 } } }));
  expect(module.step([NaN, 0])).toEqual({ u: [1], status: -1 });
  expect(module.estimate()).toEqual([0, 0]);
});

test("a transfer function is run from its output", async () => {
  const model = { numerator: [1, 2], denominator: [1, 0.6, 1], time: "continuous", sampleTime: 0.3 };
  const controller = await explicit({ ...lag, model, offsetFree: false, domain: { reference: { min: -2, max: 2 } } });
  expect((await moduleOf(controller)).signals).toBe(2);
  const { outputs } = await simulateStep(controller, {
    reference: [1],
    disturbance: [
      [0.5, -0.5],
      [0, 0],
    ],
    steps: 150,
  });
  expectNear(outputs.at(-1), [1], 1e-6);
});

test.each(["f64", "fixed"])(
  "in %s a time-varying law counts its steps, and says when they run out",
  async (precision) => {
    const controller = await explicit(example("time-varying"));
    const module = await moduleOf(controller, precision);
    const { states, inputs } = simulate(controller, { from: [1, 0] });
    for (const _ of [0, 1]) {
      const answers = [...states, states[0]].map((x) => module.step(x));
      expect(answers.map(({ status }) => status)).toEqual([0, 0, 0, 0, 0, 0, 1, 1]);
      expectNear(
        answers.toSpliced(6, 1).map(({ u }) => u),
        [...inputs, inputs[0]],
        1e-4,
      );
      module.reset();
    }
  },
);

test("an interpolated law's memory is handed on", async () => {
  const controller = await reduce(example("interpolation"), { method: "interpolate", scheme: "memory" });
  const from = [controller.law.outer, controller.law.inner].map((rows) => 1 / Math.max(...rows.map(([own]) => own)));
  const options = { from: [0.9 * from[0], 0], steps: 15 };
  expect(options.from[0]).toBeGreaterThan(from[1]);
  expectNear((await simulateStep(controller, options)).inputs, simulate(controller, options).inputs);
});

test("a raw program's signals are its parameter", async () => {
  const module = await moduleOf(await explicit(example("nearest-point")));
  const point = Array(module.signals).fill(0.3);
  expect(module.step(point)).toEqual({ u: module.evaluate(point), status: 0 });
  expect(module.step(point.map(() => 1e5)).status).toBe(1);
});

test("the module is WebAssembly 1.0, is tied to its file, and has step only if asked", async () => {
  const { controller, wasm } = await build(integrator, { step: true });
  const wabt = await loadWabt();
  const later = Object.fromEntries(Object.keys(wabt.FEATURES).map((feature) => [feature, false]));
  wabt.readWasm(wasm, later).validate(later);
  expect((await verify(controller, { module: wasm })).module).toMatchObject({ matches: true, step: true });
  expect((await verify(controller, { module: wasm.with(-1, wasm.at(-1) ^ 1) })).outcome).toBe("refuted");
  expect((await load(await toWasm(controller))).step).toBeUndefined();
});

test("a budget counts the operations of step", async () => {
  const within = (operations) => buildFully(integrator, { step: true, certify: false, operations });
  const first = worstOperations((await within(1e6)).device.whole.entries.step);
  const { report, device } = await within(first - 1);
  expect(report.chosen.operations).toBeLessThan(worstOperations(device.whole.entries.step));
  expect(worstOperations(device.whole.entries.step)).toBeLessThan(first);
});

test("a budget counts the bytes of step", async () => {
  const { wasm } = await build(integrator, { step: true, certify: false });
  const built = await build(integrator, { step: true, certify: false, budget: wasm.length });
  expect(built.wasm.length).toBeLessThanOrEqual(wasm.length);
  expect((await load(built.wasm)).step([1]).u).toEqual([-0.5]);
  await expect(build(integrator, { step: true, certify: false, budget: 500 })).rejects.toThrow(/step adds \d+ bytes/);
});
