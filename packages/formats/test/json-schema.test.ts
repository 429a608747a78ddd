import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { jsonSchemaText, STARTER } from "../src/index.js";

const isValid = new Ajv({ strictTypes: false }).compile(JSON.parse(jsonSchemaText()));
const examples = readdirSync("examples", { recursive: true }).filter((name) => name.endsWith(".yaml"));
const starter = parse(STARTER);

test("an editor accepts the starter and every example", () => {
  expect(isValid(starter)).toBe(true);
  expect(isValid({ ...starter, model: { file: "plant.mat" }, cost: { file: "plant.mat", Q: "Q", R: 1 } })).toBe(true);
  expect(examples.filter((name) => !isValid(parse(readFileSync(`examples/${name}`, "utf8"))))).toEqual([]);
});

test.each([
  { horizon: undefined },
  { horizn: 3 },
  { cost: { R: 1 } },
  { model: { time: "analogue" } },
  { tracking: 3 },
])("an editor marks %j", (changes) => expect(isValid({ ...starter, ...changes })).toBe(false));
