// The closed loop's figures in a report, against closed forms.
import { solve } from "@polylaw/mpc";
import { expect, test } from "vitest";
import { findingsOf } from "../src/index.js";
import { boxesPicture } from "../src/pictures/boxes.js";

const findings = async (problem) => findingsOf(await solve(problem));
const named = ({ pictures }, name) => pictures.find((picture) => picture.name === name);
const rowOf = (found, name) => {
  const [headings, first] = named(found, name).table;
  return Object.fromEntries(headings.map((heading, j) => [heading, first[j]]));
};

// With one step and P = 1, u = -x / 2, and so x halves at each sample.
const halving = {
  model: { A: [[1]], B: [[1]], time: "discrete", sampleTime: 0.5 },
  cost: { Q: 1, R: 1, P: 1 },
  horizon: 1,
  constraints: { u: { min: -10, max: 10 } },
  domain: { min: -8, max: 8 },
  names: { x: ["level"] },
  units: { x: ["m"] },
};

test("a regulator's figures are those of its pole", async () => {
  const found = await findings(halving);
  // 2^-6 is the first power within 2%; 10% and 90% are passed at 0.2 and 3.4 samples.
  expect(rowOf(found, "step")).toMatchObject({
    "Rise time": "1.6 s",
    "Settling time": "3 s",
    Overshoot: "0%",
    "Steady error": "0 m",
  });
  // A load of 2 is held by u = -2, at x = 4.
  expect(named(found, "load").caption).toContain("u1 = 2.");
  expect(rowOf(found, "load")).toMatchObject({ "Settling time": "never", "Steady error": "4 m" });
  // L = 0.5 / (z - 1): a gain of 4 is marginal, the phase margin is acos(1/4), and S(-1) = 4/3.
  expect(rowOf(found, "sensitivity")).toMatchObject({
    "Gain margin": "+12 dB",
    "Phase margin": "75.5° at 1.01 rad/s",
    "Sensitivity peak": "1.33",
  });
  expect(rowOf(found, "poles")).toMatchObject({ Pole: "0.5", "Time constant": "0.721 s" });
  expect(found.loopCards.map(({ headline }) => headline)).toEqual(["Settles in 3 s", "Phase margin: 75.5°"]);
  expect(named(found, "step").svg).toContain(">time (s)<");
});

test("an unstable loop is said to be so, with no margins", async () => {
  const found = await findings({ ...halving, model: { A: [[2]], B: [[1]] }, cost: { Q: 1, R: 9, P: 1 } });
  expect(found.loopCards.map(({ tone }) => tone)).toEqual(["bad", "bad"]);
  expect(found.loopCards[1]).toMatchObject({ headline: "Unstable", lines: [expect.stringContaining("modulus 1.8.")] });
  expect(named(found, "sensitivity")).toBeUndefined();
});

// y = 2 u at rest, so it is from 0 to 6, and rests on a constraint at the origin.
const heater = {
  model: { A: [[0.5]], B: [[1]] },
  tracking: true,
  offsetFree: true,
  cost: { Q: 1, R: 1 },
  horizon: { prediction: 4, control: 1 },
  constraints: { u: { min: 0, max: 3 } },
  domain: { x: { min: -50, max: 50 }, reference: { min: 0, max: 40 }, offset: { min: -9, max: 9 } },
};

test("a step that a constraint rules out is named, and a smaller one is drawn against its reference", async () => {
  const found = await findings(heater);
  expect(named(found, "step").caption).toMatch(/from 0 to 5\. A constraint kept it from reaching 20\./);
  for (const name of ["step", "load", "outputs"]) expect(named(found, name).svg).toContain('class="reference"');
  for (const name of ["step", "load"]) expect(rowOf(found, name)["Steady error"]).toBe("0");
  expect(found.loopCards[1].lines[1]).toContain("after the step, with its observer");
});

test("the box of set points is drawn to scale within the domain's references", async () => {
  const { problem } = await solve(heater);
  const frame = { centre: [0, 0, 20, 0], halfWidth: [50, 3, 20, 9] };
  const { svg, table } = boxesPicture(problem, { outcome: "proven", setpoints: { min: [10], max: [15] } }, frame);
  const [solved, proven] = [...svg.matchAll(/<path d="M(\S+) \S+ (\S+) [^"]*Z"/g)].map((own) =>
    own.slice(1).map(Number),
  );
  expect(proven.map((end) => (40 * (end - solved[0])) / (solved[1] - solved[0]))).toEqual([
    expect.closeTo(10),
    expect.closeTo(15),
  ]);
  expect(table[1]).toEqual(["reference y1", "10", "15"]);
  expect(boxesPicture(problem, { outcome: "proven" }, frame)).toBeUndefined();
});
