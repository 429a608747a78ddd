// Online MPC for a plant as it is stated, in absolute units and from now. It shares no code with the product: each
// signal over the horizon is found by integrating the plant under trial inputs. Weights are numbers, and sets are boxes.
import { apply, dot } from "./arithmetic.js";
import { referenceQp } from "./reference-qp.js";

export const sum = (...vectors) => vectors[0].map((_, j) => vectors.reduce((total, own) => total + own[j], 0));
export const less = (a, b) => a.map((entry, j) => entry - b[j]);
const times = (factor, a) => a.map((entry) => factor * entry);
const count = (length) => Array.from({ length }, (_, k) => k);
/** A delay must be a whole number of these parts of a sample. */
const PARTS = 20;

/** The linear plant's rate, and its output. */
export function linearOf({ A, B, C, D, operatingPoint: at }) {
  return {
    rate: (x, u) => sum(apply(A, less(x, at.x)), apply(B, less(u, at.u))),
    output: (x, u) => sum(at.y, apply(C, less(x, at.x)), apply(D, less(u, at.u))),
  };
}

/** Each input as it reaches the plant, some parts after the start of a step. `inputAt` gives any step's. */
export const arriving = ({ delay, sampleTime }, inputAt, step, part = 0) =>
  delay.map((own, i) => inputAt(step + Math.floor((part - Math.round((own / sampleTime) * PARTS)) / PARTS))[i]);

/** The state after a step, by the Runge-Kutta method. */
export function advanced(model, rate, start, inputAt, step) {
  const h = model.sampleTime / PARTS;
  return count(PARTS).reduce((x, part) => {
    const u = arriving(model, inputAt, step, part);
    const first = rate(x, u);
    const second = rate(sum(x, times(h / 2, first)), u);
    const third = rate(sum(x, times(h / 2, second)), u);
    const fourth = rate(sum(x, times(h, third)), u);
    return sum(x, times(h / 6, sum(first, second, second, third, third, fourth)));
  }, start);
}

/** The first input, or null. `past` gives the input at a step below zero, and `rest` is the steady state that the costs weigh. */
export function firstInputOf(problem, { x: start, past, reference, load, rest }) {
  const { model, cost, horizon, constraints, tracked } = problem;
  const { prediction, blocks } = horizon;
  const inputs = model.B[0].length;
  const { rate, output } = linearOf(model);
  const blockOf = blocks.flatMap((length, k) => Array(length).fill(k));

  function trial(z) {
    const moveOf = (k) => z.slice(k * inputs, (k + 1) * inputs);
    const inputAt = (step) =>
      step < 0 ? past(step) : step in blockOf ? moveOf(blockOf[step]) : tracked ? moveOf(blocks.length - 1) : rest.u;
    const [terms, rows] = [[], []];
    const charge = (weight, signal) => terms.push(...times(Math.sqrt(weight), signal));
    const keep = ({ min, max } = {}, signal, step, holdsAt = () => true) => {
      for (const [j, value] of signal.entries())
        if (min && holdsAt(j)) rows.push({ step, excess: value - max[j] }, { step, excess: min[j] - value });
    };
    let x = start;
    for (const step of count(prediction + 1)) {
      const isLast = step === prediction;
      // The last output takes each input that acts at once as held.
      const shortest = Math.min(...model.delay.map((own) => Math.floor(own / model.sampleTime + 1e-9)));
      const heldAt = (k) => inputAt(Math.min(k, prediction - 1 - shortest));
      const y = sum(output(x, arriving(model, isLast ? heldAt : inputAt, step)), load.y);
      charge(
        isLast ? cost.P : cost.Q,
        tracked
          ? less(
              tracked.map((i) => y[i]),
              reference(step),
            )
          : less(x, rest.x),
      );
      keep(constraints.x, x, step, () => step > 0);
      keep(constraints.y, y, step, (j) => (model.D[j].some(Boolean) ? !isLast : step > 0));
      if (isLast) break;
      const [u, move] = [inputAt(step), less(inputAt(step), inputAt(step - 1))];
      charge(cost.u, less(u, rest.u));
      charge(cost.du, move);
      keep(constraints.u, u, Infinity);
      keep(constraints.du, move, Infinity);
      x = advanced(model, (own, v) => sum(rate(own, v), load.rate), x, inputAt, step);
    }
    return { terms, excesses: rows.map(({ excess }) => excess), steps: rows.map(({ step }) => step) };
  }

  const none = count(blocks.length * inputs).map(() => 0);
  const base = trial(none);
  const moved = none.map((_, j) => trial(none.with(j, 1)));
  const columns = moved.map(({ terms }) => less(terms, base.terms));
  const G = base.excesses.map((excess, i) => moved.map(({ excesses }) => excesses[i] - excess));
  const longest = Math.max(...model.delay) / model.sampleTime;
  const isKept = (_, i) => !(base.steps[i] <= longest + 1e-9 && G[i].every((entry) => Math.abs(entry) < 1e-12));
  const found = referenceQp({
    H: columns.map((column) => apply(columns, column)),
    f: apply(columns, base.terms),
    G: G.filter(isKept),
    w: times(-1, base.excesses).filter(isKept),
  });
  return found?.z.slice(0, inputs) ?? null;
}

/** The gain that corrects an estimate by one reading, from the Kalman filter's own recursion with unit covariances. */
export function kalmanGainOf(A, c) {
  let P = A.map((row, i) => row.map((_, j) => Number(i === j)));
  let gain = c;
  for (let k = 0; k < 3000; k++) {
    const Pc = apply(P, c);
    gain = times(1 / (dot(c, Pc) + 1), Pc);
    const corrected = P.map((row, i) => less(row, times(gain[i], Pc)));
    P = A.map((row, i) => A.map((other, j) => dot(row, apply(corrected, other)) + Number(i === j)));
  }
  return gain;
}
