import { joined, parseController } from "@polylaw/formats";
import { InfeasibleError, InputError, LimitError } from "@polylaw/numerics";
import { certify, toC } from "@polylaw/reduce";
import { verify } from "@polylaw/verify";
import { expect, test } from "vitest";
import { doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { build } from "../src/index.js";
import { buildFiles, buildFully, FILE_NAMES } from "../src/internal.js";
import { plant } from "./support.js";

const short = { ...doubleIntegrator, horizon: 3 };

/** Keeps each write, as text. */
async function writesOf(problem, options, onWritten = undefined) {
  const writes = [];
  const textOf = (pieces) =>
    new TextDecoder().decode(joined([...pieces].map((own) => (typeof own === "string" ? Buffer.from(own) : own))));
  const write = async (files) => {
    writes.push(Object.fromEntries(Object.entries(files).map(([name, pieces]) => [name, textOf(pieces)])));
  };
  const outcome = await buildFiles(problem, options, { write, onWritten }).catch((error) => error);
  return { writes, outcome };
}

test.each([{}, { precision: "f32" }, { budget: "20kB" }])(
  "with %j, a whole controller is written as not proven, and then replaced",
  async (options) => {
    const { writes } = await writesOf(short, options);
    expect(writes.map(Object.keys)).toEqual([FILE_NAMES, FILE_NAMES]);
    const verdicts = await Promise.all(writes.map((files) => verify(parseController(files["controller.json"]))));
    expect(verdicts.map(({ outcome }) => outcome)).toEqual(["unknown", "proven"]);
    for (const name of ["controller.h", "report.html"])
      expect(writes.map((files) => files[name].includes("Not proven"))).toEqual([true, false]);
    expect(writes[0]["controller.wasm"]).toBe(writes[1]["controller.wasm"]);
  },
);

test("with no proof to seek, the files are written once", async () => {
  for (const options of [{ certify: false }, { certify: false, form: "online" }])
    expect((await writesOf(short, options)).writes.map(Object.keys)).toEqual([FILE_NAMES]);
});

test("an abort during the proof leaves the first files", async () => {
  const stop = new AbortController();
  const { writes, outcome } = await writesOf(short, { signal: stop.signal }, () => stop.abort());
  expect([writes.length, outcome.name]).toEqual([1, "AbortError"]);
});

test("time that runs out during the proof leaves the controller, which is not proven", async () => {
  const seen = [];
  const onController = (unproven) => {
    seen.push(unproven);
    const later = performance.now() + 101_000;
    performance.now = () => later;
  };
  const built = await build(short, { maxSeconds: 100, onController }).finally(() => delete performance.now);
  expect(built.certification).toMatchObject({ outcome: "unknown", reason: expect.stringContaining("time limit") });
  expect([built.controller, built.wasm]).toEqual([seen[0].controller, seen[0].wasm]);
});

test("the online form computes no regions, and the explicit form is never online", async () => {
  const stages = new Set();
  const online = await build(doubleIntegrator, { form: "online", onProgress: ({ stage }) => stages.add(stage) });
  expect([online.controller.law.kind, online.controller.optimum, stages.has("regions")]).toEqual([
    "online",
    undefined,
    false,
  ]);
  await expect(build(plant("quadrotor"), { form: "explicit" })).rejects.toThrow("--form online");
});

test("a budget keeps to the form that is asked for", async () => {
  const options = { budget: "20kB", certify: false };
  const kinds = async (form) =>
    (await buildFully(short, { ...options, form })).report.tried.map(({ method }) => method);
  expect([await kinds("online"), await kinds("explicit")]).toEqual([
    ["online"],
    ["regions", "clip", "lifting", "merge"],
  ]);
});

test("a limit on the regions that the user set stops the build, and a host's own leads to the online form", async () => {
  await expect(build(doubleIntegrator, { maxRegions: 100 })).rejects.toThrow(LimitError);
  expect((await buildFully(doubleIntegrator, { defaultMaxRegions: 100 })).form).toBe("online");
});

test.each([
  [example("hybrid"), { form: "online" }, InfeasibleError, "does not apply"],
  [integrator, { form: "online", precision: "fixed" }, InfeasibleError, "floating point"],
  [integrator, { form: "implicit" }, InputError, "must be explicit or online"],
  [
    { ...integrator, constraints: { ...integrator.constraints, x: { min: 50, max: 60 } } },
    { form: "online" },
    InfeasibleError,
    "infeasible",
  ],
])("refusal %#", async (problem, options, kind, words) => {
  const error = await build(problem, options).catch((own) => own);
  expect([error instanceof kind, error.message]).toEqual([true, expect.stringContaining(words)]);
});

test("regions that are exported online keep their proof, which claims nothing of the rounding", async () => {
  const { controller } = await build(short, { certify: false });
  const found = await certify({ ...controller, exportAs: "online" }, { precision: "f32" });
  expect(found).toMatchObject({ outcome: "proven", partial: false, rounded: { precision: "f32" } });
  expect([found.rounded.claim, found.certified.certificate.rounding]).toEqual([undefined, undefined]);
  expect((await verify(found.certified)).outcome).toBe("proven");
  expect((await toC(found.certified)).facts).toMatchObject({ precision: "f32", error: { proven: false } });
});

test("in fixed point, those regions take an explicit form, and a proof of the rounded loop", async () => {
  const { controller } = await build(short, { certify: false });
  const { certified, rounded } = await certify({ ...controller, exportAs: "online" }, { precision: "fixed" });
  expect([certified.law.kind, rounded.claim]).toEqual(["clipped", "ends-within"]);
});

test("a law of one region is proven on all that its loop keeps", async () => {
  // x+ = A x turns the square by 45 degrees and shrinks it by 0.9, so the next square cuts off its four corners.
  const turn = 0.9 * Math.SQRT1_2;
  const model = {
    A: [
      [turn, -turn],
      [turn, turn],
    ],
    B: [[1], [0]],
  };
  const { certification } = await build({ model, cost: { Q: 1, R: 1e9 }, horizon: 1, domain: { min: -1, max: 1 } });
  expect(certification.claim).toBe("converges");
  expect(certification.share).toBeCloseTo(1 - (2 - 1 / turn) ** 2 / 2, 1);
  expect(certification.share).toBeGreaterThan(0.89);
});
