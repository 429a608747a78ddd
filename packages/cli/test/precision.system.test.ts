// Exports in f32 and fixed point: their stated error, their proofs, and what they refuse.
import { existsSync, readFileSync } from "node:fs";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { changed, outcomeOf } from "../../../test-support/changes.js";
import { expectNear } from "../../../test-support/near.js";
import { doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { inUnits, problemsWithUnits } from "../../../test-support/random-problems.js";
import { imported, rawCall } from "../../../test-support/raw-call.js";
import { expectWithinBound, hardStates, strayStates, toStored } from "../../../test-support/rounded.js";
import { pieceValue } from "../../../test-support/runs.js";
import { scratch } from "../../../test-support/scratch.js";
import {
  build,
  certify,
  evaluate,
  InfeasibleError,
  reduce,
  simulate,
  solve,
  toJs,
  toWasm,
  verify,
} from "../src/index.js";
import { answer, polylaw } from "./support/command-line.js";

/** The wasm keeps its bound, and the ES module gives the same bits. */
async function expectHeld(exact, controller, options, count) {
  const [code, wasm] = [await toJs(controller, options), await toWasm(controller, options)];
  const [{ facts }, module, states] = [code, await imported(code), hardStates(exact, count)];
  const stored = [...states.map((state) => toStored(facts, state)), ...strayStates(facts, states[0].length)];
  const answers = stored.map((state) => rawCall(wasm, state));
  expectWithinBound(exact, facts, states, answers);
  expect(JSON.stringify(stored.map(module.call))).toBe(JSON.stringify(answers));
  return facts;
}

test.each([undefined, "merge", "clip", "lifting"])(
  "on random plants in odd units, the form %s keeps its bound, with no gap",
  async (method) => {
    let held = 0;
    await fc.assert(
      fc.asyncProperty(
        problemsWithUnits,
        fc.constantFrom("f64", "f32", "fixed", "fixed"),
        async ({ problem, units }, precision) => {
          fc.pre(problem.model.A.length < (method === "lifting" ? 3 : 4));
          const exact = await solve(inUnits(problem, units), { maxRegions: 80, onWarning() {} }).catch(() => null);
          fc.pre(!!exact);
          try {
            await expectHeld(
              exact,
              method ? await reduce(exact, { method, certify: false }) : exact,
              { precision },
              200,
            );
            held++;
          } catch (error) {
            if (!(error instanceof InfeasibleError)) throw error;
          }
        },
      ),
      { ...few(1 / 4), endOnFailure: true },
    );
    expect(held).toBeGreaterThan(10);
  },
);

describe.each(["f32", "fixed"])("in %s", (precision) => {
  test("bounds that it cannot write are rounded inward", async () => {
    const exact = await solve({ ...integrator, constraints: { u: { min: 0.1, max: 0.7 } } });
    await expectHeld(exact, exact, { precision }, 50);
  });

  test("a law that jumps says so by its bound, and its loop is not proven", async () => {
    const exact = await solve(example("hybrid"));
    const { error } = await expectHeld(exact, exact, { precision }, 500);
    expect(error.bound[0]).toBeGreaterThan(100 * error.inside[0]);
    expect((await certify(exact, { precision })).rounded).toMatchObject({ reason: expect.stringContaining("jumps") });
  });

  test("no count overflows or leaves the bounds, even with no domain check", async () => {
    const exact = await solve({ ...doubleIntegrator, horizon: 3 });
    const options = { precision, domainCheck: false };
    const module = await imported(await toJs(exact, options));
    const wasm = await toWasm(exact, options);
    // JavaScript's sums do not wrap, so they differ from the wasm's if those do.
    fc.assert(
      fc.property(fc.array(fc.noBias(fc.integer()), { minLength: 2, maxLength: 2 }), (counts) => {
        const [state, u] = [precision === "fixed" ? counts : counts.map((count) => count / 2 ** 26), []];
        expect({ status: module.evaluate(state, u), u }).toEqual(rawCall(wasm, state));
        expect(Math.abs(u[0])).toBeLessThanOrEqual(2 * module.scales.u[0]);
      }),
    );
  });

  describe("the double integrator as built", async () => {
    const { controller, wasm, certification } = await build(doubleIntegrator, { precision });
    const { error, proof } = controller.certificate.rounding;

    test("its module's own loop stays in the proven region, and ends within the stated distance", async () => {
      const { rounded } = await verify(JSON.parse(JSON.stringify(controller)));
      expect(rounded).toEqual(certification.rounded);
      expect([rounded.claim, rounded.share > 0.7, rounded.distance < 0.05]).toEqual(["ends-within", true, true]);
      const law = await load(wasm);
      const isProven = (x) => (pieceValue(proof.function.pieces, x, 1e-9) ?? Infinity) <= proof.bound;
      const starts = hardStates({ ...controller, reduction: undefined, law: controller.optimum }, 100).filter(isProven);
      expect(starts.length).toBeGreaterThan(50);
      for (let x of starts) {
        for (let step = 0; step < 150; step++) {
          const [u] = law.evaluate(x);
          x = [x[0] + 0.5 * x[1] + 0.125 * u, x[1] + 0.5 * u];
          if (step < 5) expect(isProven(x)).toBe(true);
        }
        expect(Math.hypot(...x)).toBeLessThanOrEqual(rounded.distance);
      }
    });

    test("so does the exact loop under the worst steady error", () => {
      const { distance } = certification.rounded;
      const disturbance = [0.125 * error[0], 0.5 * error[0]];
      const end = Math.hypot(...simulate(controller, { from: [1, 0], steps: 200, disturbance }).states.at(-1));
      expect([end < distance, end > distance / 10]).toEqual([true, true]);
    });

    test.each(
      Object.entries({
        "a smaller error": ({ rounding }) => (rounding.error[0] = error[0] / 2),
        "a larger error, with the same proof": ({ rounding }) => (rounding.error[0] = error[0] * 10),
        "a lower level": ({ rounding }) => (rounding.proof.level /= 100),
        "a smaller target": ({ rounding }) => (rounding.proof.target.b[0] /= 2),
        "no bound on the region": ({ rounding }) => delete rounding.proof.bound,
        "convergence itself": ({ rounding }) =>
          (rounding.proof = { ...proof, claim: "converges", level: undefined, target: undefined }),
        "one error too many": ({ rounding }) => rounding.error.push(1),
      }),
    )("%s does not pass", async (_, change) => {
      const edited = JSON.parse(JSON.stringify(changed(controller, ({ certificate }) => change(certificate))));
      expect(await outcomeOf(edited)).toBe("unknown");
    });
  });
});

test("a limit on the input's steps leaves room for the error", async () => {
  const problem = { ...integrator, horizon: 3, constraints: { u: { min: -1, max: 2 }, du: { min: -0.5, max: 0.5 } } };
  const { certified, rounded } = await certify(await solve(problem), { precision: "f32" });
  const { proof, error } = certified.certificate.rounding;
  const inside = hardStates(certified, 300).filter(
    (z) => (pieceValue(proof.function.pieces, z) ?? Infinity) <= proof.bound,
  );
  expect([rounded.partial, inside.length > 0]).toEqual([true, true]);
  for (const [k, { u }] of evaluate(certified, inside).entries())
    expect(Math.abs(u[0] - inside[k][1]) + error[0]).toBeLessThanOrEqual(0.5 + 1e-8);
});

test("an online law runs in f32 with an error from samples, and has no proof of its rounding", async () => {
  const exact = await solve(doubleIntegrator);
  const small = await reduce(exact, { method: "online", precision: "f32" });
  expect((await expectHeld(exact, small, {}, 1000)).error.proven).toBe(false);
  expect(small.certificate.rounding).toBeUndefined();
});

describe.each([
  ["f64", doubleIntegrator],
  ["f64", example("rate-limit")],
  ["f32", example("tracking")],
])("in %s, SIMD and a batch", (precision, problem) => {
  test("give what single calls do", async () => {
    const exact = await solve(problem);
    const states = hardStates(exact, 50);
    const [plain, wasm] = [
      await toWasm(exact, { precision }),
      await toWasm(exact, { precision, simd: true, batch: states.length }),
    ];
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(wasm));
    const Numbers = precision === "f64" ? Float64Array : Float32Array;
    const view = (start, length) => new Numbers(exports.memory.buffer, start.value, states.length * length.value);
    view(exports.xs, exports.parameters).set(
      states
        .with(
          3,
          states[3].map(() => NaN),
        )
        .flat(),
    );
    expect([exports.evaluate_batch(-1), exports.evaluate_batch(1e9), exports.batch.value]).toEqual([
      0,
      states.length,
      states.length,
    ]);
    expect([...new Int32Array(exports.memory.buffer, exports.results.value, 5)].map((result) => result < 0)).toEqual([
      false,
      false,
      false,
      true,
      false,
    ]);
    expectNear(
      [...view(exports.us, exports.inputs)].slice(4 * exports.inputs.value),
      states.slice(4).map((x) => rawCall(plain, x).u),
      1e-5,
    );
    expect(
      [plain, wasm].map((bytes) => Buffer.from(bytes).includes(Buffer.of(0xfd, precision === "f64" ? 0xf2 : 0xe6, 1))),
    ).toEqual([false, true]);
  });
});

