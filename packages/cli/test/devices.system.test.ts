// Every kind of law, in every precision, on other machines and compilers.
import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { AVR, printedBy, run, runC, runInterpreted, runSketch, WARNINGS } from "../../../test-support/devices.js";
import { doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { expectWithinBound, hardStates, strayStates, toStored } from "../../../test-support/rounded.js";
import { scratch } from "../../../test-support/scratch.js";
import { reduce, solve, toC, toWasm } from "../src/index.js";
import { answer } from "./support/command-line.js";

const exact = await solve(doubleIntegrator);
const [tracking, hybrid] = [
  await solve(example("tracking")),
  await solve({ ...example("hybrid-quadratic"), horizon: 2 }),
];
const by = (controller, method, options) => reduce(controller, { method, certify: false, ...options });
const lifted = await by(exact, "lifting");

describe.each([
  ["a table", exact, exact],
  ["a separator", exact, await by(exact, "clip", { recover: "separator" })],
  ["a lifting", exact, lifted],
  ["an online solver", exact, await by(exact, "online")],
  ["two inputs", tracking, await by(tracking, "clip")],
  ["candidates", hybrid, hybrid],
])("%s", (_, optimum, controller) => {
  describe.each(controller.law.kind === "online" ? ["f64", "f32"] : ["f64", "f32", "fixed"])(
    "in %s",
    async (precision) => {
      const code = await toC(controller, { precision, name: "law" });
      const { facts } = code;
      const expectRight = (count, runner) => {
        const states = hardStates(optimum, count);
        const stored = [...states.map((state) => toStored(facts, state)), ...strayStates(facts, states[0].length)];
        expectWithinBound(optimum, facts, states, runner(scratch()(), stored));
      };

      test("under wabt's interpreter", async () => {
        const wasm = await toWasm(controller, { precision });
        expectRight(300, (folder, states) => runInterpreted(folder, wasm, precision, states));
      });

      test("under gcc's sanitisers, and as C++", () =>
        expectRight(3000, (folder, states) => {
          const answers = runC("host", folder, code, states);
          run(folder, "g++", "-x", "c++", ...WARNINGS, "-c", "law.c");
          return answers;
        }));

      test("on a Cortex-M", () => expectRight(500, (folder, states) => runC("cortex", folder, code, states)));

      test.runIf(precision !== "f64")("on an ATmega328P, with its tables in flash", () =>
        expectRight(100, (folder, states) => {
          const answers = runC("avr", folder, code, states);
          run(folder, "avr-g++", ...AVR, "-x", "c++", "-std=c++11", ...WARNINGS, "-c", "law.c", "-o", "plus.o");
          expect(run(folder, "avr-size", "-A", "law.o", "plus.o")).not.toMatch(/^\.(ro)?data\S* +[1-9]/m);
          return answers;
        }),
      );
    },
  );
});

test.each([
  ["avr-gcc", AVR, "f64", "needs a double of 64 bits"],
  ["gcc", ["-ffast-math"], "f32", "could not tell a NaN"],
  ["clang", ["-ffast-math"], "f64", "could not tell a NaN"],
  ["gcc", ["-fsingle-precision-constant"], "f64", "cannot_be_built_with_fsingle_precision_constant"],
])("%s with %j refuses %s, and says why", async (compiler, flags, precision, message) => {
  const file = scratch();
  await answer("export", file("c.json", lifted), "-o", file("law.c"), "--precision", precision);
  expect(() => run(file(), compiler, ...flags, "-c", "law.c")).toThrow(message);
});

test.each([
  ["clang", "-fno-honor-nans", "f64"],
  ["clang", "-fno-honor-nans", "f32"],
  ["clang", "-fno-honor-infinities", "f64"],
  ["gcc", "-fsingle-precision-constant", "f32"],
  ["gcc", "-fsingle-precision-constant", "fixed"],
])("under %s %s, %s keeps its bound and turns a NaN away", async (compiler, flag, precision) => {
  for (const controller of [exact, lifted, ...(precision === "fixed" ? [] : [await by(exact, "online")])]) {
    const code = await toC(controller, { precision, name: "law" });
    const states = hardStates(exact, 300);
    const stored = [...states.map((state) => toStored(code.facts, state)), ...strayStates(code.facts, 2)];
    expectWithinBound(exact, code.facts, states, runC("host", scratch()(), code, stored, [compiler, "-O2", flag]));
  }
});

test.each([
  ["gcc", "-ffast-math"],
  ["clang", "-fno-honor-nans"],
])("under %s %s, a NaN converts to a state outside the domain in fixed point", async (compiler, flag) => {
  const file = scratch();
  file("law.h", (await toC(lifted, { precision: "fixed", name: "law" })).header);
  file(
    "main.c",
    `#include <stdlib.h>\n#include "law.h"\nint main(void) { return law_from_state(0, atof("nan")) != INT32_MIN; }\n`,
  );
  run(file(), compiler, "-O2", flag, ...WARNINGS, "main.c", "-o", "main");
  expect(run(file(), "./main")).toBe("");
});

describe("tables of over 64 kB, of which one is over 32 kB", async () => {
  const large = await solve({ ...doubleIntegrator, horizon: 38 });

  test.each([
    ["fixed", ["-Os"]],
    ["f32", ["-O0"]],
    ["f32", ["-Os", "-flto", "-mrelax", "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections"]],
  ])("work in %s on an ATmega2560 with %j, and elsewhere", async (precision, flags) => {
    const [folder, code] = [scratch()(), await toC(large, { precision, name: "law" })];
    expect([code.facts.tableBytes > 2 ** 16, code.source.includes("in parts")]).toEqual([true, true]);
    const states = hardStates(large, 300);
    const stored = [...states.map((state) => toStored(code.facts, state)), ...strayStates(code.facts, 2)];
    expectWithinBound(large, code.facts, states, runC("avr", folder, code, stored, "atmega2560", flags));
    expectWithinBound(large, code.facts, states, runC("host", folder, code, stored));
    run(folder, "avr-g++", "-mmcu=atmega2560", "-x", "c++", "-std=c++11", ...WARNINGS, "-c", "law.c");
    expect(() => run(folder, "avr-gcc", ...AVR, "-c", "law.c")).toThrow("more than this AVR's flash");
  });
});

test("controllers link into one program, from C and C++, whatever their files are called", async () => {
  const file = scratch();
  const stored = file("c.json", await solve(integrator));
  const stems = ["first", "2nd-law", 'a"b\\ c\n#error x??=', "größe", "int", "___"];
  const names = [];
  for (const [k, stem] of stems.entries())
    names.push((await answer("export", stored, "-o", file(`${stem}.c`), "--precision", ["f64", "f32"][k % 2])).name);
  for (const [k, stem] of stems.entries()) {
    run(file(), "gcc", "-std=c99", ...WARNINGS, "-c", `./${stem}.c`, "-o", `${k}.o`);
    cpSync(file(`${stem}.h`), file(`${k}.h`));
  }
  const calls = names.map(
    (name) => `{ ${name}_real x = 1, u; if (${name}_evaluate(&x, &u) < 0 || u > -0.499 || u < -0.501) return 1; }`,
  );
  file("main.cpp", `${names.map((_, k) => `#include "${k}.h"`).join("\n")}\nint main() {\n${calls.join("\n")}\n}\n`);
  run(file(), "g++", ...WARNINGS, "main.cpp", ...names.map((_, k) => `${k}.o`), "-o", "main");
  expect([run(file(), "./main"), names.slice(0, 2)]).toEqual(["", ["first", "law_2nd_law"]]);
});

// It prints the figures of docs/devices.md.
test.each([
  ["lifting", "f32"],
  ["lifting", "fixed"],
  ["table", "f32"],
  ["table", "fixed"],
])("the double integrator's %s in %s fits an ATmega328P", async (form, precision) => {
  const [file, code] = [scratch(), await toC(form === "table" ? exact : lifted, { precision, name: "law" })];
  const states = hardStates(exact, 600).map((state) => toStored(code.facts, state));
  const cycles = Math.max(...runC("avr", file(), code, states).map((own) => own.cycles));
  run(file(), "avr-gcc", ...AVR, "-fstack-usage", "-ffunction-sections", "-fdata-sections", "-c", "law.c");
  // With no start-up code, this is the law and the arithmetic that it calls.
  run(file(), "avr-gcc", ...AVR, "-nostartfiles", "-Wl,--gc-sections,-e,law_evaluate", "law.o", "-o", "law.elf");
  const [flash, data, zeroed] = run(file(), "avr-size", "law.elf").split("\n")[1].trim().split(/\s+/).map(Number);
  const stack = Number(/law_evaluate\s+(\d+)/.exec(run(file(), "cat", "law.su"))[1]);
  console.info(
    `| ${form} | ${precision} | ${flash} | ${data + zeroed} | ${stack} | ${cycles} | ${code.facts.error.bound} |`,
  );
  expect([flash < 32_256, data + zeroed, stack < 200, cycles > 0]).toEqual([true, 0, true, true]);
});

describe("the examples", () => {
  async function copied(name, output, precision) {
    const file = scratch();
    cpSync(`examples/devices/${name}`, file(), { recursive: true });
    await answer("export", file("c.json", lifted), "-o", file(output), "--precision", precision);
    return file;
  }

  test("the loop in Node settles", async () => {
    const file = await copied("node", "controller.wasm", "fixed");
    const lines = run(".", "node", "examples/devices/node/loop.mjs", file("controller.wasm")).trim().split("\n");
    expect(Math.abs(lines.at(-1).split(" ")[1])).toBeLessThan(0.01);
  });

  test("the loop on a Cortex-M settles", async () => {
    expect(printedBy((await copied("cortex-m", "controller.c", "f32"))(), "make", "run")).toContain(
      "The state has settled.",
    );
  });

  test("the sketch closes the loop on an ATmega328P", async () => {
    const file = await copied("arduino/double_integrator", "controller.c", "fixed");
    const positions = runSketch(file(), "double_integrator.ino", 40);
    expect([positions.length, positions[0], Math.abs(positions.at(-1)) < 0.01]).toEqual([40, -18.25, true]);
  });
});
