// Random tracking loops, each with a plant that may differ from its model in any key.
import fc from "fast-check";
import { grid, list, matrix } from "../../../../test-support/arbitraries.js";

const oneOf = (...values) => fc.constantFrom(...values);
const scaled = (M, factor) => M.map((row) => row.map((entry) => factor * entry));
const around = (centre, size) => ({ min: centre.map((own) => own - size), max: centre.map((own) => own + size) });

const CHANGES = {
  none: undefined,
  gain: ({ B }) => ({ B: scaled(B, 1.125) }),
  outputs: ({ C }) => ({ C: scaled(C, 0.875) }),
  delay: ({ delay, time }) => ({ delay: delay.map((own) => own + (time === "continuous" ? 0.125 : 1)) }),
  point: ({ operatingPoint: { x, u, y } }) => ({
    operatingPoint: { x: x.map((own) => own + 0.125), u: u.map((own) => own - 0.0625), y: y.map((own) => own + 0.25) },
  }),
  drift: () => ({ f: [0.03125, -0.0625] }),
};

export const trackingLoops = fc.noShrink(
  fc
    .record({
      inputs: oneOf(1, 1, 2),
      entries: matrix(
        6,
        2,
        grid(1, 2).map((own) => own / 8),
      ),
      time: oneOf("discrete", "continuous"),
      delays: list(2, oneOf(0, 0, 1, 1.5, 2)),
      sensors: oneOf("none", "outputs", "outputs and more", "others"),
      offsetFree: oneOf(false, true),
      feedthrough: oneOf(0, 0, 0.25),
      point: oneOf("none", "levels", "the state's", "its own"),
      preview: oneOf(1, 1, 2),
      isMeasured: fc.boolean(),
      isCoupled: fc.boolean(),
      change: oneOf(...Object.keys(CHANGES)),
      form: oneOf("online", "online", "explicit"),
    })
    .map(({ inputs, entries, time, delays, sensors, offsetFree, feedthrough, point, preview, ...more }) => {
      const near = (M, first) => M.map((row, i) => row.map((entry, j) => entry + entries[first + i][j]));
      const pole = time === "discrete" ? 0.375 : -1.5;
      const each = (value) => Array(inputs).fill(value);
      // biome-ignore format: matrices
      const [A, B, C] = [[[pole, 0], [0, pole]], [[1, 0], [0.5, 1]], [[1, 0.5], [0, 1]].slice(0, inputs)].map((M, k) => near(M, 2 * k));
      const x = { none: [0, 0], levels: [0, 0] }[point] ?? [1, 2];
      const y = point === "the state's" ? C.map(([a, b]) => a + 2 * b) : each(point === "none" ? 0 : 3);
      const u = each(point === "none" ? 0 : 0.5);
      const delay = delays.slice(0, inputs).map((own) => (time === "discrete" ? Math.floor(own) : own / 2));
      const model = {
        ...{ A, B: B.map((row) => row.slice(0, inputs)), C, time, sampleTime: 0.5, delay, operatingPoint: { x, u, y } },
        ...(feedthrough && sensors !== "outputs" && { D: C.map((_, i) => each(0).with(i, feedthrough)) }),
      };
      const rows = { outputs: C, "outputs and more": [[0.25, -1], C[0]], others: scaled(C, 2) }[sensors];
      const isOffsetFree = offsetFree && (rows ?? C).length === inputs;
      // biome-ignore format: matrices
      const diamond = inputs === 2 && more.isCoupled && { A: [[1, 1], [1, -1], [-1, 1], [-1, -1]], b: [1 + 2 * u[0], 1, 1, 1 - 2 * u[0]] };
      const problem = {
        model,
        tracking: { preview },
        ...(rows && { sensors: { C: rows } }),
        ...(isOffsetFree && { offsetFree: true }),
        ...(more.isMeasured && { measured: { B: [[0.25], [0.5]] } }),
        cost: { Q: 1, R: 2 },
        horizon: { prediction: 8, control: 1 },
        constraints: { u: diamond || around(u, 1) },
        domain: {
          x: around(x, 8),
          reference: around(y, 1),
          ...(more.isMeasured && { measured: around([0], 0.25) }),
          ...(isOffsetFree && { offset: around(each(0), 4) }),
        },
      };
      const plant = CHANGES[more.change] && { model: { ...model, ...CHANGES[more.change](model) } };
      return { problem, plant, form: more.form };
    }),
);
