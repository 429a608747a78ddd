// The whole controller on real plants that are not quite their models, on each target; and its examples.
import { cpSync, readFileSync } from "node:fs";
import { withDomain } from "@polylaw/mpc/internal";
import { resolveProblem } from "@polylaw/problem";
import { load } from "@polylaw/runtime";
import { describe, expect, test } from "vitest";
import { dot } from "../../../test-support/arithmetic.js";
import { printedBy, run, runC, runSketch, WARNINGS } from "../../../test-support/devices.js";
import { expectNear } from "../../../test-support/near.js";
import { integrator } from "../../../test-support/problems.js";
import { sampled } from "../../../test-support/real-plants.js";
import { scratch } from "../../../test-support/scratch.js";
import { build, parseProblem, simulateStep, solve, toC, toJs, toWasm } from "../src/index.js";
import { answer } from "./support/command-line.js";

const QUIET = { onWarning: () => {}, certify: false };
const problemOf = (name) => parseProblem(readFileSync(`${name.includes("/") ? "" : "examples/"}${name}.yaml`, "utf8"));
const built = async (name, options) => (await build(problemOf(name), { ...QUIET, ...options })).controller;

/** The signals of a closed loop around a module, and the module's answers. Nothing but the plant is written here. */
function closedLoop(module, { model }, { gain, reference, push, noise, steps }) {
  const { A, B } = model.time === "discrete" ? model : sampled(model.A, model.B, model.sampleTime);
  const { u: restInput = push.map(() => 0), y: rest = model.C.map(() => 0) } = model.operatingPoint ?? {};
  let x = A.map(() => 0);
  return Array.from({ length: steps }, (_, k) => {
    const y = model.C.map((row, i) => rest[i] + dot(row, x));
    const signals = [...y.map((own, i) => own + noise * Math.sin(k * k + i)), ...reference];
    const { u, status } = module.step(k === 20 ? signals.with(0, NaN) : signals);
    const pushed = u.map((own, i) => gain * (own - restInput[i] + push[i]));
    x = A.map((row, i) => dot(row, x) + dot(B[i], pushed));
    return { y, signals: k === 20 ? signals.with(0, NaN) : signals, u, status };
  });
}

const PLANTS = {
  servo: { reference: [2], push: [10], noise: 1e-3, steps: 700 },
  "buck-converter": { reference: [0, 5], push: [-0.03], noise: 2e-3, steps: 400 },
  heater: { reference: [40], push: [-5], noise: 0.05, steps: 400 },
  "stirred-tank": { reference: [48, 35], push: [1, -1], noise: 0.02, steps: 300 },
};

describe.each(
  Object.keys(PLANTS).flatMap((name) => [
    [name, "f32"],
    [name, "fixed"],
  ]),
)("%s in %s", (name, precision) => {
  test("settles with no offset on a wrong plant, and each target gives the same inputs", async () => {
    const controller =
      precision === "f32" && name !== "heater"
        ? await built(name, { form: "online" })
        : await solve(await withDomain(resolveProblem(problemOf(name)), QUIET, "all"), QUIET);
    const options = { precision, name: "law", ...QUIET };
    const [code, script] = [await toC(controller, options), await toJs(controller, options)];
    const module = await load(await toWasm(controller, { ...options, step: true }));
    const { reference, noise } = PLANTS[name];
    const [, loop] = [0.85, 1.15].map((gain) => {
      module.reset();
      const steps = closedLoop(module, controller.problem, { ...PLANTS[name], gain });
      // The converter's current has no weight.
      for (const [i, wanted] of reference.entries())
        if (wanted !== 0)
          expect(Math.abs(steps.slice(-50).reduce((sum, { y }) => sum + y[i] - wanted, 0) / 50)).toBeLessThan(noise);
      return steps.slice(0, 150);
    });

    const file = scratch();
    const js = await import(file("law.mjs", script.source));
    const stored = loop.map(({ signals }) =>
      signals.map((value, j) => {
        if (precision !== "fixed") return value;
        return Number.isNaN(value) ? -(2 ** 31) : Math.round(value * js.channels.signals[j].scale);
      }),
    );
    const inUnits = ({ status, u }) => ({ status, u: u.map((own, i) => own / js.channels.inputs[i].scale) });
    const wanted = loop.map(({ status, u }) => ({ status, u }));
    const inScript = stored.map((signals) => {
      const u = [];
      return {
        status: js.step(
          signals.map((own) => (own === -(2 ** 31) ? NaN : own)),
          u,
        ),
        u,
      };
    });
    expect(inScript.map(inUnits)).toEqual(wanted);
    for (const board of ["host", "cortex", ...(name === "heater" ? ["avr"] : [])])
      expect(runC(board, file(), { ...code, isWhole: true }, stored).map(inUnits)).toEqual(wanted);
    run(file(), "g++", "-x", "c++", ...WARNINGS, "-c", "law.c");
    expect(run(file(), "nm", "law.o")).not.toMatch(/ [bBdDC] /);

    // The sanitisers would see any sum that wraps.
    const extremes = precision === "fixed" ? [2 ** 31 - 1, 1 - 2 ** 31, 0] : [3e38, -3e38, 1e-40];
    const wild = Array.from({ length: 300 }, (_, k) =>
      stored[0].map((_, j) => extremes[Math.floor((k * k) / (50 + 13 * j)) % 3]),
    );
    const answers = runC("host", file(), { ...code, isWhole: true }, wild).map(inUnits);
    const { A, b } = controller.problem.constraints.u;
    expect(answers.filter(({ status, u }) => status >= 0 && A.every((row, k) => dot(row, u) <= b[k]))).toHaveLength(
      300,
    );
  });
});

