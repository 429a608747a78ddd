// Random MPC problems, and the same problems in other units. Coarse entries make degenerate cases common.
import fc from "fast-check";
import { grid, list, sometimes } from "./arbitraries.js";
import { apply } from "./arithmetic.js";

const positive = fc.constantFrom(0.5, 1, 1, 2, 3.7);
const diagonal = (entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

/** A box, and sometimes a slanted row. */
function limits(size, steps, scale) {
  const axes = diagonal(Array(size).fill(1));
  return fc
    .tuple(list(2 * size, positive), fc.array(list(size, grid(1, steps)), { maxLength: 1 }))
    .map(([sides, slanted]) => ({
      A: [...axes, ...axes.map((axis) => axis.map((entry) => 0 - entry)), ...slanted],
      b: [...sides, ...slanted.map(() => 1)].map((side) => side * scale),
    }));
}

const softened = (set) =>
  fc.tuple(set, fc.constantFrom(0, 0, 0, 10, 1000)).map(([rows, soft]) => (soft ? { ...rows, soft } : rows));

export const problems = fc
  .record({
    n: fc.constantFrom(1, 2, 2, 2, 3, 3),
    m: fc.constantFrom(1, 1, 2),
    steps: fc.constantFrom(1, 2, 97),
    prediction: fc.constantFrom(1, 2, 3, 4),
  })
  .chain(({ n, m, steps, prediction }) =>
    fc.record({
      model: fc.record({
        A: list(n, list(n, grid(1, steps))),
        B: list(n, list(m, grid(1, steps))),
        C: list(1, list(n, grid(1, steps))),
      }),
      cost: fc.record({
        Q: list(n, positive).map(diagonal),
        R: list(m, fc.constantFrom(0.01, 1, 10)).map(diagonal),
        P: fc.oneof(fc.constant("riccati"), list(n, fc.constantFrom(0, 1, 5)).map(diagonal)),
      }),
      horizon: fc.record({
        prediction: fc.constant(prediction),
        control: fc.constantFrom(prediction, prediction, Math.ceil(prediction / 2)),
        constraints: fc.constantFrom(prediction, prediction, 1),
      }),
      constraints: fc.record({
        u: limits(m, steps, 1),
        x: sometimes(softened(limits(n, steps, 3))),
        y: sometimes(softened(limits(1, steps, 2))),
        terminal: fc.oneof(fc.constantFrom("none", "none", "invariant", "origin"), limits(n, steps, 0.5)),
      }),
      domain: limits(n, steps, 4),
    }),
  );

/** A problem, with a factor for each state and input. The first two differ by 1e6. */
export const problemsWithUnits = problems.chain((problem) => {
  const [n, m] = [problem.model.A.length, problem.cost.R.length];
  return list(n + m - 2, fc.constantFrom(1e-3, 1, 1e3)).map((others) => {
    const factors = [1e3, 1e-3, ...others];
    return { problem, units: { x: factors.slice(0, n), u: factors.slice(n) } };
  });
});

/** The problem whose states and inputs are those of the given one, times their factors. */
export function inUnits({ model, cost, horizon, constraints, domain }, { x, u }) {
  const rescale = (M, left, right) => M.map((row, i) => row.map((entry, j) => (entry * (left?.[i] ?? 1)) / right[j]));
  const weight = (M, factors) =>
    rescale(
      M,
      factors.map((factor) => 1 / factor),
      factors,
    );
  const set = (rows, factors) => (typeof rows === "object" ? { ...rows, A: rescale(rows.A, null, factors) } : rows);
  return {
    model: { A: rescale(model.A, x, x), B: rescale(model.B, x, u), C: rescale(model.C, null, x) },
    cost: { Q: weight(cost.Q, x), R: weight(cost.R, u), P: cost.P === "riccati" ? cost.P : weight(cost.P, x) },
    horizon,
    constraints: {
      u: set(constraints.u, u),
      x: set(constraints.x, x),
      y: constraints.y,
      terminal: set(constraints.terminal, x),
    },
    domain: set(domain, x),
  };
}

/** Two states and one input, which steers both. */
export const plants = fc
  .record({
    drift: list(
      2,
      list(
        2,
        grid(1, 50).map((entry) => entry / 4),
      ),
    ),
    B: list(2, list(1, grid(1, 50))),
    R: fc.constantFrom(0.1, 1, 10),
  })
  .map(({ drift, B, R }) => ({ A: drift.map((row, i) => row.with(i, row[i] + 1)), B, R }))
  .filter(({ A, B }) => Math.abs(B[0][0] * apply(A, B.flat())[1] - B[1][0] * apply(A, B.flat())[0]) > 0.06);

export const regulating = ({ A, B, R }, horizon) => ({
  model: { A, B },
  cost: { Q: 1, R },
  horizon,
  constraints: { u: { min: -1, max: 1 }, x: { min: -10, max: 10 }, terminal: "invariant" },
});
