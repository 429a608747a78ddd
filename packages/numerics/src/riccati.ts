import { chained, type Delta, deltaOf, isStable, type LinearMap, shiftOf } from "./delta.js";
import { NumericalError } from "./errors.js";
import { cholesky, solveLinear, solverOf } from "./factor.js";
import {
  add,
  addScaled,
  beside,
  combineCleanly,
  congruence,
  diagonal,
  identity,
  largestEntry,
  type Matrix,
  multiply,
  scaled,
  subtract,
  symmetric,
  times,
  transpose,
  type Vector,
  zeros,
} from "./matrix.js";
import { curvatureOf, formSizes, magnitudes, withoutCancelled, withoutRounding } from "./semidefinite.js";
import { TOLERANCE } from "./tolerances.js";

/** The plant x+ = A x + B u, with the stage cost x'Qx + 2 x'Su + u'Ru, which is semidefinite. R may be singular. */
export interface LqProblem extends LinearMap {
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
const MAX_DOUBLINGS = 128;
const MAX_NEWTON_STEPS = 100;

/** The largest change between two semidefinite matrices, against their diagonals: a measure free of units. */
function change(from: Matrix, to: Matrix, floor: Matrix = from): number {
  const sizes = to.map((row, i) => Math.sqrt(Math.abs(row[i]) + Math.abs(floor[i][i])));
  return largestEntry(
    subtract(to, from).map((row, i) => row.map((entry, j) => (entry === 0 ? 0 : entry / sizes[i] / sizes[j]))),
  );
}

/** The solution of P = A'PA + Q, by doubling, or null if A is not stable. */
export const solveLyapunov = (map: Delta, Q: Matrix): Matrix | null => lyapunovSum(map, Q, (P) => P);

/** `floorOf` gives the diagonal against which the residual is measured, beside the solution's own. */
function lyapunovSum(map: Delta, Q: Matrix, floorOf: (P: Matrix) => Matrix): Matrix | null {
  if (!isStable(map)) return null;
  let [P, increment] = [Q, map.increment];
  for (let step = 0, moved = Infinity; step < MAX_DOUBLINGS && moved > 0; step++) {
    const next = add(P, congruence(P, shiftOf(increment)));
    [P, increment, moved] = [next, chained(increment, increment), change(P, next)];
  }
  return change(P, add(congruence(P, shiftOf(map.increment)), Q), floorOf(P)) <= TOLERANCE.residual ? P : null;
}

const crossTerm = ({ B, S }: LqProblem): Matrix => S ?? zeros(B.length, B[0].length);
export const closedLoop = ({ A, B }: Pick<LqProblem, "A" | "B">, K: Matrix): Matrix => add(A, multiply(B, K));

export function closedDelta(plant: LinearMap & { readonly B: Matrix }, K: Matrix): Delta {
  const { increment, sampleTime } = deltaOf(plant);
  return { increment: add(increment, multiply(plant.B, K)), sampleTime };
}

const diagonalOf = (A: Matrix): number[] => A.map((row, i) => Math.abs(row[i]));

/** Under a singular R a cost can cancel to zero, and its rounding must not then pass for a weight. */
const isSingular = ({ R }: LqProblem): boolean => curvatureOf(R, diagonalOf(R)).flat.length > 0;

const stageSizes = ({ Q, R }: LqProblem, K: Matrix): Vector => addScaled(diagonalOf(Q), 1, formSizes(R, transpose(K)));

/** The weight of the stage cost under u = K x. */
function stageWeight(problem: LqProblem, K: Matrix): Matrix {
  const weight = add(add(problem.Q, congruence(problem.R, K)), times(symmetric(multiply(crossTerm(problem), K)), 2));
  return isSingular(problem) ? withoutCancelled(weight, stageSizes(problem, K)) : weight;
}

/** Of the gains that minimise a step under a semidefinite weight, the nearest to `from`. */
function nearestBestGain(problem: LqProblem, P: Matrix, step: Step, from: Matrix): { K: Matrix; weight: Matrix } {
  const { B, Q, R } = problem;
  const S = crossTerm(problem);
  // Otherwise a direction with no weight could have a coupling, and there would be no minimum.
  const stage = [...beside(Q, S), ...beside(transpose(S), R)];
  if (!curvatureOf(stage, diagonalOf(stage)).isSemidefinite)
    throw new NumericalError("the stage cost is not positive semidefinite");
  const sizes = addScaled(diagonalOf(R), 1, formSizes(P, transpose(B)));
  const weight = withoutRounding(step.weight, sizes);
  const { curved } = curvatureOf(weight, sizes);
  const slope = add(multiply(weight, from), step.coupling);
  const steps = multiply(times(curved, -1), slope);
  const K = transpose(curved, R.length).map((row, i) => combineCleanly(row, steps, from[i]));
  return { K, weight };
}

/** The terms of a step's cost that hold its input: u' weight u + 2 u' coupling x. */
interface Step {
  readonly weight: Matrix;
  readonly coupling: Matrix;
}

/**
 * The best gain one step before the cost x'Px, and the weight R + B'PB of any departure from it. If that weight is
 * singular, several gains are best, and this is the nearest to `from`, or else the least.
 */
export function bestGain(problem: LqProblem, P: Matrix, from?: Matrix): { K: Matrix; weight: Matrix } {
  const { A, B, R } = problem;
  const weight = add(R, congruence(P, B));
  const coupling = transpose(add(multiply(transpose(A), multiply(P, B)), crossTerm(problem)));
  if (isSingular(problem)) return nearestBestGain(problem, P, { weight, coupling }, from ?? zeros(R.length, A.length));
  return { K: times(solveLinear(weight, coupling), -1), weight };
}

/** The size of the terms of each diagonal entry of `costBefore`. */
function costSizes(problem: LqProblem, K: Matrix, P: Matrix): Vector {
  const terms = closedLoop({ A: magnitudes(problem.A), B: magnitudes(problem.B) }, magnitudes(K));
  return addScaled(stageSizes(problem, K), 1, formSizes(P, transpose(terms)));
}

/** The cost of one step of u = K x, followed by x'Px. */
export function costBefore(problem: LqProblem, K: Matrix, P: Matrix): Matrix {
  const cost = add(stageWeight(problem, K), congruence(P, closedLoop(problem, K)));
  if (!isSingular(problem)) return cost;
  // A gain that cancels an unstable zero would amplify the rounding at each step. What is dropped stays negligible
  // beside the cost of no input, however large the gain.
  const idle = scaled(costSizes(problem, times(K, 0), P), TOLERANCE.residual / TOLERANCE.cancelled);
  return withoutRounding(
    cost,
    costSizes(problem, K, P).map((size, i) => Math.min(size, idle[i] || size)),
  );
}

/** The structured doubling algorithm, for a problem with no cross term. It converges to the least solution. */
function leastSolution(problem: LqProblem): Matrix {
  let P = problem.Q;
  let { increment } = deltaOf(problem);
  let G: Matrix = symmetric(multiply(problem.B, solveLinear(problem.R, transpose(problem.B))));
  for (let step = 0; step < MAX_DOUBLINGS; step++) {
    const [A, coupling] = [shiftOf(increment), multiply(G, P)];
    const divide = solverOf(shiftOf(coupling));
    // The inverse of I + G P, as an increment.
    const damping = times(divide(coupling), -1);
    const left = chained(damping, increment);
    const next = add(P, symmetric(multiply(transpose(A), multiply(P, divide(A)))));
    if (change(P, next) <= TOLERANCE.cancelled) return next;
    G = add(G, symmetric(multiply(A, multiply(divide(G), transpose(A)))));
    [increment, P] = [chained(increment, left), next];
  }
  return P;
}

/** Some stabilising gain: that of a cost which sees every state, at about the weight of the input that moves it. */
function stabilisingGain({ A, B, Q, R, delta }: LqProblem): Matrix {
  let reach: Matrix = multiply(B, solveLinear(R, transpose(B)));
  for (let step = 1, last = reach; step < A.length; step++) {
    last = congruence(last, transpose(A));
    reach = add(reach, last);
  }
  const seeing = {
    A,
    delta,
    B,
    R,
    Q: diagonal(
      Q.map((row, i) => row[i] || 1 / reach[i][i]).map((weight) => (weight > 0 && weight < Infinity ? weight : 1)),
    ),
  };
  return bestGain(seeing, leastSolution(seeing)).K;
}

/** A problem of the same plant with a definite R: each input weighs about as much as the cost that it first moves. */
function withDefiniteR(problem: LqProblem): LqProblem {
  const { A, B, Q, R } = problem;
  let [weights, reach]: [Vector, Matrix] = [diagonalOf(R), B];
  for (let step = 0; step < A.length; step++, reach = multiply(A, reach)) {
    const moved = formSizes(diagonal(diagonalOf(Q)), transpose(reach));
    weights = weights.map((weight, i) => (step === 0 ? weight + moved[i] : weight || moved[i]));
  }
  return { ...problem, R: diagonal(weights.map((weight) => weight || 1)) };
}

/** Newton's method keeps the loop stable, so it cannot end at another solution of the equation. */
function newton(problem: LqProblem): LqSolution | null {
  let K = stabilisingGain(problem);
  let previous: Matrix | undefined;
  let floor: Matrix | undefined;
  let lastChange = Infinity;
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const P = solveLyapunov(closedDelta(problem, K), stageWeight(problem, K));
    if (!P) return null;
    K = bestGain(problem, P).K;
    floor ??= times(P, Number.EPSILON);
    const moved = previous ? change(previous, P, floor) : Infinity;
    if (hasSettled(moved, lastChange)) return isStable(closedDelta(problem, K)) ? { P, K } : null;
    [previous, lastChange] = [P, moved];
  }
  return null;
}

