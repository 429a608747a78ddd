// Each key of a real plant, and each pair of them, against online MPC that is set up separately.
import { simulate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { prepareExport, simulateStep, toWasm } from "@polylaw/reduce";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { apply } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { toStored } from "../../../test-support/rounded.js";
import {
  advanced,
  arriving,
  firstInputOf,
  kalmanGainOf,
  less,
  linearOf,
  sum,
} from "../../../test-support/stated-mpc.js";

const KEYS = [
  "an operating point",
  "a set point",
  "constants",
  "formulas",
  "feedthrough",
  "a delay",
  "a fractional delay",
  "unequal delays",
  "both weights",
  "the other weight alone",
  "tracked outputs",
  "sensors",
  "an offset",
  "a rate constraint",
  "a preview",
];
const STEPS = 8;
const CURVATURE = 0.2;
const around = (centre, half) => ({ min: centre.map((own) => own - half), max: centre.map((own) => own + half) });

/** The plant and the problem in plain numbers, about the steady state `rest`. */
function plainOf(has, [a, b, c, d, e], isTracking) {
  const inputs = has("unequal delays") ? 2 : 1;
  const some = (rows) => rows.map((row) => row.slice(0, inputs));
  const isOffset = has("an operating point") || has("a set point");
  const rest = isOffset
    ? { x: [40 + a, -3], u: [5, b].slice(0, inputs), y: [20, 7 + c] }
    : { x: [0, 0], u: [0, 0].slice(0, inputs), y: [0, 0] };
  const common = (has("a delay") ? 1.5 : 0) + (has("a fractional delay") ? 0.2 : 0);
  const model = {
    A: [
      [-0.6 + a / 4, 1],
      [b / 8, -0.8],
    ],
    B: some([
      [c / 4, 0.5],
      [1, 0.2],
    ]),
    C: [
      [1, d / 8],
      [0.2, 1],
    ],
    D: some(
      has("feedthrough")
        ? [
            [0.3, 0],
            [0.4, e / 4],
          ]
        : [
            [0, 0],
            [0, 0],
          ],
    ),
    delay: [common, common + 1].slice(0, inputs),
    sampleTime: 0.5,
    operatingPoint: rest,
  };
  const [own, other] = isTracking ? ["du", "u"] : ["u", "du"];
  const cost = {
    Q: 1,
    P: 2,
    [own]: has("the other weight alone") ? 0 : 0.3,
    [other]: has("both weights") || has("the other weight alone") ? 0.2 : 0,
  };
  const constraints = {
    u: around(rest.u, 1),
    y: { min: [rest.y[0] - 50, rest.y[1] - 50], max: [rest.y[0] + 50, rest.y[1] + 0.7] },
    ...(has("a rate constraint") && {
      du: around(
        rest.u.map(() => 0),
        1.1,
      ),
    }),
  };
  const horizon = { prediction: 4 + Math.floor(2 * Math.max(...model.delay)), blocks: inputs > 1 ? [2] : [1, 2] };
  return { model, cost, constraints, horizon, tracked: isTracking && (has("tracked outputs") ? [0] : [0, 1]), rest };
}

/** Away from the steady state, a plant by formulas differs from its linearisation. */
function truthOf(has, { model, rest }) {
  const linear = linearOf(model);
  const bend = (x) => (has("formulas") ? CURVATURE * (x[0] - rest.x[0]) * (x[1] - rest.x[1]) : 0);
  return { ...linear, rate: (x, u) => sum(linear.rate(x, u), [0, bend(x)]) };
}

/** The same problem in the user's keys. Under a set point, the model is stated about another steady state. */
function statedOf(has, { model, cost, constraints, horizon, tracked, rest }) {
  const { A, B, C, D, delay, sampleTime } = model;
  const determinant = A[0][0] * A[1][1] - A[0][1] * A[1][0];
  const x = [
    (A[0][1] * B[1][0] - A[1][1] * B[0][0]) / determinant,
    (A[1][0] * B[0][0] - A[0][0] * B[1][0]) / determinant,
  ];
  const u = rest.u.map((_, i) => Number(i === 0));
  const elsewhere = { x: sum(rest.x, x), u: sum(rest.u, u), y: sum(rest.y, apply(C, x), apply(D, u)) };
  const names = ["p", "q", "v", "w"].slice(0, 2 + u.length);
  const deviations = [...rest.x, ...rest.u].map((value, j) => `(${names[j]} - (${value}))`);
  const formula = (row) => row.map((entry, j) => `(${entry})*${deviations[j]}`).join(" + ");
  const plant = has("formulas")
    ? {
        states: names.slice(0, 2),
        inputs: names.slice(2),
        rate: A.map(
          (row, i) =>
            `${formula([...row, ...B[i]])} + ${i}*${has("constants") ? "bend" : CURVATURE}*${deviations[0]}*${deviations[1]}`,
        ),
        outputs: C.map((row, i) => `${rest.y[i]} + ${formula([...row, ...D[i]])}`),
        operatingPoint: has("a set point") ? { x: elsewhere.x } : { x: rest.x },
      }
    : { A, B, C, D, time: "continuous", operatingPoint: has("a set point") ? elsewhere : rest };
  return {
    ...(has("constants") && { constants: { period: "2*half", half: sampleTime / 2, bend: CURVATURE } }),
    model: { ...plant, delay, sampleTime: has("constants") ? "period" : sampleTime },
    ...(has("a set point") && { setpoint: [rest.y[0], u.length > 1 ? rest.y[1] : null] }),
    ...(tracked && { tracking: { outputs: tracked.map((i) => i + 1), preview: has("a preview") ? 3 : 1 } }),
    ...((has("sensors") || has("an offset")) && { sensors: { C: [[1, 0]] } }),
    ...(has("an offset") && { offsetFree: { B: [[0], [1]] } }),
    cost: { ...cost, Q: has("constants") ? "period/(2*half)" : 1 },
    horizon,
    constraints,
    domain: {
      x: around(rest.x, 4),
      ...(tracked && {
        reference: around(
          tracked.map((i) => rest.y[i]),
          2,
        ),
      }),
      ...(has("an offset") && { offset: around([0], 1) }),
    },
  };
}

/** The closed loop, with the law's parameter at each step as the manual describes it. It ends where there is no plan. */
function runOf(has, plain, from, referenceAt, pushes) {
  const { model, rest, tracked, cost, constraints } = plain;
  const [truth, linear] = [truthOf(has, plain), linearOf(model)];
  const [inputs, outputs, parameters] = [[], [], []];
  const inputAt = (step) => inputs[step] ?? rest.u;
  const modelled = ([p, q, offset], at, step) => [
    ...advanced(model, (x, u) => sum(linear.rate(x, u), [0, offset]), [p, q], at, step),
    offset,
  ];
  const size = has("an offset") ? 3 : 2;
  const columns = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ].map((axis) =>
    less(
      modelled(sum([...rest.x, 0], axis), () => rest.u, 0),
      [...rest.x, 0],
    ),
  );
  const transition = columns.slice(0, size).map((_, i) => columns.slice(0, size).map((column) => column[i]));
  const gain = [...kalmanGainOf(transition, [1, 0, 0].slice(0, size)), 0];
  const lead = Math.floor(2 * model.delay[0]);
  const lags = model.delay.map((own) => Math.ceil(2 * own - 1e-9) - lead);
  const preview = has("a preview") ? 3 : 1;
  let [x, estimate] = [from, [...from, 0]];
  for (let step = 0; step < STEPS; step++) {
    const innovation = x[0] - estimate[0];
    estimate = has("sensors") || has("an offset") ? estimate.map((own, j) => own + gain[j] * innovation) : [...x, 0];
    const reference = (k) => referenceAt(step + Math.min(k, preview - 1));
    const load = { rate: [0, estimate[2]], y: [0, 0] };
    const u = firstInputOf(plain, { x: estimate.slice(0, 2), past: (k) => inputAt(step + k), reference, load, rest });
    if (!u) break;
    let ahead = estimate;
    for (let k = 0; k < lead; k++) ahead = modelled(ahead, inputAt, step + k);
    parameters.push([
      ...ahead.slice(0, 2),
      ...(tracked || cost.du || constraints.du || lags.some(Boolean) ? inputAt(step - 1) : []),
      ...[2, 3].flatMap((age) => inputAt(step - age).filter((_, i) => age <= lags[i])),
      ...(tracked ? [0, 1, 2].slice(0, Math.max(1, preview - lead)).flatMap((k) => reference(lead + k)) : []),
      ...estimate.slice(2, size),
    ]);
    inputs.push(u);
    outputs.push(truth.output(x, arriving(model, inputAt, step)));
    estimate = modelled(estimate, inputAt, step);
    x = sum(advanced(model, truth.rate, x, inputAt, step), pushes);
  }
  return { inputs, outputs, parameters };
}

