import { readFileSync } from "node:fs";
import { parse } from "yaml";

/** Files as users have stored them. */
export const FIXTURES = "packages/formats/test/fixtures";

export const doubleIntegrator = {
  model: {
    A: [
      [1, 0.5],
      [0, 1],
    ],
    B: [[0.125], [0.5]],
  },
  cost: { Q: 1, R: 10 },
  horizon: 10,
  constraints: { u: { min: -2, max: 2 }, terminal: "invariant" },
};

/** x+ = x + u. Its law is u = -x / 2, clipped to [-1, 2], and its cost 3 x^2 / 2 where that is not clipped. */
export const integrator = {
  model: { A: [[1]], B: [[1]] },
  cost: { Q: 1, R: 1, P: 1 },
  horizon: 1,
  constraints: { u: { min: -1, max: 2 } },
  domain: { min: -10, max: 10 },
};

export const example = (name) => parse(readFileSync(new URL(`../examples/${name}.yaml`, import.meta.url), "utf8"));
export const system = (name) => example(`systems/${name}`);
export const benchmark = (name) => example(`../bench/problems/${name}`);
