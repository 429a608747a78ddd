// Each formulation's exported wasm, on random plants, against an online solution that is not condensed.

import { evaluate } from "@polylaw/controller";
import {
  diagonal,
  filled,
  InfeasibleError,
  InputError,
  identity,
  range,
  seededRandom,
  subtract,
  times,
} from "@polylaw/numerics";
import { toWasm } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { optimalCost, optimalInput } from "../../../test-support/online-formulation.js";
import { solve } from "../src/index.js";

const MARGIN = 1e-6;
const WIDTH = 2;
const within = (size, half) => ({ min: filled(size, -half), max: filled(size, half) });

/** A regulation problem, and more random numbers for the formulations to use. Coarse entries make ties common. */
const draws = fc
  .tuple(fc.constantFrom(1, 2, 2), fc.constantFrom(1, 1, 1, 2), fc.constantFrom(2, 97, 97), fc.constantFrom(2, 3))
  .chain(([n, m, steps, prediction]) => {
    const entry = grid(1, steps);
    const plant = fc.record({ A: matrix(n, n, entry), B: matrix(n, m, entry) });
    const sized = fc.record({
      plant,
      other: plant,
      C: matrix(1, n, entry),
      column: matrix(n, 1, entry),
      Q: list(n, fc.constantFrom(0.5, 1, 3)),
      R: fc.constantFrom(0.1, 1),
    });
    return sized.map(({ plant, other, C, column, Q, R }) => ({
      n,
      m,
      plant,
      other,
      column,
      base: {
        model: { ...plant, C },
        cost: { norm: 2, Q: diagonal(Q), R: diagonal(filled(m, R)), P: identity(n) },
        horizon: { prediction },
        constraints: { u: within(m, 1), x: within(n, 1.5) },
        domain: { min: -WIDTH, max: WIDTH },
      },
    }));
  });

/** The base problem, with each given group of keys merged in. */
const changed = (base, changes) => ({
  ...base,
  ...Object.fromEntries(
    Object.entries(changes).map(([key, value]) => [key, base[key] ? { ...base[key], ...value } : value]),
  ),
});
const tracked = ({ base }, changes) =>
  changed(changed(base, { tracking: true, cost: { Q: [[2]], P: [[1]] } }), changes);

function hybrid({ base, plant, other, column, n }, norm) {
  const normal = filled(n, 0.5).with(0, 1);
  const modes = [
    { ...plant, region: { A: [normal], b: [0.25] } },
    { ...other, f: column.map(([entry]) => entry / 4), region: { A: [normal.map((entry) => -entry)], b: [-0.25] } },
  ];
  return { ...changed(base, { cost: { norm } }), model: { modes, C: base.model.C } };
}

const FORMULATIONS = {
  tracking: (draw) => tracked(draw, { horizon: { control: 1 } }),
  "tracking with preview": (draw) => tracked(draw, { tracking: { preview: 2 }, horizon: { control: 2 } }),
  "offset-free tracking": (draw) =>
    tracked(draw, {
      offsetFree: { B: draw.column, C: [[0.5]] },
      horizon: { control: 1 },
      constraints: { y: within(1, 2) },
    }),
  "a rate limit": ({ base, m }) => changed(base, { constraints: { du: within(m, 0.7) }, horizon: { control: 2 } }),
  "a measured disturbance": ({ base, column }) => changed(base, { measured: { B: column, preview: 2 } }),
  "bounds that are parameters": ({ base, m }) =>
    changed(base, {
      constraints: {
        u: { min: filled(m, -1).with(0, "parameter"), max: filled(m, 1) },
        y: { max: ["parameter"], soft: 10 },
      },
    }),
  "a time-varying law": ({ base, n }) =>
    changed(base, { timeVarying: true, horizon: { control: 2 }, constraints: { terminal: within(n, 1) } }),
  "a cross term": ({ base, other }) =>
    changed(base, { cost: { S: other.B.map((row) => row.map((entry) => entry / 10)) } }),
  "move blocking": ({ base }) => changed(base, { horizon: { prediction: 5, blocks: [1, 3] } }),
  "robust tightening": ({ base, column }) =>
    changed(base, { disturbance: { E: column, min: [-0.05], max: [0.1] }, constraints: { y: within(1, 1) } }),
  "the delta form": ({ base, plant: { A, B }, n }) => ({
    ...base,
    stated: changed(base, {
      model: { A: times(subtract(A, identity(n)), 8), B: times(B, 8), time: "delta", sampleTime: 1 / 8 },
    }),
  }),
  "a 1-norm": ({ base, plant, other }) => changed(base, { cost: { norm: 1, P: [...plant.A, ...other.A] } }),
  "an infinity norm": ({ base }) =>
    changed(base, { cost: { norm: "inf" }, constraints: { y: { ...within(1, 0.5), softLinear: 4 } } }),
  "tracking in the infinity norm": (draw) => tracked(draw, { cost: { norm: "inf" }, horizon: { control: 1 } }),
  "a hybrid plant in the 1-norm": (draw) => changed(hybrid(draw, 1), { horizon: { prediction: 2 } }),
  "a hybrid plant in the 2-norm": (draw) => hybrid(draw, 2),
  "a hybrid plant in the infinity norm": (draw) => hybrid(draw, "inf"),
};

function parametersFor(problem, count) {
  const random = seededRandom(1);
  const draw = (k) => range(count).map(() => (k % 2 ? WIDTH : 1) * (2 * random() - 1));
  return range(8).map((k) => (problem.timeVarying ? draw(k).with(-1, k % problem.horizon.prediction) : draw(k)));
}

/** Checks the law at some parameters, and counts those in its domain. `stated` is the same problem in another form. */
async function compare({ stated, ...problem }) {
  const built = await solve(stated ?? problem, { onWarning() {} }).catch((error) => error);
  fc.pre(!(built instanceof InputError && /cannot be stabilised|cannot tell/.test(built.message)));
  if (built instanceof InfeasibleError) {
    for (const parameter of parametersFor(problem, 12))
      expect(optimalCost(problem, parameter, { margin: -MARGIN })).toBeNull();
    return 0;
  }
  if (built instanceof Error) throw built;
  const law = await load(await toWasm(built));
  return parametersFor(problem, law.parameters).filter((parameter) => {
    const [u, value] = [law.evaluate(parameter), optimalCost(problem, parameter)];
    expect(u === null).toBe(value === null);
    if (!u) return false;
    expectNear(evaluate(built, [parameter])[0].value, value, 1e-6);
    if (problem.cost.norm === 2 && !problem.model.modes) expectNear(u, optimalInput(problem, parameter), 1e-6);
    // Elsewhere the optimum need not be unique, so the input must start a plan that costs no more.
    else expectNear(optimalCost(problem, parameter, { u, margin: 1e-9 }), value, 1e-6);
    return true;
  }).length;
}

test.each(Object.entries(FORMULATIONS))("%s", async (_, formulate) => {
  let inside = 0;
  const property = fc.asyncProperty(draws, async (draw) => {
    inside += await compare(formulate(draw));
  });
  await fc.assert(property, { ...few(1 / 5), endOnFailure: true });
  expect(inside).toBeGreaterThan(10);
});
