import { readdirSync, readFileSync } from "node:fs";
import { evaluate, simulate } from "@polylaw/controller";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { expectRefusal } from "../../../test-support/refusal.js";
import { controllerBytes, joined, PIECE_BYTES, parseController } from "../src/index.js";
import { parsePieces } from "../src/json/parse.js";

// These files stand for those that users have stored. Never write them again: add a file for each new version.
const stored = (name) => readFileSync(new URL(`fixtures/${name}.json`, import.meta.url));

test.each(
  readdirSync(new URL("fixtures", import.meta.url))
    .filter((file) => file.startsWith("controller"))
    .map((file) => file.replace(".json", "")),
)("%s opens whole, by either reader", (name) => {
  const bytes = stored(name);
  const plain = JSON.parse(bytes.toString());
  expect(parseController(bytes)).toMatchObject(plain);
  expect(parsePieces([bytes])).toEqual(plain);
  expect(parseController(`\uFEFF${Buffer.from(joined(controllerBytes(parseController(bytes))))}`)).toMatchObject(plain);
});

test("version 1 files keep their answers", () => {
  // The sampled plant is x+ = x + u, under u = -x / 2 near the origin.
  expectNear(simulate(parseController(stored("controller-v1-mpc")), { from: [1], steps: 2 }).states, [1, 0.5, 0.25]);
  // The point of a triangle that is nearest to (1, 1).
  const [{ u, value }] = evaluate(parseController(stored("controller-v1-mpqp")), [[1, 1]]);
  expectNear([u, value], [[0.5, 0.5], -0.75]);
});

test("version 1 files with an observer, an invariant part or candidates keep their answers", () => {
  const offsetFree = parseController(stored("controller-v1-offset-free"));
  expectNear(simulate(offsetFree, { from: [0], reference: [1], disturbance: [0.25], steps: 200 }).outputs.at(-1), [1]);
  // Under x+ = x / 2 + w, |w| <= 1 / 4, nothing leaves [-1, 1].
  expectNear(
    parseController(stored("controller-v1-robust")).invariantPart.map(({ b }) => b),
    [[1, 1]],
  );
  // The nearer of 0 and 1.
  expect(evaluate(parseController(stored("controller-v1-candidates")), [[0.4], [0.6]]).map(({ u }) => u)).toEqual([
    [0],
    [1],
  ]);
});

test("version 1 files of real plants keep their answers", () => {
  const [tank, observed, heater] = ["set-point", "sensors", "levels"].map((name) =>
    parseController(stored(`controller-v1-${name}`)),
  );
  const run = simulate(tank, { from: [0.5], steps: 200 });
  expectNear([run.outputs.at(-1), run.inputs.at(-1)], [1.2, 0.4 * Math.sqrt(1.2)], 1e-8);
  expectNear(simulate(observed, { from: [21], steps: 200 }).outputs.at(-1), [20, 5], 1e-8);
  expect(
    evaluate(heater, [
      [15, 0, 20],
      [25, 1, 12],
    ]).map(({ u }) => u),
  ).toEqual([[1], [0]]);
});

test.each([
  ["boxes", [0.1261361216575676, -2]],
  ["fit", [0.12407844496453879, -2]],
])("a version 1 approximation, as %s, keeps its answers", (name, inputs) => {
  const controller = parseController(stored(`controller-v1-${name}`));
  const results = evaluate(controller, [
    [1, -0.5],
    [30, 2],
    [900, 0],
  ]);
  expectNear(
    results.map((result) => result?.u ?? null),
    [...inputs, null],
  );
});

test.each([
  ["interpolation", [-0.13134742560158225, 0.014537952284684241]],
  ["memory", [-0.6586766807884312, 0.6705671609217827]],
  ["switching", [0.5, null]],
])("a version 1 simplification, as %s, keeps its answers", (name, inputs) => {
  const results = evaluate(parseController(stored(`controller-v1-${name}`)), [
    [2, -0.5],
    [-6, 2],
    [900, 0],
  ]);
  expectNear(
    results.map((result) => result?.u[0] ?? null),
    [...inputs, null],
  );
});

test.each(["merge", "clip", "lifting", "online"])(
  "a version 1 file by %s keeps the answers of its regions",
  (method) => {
    const points = [
      [0.1, -0.2],
      [2, 1],
      [-0.5, 3],
      [-9, -9],
    ];
    const [small, exact] = [method, "certified"].map((name) =>
      evaluate(parseController(stored(`controller-v1-${name}`)), points),
    );
    expectNear(
      small.map((answer) => answer?.u ?? null),
      exact.map((answer) => answer?.u ?? null),
    );
  },
);

test.each([
  [(file) => Object.assign(file, { version: 99 }), "upgrade Polylaw"],
  [(file) => Object.assign(file, { format: "other" }), "format: must be"],
  [(file) => Object.assign(file.law, { kind: "other" }), "law.kind: must be"],
  [(file) => file.law.regions.splice(0), "law.regions: must be a list of one or more"],
  [(file) => file.law.regions[1].F.pop(), "law.regions, region 2, F: has 1 row, but needs 2"],
  [(file) => file.law.regions[1].b.fill(null), "law.regions, region 2, b, entry 1: must be a finite number"],
  [(file) => Object.assign(file.law.regions[2], { A: [], b: [] }), "law.regions, region 3: is unbounded"],
  [(file) => file.problem.mpqp.H.pop(), "problem.mpqp.H"],
])("damage %# is named", (damage, message) => {
  const file = JSON.parse(stored("controller-v1-mpqp").toString());
  damage(file);
  const open = () => evaluate(parseController(JSON.stringify(file)), []);
  expectRefusal(open, message);
});

test("a file that was cut short is refused", () => {
  expect(() => parseController(stored("controller-v1-mpc").subarray(0, -20))).toThrow("not a whole controller file");
});

test("a file that is longer than one piece is read as a stream, and refused if it was cut short", () => {
  const small = parseController(stored("controller-v1-mpqp"));
  const regions = Array.from({ length: 1500 }, () => small.law.regions).flat();
  const bytes = joined(controllerBytes({ ...small, law: { kind: "regions", regions } }));
  const stream = (end) => ({ first: bytes.subarray(0, PIECE_BYTES), rest: [bytes.subarray(PIECE_BYTES, end)] });
  expect(bytes.length).toBeGreaterThan(PIECE_BYTES);
  expect(JSON.stringify(parseController(stream(Infinity)).law.regions)).toBe(JSON.stringify(regions));
  expect(() => parseController(stream(-20))).toThrow("not a whole controller file");
});
