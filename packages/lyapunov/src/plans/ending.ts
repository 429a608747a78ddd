// The ellipsoid that an online law's loop ends in, once its plan is zero and it is linear.
import type { PlanFunction, Terms } from "@polylaw/controller/internal";
import {
  add,
  addScaled,
  apply,
  diagonal,
  dot,
  filled,
  identity,
  type Matrix,
  multiply,
  NumericalError,
  scaled,
  solveLinear,
  solveLyapunov,
  spectralRadius,
  subtract,
  symmetric,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { OnlineLoop } from "@polylaw/verify/internal";

/** The shares of the way from the spectral radius to one: of the ellipsoid's contraction, and of the rate's root. */
const CONTRACTION = 0.4;
const RATE = 0.97;
/** Each state is also pushed by this share of its size, for the rounding of the plant's matrices. */
const NOISE = 1e-11;
/** In the state's own sizes, no axis of the ellipsoid is much shorter than this share of the longest. */
const ROUNDNESS = 1e-2;

export interface Ending extends Terms, Pick<PlanFunction, "P" | "steady"> {
  readonly claim: "converges" | "ends-within";
}

/** `errors` are the inputs'. `converges` is claimed only where they are those of real arithmetic. */
export function endingOf(loop: OnlineLoop, errors: Vector, isRounded: boolean): Ending {
  const { states, moved, next, boxes, plant } = loop;
  const [A, ofReferences] = [0, moved].map((start) =>
    next.slice(0, moved).map((row) => row.slice(start, start ? states : moved)),
  );
  const radius = spectralRadius(A);
  if (!(radius < 1))
    throw new NumericalError(
      `with no constraint active, the loop has a pole of modulus ${Number(radius.toPrecision(6))}`,
    );
  const sizes = loop.sizes.slice(0, moved).map((size, j) => size + Math.abs(plant.origin[j]));
  const pushes = [
    ...loop.byInput.map((column, i) => scaled(column, errors[i])),
    ...loop.byDisturbance.map((column, j) => scaled(column, Math.max(boxes[1].max[j], -boxes[1].min[j]))),
    ...diagonal(scaled(sizes, NOISE)),
  ].map((push) => push.slice(0, moved));

  // The inverse of P is the Gramian of those pushes, under the loop made slower by its contraction.
  const largestPush = Math.max(...pushes.flatMap((push) => push.map((entry, j) => Math.abs(entry) / loop.sizes[j])));
  const normalised = times(pushes, 1 / largestPush);
  const floor = diagonal(loop.sizes.slice(0, moved).map((size) => (ROUNDNESS * size) ** 2));
  const [contraction, root] = [CONTRACTION, RATE].map((share) => radius + share * (1 - radius));
  const increment = subtract(times(transpose(A), 1 / contraction), identity(moved));
  const gramian = solveLyapunov({ increment, sampleTime: 1 }, add(multiply(transpose(normalised), normalised), floor));
  if (!gramian) throw new NumericalError("the Lyapunov equation of the loop is too ill-conditioned");
  const P = symmetric(solveLinear(gramian, identity(moved)));
  const rate = root ** 2;
  if (!isRounded && plant.disturbances === 0 && moved === states) return { claim: "converges", rate, P };

  const pushed = pushes.reduce((sum, push) => sum + Math.sqrt(dot(push, apply(P, push))), 0);
  const level = ((1.05 * pushed) / (root - contraction)) ** 2;
  const steady: Matrix = moved < states ? solveLinear(subtract(identity(moved), A), ofReferences) : A.map(() => []);
  const offsets = identity(states)
    .slice(0, moved)
    .map((axis, j) => addScaled(axis, -1, [...filled(moved), ...steady[j]]));
  const reaches = gramian.map((row, j) => 1.01 * Math.sqrt(level * row[j]));
  const target = { A: [...offsets, ...times(offsets, -1)], b: [...reaches, ...reaches] };
  return { claim: "ends-within", rate, level, target, P, ...(moved < states && { steady }) };
}