const hasSettled = (moved: number, before: number): boolean =>
  moved <= TOLERANCE.cancelled || (moved <= TOLERANCE.residual && moved >= before);

/**
 * The same under a singular R. Of the best gains, the nearest to the last keeps the loop stable. Entries of P may tend
 * to zero, so each is measured against its terms and its first estimate.
 */
function singularNewton(problem: LqProblem): LqSolution | null {
  let K = stabilisingGain(withDefiniteR(problem));
  let previous: Matrix | undefined;
  let first: Vector | undefined;
  let lastChange = Infinity;
  const floorOf = (P: Matrix): Matrix =>
    times(
      diagonal(addScaled(first ?? diagonalOf(P), 1, costSizes(problem, K, P))),
      TOLERANCE.cancelled / TOLERANCE.residual,
    );
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const cost = lyapunovSum(closedDelta(problem, K), stageWeight(problem, K), floorOf);
    if (!cost) return null;
    first ??= diagonalOf(cost);
    const P = withoutCancelled(costBefore(problem, K, cost), first);
    K = bestGain(problem, P, K).K;
    const moved = previous ? change(previous, P, floorOf(P)) : Infinity;
    if (hasSettled(moved, lastChange)) return isStable(closedDelta(problem, K)) ? { P, K } : null;
    [previous, lastChange] = [P, moved];
  }
  return null;
}

