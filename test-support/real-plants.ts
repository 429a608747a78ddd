// Plants as engineers have them, and their optimal inputs by solvers that share no code with the product.
import { optimalInput } from "./online-formulation.js";
import { onlineMpc, regulator } from "./online-mpc.js";

/** In `examples/`, with names and units. */
export const REAL_PLANTS = [
  "aircraft",
  "buck-converter",
  "cruise-control",
  "lane-keeping",
  "motor-current",
  "quadrotor",
  "servo",
];

const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const diagonal = (entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));
const product = (A, B) => A.map((row) => B[0].map((_, j) => row.reduce((sum, entry, k) => sum + entry * B[k][j], 0)));

/** The zero-order hold, by a Taylor series and squaring. */
export function sampled(A, B, time) {
  const [states, size, halvings] = [A.length, A.length + B[0].length, 10];
  const rate = list(size, (i) => list(size, (j) => (i < states ? ([...A[i], ...B[i]][j] * time) / 2 ** halvings : 0)));
  let [sum, term] = [0, 1].map(() => diagonal(list(size, () => 1)));
  for (let order = 1; order < 12; order++) {
    term = product(term, rate).map((row) => row.map((entry) => entry / order));
    sum = sum.map((row, i) => row.map((entry, j) => entry + term[i][j]));
  }
  for (let k = 0; k < halvings; k++) sum = product(sum, sum);
  const rows = sum.slice(0, states);
  return { A: rows.map((row) => row.slice(0, states)), B: rows.map((row) => row.slice(states)) };
}

/** For a resolved problem in continuous time, a function from a parameter to the optimal input, or null. */
export function referenceOf(problem) {
  const { model, cost, constraints, measured, offsetFree } = problem;
  const hold = (B) => sampled(model.A, B, model.sampleTime);
  const { A, B } = hold(model.B);
  const discrete = { ...problem, model: { A, B, C: model.C } };
  if (constraints.terminal === "invariant") {
    const online = onlineMpc({ ...discrete, constraints: { ...constraints, y: undefined } });
    return (parameter) => online(parameter)?.u ?? null;
  }
  const written = {
    ...discrete,
    cost: { ...cost, P: cost.P === "riccati" ? regulator(A, B, cost.Q, cost.R).P : cost.P },
    measured: measured && { ...measured, B: hold(measured.B).B },
    offsetFree: offsetFree && { ...offsetFree, B: hold(offsetFree.B).B },
  };
  return (parameter) => optimalInput(written, parameter);
}

/** A chain of lags and resonances, in units that differ by thousands. It regulates or tracks, under mixed constraints. */
export function madeUpPlant(states, random) {
  const between = (low, high) => low + (high - low) * random();
  const decades = (low, high) => 10 ** between(low, high);
  const inputs = 1 + Math.floor(random() * Math.min(3, states / 2));
  const [x, u] = [list(states, () => decades(-1, 2)), list(inputs, () => decades(-1, 2))];
  const coupling = (i, j) =>
    i === j ? -between(0.2, 2) : j === i + 1 ? between(0.5, 2) : j === i - 1 ? -between(0, 2) : 0;
  const driven = list(inputs, (j) => states - 1 - j * Math.floor(states / inputs));
  const A = list(states, (i) => list(states, (j) => (coupling(i, j) * x[i]) / x[j]));
  const B = list(states, (i) => list(inputs, (j) => (i === driven[j] ? (between(1, 3) * x[i]) / u[j] : 0)));
  const box = (sizes, share = 1) => ({
    min: sizes.map((size) => -share * size),
    max: sizes.map((size) => share * size),
  });
  const weights = (sizes, low, high) => sizes.map((size) => decades(low, high) / size ** 2);
  const prediction = 4 + Math.floor(random() * 6);
  const common = {
    model: { time: "continuous", sampleTime: between(0.1, 0.3), A, B },
    horizon: prediction,
    constraints: {
      u: { ...box(u), min: u.map((size) => -size / 2) },
      x: { max: x.map((size, i) => (i % 3 === 0 ? size : null)), ...(random() < 0.5 && { soft: decades(2, 6) }) },
    },
  };
  if (random() < 0.5) return { ...common, cost: { Q: weights(x, -1, 1), R: weights(u, -2, 0) }, domain: box(x) };
  const y = driven.map((i) => x[i]);
  return {
    ...common,
    model: { ...common.model, C: driven.map((i) => list(states, (j) => Number(i === j))) },
    tracking: true,
    cost: { Q: weights(y, 0, 2), R: weights(u, -2, 0) },
    horizon: { prediction, control: 2 },
    domain: { x: box(x), reference: { min: y.map((size) => size / 4), max: y.map((size) => size / 2) } },
  };
}
