// How far from its centre each entry of a derived domain goes.

import { openLoopOf } from "@polylaw/controller/internal";
import {
  add,
  addScaled,
  deltaOf,
  dot,
  eigenvalues,
  filled,
  identity,
  largest,
  type Matrix,
  multiply,
  range,
  subtract,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Ingredients, quadraticProgram } from "@polylaw/optimum/internal";
import { normalise, type Whitened } from "@polylaw/parametric/internal";
import { boxAround, clamp, type Horizon, type ResolvedMpc } from "@polylaw/problem/internal";
import { whyNoQp } from "../online-program.js";
import { hintsOf, reachOf, UNBOUNDED } from "./reach.js";
import { gainsOf } from "./response.js";
import { peaksOf } from "./runs.js";

/** The loop's own time, in samples, is at least this, and at most this many times its horizon. */
const TIME = { least: 20, mostHorizons: 1000 };
/** An infinite horizon grows with the domain, which therefore gets this time, and no room for displaced states. */
const BRIEF_TIME = 4;
/** The domain is this many times as wide as the reach. A state that the user can displace gets more, as does one that no run tried. */
const MARGIN = { usual: 2, displaced: 10, untried: 10 };
/** A displaced state goes this many times as far as where a constraint first acts, up to this many times its reach. */
const PAST_THE_ONSET = { times: 30, most: 1000 };
/** A state's domain also holds zero, for a cold start, if that is within this many times its reach. */
const COLD_START = 100;
/** The size of a raw program's parameter where nothing gives a scale. */
const GUESS = 1000;
/** An affine law's domain is this many times the size at which its constant term matters. */
const PAST_THE_CONSTANT = 1e6;

export interface Extent {
  readonly centre: Vector;
  readonly halfWidth: Vector;
  /** Whether nothing in the problem gave a scale for some of it. */
  readonly isGuessed: boolean;
}

/** The program of the online loop, if the problem has one. */
function programOf(ingredients: Ingredients, horizon: Horizon): Whitened | undefined {
  if (whyNoQp({ ...ingredients.problem, timeVarying: false })) return undefined;
  const program = normalise(quadraticProgram(ingredients, horizon, filled(horizon.prediction))[0]);
  return program.flatCost.length === 0 ? program : undefined;
}

/** The longer of the horizon and the slowest time constant of the loop with no constraints. */
function timeOf({ problem, layout, modes }: Ingredients, { prediction }: Horizon, program?: Whitened): number {
  if (!program) return Math.max(TIME.least, prediction);
  const moved = layout.reference.start;
  const onMoved = (rows: Matrix): Matrix => rows.map((row) => row.slice(0, moved));
  const [next, { increment }] = [openLoopOf(problem).modes[0].next.slice(0, moved), deltaOf(modes[0])];
  const open = subtract(onMoved(next), identity(moved)).map((row, i) =>
    increment[i] ? row.toSpliced(0, layout.states, ...increment[i]) : row,
  );
  const byInput = next.map((row) => row.slice(layout.length + 1));
  const constants = eigenvalues(add(open, multiply(byInput, onMoved(program.E)))).map(
    ({ real, imaginary }) => -2 / Math.log1p(Math.max(-1, 2 * real + real ** 2 + imaginary ** 2)),
  );
  // Only the LQR is known to be stable. Another loop's slowest pole may be an integrator's, but for rounding.
  const most = problem.cost.P === "riccati" ? Infinity : TIME.mostHorizons * prediction;
  return Math.max(TIME.least, prediction, ...constants.filter((own) => own < most));
}

/** How far one entry goes from a point before a constraint acts; or zero, if none ever does. */
function onsetOf({ D }: Whitened, point: Vector, entry: number): number {
  const p = [...point, 1];
  const distances = D.map((row) => dot(p, row) / Math.abs(row[entry])).filter((own) => own > 0 && own < Infinity);
  return distances.length > 0 ? distances.reduce((least, own) => Math.min(least, own)) : 0;
}

export function extentOfMpc(ingredients: Ingredients, horizon: Horizon, isInfinite: boolean, watch: Watch): Extent {
  const { layout, origin } = ingredients;
  const problem: ResolvedMpc = ingredients.problem;
  const program = programOf(ingredients, horizon);
  const time = isInfinite ? BRIEF_TIME : timeOf(ingredients, horizon, program);
  const { sizes, isGuessed } = reachOf(problem, ingredients, gainsOf(problem, ingredients, time), time);
  const [centre, stated] = [origin.parameter, boxAround(problem.domain, layout.length)];
  const isRegulated = (j: number): boolean => j < layout.states && !problem.tracking;
  const extremes = {
    min: clamp(stated, addScaled(centre, -1, sizes)),
    max: clamp(stated, addScaled(centre, 1, sizes)),
    isDisplaced: range(layout.length).map(
      (j) => j < layout.states && (isRegulated(j) || Number.isFinite(stated.max[j] - stated.min[j])),
    ),
  };
  const peaks = program && peaksOf(problem, program, extremes, watch);
  const halfWidth = sizes.map((size, j) => {
    if (j >= layout.reference.start) return size;
    if (!program || !peaks) return size * MARGIN.untried * (j < layout.states ? 1 : MARGIN.untried);
    const isCold = j < layout.states && !isInfinite && Math.abs(centre[j]) < COLD_START * size;
    const usual = MARGIN.usual * Math.max(size, peaks[j], isCold ? Math.abs(centre[j]) : 0);
    if (!isRegulated(j) || isInfinite) return usual;
    const onset = PAST_THE_ONSET.times * onsetOf(program, centre, j);
    return Math.max(usual, MARGIN.displaced * size, Math.min(onset, PAST_THE_ONSET.most * size));
  });
  return { centre, halfWidth, isGuessed };
}

/** A raw program's parameter goes far past where it has moved a row by the largest of their bounds. */
export function extentOfProgram({ D, domain, parameters }: Whitened): Extent {
  const centre = clamp(boxAround(domain, parameters), filled(parameters));
  const p = [...centre, 1];
  const bounds = D.map((row) => Math.abs(dot(p, row)));
  const steepest = largest(D.map((row) => largest(row.slice(0, -1))));
  const found = hintsOf(domain, parameters).map(({ size }, j) => {
    const slope = largest(D.map((row) => row[j]));
    const own = slope > TOLERANCE.cancelled * steepest ? largest(bounds.filter((_, i) => D[i][j] !== 0)) / slope : 0;
    return UNBOUNDED * Math.max(size, own);
  });
  return { centre, halfWidth: found.map((size) => size || largest(found) || GUESS), isGuessed: found.includes(0) };
}

/**
 * With no constraints and no domain, nothing gives a scale, and the law is one gain. If it is linear, it is as accurate on
 * any domain, and has no extent. A constant term would be lost in the rounding of too wide a one.
 */
export function extentOfGain({ E, parameters }: Whitened, centre: Vector = filled(parameters)): Extent | undefined {
  const shifts = E.map((row) => Math.abs(row[parameters]) / (largest(row.slice(0, -1)) || Infinity));
  const scale = largest([...centre, ...shifts]);
  if (scale === 0) return undefined;
  return {
    centre: filled(parameters),
    halfWidth: filled(parameters, PAST_THE_CONSTANT * Math.max(1, scale)),
    isGuessed: true,
  };
}
