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

test("an editor accepts the keys of a real plant, and has words for each", () => {
  const model = { numerator: [[["k"], 0]], denominator: [1, 1], delay: "20 ms", operatingPoint: { y: 21 }, D: 0 };
  const more = { constants: { k: "2*m", m: 1 }, setpoint: [5, null], tracking: { outputs: ["angle", 2] } };
  expect(isValid({ ...starter, ...more, model, cost: { Q: "k", du: 1 }, sensors: { C: "[1 0]" } })).toBe(true);
  const { properties } = JSON.parse(jsonSchemaText()).definitions.model;
  const groups = [properties, ...["model", "cost", "sensors"].map((key) => properties[key].properties)];
  const bare = groups.flatMap((group) => Object.keys(group).filter((key) => !group[key].description));
  expect(bare).toEqual(["$schema"]);
});

test.each([
  { constants: { k: [1] } },
  { horizon: undefined },
  { horizn: 3 },
  { cost: { R: 1 } },
  { model: { time: "analogue" } },
  { tracking: 3 },
])("an editor marks %j", (changes) => expect(isValid({ ...starter, ...changes })).toBe(false));
