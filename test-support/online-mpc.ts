// Online MPC, written straight from the definition and sharing no code with the product.

import { dot } from "./arithmetic.js";
import { referenceQp } from "./reference-qp.js";

const make = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
const eye = (size) => make(size, size, (i, j) => +(i === j));
const flip = (A) => make(A[0].length, A.length, (i, j) => A[j][i]);
const mul = (...factors) => factors.reduce((A, B) => A.map((row) => flip(B).map((column) => dot(row, column))));
const sum = (...terms) => terms.reduce((A, B) => A.map((row, i) => row.map((entry, j) => entry + B[i][j])));

function inverse(A) {
  const rows = A.map((row, i) => [...row, ...eye(A.length)[i]]);
  for (let k = 0; k < A.length; k++) {
    rows[k] = rows[k].map((entry) => entry / rows[k][k]);
    for (let i = 0; i < A.length; i++)
      if (i !== k) rows[i] = rows[i].map((entry, j) => entry - rows[i][k] * rows[k][j]);
  }
  return rows.map((row) => row.slice(A.length));
}

/** The infinite-horizon regulator, by value iteration. */
export function regulator(A, B, Q, R) {
  let [P, K] = [Q, undefined];
  for (let step = 0; step < 3000; step++) {
    K = mul(inverse(sum(R, mul(flip(B), P, B))), flip(B), P, A).map((row) => row.map((entry) => -entry));
    const loop = sum(A, mul(B, K));
    const [before, after] = [P, sum(Q, mul(flip(K), R, K), mul(flip(loop), P, loop))];
    P = after;
    if (after.every((row, i) => Math.abs(row[i] - before[i][i]) <= 1e-16 * row[i])) break;
  }
  return { P, K };
}

/**
 * Takes a discrete problem whose weights are matrices and whose sets are { A, b, soft }.
 * Returns a function from a state, and a margin added to every limit, to { u, value } or null.
 */
export function onlineMpc({ model: { A, B, C = eye(A.length) }, cost: { Q, R, P }, horizon, constraints }) {
  const [n, m] = [A.length, R.length];
  const { prediction, control = prediction, constraints: limited = prediction } = horizon;
  const { u, x, y, terminal } = constraints;
  const lqr = regulator(A, B, Q, R);
  const slacks = [x, y].filter((set) => set?.soft);
  const free = m * control + slacks.length;
  // Every signal is a matrix over [inputs, slacks, first state].
  const select = (rows, first) => make(rows, free + n, (i, j) => +(j === first + i));
  const rows = [];
  const limit = (set, signal) => {
    if (!set) return;
    const slack = set.soft ? m * control + slacks.indexOf(set) : -1;
    for (const [i, row] of mul(set.A, signal).entries())
      rows.push({ a: row.map((entry, j) => entry - +(j === slack)), b: set.b[i] });
  };
  let cost = make(free + n, free + n, (i, j) => (i === j ? (slacks[i - m * control]?.soft ?? 0) : 0));
  let state = select(n, free);
  for (let k = 0; k < prediction; k++) {
    const tail = P === "riccati" ? mul(lqr.K, state) : make(m, free + n, () => 0);
    const input = k < control ? select(m, k * m) : tail;
    cost = sum(cost, mul(flip(state), Q, state), mul(flip(input), R, input));
    limit(u, input);
    state = sum(mul(A, state), mul(B, input));
    if (k >= limited) continue;
    limit(x, state);
    limit(y, mul(C, state));
  }
  cost = sum(cost, mul(flip(state), P === "riccati" ? lqr.P : P, state));
  const equalities = terminal === "origin" ? state : [];
  if (typeof terminal === "object") limit(terminal, state);
  // The invariant set, by its definition: the regulator keeps every limit until the state has died away.
  for (let k = 0; terminal === "invariant" && k < 2000 && Math.max(...state.flat().map(Math.abs)) > 1e-5; k++) {
    limit(u, mul(lqr.K, state));
    limit(x && { A: x.A, b: x.b }, state);
    limit(y && { A: y.A, b: y.b }, mul(C, state));
    state = mul(sum(A, mul(B, lqr.K)), state);
  }

  return (point, margin = 0) => {
    const given = (row) => dot(row.slice(free), point);
    const answer = referenceQp({
      H: cost.slice(0, free).map((row) => row.slice(0, free).map((entry) => 2 * entry)),
      f: cost.slice(0, free).map((row) => 2 * given(row)),
      G: rows.map(({ a }) => a.slice(0, free)),
      w: rows.map(({ a, b }) => b + margin - given(a)),
      Ge: equalities.map((row) => row.slice(0, free)),
      we: equalities.map((row) => -given(row)),
    });
    return answer && { u: answer.z.slice(0, m), value: answer.value + dot(point, cost.slice(free).map(given)) };
  };
}
