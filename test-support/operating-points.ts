// Problems about zero, and the same ones moved by hand to an operating point.

export const POINT = { x: [30.1, -7.3], u: [2.7], y: [101.3] };

const model = {
  A: [
    [0.9, 0.5],
    [-0.1, 0.95],
  ],
  B: [[0.125], [0.5]],
  C: [[1, 0]],
};

/** Its sets have a bound for each entry. */
export const plain = {
  model,
  cost: { Q: 1, R: 1 },
  horizon: 3,
  constraints: { u: { min: [-1], max: [1.5] }, x: { min: [-5, -4], max: [6, 3] } },
};

const withModel = (more) => ({ ...plain, model: { ...model, ...more } });
const withSets = (problem, more) => ({ ...problem, constraints: { ...problem.constraints, ...more } });

/** One for each key that changes the loop. */
export const KEYED = {
  plain,
  continuous: withModel({
    A: [
      [-0.2, 1],
      [-0.3, -0.1],
    ],
    time: "continuous",
    sampleTime: 0.7,
  }),
  f: withModel({ f: [0.01, 0.02] }),
  D: withSets(withModel({ D: [[0.5]] }), { y: { min: [-4.5], max: [5.5] } }),
  delay: { ...withModel({ delay: 2 }), horizon: 5 },
  "cost.du": { ...plain, cost: { Q: 1, R: 1, du: 0.5 } },
  "R = 0": { ...plain, cost: { Q: 1, R: 0 } },
  "norm: inf": { ...plain, cost: { norm: "inf", Q: 1, R: 0.1, P: 5 }, horizon: 2 },
  disturbance: { ...plain, disturbance: { min: -0.01, max: 0.01 } },
};

export function movedTo(problem, point = POINT) {
  const moved = ([name, set]) => {
    const side = (bounds) => bounds.map((bound, j) => bound + point[name][j]);
    return [name, name in point ? { ...set, min: side(set.min), max: side(set.max) } : set];
  };
  return {
    ...problem,
    model: { ...problem.model, operatingPoint: point },
    constraints: Object.fromEntries(Object.entries(problem.constraints).map(moved)),
  };
}
