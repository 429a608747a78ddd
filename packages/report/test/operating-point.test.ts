// What a verdict says of a real plant.
import { solve } from "@polylaw/mpc";
import { certify, toC } from "@polylaw/reduce";
import { expect, test } from "vitest";
import { report } from "../src/index.js";
import { describeCertification } from "../src/words/index.js";

const rest = { cost: { Q: 1, R: 1 }, horizon: 1, constraints: { u: { min: 0, max: 5 } }, domain: { min: 1, max: 7 } };
const certified = async (problem) => certify(await solve({ ...rest, ...problem }));
const wordsOf = async (problem) => describeCertification(await certified(problem)).text;

test("it names the set point, and the linearisation, as the C header does", async () => {
  const model = { states: ["h"], inputs: ["q"], next: ["h + q - sqrt(h)"], outputs: ["h"] };
  const found = await certified({ model, setpoint: [4] });
  expect(describeCertification(found).text).toMatch(/set point, where x = \[4\], u = \[2\].*linearisation.*exactly/s);
  expect(JSON.stringify(await toC(found.certified, "tank"))).toContain("linearisation");
});

test("its target is absolute", async () => {
  const model = { A: [[0.5]], B: [[1]], operatingPoint: { x: [4], u: [2] } };
  const text = await wordsOf({ model, disturbance: { min: -0.01, max: 0.01 } });
  expect(text).toMatch(/the box from about \[3\.9\d+\] to \[4\.0\d+\]/);
});

test("it says that hidden states are fed back, and predicted", async () => {
  const model = { numerator: [1], denominator: [1, -0.5], time: "discrete", delay: 2, operatingPoint: { u: [2] } };
  const text = await wordsOf({ model, horizon: 3, domain: { min: -1, max: 1 } });
  expect(text).toMatch(/to the operating point.*state feedback.*2 samples ahead.*Checked exactly/s);
});

test.each([
  ["formulas, and", { next: ["0.5*h + q + 0.1*sin(h)"] }],
  ["linearisation, since", { next: ["h + q - sqrt(h)"] }],
  ["linearisation, since", { rate: ["q - sqrt(h)"], sampleTime: 1 }],
  ["linearisation, since", { rate: ["q + 1 - exp((h - 4)^2) - 0.1*h"], sampleTime: 1 }],
])("a report's runs are on the %s: %j", async (words, formulas) => {
  const model = { states: ["h"], inputs: ["q"], ...formulas };
  const controller = await solve({ ...rest, model, setpoint: [4], domain: { min: -1, max: 8 } });
  expect((await report(controller)).html).toContain(`The runs are on the ${words}`);
});

test("it says that a disturbed plant strays from its predicted states", async () => {
  const model = { A: [[0.5]], B: [[1]], delay: 1, operatingPoint: { x: [4], u: [2] } };
  const text = await wordsOf({ model, horizon: 2, disturbance: { min: -0.01, max: 0.01 } });
  expect(text).toContain("by what the disturbance adds within the delay");
});
