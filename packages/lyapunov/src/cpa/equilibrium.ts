// The equilibrium of a map that is to be proven, and the largest core that is found around it.

import type { Core } from "@polylaw/controller/internal";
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
  seededRandom,
  showPoint,
  solveLinear,
  solveLyapunov,
  spectralRadius,
  subtract,
  symmetric,
  times,
  toFrame,
  type Vector,
} from "@polylaw/numerics/internal";
import { type Box, enclose, type Interval, type NonlinearMap, valuesAt } from "@polylaw/systems";
import { FramedMap, whyNoContraction } from "@polylaw/verify";
import type { ClosedLoopSystem } from "@polylaw/verify/internal";

const RUNS = { count: 400, steps: 1000, polished: 24 };
const NEWTON_STEPS = 30;
/** In the frame: a step this small leaves a state where it is, and equilibria this near are one. */
const AT_REST = 1e-13;
const SAME = 1e-6;
const LEAST_RADIUS = 3e-5;
const SHRINK = 0.75;

const middleOf = ([low, high]: Interval): number => (low + high) / 2;

function linearPartOf({ tape }: FramedMap): { A: Matrix; step: Vector } {
  const { values, slopes } = enclose(tape, filled(tape.inputs), filled(tape.inputs));
  return { A: slopes.map((row) => row.map(middleOf)), step: values.map(middleOf) };
}

const growthOf = (framed: FramedMap): number => {
  const { A } = linearPartOf(framed);
  return A.flat().every(Number.isFinite) ? spectralRadius(A) : NaN;
};

/** By Newton's method. */
function polished(subject: ClosedLoopSystem, box: Box, guess: Vector): FramedMap | undefined {
  let framed = FramedMap.around(subject, box, guess);
  for (let [k, last] = [0, Infinity]; framed && k < NEWTON_STEPS; k++) {
    const { A, step } = linearPartOf(framed);
    const size = largest(step);
    if (size < 1e-3 * AT_REST || (size < 1e3 * AT_REST && size >= last)) return framed;
    last = size;
    try {
      const change = solveLinear(
        subtract(identity(A.length), A),
        step.map((entry) => [entry]),
      );
      framed = FramedMap.around(subject, box, fromFrame(framed.frame, change.flat()));
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      return size < AT_REST ? framed : undefined;
    }
  }
  return undefined;
}

/** The stable one at which most runs from the domain end. */
function attractorOf(subject: ClosedLoopSystem, box: Box): FramedMap | undefined {
  const { next } = subject.map as NonlinearMap;
  const [{ A, b }, frame, random] = [intersection(...subject.limits), frameOfBox(box.min, box.max), seededRandom(1)];
  const isInside = (x: Vector): boolean => A.every((row, i) => dot(row, x) <= b[i]);
  const found: FramedMap[] = [];
  for (let run = 0; run < RUNS.count && found.length < RUNS.polished; run++) {
    const start = fromFrame(
      frame,
      box.min.map(() => 2 * random() - 1),
    );
    let x = start;
    for (let step = 0; step < RUNS.steps && isInside(x); step++) x = valuesAt(next, x);
    const framed = polished(subject, box, isInside(x) ? x : start);
    if (framed && growthOf(framed) < 1) found.push(framed);
  }
  const votesFor = ({ frame: own }: FramedMap): number =>
    found.filter((other) => largest(toFrame(own, other.frame.centre)) < SAME).length;
  return found.toSorted((first, second) => votesFor(second) - votesFor(first))[0];
}

/** The one that the file names; or else the origin, if it is one inside the domain; or else an attractor. A string says why there is none. */
export function equilibriumOf(subject: ClosedLoopSystem, box: Box): FramedMap | string {
  const { equilibrium } = subject.map as NonlinearMap;
  const origin = FramedMap.around(subject, box, filled(subject.states));
  const isAtOrigin = !equilibrium && origin && largest(linearPartOf(origin).step) < AT_REST;
  const framed = equilibrium ? polished(subject, box, equilibrium) : isAtOrigin ? origin : attractorOf(subject, box);
  if (!framed)
    return equilibrium
      ? `no equilibrium was found inside the domain near ${showPoint(equilibrium)}`
      : "no stable equilibrium was found inside the domain; if one is on its edge, widen the domain";
  const [growth, name] = [
    growthOf(framed),
    isAtOrigin ? "the origin" : `the equilibrium ${showPoint(framed.frame.centre)}`,
  ];
  if (Number.isNaN(growth)) return `the map has no finite slope at ${name}`;
  if (growth < 1) return framed;
  const other = attractorOf(subject, box);
  const advice = other ? `; to prove the stable one, state equilibrium: ${showPoint(other.frame.centre)}` : "";
  return `${name} is not asymptotically stable by its linear part, which has an eigenvalue of modulus ${Number(growth.toPrecision(6))}${advice}`;
}

export interface Centre {
  readonly framed: FramedMap;
  readonly core: Core;
  /** What the linear part's step takes from the core's form. */
  readonly Q: Matrix;
  /** The most by which that step multiplies the core's norm. */
  readonly decay: number;
}

/** At a kink the linear part is a mean of those around it, so its own form may not do, and slower decays are tried. */
export function centreOf(framed: FramedMap): Centre | string {
  const { A } = linearPartOf(framed);
  const [size, growth] = [A.length, growthOf(framed)];
  let reason = "its linear part is too near the edge of stability";
  for (const share of [0.3, 0.7, 0.95]) {
    const decay = growth + share * (1 - growth);
    const form = solveLyapunov(deltaOf({ A: times(A, 1 / decay) }), identity(size));
    if (!form) continue;
    const inverse = solveLinear(form, identity(size));
    const largestReach = largest(inverse.map((row, j) => row[j]));
    const P = symmetric(times(form, largestReach));
    const contraction = decay + 0.8 * (1 - decay);
    const reach = Math.sqrt(largest(framed.walls.map((wall) => dot(apply(inverse, wall), wall))) / largestReach);
    for (let radius = 0.9 / reach; radius > LEAST_RADIUS; radius *= SHRINK) {
      const why = whyNoContraction(framed.tape, framed.walls, { P, radius, contraction });
      if (!why) return { framed, core: { P, radius, contraction }, Q: subtract(P, congruence(P, A)), decay };
      reason = why;
    }
  }
  return `no neighbourhood of the equilibrium was proven: ${reason}`;
}