/**
 * Newton's method in the coordinates z = T x, where T'T is a first estimate of P. There the loop is a contraction, so
 * its Lyapunov equations keep their digits however far from normal it is in x.
 */
function preconditionedNewton(problem: LqProblem): LqSolution | null {
  const { A, B, Q, R } = problem;
  // The rounding of T could put weight on a mode that has none, so every mode must have some.
  if (!cholesky(stageWeight(problem, bestGain(problem, times(Q, 0)).K))) return null;
  const factor = cholesky(leastSolution(problem));
  if (!factor) return null;
  const T = transpose(factor);
  const back = solveLinear(T, identity(A.length));
  const { increment, sampleTime } = deltaOf(problem);
  const delta = { increment: multiply(T, multiply(increment, back)), sampleTime };
  const S = multiply(transpose(back), crossTerm(problem));
  const found = newton({ A: shiftOf(delta.increment), delta, B: multiply(T, B), Q: congruence(Q, back), R, S });
  if (!found) return null;
  const [P, K] = [congruence(found.P, T), multiply(found.K, T)];
  const isSolution = change(P, costBefore(problem, K, P)) <= TOLERANCE.residual;
  return isSolution && isStable(closedDelta(problem, K)) ? { P, K } : null;
}

/** The stabilising solution of the discrete algebraic Riccati equation, or null if there is none. */
export function solveRiccati(problem: LqProblem): LqSolution | null {
  try {
    return isSingular(problem) ? singularNewton(problem) : (newton(problem) ?? preconditionedNewton(problem));
  } catch (error) {
    // Without a stabilising solution, the iterates overflow.
    if (error instanceof NumericalError) return null;
    throw error;
  }
}
