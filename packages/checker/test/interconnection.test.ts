// The loop that the checker reads for a claim of tracking, against the exported step on a simulated plant.
import { evaluate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { realPlantOf } from "@polylaw/problem/internal";
import { simulateStep } from "@polylaw/reduce";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { dot } from "../../../test-support/arithmetic.js";
import { stored } from "../../../test-support/changes.js";
import { interconnectionOf } from "../src/tracking/interconnection.js";
import { trackingLoops } from "./support/loops.js";

const STEPS = 12;
const valuesOf = (rows, point) => rows.map(({ mid }) => dot(mid, point));

async function expectSameInputs({ problem, plant }) {
  const controller = await solve(problem, { onWarning() {} });
  const real = plant && realPlantOf(controller.problem, plant);
  const read = () =>
    interconnectionOf(stored(controller), real && stored({ model: real.model, measured: real.measured }));
  const readsOutputs = problem.offsetFree && !problem.sensors;
  if (plant && problem.model.D && readsOutputs) return void expect(read).toThrow("feedthrough, on another plant");
  const { parameter, next, reset, ofLaw, sizes } = read();
  const { x: from, y } = problem.model.operatingPoint;
  const [reference, measured] = [y.map((own, i) => own + 0.75 - i), problem.measured && [0.125]];
  const { inputs, fallback } = await simulateStep(controller, {
    plant,
    reference,
    measured,
    steps: STEPS,
    onWarning() {},
  });
  const constants = [...reference, ...(measured ?? []), ...Array(sizes.loads).fill(0)];
  let state = [...from, ...reset];
  for (const wanted of inputs.slice(0, fallback[0])) {
    const deviation = valuesOf(parameter, [...state, ...constants, ...wanted.map(() => 1e3), 1]);
    const [{ u }] = evaluate(controller, [ofLaw.origin.map((own, j) => own + deviation[j])]);
    expect([...u]).toEqual(wanted.map((own) => expect.closeTo(own, 7)));
    state = valuesOf(next, [...state, ...constants, ...u, 1]);
  }
}

test("it gives the inputs of the exported step, on its model and on another plant", () =>
  fc.assert(fc.asyncProperty(trackingLoops, expectSameInputs), few(0.3)));
