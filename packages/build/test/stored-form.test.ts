import { readFileSync } from "node:fs";
import { shippedOf } from "@polylaw/controller/internal";
import { parseController } from "@polylaw/formats";
import { toWasm, verify } from "@polylaw/reduce";
import { verify as verifyAsStored } from "@polylaw/verify";
import { expect, test } from "vitest";
import { rawCall } from "../../../test-support/raw-call.js";
import { build } from "../src/index.js";

const textOf = (name) => readFileSync(`packages/formats/test/fixtures/controller-v1-${name}.json`, "utf8");
const stored = (name) => parseController(textOf(name));

test("a build stores the law of its module, and exports to the same bytes", async () => {
  const { controller, wasm } = await build(stored("form").problem);
  expect([controller.law.kind, shippedOf(controller).law]).toEqual(["regions", controller.form]);
  expect(await toWasm(controller)).toEqual(wasm);
});

test.each(["built", "form", "form-online"])("the file %s verifies", async (name) => {
  expect(await verify(stored(name))).toMatchObject({ outcome: "proven", partial: false });
});

test("export takes the stored form as it is", async () => {
  const file = stored("form-online");
  const patient = { ...file, form: { ...file.form, iterations: 77 } };
  expect(await toWasm(patient)).toEqual(await toWasm(shippedOf(patient)));
  expect(await toWasm(patient)).not.toEqual(await toWasm(file));
});

test.each([
  ["form", (form) => form.blocks[0].pieces[0].g.fill(0.25)],
  ["form-online", (form) => form.E[0].fill(0.25)],
])("in %s, a form that is not the regions' law is refuted, and is not exported", async (name, damage) => {
  const file = stored(name);
  damage(file.form);
  expect((await verifyAsStored(file)).outcome).toBe("refuted");
  const warnings = [];
  const wasm = await toWasm(file, { onWarning: (message) => warnings.push(message) });
  expect(rawCall(wasm, [1]).u[0]).toBeCloseTo(-0.5, 9);
  expect(warnings).toEqual([expect.stringContaining("the stored form is set aside")]);
});

test("a damaged form is named, and one that exportAs does not name is dropped", () => {
  const file = JSON.parse(textOf("form"));
  const open = (change) => parseController(JSON.stringify({ ...file, ...change }));
  expect(() => open({ form: { ...file.form, blocks: 1 } })).toThrow("form.blocks");
  expect([open({ exportAs: "online" }).form, open({ exportAs: undefined }).form]).toEqual([undefined, undefined]);
});
