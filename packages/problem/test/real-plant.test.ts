import { expect, test } from "vitest";
import { discreteModes, realPlantOf, resolveProblem } from "../src/internal.js";

const rest = { cost: { Q: 1, R: 1 }, horizon: 3 };
const lag = resolveProblem({
  model: { A: [[-1]], B: [[2]], C: [[3]], time: "continuous", sampleTime: 0.5 },
  measured: { B: [[1]] },
  ...rest,
});
const tank = resolveProblem({
  constants: { drain: 0.5 },
  model: { states: ["h"], inputs: ["q"], rate: ["q - drain*sqrt(h)"], sampleTime: 1, operatingPoint: { x: [1] } },
  setpoint: [4],
  ...rest,
});

test("what the file leaves out of the sample time, C and measured is the controller's", () => {
  const plant = realPlantOf(lag, { model: { A: [[-2]], B: [[2]], time: "continuous" } });
  const [{ A, measured }] = discreteModes(plant);
  expect(plant.model.C).toEqual([[3]]);
  expect(A[0][0]).toBeCloseTo(Math.exp(-1), 14);
  expect(measured[0][0]).toBeCloseTo((1 - Math.exp(-1)) / 2, 14);
});

test("a discrete plant takes the measured disturbance as the controller samples it", () => {
  const plant = realPlantOf(lag, { model: { A: [[0.5]], B: [[1]] } });
  expect(plant.measured.B[0][0]).toBeCloseTo(1 - Math.exp(-0.5), 14);
});

test("constants alone change the controller's formulas", () => {
  expect(realPlantOf(tank, { constants: { drain: 1 } }).model.A[0][0]).toBeCloseTo(-0.25, 14);
  expect(() => realPlantOf(tank, { constants: { dran: 1 } })).toThrow("constants.dran: is not one of drain");
  expect(() => realPlantOf(lag, { constants: { drain: 1 } })).toThrow("model: is missing");
});

test("other sizes and another sample time are refused, with both", () => {
  const A = [
    [1, 0],
    [0, 1],
  ];
  expect(() => realPlantOf(lag, { model: { A, B: [[1], [1]] } })).toThrow(
    /has 2 states, 1 input.*has 1 state, 1 input/,
  );
  expect(() => realPlantOf(lag, { model: { A: [[1]], B: [[1]], sampleTime: 2 } })).toThrow(/is 2, but .* is 0.5/);
  for (const model of [null, 3, []]) expect(() => realPlantOf(lag, { model })).toThrow(/^model/);
});
