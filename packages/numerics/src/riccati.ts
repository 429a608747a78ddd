import { spectralRadius } from "./eigenvalues.js";
import { NumericalError } from "./errors.js";
import { solveLinear } from "./factor.js";
import {
  add,
  congruence,
  diagonal,
  identity,
  largestEntry,
  type Matrix,
  multiply,
  subtract,
  symmetric,
  times,
  transpose,
  zeros,
} from "./matrix.js";
import { TOLERANCE } from "./tolerances.js";

/** The plant x+ = A x + B u, with the stage cost x'Qx + 2 x'Su + u'Ru. */
export interface LqProblem {
  readonly A: Matrix;
  readonly B: Matrix;
  readonly Q: Matrix;
  readonly R: Matrix;
  readonly S?: Matrix;
}

/** The cost x'Px of the law u = K x. */
export interface LqSolution {
  readonly P: Matrix;
  readonly K: Matrix;
}

/** Each doubling step squares the horizon, so this is far more than any stable loop needs. */
const MAX_DOUBLINGS = 64;
const MAX_NEWTON_STEPS = 100;

/** The largest change between two semidefinite matrices, against their diagonals: a measure free of units. */
function change(from: Matrix, to: Matrix, floor: Matrix = from): number {
  const sizes = to.map((row, i) => Math.sqrt(Math.abs(row[i]) + Math.abs(floor[i][i])));
  return largestEntry(
    subtract(to, from).map((row, i) => row.map((entry, j) => (entry === 0 ? 0 : entry / sizes[i] / sizes[j]))),
  );
}

export const isStable = (A: Matrix): boolean => spectralRadius(A) < 1 - TOLERANCE.stable;

/** The solution of P = A'PA + Q, by doubling, or null if A is not stable. */
export function solveLyapunov(A: Matrix, Q: Matrix): Matrix | null {
  if (!isStable(A)) return null;
  let [P, power] = [Q, A];
  for (let step = 0; step < MAX_DOUBLINGS && largestEntry(power) > 1e-100; step++) {
    P = add(P, congruence(P, power));
    power = multiply(power, power);
  }
  return change(P, add(congruence(P, A), Q)) <= TOLERANCE.residual ? P : null;
}

const crossTerm = ({ B, S }: LqProblem): Matrix => S ?? zeros(B.length, B[0].length);
export const closedLoop = ({ A, B }: Pick<LqProblem, "A" | "B">, K: Matrix): Matrix => add(A, multiply(B, K));

/** The weight of the stage cost under u = K x. */
export function stageWeight(problem: LqProblem, K: Matrix): Matrix {
  return add(add(problem.Q, congruence(problem.R, K)), times(symmetric(multiply(crossTerm(problem), K)), 2));
}

/** The best gain one step before the cost x'Px, and the weight R + B'PB of any departure from it. */
export function bestGain(problem: LqProblem, P: Matrix): { K: Matrix; weight: Matrix } {
  const { A, B, R } = problem;
  const weight = add(R, congruence(P, B));
  const coupling = transpose(add(multiply(transpose(A), multiply(P, B)), crossTerm(problem)));
  return { K: times(solveLinear(weight, coupling), -1), weight };
}

/** The cost of one step of u = K x, followed by x'Px. */
export function costBefore(problem: LqProblem, K: Matrix, P: Matrix): Matrix {
  return add(stageWeight(problem, K), congruence(P, closedLoop(problem, K)));
}

/** The structured doubling algorithm, for a problem with no cross term. It converges to the least solution. */
function leastSolution(problem: LqProblem): Matrix {
  let { A, Q: P } = problem;
  let G: Matrix = symmetric(multiply(problem.B, solveLinear(problem.R, transpose(problem.B))));
  for (let step = 0; step < MAX_DOUBLINGS; step++) {
    const pencil = add(identity(A.length), multiply(G, P));
    const [left, right] = [solveLinear(pencil, A), solveLinear(pencil, G)];
    const next = add(P, symmetric(multiply(transpose(A), multiply(P, left))));
    if (change(P, next) <= TOLERANCE.cancelled) return next;
    G = add(G, symmetric(multiply(A, multiply(right, transpose(A)))));
    [A, P] = [multiply(A, left), next];
  }
  return P;
}

/** Some stabilising gain: that of a cost which sees every state, at about the weight of the input that moves it. */
function stabilisingGain({ A, B, Q, R }: LqProblem): Matrix {
  let reach: Matrix = multiply(B, solveLinear(R, transpose(B)));
  for (let step = 1, last = reach; step < A.length; step++) {
    last = congruence(last, transpose(A));
    reach = add(reach, last);
  }
  const seeing = {
    A,
    B,
    R,
    Q: diagonal(
      Q.map((row, i) => row[i] || 1 / reach[i][i]).map((weight) => (weight > 0 && weight < Infinity ? weight : 1)),
    ),
  };
  return bestGain(seeing, leastSolution(seeing)).K;
}

/** Newton's method keeps the loop stable, so it cannot end at another solution of the equation. */
function newton(problem: LqProblem): LqSolution | null {
  let K = stabilisingGain(problem);
  let previous: Matrix | undefined;
  let floor: Matrix | undefined;
  let lastChange = Infinity;
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const P = solveLyapunov(closedLoop(problem, K), stageWeight(problem, K));
    if (!P) return null;
    K = bestGain(problem, P).K;
    floor ??= times(P, Number.EPSILON);
    const moved = previous ? change(previous, P, floor) : Infinity;
    const settled = moved <= TOLERANCE.cancelled || (moved <= TOLERANCE.residual && moved >= lastChange);
    if (settled) return isStable(closedLoop(problem, K)) ? { P, K } : null;
    [previous, lastChange] = [P, moved];
  }
  return null;
}

/** The stabilising solution of the discrete algebraic Riccati equation, or null if there is none. */
export function solveRiccati(problem: LqProblem): LqSolution | null {
  try {
    return newton(problem);
  } catch (error) {
    // Without a stabilising solution, the iterates overflow.
    if (error instanceof NumericalError) return null;
    throw error;
  }
}
