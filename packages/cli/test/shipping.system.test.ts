// The proof is of what ships: the module's bytes, the header's digest, and what export will write.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { changed } from "../../../test-support/changes.js";
import { doubleIntegrator, integrator } from "../../../test-support/problems.js";
import { scratch } from "../../../test-support/scratch.js";
import { build, report, toC, toWasm, verify } from "../src/index.js";
import { answer, polylaw } from "./support/command-line.js";

const problem = { ...doubleIntegrator, horizon: 3 };
const { controller, wasm } = await build(problem);
const fixture = (name) => `packages/formats/test/fixtures/${name}.json`;
const sha256 = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

describe("verify --module", () => {
  test.each([
    [[], { precision: "f64", domainCheck: true, simd: false, covered: true }],
    [["--no-domain-check", "--batch", "300"], { precision: "f64", domainCheck: false, batch: 300, covered: true }],
    [["--precision", "f32", "--simd"], { precision: "f32", simd: true, covered: false }],
    [["--precision", "fixed"], { precision: "fixed", covered: false }],
  ])("knows the export with %j", async (flags, expected) => {
    const file = scratch();
    await answer("export", file("c.json", controller), "-o", file("c.wasm"), ...flags);
    const args = ["verify", file("c.json"), "--module", file("c.wasm")];
    expect(await answer(...args)).toMatchObject({ outcome: "proven", module: { matches: true, ...expected } });
    expect((await polylaw(...args)).stdout.includes("does not cover")).toBe(!expected.covered);
  });

  test.each([
    [problem, ["--precision", "fixed"]],
    [problem, ["--no-domain-check"]],
    [doubleIntegrator, ["--budget", "1300"]],
  ])("knows what build %# wrote, and the header names its file", async (own, flags) => {
    const file = scratch();
    const { proof } = await answer("build", file("p.json", own), "-o", file(), ...flags);
    const verdict = await answer("verify", file("controller.json"), "--module", file("controller.wasm"));
    expect(verdict).toMatchObject({ partial: proof.partial, module: { matches: true, covered: true } });
    expect(verdict.share).toBeCloseTo(proof.share, 3);
    const header = readFileSync(file("controller.h"), "utf8");
    expect(header).toContain(`#define CONTROLLER_FILE_SHA256 "${sha256(file("controller.json"))}"`);
  });

  test.each(["built", "form-online"])("knows the export of the stored file %s", async (name) => {
    const [file, path] = [scratch(), fixture(`controller-v1-${name}`)];
    for (const precision of ["f64", "fixed"]) {
      await answer("export", path, "-o", file("c.wasm"), "--precision", precision);
      expect((await answer("verify", path, "--module", file("c.wasm"))).module.matches).toBe(true);
    }
  });

  test("refutes a module with any one byte changed, one cut short, and one made longer", async () => {
    const small = await build(integrator);
    const others = [
      ...Array.from(small.wasm, (byte, k) => small.wasm.with(k, byte ^ (1 << (k % 8)))),
      ...[0, 8, 40, -1].map((end) => small.wasm.slice(0, end)),
      Uint8Array.of(...small.wasm, 0, 1, 0),
      wasm,
    ];
    for (const module of others)
      expect(await verify(small.controller, { module })).toMatchObject({
        outcome: "refuted",
        module: { matches: false },
      });
    expect((await verify(small.controller, { module: small.wasm.buffer })).module.matches).toBe(true);
  });

  test("exits with 1 for another module, and with 2 for none or for a system", async () => {
    const file = scratch();
    writeFileSync(file("c.wasm"), wasm);
    const run = (path, module) => polylaw("verify", fixture(path), "--module", file(module));
    expect(await run("controller-v1-form", "c.wasm")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^Refuted: the module is not this file's export/),
    });
    expect((await run("controller-v1-form", "none.wasm")).status).toBe(2);
    expect((await run("certificate-v1-quadratic", "c.wasm")).status).toBe(2);
  });
});

describe("export", () => {
  const refuted = changed(controller, ({ certificate }) => (certificate.rate = 0.01));

  test("puts the digest of the very bytes that it read in the header", async () => {
    const file = scratch();
    const text = JSON.stringify(controller) + " ".repeat(3e6);
    const { stderr } = await polylaw("export", file("c.json", text), "-o", file("motor.c"));
    const header = readFileSync(file("motor.h"), "utf8");
    expect(header).toContain(`SHA-256 of the controller file: ${sha256(file("c.json"))}`);
    expect((await toC(controller, { name: "motor", file: text })).header).toBe(header);
    expect(stderr).not.toContain("warning");
  });

  test.each(["c.wasm", "c.c", "c.js"])("refuses a refuted certificate, and writes no %s", async (name) => {
    const file = scratch();
    const { status, stderr } = await polylaw("export", file("c.json", refuted), "-o", file(name));
    expect([status, existsSync(file(name)), existsSync(file("c.h"))]).toEqual([1, false, false]);
    expect(stderr).toMatch(/refuted.*delete the file's key "certificate"/);
  });

  test.each([
    ["missing", undefined, "has no certificate"],
    ["damaged", { claim: "converges" }, "could not be confirmed"],
    [
      "undecided",
      {
        ...controller.certificate,
        function: {
          kind: "quadratic",
          P: [
            [1, 0],
            [0, 1],
          ],
        },
      },
      "could not be confirmed",
    ],
  ])("warns of a certificate that is %s", async (_, certificate, words) => {
    const file = scratch();
    const { status, stderr } = await polylaw(
      "export",
      file("c.json", { ...controller, certificate }),
      "-o",
      file("c.c"),
    );
    expect([status, stderr]).toEqual([0, expect.stringContaining(words)]);
    expect(readFileSync(file("c.h"), "utf8")).toContain("Not proven");
  });

  test("has no warning for a raw program", async () => {
    const { status, stderr } = await polylaw("export", fixture("controller-v1-mpqp"), "-o", scratch()("c.wasm"));
    expect([status, stderr]).toEqual([0, ""]);
  });

  test("in the library leaves the certificate to verify", async () => {
    expect(await toWasm(refuted)).toEqual(wasm);
  });
});

test("a report calls a law exact only if its problem gives it", async () => {
  const other = changed(controller, ({ problem: own }) => (own.cost.R = [[1000]]));
  const pages = await Promise.all([controller, other].map(async (own) => (await report(own)).html));
  expect(pages.map((page) => /The exact law|The optimum has/.test(page))).toEqual([true, false]);
});
