// The stability margins of a linear loop, broken at one input with the others closed.
//
// With S the sensitivity at that input, the loop gain is L = 1/S - 1. So |L| = 1 where Re S = 1/2; and where S is real,
// a gain of S/(S - 1) puts a pole on the unit circle. Unlike L, S is finite there, and varies only near the loop's poles.
import { type Complex, countWork, modulus, range, type Vector } from "@polylaw/numerics/internal";
import type { LinearLoop, LoopPoles } from "./loop.js";

/** A pole this near the unit circle is on it: a mode that the cost does not see. */
const ON_CIRCLE = 1e-12;
/** Rounding can move a repeated pole this far outside it. Such a loop is called marginal, and gets no margins. */
const OUTSIDE = 1e-7;
/** Zero frequency is stood for by this share of the slowest pole's. */
const LOWEST = 1e-3;
const POINTS_A_DECADE = 16;
/** For each half turn of the longest delay's phase. */
const POINTS_A_HALF_TURN = 6;
/** Around a pole, in its distances from the unit circle. */
const NEAR_A_POLE = [-2, -1, -0.4, 0.1, 0.4, 1, 2];
const HALVINGS = 14;
/** A factor on the gain that is past this, or its inverse, is taken as no limit. */
export const MOST_FACTOR = 1e4;
/** In multiplications: about a quarter of a second. */
const MOST_WORK = 2e8;

/** Frequencies are angles, in radians a sample. */
export interface Margins {
  /** The loop is stable while the input's gain is multiplied by a factor between these. They may be 0 and infinite. */
  readonly gain: { readonly min: number; readonly max: number };
  /** The least, in degrees, of lag or lead. Absent if the loop gain never crosses 1. */
  readonly phase?: { readonly degrees: number; readonly angle: number };
  readonly peak: { readonly size: number; readonly angle: number };
  /** |S| at each of the angles. */
  readonly sensitivity: Vector;
}

export interface LoopAnalysis {
  readonly poles: LoopPoles;
  readonly stability: "stable" | "marginal" | "unstable";
  readonly angles: Vector;
  /** One for each input. A loop that may be unstable has none, nor has one that is too large. */
  readonly margins: readonly Margins[];
}

function anglesFor(poles: readonly Complex[], depth: number): number[] {
  const decaying = poles.filter((pole) => modulus(pole) < 1 - ON_CIRCLE);
  const lowest = LOWEST * Math.min(1, ...decaying.map(({ real, imaginary }) => Math.hypot(1 - real, imaginary)));
  const count = Math.ceil(POINTS_A_DECADE * Math.log10(Math.PI / lowest));
  const even = POINTS_A_HALF_TURN * (depth + 2);
  const angles = [
    ...range(count).map((k) => lowest * (Math.PI / lowest) ** (k / count)),
    ...range(even).map((k) => (Math.PI * k) / even),
    ...decaying
      .filter(({ imaginary }) => imaginary > 0)
      .flatMap((pole) => NEAR_A_POLE.map((own) => Math.atan2(pole.imaginary, pole.real) + own * (1 - modulus(pole)))),
  ];
  return [...new Set(angles.filter((angle) => angle >= lowest && angle < Math.PI)), Math.PI].sort((a, b) => a - b);
}

function marginsOf(at: (angle: number) => Complex, angles: Vector, values: readonly Complex[]): Margins {
  const crossings = (height: (S: Complex) => number): number[] =>
    range(angles.length - 1).flatMap((k) => {
      const isBelow = height(values[k]) < 0;
      if (isBelow === height(values[k + 1]) < 0) return [];
      let [low, high] = [angles[k], angles[k + 1]];
      for (let turn = 0; turn < HALVINGS; turn++) {
        const middle = (low + high) / 2;
        if (height(at(middle)) < 0 === isBelow) low = middle;
        else high = middle;
      }
      return (low + high) / 2;
    });
  const onAxis = [values[0], ...crossings(({ imaginary }) => imaginary).map(at), values[values.length - 1]];
  const factors = onAxis
    .map(({ real }) => real / (real - 1))
    .filter((own) => own > 1 / MOST_FACTOR && own < MOST_FACTOR);
  const [phase] = crossings(({ real }) => real - 0.5)
    .map((angle) => ({ degrees: (360 / Math.PI) * Math.asin(Math.min(1, 0.5 / modulus(at(angle)))), angle }))
    .sort((a, b) => a.degrees - b.degrees);

  const sensitivity = values.map(modulus);
  const summitNear = (k: number): Margins["peak"] => {
    let best = { size: sensitivity[k], angle: angles[k] };
    let reach = Math.max(angles[k] - (angles[k - 1] ?? angles[k]), (angles[k + 1] ?? angles[k]) - angles[k]);
    for (let turn = 0; turn < HALVINGS / 2; turn++) {
      reach /= 2;
      for (const angle of [best.angle - reach, best.angle + reach].filter((own) => own > angles[0] && own < Math.PI)) {
        const size = modulus(at(angle));
        if (size > best.size) best = { size, angle };
      }
    }
    return best;
  };
  // The grid may pass on both sides of a summit that is higher than its own highest point.
  const highest = Math.max(...sensitivity);
  const [peak] = range(angles.length)
    .filter((k) => sensitivity[k] >= Math.max(0.9 * highest, sensitivity[k - 1] ?? 0, sensitivity[k + 1] ?? 0))
    .sort((a, b) => sensitivity[b] - sensitivity[a])
    .slice(0, 4)
    .map(summitNear)
    .sort((a, b) => b.size - a.size);
  return {
    gain: { min: Math.max(0, ...factors.filter((own) => own < 1)), max: Math.min(...factors.filter((own) => own > 1)) },
    ...(phase && { phase }),
    peak,
    sensitivity,
  };
}

export function analyse(loop: LinearLoop): LoopAnalysis {
  const poles = loop.poles();
  const all = [...poles.feedback, ...poles.observer];
  const radius = Math.max(...all.map(modulus));
  const stability = radius > 1 + OUTSIDE ? "unstable" : radius < 1 - ON_CIRCLE ? "stable" : "marginal";
  const angles = anglesFor(all, loop.depth);
  const work = (2 * loop.size) ** 3 / 3 + 50 * loop.depth;
  if (radius > 1 + ON_CIRCLE || work * (angles.length + HALVINGS * loop.depth) > MOST_WORK)
    return { poles, stability, angles: [], margins: [] };
  const at = (angle: number): Complex[] => {
    countWork(work);
    return loop.sensitivityAt(angle);
  };
  const values = angles.map(at);
  const margins = values[0].map((_, i) =>
    marginsOf(
      (angle) => at(angle)[i],
      angles,
      values.map((own) => own[i]),
    ),
  );
  return { poles, stability, angles, margins };
}