const PAIRS = KEYS.flatMap((first, i) => KEYS.slice(i).map((second) => [first, second]));

test.each(PAIRS)("%s with %s gives the online optimum, in each precision", async (...pair) => {
  const has = (key) => pair.includes(key);
  const needsTracking = ["tracked outputs", "an offset", "a preview"].some(has);
  const property = fc.asyncProperty(list(9, grid(1, 8)), fc.boolean(), async (numbers, mayTrack) => {
    const plain = plainOf(has, numbers, needsTracking || mayTrack);
    const { rest, tracked } = plain;
    const [p, q, r, w] = numbers.slice(5);
    const from = sum(rest.x, [-2 + p / 2, q / 4]);
    const referenceAt = (step) => tracked.map((i) => rest.y[i] + (step < 3 ? 1.5 : r) * (1 - i));
    const pushes = [0.02 * w, -0.02];
    const wanted = runOf(has, plain, from, referenceAt, pushes);
    fc.pre(wanted.inputs.length > 0);
    const controller = await solve(statedOf(has, plain), { onWarning: () => {} });
    const reference = tracked ? Array.from({ length: STEPS + 2 }, (_, step) => referenceAt(step)) : undefined;
    const options = { from, reference, disturbance: pushes, steps: STEPS };
    const run = simulate(JSON.parse(JSON.stringify(controller)), options);
    expectNear(run.inputs, wanted.inputs, 1e-6);
    expectNear(run.outputs.slice(0, -1), wanted.outputs, 1e-6);
    const whole = await simulateStep(controller, { ...options, steps: wanted.inputs.length });
    expectNear(whole.inputs, wanted.inputs, 1e-6);
    for (const precision of ["f64", "f32", "fixed"]) {
      // A law with very steep gains is refused, and another is drawn.
      const wasm = await toWasm(controller, { precision }).catch((error) =>
        /could be wrong by/.test(error.message) ? fc.pre(false) : Promise.reject(error),
      );
      const { facts } = await prepareExport(controller, { precision });
      for (const [k, parameter] of wanted.parameters.entries()) {
        const { status, u } = rawCall(wasm, toStored(facts, parameter));
        expect(status).toBeGreaterThanOrEqual(0);
        for (const [i, stored] of u.entries())
          expect(Math.abs(stored / facts.scales.u[i] - wanted.inputs[k][i])).toBeLessThan(
            precision === "f64" ? 1e-6 : 2e-3,
          );
      }
    }
  });
  await fc.assert(property, { numRuns: 1, seed: PAIRS.findIndex((own) => `${own}` === `${pair}`), endOnFailure: true });
});
