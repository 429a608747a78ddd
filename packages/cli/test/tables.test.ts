// Signals, points and flags, as the commands read them.
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

const TANKS = `names: { x: [a, b], y: [level, temp] }
units: { y: [m, K] }
model: { A: "diag([0.5 0.6])", B: eye(2) }
tracking: true
cost: { Q: 1, R: 0.1 }
horizon: { prediction: 3, control: 1 }
constraints: { u: { min: -5, max: 5 } }
domain: { min: -10, max: 10 }`;

/** One held move from rest toward r: y_k = u (1 + a + ...), at the steps 1 and 2. */
const firstMove = (a, r) => (r * (2 + a)) / (1 + (1 + a) ** 2 + 0.1);

test("a header orders a signal's columns, and its units are checked", async () => {
  const file = scratch();
  await answer("solve", file("tanks.yaml", TANKS), "-o", file("c.json"));
  const run = (reference) => ["simulate", file("c.json"), "--from", "0,0", "--steps", "2^0", "--reference", reference];
  const tables = ["temp,level\n2,1", "time,reference temp (K),reference level (m)\n0,2,1", "r2;r1\n2;1", "1,4/2"];
  for (const reference of [...tables.map((text, k) => file(`${k}.csv`, text)), "pi/pi,sqrt(4)"]) {
    const { inputs, warnings } = await answer(...run(reference));
    expectNear(inputs, [firstMove(0.5, 1), firstMove(0.6, 2)]);
    expect(warnings).toBeUndefined();
  }
  for (const [text, message] of [
    ["time,level\n0,1\n1,1", "no column for temp"],
    ["level (mm),temp\n1,2", "level is in mm here"],
  ])
    expect(await polylaw(...run(file("bad.csv", text)))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  const { warnings } = await answer(...run(file("pandas.csv", "0,1\n1.5,2")));
  expect(warnings).toEqual([expect.stringMatching(/pandas.csv: line 1: .*header/)]);
});

test("a warning of decimal commas comes with the error that they cause", async () => {
  const file = scratch();
  const { status, stderr } = await polylaw(
    "solve",
    file("p.yaml", "model: { A: [0,9], B: 1 }\ncost: { Q: 1, R: 1 }\nhorizon: 1"),
    "-o",
    file("c.json"),
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining("write 0.9")]);
});

test("set asks only for the keys that it uses", async () => {
  const file = scratch();
  const plant = "model: { A: 2, B: 1 }\nconstraints: { u: { min: -1, max: 1 }, x: { min: -0.5, max: 0.5 } }";
  const status = async (kind, text) =>
    (await polylaw("set", kind, file("p.yaml", text), "-o", file("set.json"))).status;
  expect([await status("control-invariant", plant), await status("invariant", plant)]).toEqual([0, 2]);
  expect(await status("invariant", `${plant}\ncost: { Q: 1, R: 1 }`)).toBe(0);
});
