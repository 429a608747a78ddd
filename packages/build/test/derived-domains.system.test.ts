// Real kinds of plant with no domain. Each run is held against that of the online form on a far wider, stated one.
import { simulate } from "@polylaw/controller";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { build } from "../src/index.js";

const STEPS = 50;
const DENOMINATORS = {
  lag: (time) => [time, 1],
  lags: (time) => [time, time + 1, 1],
  resonant: (time) => [time, 0.2, 1],
  integrating: (time) => [time, 1, 0],
  mass: (time) => [time, 0, 0],
  unstable: (time) => [3 * time, -1],
};

const plants = fc.record({
  kind: fc.constantFrom(...Object.keys(DENOMINATORS)),
  time: fc.constantFrom(1, 4, 20),
  gain: fc.constantFrom(1e-3, 1, -2, 500),
  unit: fc.constantFrom(0.01, 1, 100),
  delay: fc.constantFrom(0, 0, 0.3, 1.5),
  limit: fc.constantFrom("u", "u", "du", "both", "one side"),
  isShifted: fc.boolean(),
  observer: fc.constantFrom({}, { offsetFree: true }, { sensors: {}, offsetFree: true }),
  boundsReference: fc.boolean(),
  levels: list(2, grid(1, 10)),
});

function problemOf({ kind, time, gain, unit, delay, limit, isShifted, observer, boundsReference }) {
  const size = Math.abs(gain) * unit;
  const [u, y] = isShifted ? [3 * unit, 20 * size] : [0, 0];
  const limits = { u: { min: u - unit, max: u + 2 * unit }, du: { min: -unit / 2, max: unit / 2 } };
  const constraints = { u: { u: limits.u }, du: { du: limits.du }, both: limits, "one side": { u: { min: u - unit } } };
  const model = {
    numerator: [gain],
    denominator: DENOMINATORS[kind](time),
    time: "continuous",
    sampleTime: 0.5,
    delay,
  };
  const problem = {
    model: { ...model, operatingPoint: { u: [u], y: [y] } },
    tracking: true,
    ...observer,
    cost: { Q: size ** -2, R: 0.1 * unit ** -2 },
    horizon: { prediction: 15, control: 2 },
    constraints: constraints[limit],
    ...(boundsReference && { domain: { reference: { min: y - size, max: y + size } } }),
  };
  return { problem, rest: y, size };
}

test("steps of the reference stay in the derived domain, where the law is the optimum", () =>
  fc.assert(
    fc.asyncProperty(plants, async (plant) => {
      const { problem, rest, size } = problemOf(plant);
      const options = { certify: false, onWarning: () => {} };
      const { controller, domain } = await build(problem, options);
      const far = (own, other) => own.map((bound, j) => bound + 30 * (bound - other[j]));
      const wide = { min: far(domain.min, domain.max), max: far(domain.max, domain.min) };
      const online = await build({ ...problem, domain: wide }, { ...options, form: "online" });
      const reference = Array.from({ length: STEPS }, (_, k) => [rest + size * plant.levels[Number(2 * k >= STEPS)]]);
      const [own, wanted] = [controller, online.controller].map((law) => simulate(law, { reference, steps: STEPS }));
      fc.pre(!wanted.leftDomain && wanted.outputs.every(([y]) => Math.abs(y - rest) < 3 * size));
      expect(own.leftDomain).toBe(false);
      const errors = own.inputs.map(([u], k) => Math.abs(u - wanted.inputs[k][0]));
      expect(Math.max(...errors)).toBeLessThan(1e-6 * plant.unit);
    }),
    few(0.25),
  ));