test.each([
  ["bench/plants/masses", "f64", [3, -2, 1, 0.5, 0, -1]],
  ["quadrotor", "f32", [0.9, -0.9, 0.5, 0, 0, 0.2, 1, -1, 0, 0, 0, 0]],
])("%s in %s starts warm with the same bits on each target, unrolled or not", async (name, precision, from) => {
  const controller = await built(name, { form: "online" });
  const options = { precision, name: "law", ...QUIET };
  const { states } = await simulateStep(controller, { from, steps: 25, precision });
  const module = await load(await toWasm(controller, { ...options, step: true }));
  const wanted = states.map((x) => module.step(x));
  expect(wanted.filter(({ status }) => status === 0).length).toBeGreaterThan(10);
  const [code, folder] = [{ ...(await toC(controller, options)), isWhole: true }, scratch()()];
  for (const [board, ...settings] of [["host"], ["host", ["clang", "-Os"]], ["cortex"]])
    expect(runC(board, folder, code, states, ...settings).map(({ status, u }) => ({ status, u }))).toEqual(wanted);
});

test.each([
  ["cruise-control", "explicit", { from: [-14, -4, 0], steps: 400 }],
  ["cruise-control", "online", { from: [-14, -4, 0], steps: 400 }],
  ["quadrotor", "online", { from: [1.5, ...Array(11).fill(0)], steps: 200 }],
  ["bench/plants/buck-shifted", "explicit", { from: [-2, -5], steps: 200 }],
  ["bench/plants/buck-shifted", "online", { from: [-2, -5], steps: 200 }],
])("%s, %s, recovers from outside its domain within its hard constraints", async (name, form, options) => {
  const { states, fallback, violations } = await simulateStep(await built(name, { form }), options);
  expect([fallback.length > 0, violations.filter(({ soft }) => !soft)]).toEqual([true, []]);
  expectNear(
    states.at(-1),
    options.from.map(() => 0),
    1e-5,
  );
});

test.each(["explicit", "online"])(
  "the aircraft, %s, holds its pitch while its speed drifts out of the domain",
  async (form) => {
    const controller = form === "online" ? await built("aircraft", { form }) : await solve(problemOf("aircraft"));
    const { outputs, fallback } = await simulateStep(controller, { reference: [0, 10], steps: 2000 });
    expect(fallback.length).toBeGreaterThan(1000);
    expectNear(
      outputs.slice(100).map(([, pitch]) => pitch),
      Array(1901).fill(10),
      1e-3,
    );
  },
);

test("names stay text, and two whole controllers link into one program", async () => {
  const file = scratch();
  const names = { x: ['a"*/ ??/\\ #error größe'], u: ["names"] };
  const stored = file("c.json", await solve({ ...integrator, names, units: { x: ["</script>%s"] } }));
  await answer("export", stored, "-o", file("first.c"));
  await answer("export", stored, "-o", file("second.c"), "--precision", "fixed");
  file(
    "main.c",
    `#include <stdio.h>\n#include "first.h"\n#include "second.h"
int main(void) {
  const char *names[] = FIRST_SIGNAL_NAMES, *units[] = SECOND_SIGNAL_UNITS;
  first_state a;
  second_state b;
  first_real x = 12, u;
  second_real y = second_from_signal(0, -1e30), v;
  first_reset(&a), second_reset(&b);
  printf("%d %d ", first_step(&a, &x, &u), second_step(&b, &y, &v));
  printf("%g %g %s %s", u, second_to_input(SECOND_INPUT_NAMES_0, v), names[0], units[0]);
  return 0;
}\n`,
  );
  run(file(), "gcc", "-std=c99", ...WARNINGS, "main.c", "first.c", "second.c", "-o", "main");
  expect(run(file(), "./main")).toBe(`1 1 -1 2 ${names.x[0]} </script>%s`);
});

describe("the examples", () => {
  async function copied(folder, name, precision) {
    const file = scratch();
    cpSync("examples/devices", file(), { recursive: true });
    const stored = file("c.json", await built(name, name === "servo" ? { form: "online" } : {}));
    await answer("export", stored, "-o", file(`${folder}/controller.c`), "--precision", precision);
    return file(folder);
  }

  test("the servo reaches its set point on a Cortex-M", async () =>
    expect(printedBy(await copied("servo", "servo", "f32"), "make", "run")).toContain("The load is at its set point."));

  test("the heater's sketch does on an ATmega328P", async () => {
    const readings = runSketch(await copied("arduino/heater", "heater", "fixed"), "heater.ino", 300);
    expectNear([readings.length, readings[0], readings.at(-1)], [300, 0, 40], 1e-3);
  });

  test.each([
    ["python", "loop.py"],
    ["octave", "loop.m"],
  ])("%s calls the C, as its comment says to", async (language, script) => {
    const folder = await copied(language, "heater", "f64");
    const [command] = /(cc|mkoctfile) .*/.exec(readFileSync(`${folder}/${script}`, "utf8"));
    expect(run(folder, "sh", "-c", command).trim()).toBe("40.000");
  });
});
