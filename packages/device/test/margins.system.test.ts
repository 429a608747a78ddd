// The linear loop with observers and delays, against runs of the module itself.
import { expect, test } from "vitest";
import { loopOf, wide } from "./linear-loop.js";
import { lag } from "./support.js";

const lags = {
  A: [
    [-1, 0],
    [1, -0.5],
  ],
  B: [[1], [0]],
  C: [[0, 1]],
  time: "continuous",
  sampleTime: 0.5,
};
const tracked = { ...lag, horizon: { prediction: 12, control: 1 } };
const regulated = { cost: { Q: 1, R: 0.3 }, horizon: { prediction: 6, control: 1 }, ...wide };
const LOOPS = {
  "a predictor of the offset": lag,
  "a filter, and a delay of 3.4 samples": { ...tracked, model: { ...lags, delay: 1.7 }, sensors: { C: lags.C } },
  "feedthrough, a predictor and a delay": { ...tracked, model: { ...lag.model, D: [[0.3]], delay: 2 } },
  "an unstable plant with a filter": {
    ...regulated,
    model: {
      A: [
        [1.1, 0.5],
        [0, 0.7],
      ],
      B: [[0], [1]],
    },
    sensors: { C: [[1, 0]] },
  },
  "two inputs with their own delays": {
    ...regulated,
    model: {
      A: [
        [0.9, 0.3],
        [-0.2, 1],
      ],
      B: [
        [1, 0.4],
        [0, 1],
      ],
      delay: [1, 3],
    },
  },
};
const [STEPS, PULSE] = [300, 1e-3];

test.each(Object.entries(LOOPS))("with %s, the module's own runs bear the analysis out", async (_, problem) => {
  const { run, poles, angles, margins } = await loopOf(problem);
  expect(margins).toHaveLength(problem.model.B[0].length);
  for (const [i, { sensitivity, peak, phase, gain }] of margins.entries()) {
    const load = [PULSE, 0].map((size) => margins.map((_, j) => (i === j ? size : 0)));
    const pulse = (await run({ load, steps: STEPS })).inputs.map((u, k) => u[i] / PULSE + Number(k === 0));
    const S = (angle) =>
      [Math.cos, Math.sin].map((wave) => pulse.reduce((sum, own, k) => sum + own * wave(-angle * k), 0));
    for (const [k, angle] of angles.entries()) expect(Math.hypot(...S(angle))).toBeCloseTo(sensitivity[k], 5);

    // L = 1/S - 1, on a grid of its own.
    const dense = Array.from({ length: 1000 }, (_, k) => S((Math.PI * (k + 1)) / 1000));
    expect(Math.max(...dense.map((own) => Math.hypot(...own)))).toBeCloseTo(peak.size, 2);
    const [real, imaginary] = S(phase.angle);
    const L = [real / (real ** 2 + imaginary ** 2) - 1, -imaginary / (real ** 2 + imaginary ** 2)];
    expect(Math.hypot(...L)).toBeCloseTo(1, 3);
    expect((180 / Math.PI) * Math.acos(-L[0] / Math.hypot(...L))).toBeCloseTo(phase.degrees, 1);

    // Once the delays have passed, the characteristic polynomial annihilates the response.
    const rest = [...poles.feedback, ...poles.observer]
      .filter((pole) => pole.imaginary >= 0)
      .reduce(
        (own, { real: a, imaginary: b }) =>
          own
            .slice(2)
            .map((_, k) =>
              b > 0 ? own[k + 2] - 2 * a * own[k + 1] + (a * a + b * b) * own[k] : own[k + 1] - a * own[k],
            ),
        pulse.slice(6, 40),
      );
    expect(Math.max(...rest.map(Math.abs))).toBeLessThan(1e-8);

    const growthAt = async (factor) => {
      const scale = (rows) => rows?.map((row) => row.map((entry, j) => (j === i ? factor * entry : entry)));
      const plant = { model: { ...problem.model, B: scale(problem.model.B), D: scale(problem.model.D) } };
      const { inputs } = await run({ plant, load: load.map((row) => row.map((own) => own * 1e-6)), steps: STEPS });
      const sizeOver = (start) => Math.max(...inputs.slice(start, start + 50).map((u) => Math.abs(u[i])));
      return sizeOver(STEPS - 50) / sizeOver(100);
    };
    for (const [edge, outward] of [[gain.max, 1.03], ...(gain.min > 0 ? [[gain.min, 0.97]] : [])]) {
      expect(await growthAt(edge / outward)).toBeLessThan(1);
      expect(await growthAt(edge * outward)).toBeGreaterThan(1);
    }
  }
});
