// What solutions say of a claim before any proof is sought: whether it is false, and by how much it holds.
import { followRuns } from "@polylaw/kernels";
import {
  filled,
  InfeasibleError,
  largest,
  type Matrix,
  norm,
  range,
  scaled,
  seededRandom,
  showPoint,
  unit,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Flow, solutionOf, valueAt, valuesAt } from "@polylaw/systems";
import { gridOf, MAX_SLABS, type NormalisedFlow, type NotProven } from "@polylaw/verify/internal";

const SAMPLES = 500;
const STEPS_A_SLAB = 64;
const FEWEST_STEPS = 100;
const INTERVALS = 2000;
/** A run is given up this far out, in outer radii. */
const FAR = 2;
/** By the number of states, the points along a side of the cube from which the start's boundary is sampled. */
const SIDES = [2, 65, 17];

/** How many times its own width a typical state moves in a cell's time. Long cells leave V freer, and need far fewer. */
const STRETCH = 4;
/** By the number of states. */
const MOST_PARTS = [8, 4, 2];

/** The likeliest first. */
export function shapesOf({ rate, duration, radii: { outer } }: Flow): Pick<NormalisedFlow, "slabs" | "parts">[] {
  const [random, time] = [seededRandom(1), valueAt(duration, [])];
  const speeds = range(SAMPLES).map(() =>
    norm(valuesAt(rate, [time * random(), ...scaled(unit(rate.map(() => random() - 0.5)), outer * random())])),
  );
  const mean = speeds.filter(Number.isFinite).reduce((sum, speed) => sum + speed, 0) / SAMPLES;
  const likeliest = Math.max(0.5, (time * mean) / outer / STRETCH);
  const shapes = [1, 0.4, 2.5].map((factor) => ({
    slabs: Math.min(MAX_SLABS, Math.max(1, Math.round(factor * likeliest))),
    parts: Math.min(MOST_PARTS[rate.length - 1], 2 ** Math.max(0, Math.round(-Math.log2(factor * likeliest)))),
  }));
  return [...new Map(shapes.map((shape) => [shape.slabs / shape.parts, shape])).values()];
}

/** For the run from each point, how near it comes to breaking the claim, which it does from one up. */
export function risksOf({ tape, slabs, radii }: NormalisedFlow, points: Float64Array, watch: Watch): Float64Array {
  const step = Math.min(1 / STEPS_A_SLAB, slabs / FEWEST_STEPS);
  const sizes = followRuns(tape, points, { end: slabs, step, far: FAR }, watch.check);
  return new Float64Array(sizes.length / 2).map((_, k) =>
    Math.min(FAR, Math.max(sizes[2 * k], sizes[2 * k + 1] / radii.end)),
  );
}

/** Solutions keep their order, so those from the start's boundary go furthest. */
export function riskiestStart(ode: NormalisedFlow, watch: Watch): { risk: number; start: Vector } {
  const size = ode.tape.outputs;
  const starts: Matrix = gridOf(filled(size, SIDES[size - 1]))
    .map((place) => place.map((k) => (2 * k) / (SIDES[size - 1] - 1) - 1))
    .filter((point) => largest(point) === 1)
    .map((point) => scaled(unit(point), ode.radii.start))
    .reverse();
  const risks = risksOf(ode, Float64Array.from(starts.flatMap((z) => [0, ...z])), watch);
  const risk = Math.max(...risks);
  return { risk, start: starts[risks.indexOf(risk)] };
}

/** If a careful solution from a state shows the claim false. */
export function refutation(flow: Flow, state: Vector, watch: Watch): NotProven | undefined {
  const { outer, end } = flow.radii;
  const interval = valueAt(flow.duration, []) / INTERVALS;
  const refuted = (what: string): NotProven => ({
    outcome: "refuted",
    reason: `the solution from ${showPoint(state)} ${what}`,
    state,
  });
  const isPast = (x: Vector, radius: number): boolean => norm(x) > (1 + 1e-7) * radius;
  let [last, done] = [state, 0];
  try {
    for (last of isPast(state, outer) ? [] : solutionOf(flow, state, interval, INTERVALS, watch)) {
      done++;
      if (isPast(last, outer)) break;
    }
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    return undefined;
  }
  if (isPast(last, outer))
    return refuted(`is past the outer radius at the time ${Number((done * interval).toPrecision(3))}`);
  return isPast(last, end)
    ? refuted(`ends at a distance of ${Number(norm(last).toPrecision(3))}, past the end radius of ${end}`)
    : undefined;
}
