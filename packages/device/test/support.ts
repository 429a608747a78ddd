import { build } from "@polylaw/build";
import { solve } from "@polylaw/mpc";
import { toWasm } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";

export const QUIET = { onWarning: () => {} };

export const explicit = (problem) => solve(problem, QUIET);
export const online = async (problem) =>
  (await build(problem, { form: "online", certify: false, ...QUIET })).controller;
export const moduleOf = async (controller, precision = "f64", options = {}) =>
  load(await toWasm(controller, { step: true, precision, ...options }));

/** Each form in each precision that it allows. */
export const FORMS = [
  ...["f64", "f32", "fixed"].map((precision) => ({ form: "explicit", make: explicit, precision })),
  ...["f64", "f32"].map((precision) => ({ form: "online", make: online, precision })),
];

/** x+ = 0.9 x + 0.5 (u + load), of which 2 x is read. */
export const lag = {
  model: { A: [[0.9]], B: [[0.5]], C: [[2]] },
  tracking: true,
  offsetFree: true,
  cost: { Q: 1, R: 1 },
  horizon: { prediction: 5, control: 2 },
  constraints: { u: { min: -2, max: 3 } },
  domain: { x: { min: -20, max: 20 }, reference: { min: -15, max: 15 }, offset: { min: -2, max: 2 } },
};

/** The reading after each of some steps. `each` may stand between the controller and the plant. */
export function runLag(
  module,
  steps,
  { x = 0, reference = 10, each = (_, signals) => module.step(signals).u[0] } = {},
) {
  return Array.from({ length: steps }, (_, step) => {
    x = 0.9 * x + 0.5 * (each(step, [2 * x, reference]) + 0.3);
    return 2 * x;
  });
}
