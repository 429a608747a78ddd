// The equilibrium of a map that is to be proven, and the largest core that is found around it.

import type { Core } from "@polylaw/controller/internal";
import { randomPoint } from "@polylaw/geometry/internal";
import {
  apply,
  congruence,
  deltaOf,
  dot,
  filled,
  frameOfBox,
  fromFrame,
  identity,
  intersection,
  largest,
  type Matrix,
  NumericalError,
  PROOF_TOLERANCE,
  seededRandom,
  showPoint,
  solveLinear,
  solveLyapunov,
  spectralRadius,
  subtract,
  symmetric,
  times,
  toFrame,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import { type Box, enclose, type Interval, type NonlinearMap, valuesAt } from "@polylaw/systems";
import { vanishesAtOrigin } from "@polylaw/systems/internal";
import { type ClosedLoopSystem, NormalisedMap, whyNoContraction } from "@polylaw/verify/internal";

const { atRest } = PROOF_TOLERANCE;
const RUNS = { count: 400, steps: 1000, polished: 24 };
const NEWTON_STEPS = 30;
const LEAST_RADIUS = 3e-5;
const SHRINK = 0.75;

const middleOf = ([low, high]: Interval): number => (low + high) / 2;

function linearPartOf({ tape }: NormalisedMap): { A: Matrix; step: Vector } {
  const { values, slopes } = enclose(tape, filled(tape.inputs), filled(tape.inputs));
  return { A: slopes.map((row) => row.map(middleOf)), step: values.map(middleOf) };
}

const growthOf = (normalised: NormalisedMap): number => {
  const { A } = linearPartOf(normalised);
  return A.flat().every(Number.isFinite) ? spectralRadius(A) : NaN;
};

/** By Newton's method. */
function polished(system: ClosedLoopSystem, box: Box, guess: Vector): NormalisedMap | undefined {
  let normalised = NormalisedMap.around(system, box, guess);
  for (let [k, last] = [0, Infinity]; normalised && k < NEWTON_STEPS; k++) {
    const { A, step } = linearPartOf(normalised);
    const size = largest(step);
    if (size < 1e-3 * atRest || (size < 1e3 * atRest && size >= last)) return normalised;
    last = size;
    try {
      const change = solveLinear(subtract(identity(A.length), A), transpose([step]));
      normalised = NormalisedMap.around(system, box, fromFrame(normalised.frame, change.flat()));
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      return size < atRest ? normalised : undefined;
    }
  }
  return undefined;
}

/** The stable one at which most runs from the domain end. */
function attractorOf(system: ClosedLoopSystem, box: Box): NormalisedMap | undefined {
  const { next } = system.map as NonlinearMap;
  const [{ A, b }, frame, random] = [intersection(...system.limits), frameOfBox(box.min, box.max), seededRandom(1)];
  const isInside = (x: Vector): boolean => A.every((row, i) => dot(row, x) <= b[i]);
  const found: NormalisedMap[] = [];
  for (let run = 0; run < RUNS.count && found.length < RUNS.polished; run++) {
    const start = randomPoint(frame, random);
    let x = start;
    for (let step = 0; step < RUNS.steps && isInside(x); step++) x = valuesAt(next, x);
    const normalised = polished(system, box, isInside(x) ? x : start);
    if (normalised && growthOf(normalised) < 1) found.push(normalised);
  }
  const votesFor = ({ frame: own }: NormalisedMap): number =>
    found.filter((other) => largest(toFrame(own, other.frame.centre)) < PROOF_TOLERANCE.samePoint).length;
  return found.toSorted((first, second) => votesFor(second) - votesFor(first))[0];
}

/** The one that the file names; or else the origin, if it is one inside the domain; or else an attractor. A string says why there is none. */
export function equilibriumOf(system: ClosedLoopSystem, box: Box): NormalisedMap | string {
  const { equilibrium, next } = system.map as NonlinearMap;
  const origin = NormalisedMap.around(system, box, filled(system.states));
  const isAtOrigin = !equilibrium && origin && next.every(vanishesAtOrigin);
  const normalised = equilibrium ? polished(system, box, equilibrium) : isAtOrigin ? origin : attractorOf(system, box);
  if (!normalised)
    return equilibrium
      ? `no equilibrium was found inside the domain near ${showPoint(equilibrium)}`
      : "no stable equilibrium was found inside the domain; if one is on its edge, widen the domain";
  const growth = growthOf(normalised);
  const name = isAtOrigin ? "the origin" : `the equilibrium ${showPoint(normalised.frame.centre)}`;
  if (Number.isNaN(growth)) return `the map has no finite slope at ${name}`;
  if (growth < 1) return normalised;
  const other = attractorOf(system, box);
  const advice = other ? `; to prove the stable one, state equilibrium: ${showPoint(other.frame.centre)}` : "";
  return `${name} is not asymptotically stable by its linear part, which has an eigenvalue of modulus ${Number(growth.toPrecision(6))}${advice}`;
}

export interface Centre {
  readonly normalised: NormalisedMap;
  readonly core: Core;
  /** What the linear part's step takes from the core's form. */
  readonly Q: Matrix;
  /** The most by which that step multiplies the core's norm. */
  readonly decay: number;
}

/** At a kink the linear part is a mean of those around it, so its own form may not do, and slower decays are tried. */
export function centreOf(normalised: NormalisedMap): Centre | string {
  const { A } = linearPartOf(normalised);
  const [size, growth] = [A.length, growthOf(normalised)];
  let reason = "its linear part is too near the edge of stability";
  for (const share of [0.3, 0.7, 0.95]) {
    const decay = growth + share * (1 - growth);
    const form = solveLyapunov(deltaOf({ A: times(A, 1 / decay) }), identity(size));
    if (!form) continue;
    const inverse = solveLinear(form, identity(size));
    const largestReach = largest(inverse.map((row, j) => row[j]));
    const P = symmetric(times(form, largestReach));
    const contraction = decay + 0.8 * (1 - decay);
    const reach = Math.sqrt(largest(normalised.walls.map((wall) => dot(apply(inverse, wall), wall))) / largestReach);
    for (let radius = 0.9 / reach; radius > LEAST_RADIUS; radius *= SHRINK) {
      const why = whyNoContraction(normalised.tape, normalised.walls, { P, radius, contraction });
      if (!why) return { normalised, core: { P, radius, contraction }, Q: subtract(P, congruence(P, A)), decay };
      reason = why;
    }
  }
  return `no neighbourhood of the equilibrium was proven: ${reason}`;
}
