// What the solver says where the keys of a real plant meet.
import { expect, test } from "vitest";
import { solve } from "../src/index.js";

const rest = { horizon: 2, constraints: { u: { min: -1, max: 1 } }, domain: { x: { min: -5, max: 5 } } };

test("inputs that cancel under a weight on moves alone are refused by that weight, and its advice works", async () => {
  const problem = (cost) => ({
    ...rest,
    horizon: 1,
    model: { A: [[0.9]], B: [[1, -1]] },
    cost: { Q: 1, du: 1, ...cost },
  });
  await expect(solve(problem({}))).rejects.toThrow(/^cost\.du: .*give cost\.u some weight, or give cost\.P/);
  for (const cost of [{ u: 0.01 }, { P: 1 }]) await solve(problem(cost));
});

test.each([
  [2, [expect.stringContaining("the constraints on x hold at no step")]],
  [3, []],
])("constraints that end at step %i, under a delay of 2", async (steps, expected) => {
  const warnings = [];
  const problem = {
    ...rest,
    model: { A: [[0.9]], B: [[1]], delay: 2 },
    cost: { Q: 1, R: 1 },
    horizon: { prediction: 4, constraints: steps },
    constraints: { ...rest.constraints, x: { max: 1 } },
  };
  await solve(problem, { onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual(expected);
});

test.each([
  [4, []],
  [6, [expect.stringContaining("outside the domain")]],
])("a set point of %i, in a domain that ends at 5", async (value, expected) => {
  const warnings = [];
  const problem = { ...rest, model: { A: [[0.9]], B: [[1]] }, cost: { Q: 1, R: 1 }, setpoint: [value] };
  await solve(problem, { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual(expected);
});
