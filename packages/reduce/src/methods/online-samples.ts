// Runs an online law's own module at many states, against the kernel's solver.

import { optimumOf, prepare, type ReducedController } from "@polylaw/controller";
import type { OnlineLaw, Precision } from "@polylaw/laws";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  largest,
  type Matrix,
  REDUCTION_TOLERANCE,
  range,
  seededRandom,
  solveLeastDistance,
  TOLERANCE,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { inputLimits } from "@polylaw/problem";
import { moduleOf } from "../module.js";
import { statesNearVertices, toward } from "../region-samples.js";
import { extremesOf, jointSet } from "./feasible-set.js";

const SAMPLES = 3000;
const BATCH = 200;

/** The extremes, the regions' centres, states between these, and states around the regions' corners. */
function statesToTry(controller: ReducedController, law: OnlineLaw): Matrix {
  const extremes = extremesOf(jointSet(law), law.inside.length).map((state) =>
    toward(state, law.inside, REDUCTION_TOLERANCE.edgeInset),
  );
  const random = seededRandom(2);
  const pick = (points: Matrix): Vector => points[Math.floor(random() * points.length)];
  const optimum = optimumOf(controller);
  const centres = optimum ? prepare(optimum).partition.innerPoints() : [];
  const between = (): Vector =>
    toward(pick(centres.length > 0 && random() < 0.5 ? centres : extremes), pick(extremes), random() ** 2);
  const stride = Math.ceil(centres.length / (3 * SAMPLES));
  const nearCorners = optimum ? statesNearVertices(optimum, random) : [];
  return [...extremes, ...centres.filter((_, k) => k % stride === 0), ...range(SAMPLES).map(between), ...nearCorners];
}

export interface Sampled {
  /** The most that it took; or -1 if it gave no input at some state. */
  readonly iterations: number;
  /** For each input, its largest error and its largest size. */
  readonly errors: Vector;
  readonly sizes: Vector;
}

/** A large program takes seconds to sample, and its law is asked about when it is made and when it is exported. */
const knownInF64 = new WeakMap<OnlineLaw["M"], Sampled>();

/** `whole` has the program's rows, before the law left the redundant ones out. */
export async function sampleOnline(
  controller: ReducedController,
  precision: Precision,
  watch: Watch,
  whole: Pick<OnlineLaw, "M" | "D"> = controller.law as OnlineLaw,
): Promise<Sampled> {
  const law = controller.law as OnlineLaw;
  const known = precision === "f64" && knownInF64.get(law.M);
  if (known && known.iterations <= law.iterations) return known;
  const { x, u, evaluate } = await moduleOf(controller, precision);
  const size = law.C[0].length;
  const points = statesToTry(controller, law).map((state) => [...state, 1]);
  const [wanted, terms, errors]: Vector[][] = [[], [], []];
  let most = 0;
  for (let done = 0; done < points.length; done += BATCH) {
    const batch = points.slice(done, done + BATCH);
    const answers = solveLeastDistance(
      whole.M,
      size,
      batch.map((p) => apply(whole.D, p)),
    );
    for (const [k, answer] of answers.entries()) {
      x.set(batch[k].slice(0, -1));
      const iterations = evaluate();
      most = iterations < 0 || most < 0 ? -1 : Math.max(most, iterations);
      if (answer.status !== "optimal") continue;
      wanted.push(law.C.map((row, i) => dot(row, answer.point) + dot(law.E[i], batch[k])));
      terms.push(law.C.map((row, i) => dotSize(row, answer.point) + dotSize(law.E[i], batch[k])));
      errors.push(addScaled(wanted[wanted.length - 1], -1, [...u]));
    }
    await watch.pause({ stage: "states solved", done, total: points.length });
  }
  const [sizes, termSizes, worst] = [wanted, terms, errors].map((rows) => transpose(rows, u.length).map(largest));
  // An input that is only the rounding of its terms is zero, and has no size of its own.
  const own = sizes.map((value, i) => (value > TOLERANCE.residual * termSizes[i] ? value : termSizes[i] || 1));
  // Nor has one that is pinned at zero, whose terms may be only rounding too.
  const { min, max } = inputLimits(controller.problem);
  for (const i of own.keys()) if (min[i] === 0 && max[i] === 0) own[i] = 1;
  const sampled = { iterations: most, errors: worst, sizes: own };
  if (precision === "f64" && most >= 0) knownInF64.set(law.M, sampled);
  return sampled;
}
