import { solve } from "@polylaw/mpc";
import { expect, test } from "vitest";
import { simulate } from "../src/index.js";

const rest = { cost: { Q: 1, R: 0.1 }, horizon: 2 };
const pinned = (value) => ({ min: value, max: value });

test("a signal that the domain pins is that constant by default", async () => {
  const controller = await solve({
    ...rest,
    model: { A: [[0.5]], B: [[1]] },
    tracking: true,
    measured: { B: [[1]] },
    constraints: { u: { min: 0, max: "parameter" } },
    domain: {
      x: { min: -9, max: 9 },
      u: { min: 0, max: 3 },
      reference: pinned(5),
      measured: pinned(1),
      bounds: pinned(3),
    },
  });
  const { outputs, inputs } = simulate(controller);
  expect([outputs.at(-1), inputs.at(-1)]).toEqual([[expect.closeTo(5, 6)], [expect.closeTo(1.5, 6)]]);
});

test("a run names the formulas where they have no value", async () => {
  const model = { states: ["h"], inputs: ["q"], next: ["h + q - sqrt(h)"] };
  const controller = await solve({ ...rest, model, setpoint: [4], domain: { min: -9, max: 9 } });
  expect(() => simulate(controller, { from: [-1] })).toThrow("at step 0, model.next has no finite value");
});