describe("the commands", () => {
  test("export prints what the header says, and a module has the fewest pages", async () => {
    const file = scratch();
    await answer("build", file("p.json", integrator), "-o", file(), "--precision", "fixed");
    const { stdout } = await polylaw("export", file("controller.json"), "-o", file("again/controller.c"));
    const header = readFileSync(file("controller.h"), "utf8");
    expect(readFileSync(file("again/controller.h"), "utf8")).toBe(header);
    for (const line of stdout.split("\n").slice(0, 5)) expect(header).toContain(` * ${line}\n`);
    expect(stdout).toMatch(
      /^Precision: fixed.*\nFlash: \d+.*\nRAM: \d+.*\nWorst case: \d+.*\nError bound: .*proven.*\nThe whole step: .*\nSignals: .*\nFallback: .*\nWrote/,
    );
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(file("controller.wasm"))));
    expect(exports.memory.buffer.byteLength).toBe(65536);
    expect(
      (await polylaw("export", file("controller.json"), "-o", file("c.js"), "--precision", "f32")).stdout,
    ).toContain("no proof of the loop in f32");
    expect(existsSync(file("c.d.ts"))).toBe(true);
  });

  test("certify takes a built controller's form into the file", async () => {
    const file = scratch();
    await answer("build", file("p.json", integrator), "-o", file());
    await answer("certify", file("controller.json"), "-o", file("c.json"), "--precision", "f32");
    expect(JSON.parse(readFileSync(file("c.json"), "utf8"))).toMatchObject({
      precision: "f32",
      law: { kind: "lifting" },
    });
    expect((await polylaw("verify", file("c.json"))).stdout).toMatch(
      /In f32, each input is within .* the rounded loop keeps its hard constraints and is ultimately bounded within/,
    );
  });

  test("a budget takes a coarser precision only if it must, and may", async () => {
    const file = scratch();
    const args = ["reduce", "examples/infinity-norm.yaml", "-o", file("c.json"), "--budget", "520"];
    const made = await answer(...args);
    expect(made).toMatchObject({ precision: "f32", proof: { rounded: { claim: "ends-within" } } });
    expect(await answer("export", file("c.json"), "-o", file("c.wasm"))).toMatchObject({
      precision: "f32",
      bytes: made.bytes,
      errorBound: made.errorBound,
    });
    expect((await polylaw(...args, "--precision", "f64")).status).toBe(1);
    expect(await answer(...args.with(-1, "1kB"), "--precision", "fixed")).toMatchObject({
      precision: "fixed",
      exact: true,
    });
    const raw = ["reduce", "examples/nearest-point.yaml", "-o", file("c.json"), "--budget", "800"];
    expect(await answer(...raw)).toMatchObject({ precision: "f32", exact: true });
  });

  const far = {
    mpqp: { H: [[1]], f: [1e6], F: [[-1]], G: [[1]], w: [0.5], S: [[0]] },
    domain: { min: 1e6 - 1, max: 1e6 + 1 },
  };
  test.each([
    [far, "merge", ["--precision", "f32"], 1, "too narrow for its distance from the origin"],
    [
      { ...integrator, constraints: { u: { min: -1e-30, max: 1e-30 } }, domain: { min: -1e-29, max: 1e-29 } },
      "merge",
      ["--precision", "f32"],
      1,
      "out of its range",
    ],
    [integrator, "online", ["--precision", "fixed"], 1, "needs floating point"],
    [integrator, "merge", ["--precision", "fixed", "--simd"], 2, "simd: is only for"],
    [integrator, "merge", ["--batch", "1000000"], 2, "batch: must be"],
  ])("case %# is refused", async (problem, method, flags, expected, message) => {
    const file = scratch();
    const stored = file("c.json", await reduce(problem, { method, certify: false }));
    const { status, stderr } = await polylaw("export", stored, "-o", file("c.wasm"), ...flags);
    expect([status, existsSync(file("c.wasm")), stderr]).toEqual([expected, false, expect.stringContaining(message)]);
  });
});

describe.each(["f32", "fixed"])("in %s, a pinned input", (precision) => {
  const pinnedAt = (value, terminal) => ({
    model: {
      A: [
        [1, 0.5],
        [0, 1],
      ],
      B: [
        [0.125, 0.3],
        [0.5, 0.1],
      ],
    },
    cost: { Q: 1, R: 1 },
    horizon: 2,
    constraints: { u: { min: [-1, value], max: [1, value] }, x: { min: -5, max: 5 }, terminal },
  });

  test.each([0, 0.1, -1 / 3])("at %d is the nearest number, within the stated bound", async (value) => {
    const exact = await solve(pinnedAt(value));
    // A stored law may have rounding in place of the zeros.
    const regions = exact.law.regions.map((region) => ({ ...region, F: [region.F[0], [1e-20, -3e-20]] }));
    const online = precision === "f32" ? [await reduce(exact, { method: "online", precision, certify: false })] : [];
    for (const controller of [exact, { ...exact, law: { ...exact.law, regions } }, ...online]) {
      const { bound } = (await toJs(controller, { precision })).facts.error;
      const [first, second] = (await load(await toWasm(controller, { precision }))).evaluate([1, -1]);
      expect(Math.abs(first - evaluate(exact, [[1, -1]])[0].u[0])).toBeLessThanOrEqual(bound[0]);
      expect(Math.abs(second - value)).toBeLessThanOrEqual(Math.min(bound[1], 2 ** -24 * Math.abs(value)));
    }
  });

  test("leaves the rounded loop its proof", async () => {
    const { controller } = await build(pinnedAt(0), { precision });
    expect([controller.certificate.rounding.proof !== undefined, (await verify(controller)).outcome]).toEqual([
      true,
      "proven",
    ]);
  });

  test("may leave one region, at whose centre the other input is zero too", async () => {
    const exact = await solve(pinnedAt(0, "invariant"));
    expect(exact.law.regions).toHaveLength(1);
    expect(Math.max(...(await toJs(exact, { precision })).facts.error.bound)).toBeLessThan(1e-5);
  });
});
