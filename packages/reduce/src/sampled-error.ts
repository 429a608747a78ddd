// Runs a module at the states where it is most likely to be wrong, and measures its error there.

import { printWasm } from "@polylaw/codegen";
import {
  type AnyController,
  type Controller,
  describeEvaluator,
  evaluate,
  inputSizesOf,
  optimumOf,
  prepare,
  type ReducedController,
} from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import type { Evaluator, InterpolatedLaw, OnlineLaw, Precision } from "@polylaw/laws/internal";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  fittedRegion,
  largest,
  type Matrix,
  multiply,
  REDUCTION_TOLERANCE,
  range,
  scaled,
  seededRandom,
  solveLeastDistance,
  TOLERANCE,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { inputBoundsOf } from "@polylaw/problem/internal";
import { between } from "./approximate/polytopes.js";
import { extremesOf, jointSet } from "./methods/feasible-set.js";

const CORNERED_REGIONS = 150;
const CORNER_OFFSETS = [1e-8, 1e-7, 3e-7, 1e-6, 3e-6, 1e-5];

const pickFrom = (points: Matrix, random: () => number): Vector => points[Math.floor(random() * points.length)];

/** States just off some vertices of some regions, where several regions meet. */
export function statesNearVertices(optimum: Controller, random: () => number): Matrix {
  const centres = prepare(optimum).partition.innerPoints();

  return optimum.law.regions.flatMap((region, k) => {
    if (k % Math.ceil(centres.length / CORNERED_REGIONS) !== 0) return [];
    const weights = CORNER_OFFSETS.map(() => region.A.map(() => random() ** 4));
    return fittedRegion(region, centres[k].length)
      .maximize(multiply(weights, region.A))
      .flatMap((vertex) =>
        vertex.status === "optimal"
          ? CORNER_OFFSETS.map((way) => between(vertex.point, pickFrom(centres, random), way))
          : [],
      );
  });
}

/** For each input, the most that an explicit law's module was seen to differ from its cells, and its size. */
export function sampleExplicit(cells: Controller, module: Running): { errors: Vector; sizes: Vector } {
  const states = statesNearVertices(cells, seededRandom(2));
  const errors = evaluate(cells, states).flatMap((wanted, k) => {
    module.x.set(states[k]);
    return wanted && module.evaluate() >= 0 ? [addScaled(wanted.u, -1, [...module.u])] : [];
  });
  return { errors: transpose(errors, module.u.length).map(largest), sizes: inputSizesOf(cells) };
}

const SAMPLES = 3000;
const BATCH = 200;
/** In f32, a solver that checks its residuals may turn away a state that is within this share of the edge. */
const CHECKED_INSET = 1e-3;

/** The extremes, the regions' centres, states between these, and states around the regions' corners. */
function statesToTry(controller: ReducedController, law: OnlineLaw, inset: number): Matrix {
  const extremes = extremesOf(jointSet(law), law.inside.length).map((state) => between(state, law.inside, inset));
  const random = seededRandom(2);
  const pick = (points: Matrix): Vector => pickFrom(points, random);
  const optimum = optimumOf(controller);
  const centres = optimum ? prepare(optimum).partition.innerPoints() : [];
  const mixed = (): Vector =>
    between(pick(centres.length > 0 && random() < 0.5 ? centres : extremes), pick(extremes), random() ** 2);
  const stride = Math.ceil(centres.length / (3 * SAMPLES));
  const nearCorners = optimum ? statesNearVertices(optimum, random) : [];
  return [...extremes, ...centres.filter((_, k) => k % stride === 0), ...range(SAMPLES).map(mixed), ...nearCorners];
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

/** Against the kernel's solver. `whole` has the program's rows, before the law left the redundant ones out. */
export async function sampleOnline(
  controller: ReducedController,
  precision: Precision,
  watch: Watch,
  whole: Pick<OnlineLaw, "M" | "D"> = controller.law as OnlineLaw,
): Promise<Sampled> {
  const law = controller.law as OnlineLaw;
  const known = precision === "f64" && knownInF64.get(law.M);
  if (known && known.iterations <= law.iterations) return known;
  const { x, u, evaluate: run } = await moduleOf(controller, precision);
  const size = law.C[0].length;
  const inset = law.checksResiduals && precision === "f32" ? CHECKED_INSET : REDUCTION_TOLERANCE.edgeInset;
  const points = statesToTry(controller, law, inset).map((state) => [...state, 1]);
  const [wanted, terms, errors]: Vector[][] = [[], [], []];
  let most = 0;
  for (let done = 0; done < points.length; done += BATCH) {
    const batch = points.slice(done, done + BATCH);
    const bounds = batch.map((p) => apply(whole.D, p));
    const answers = solveLeastDistance(whole.M, size, bounds);
    for (const [k, answer] of answers.entries()) {
      x.set(batch[k].slice(0, -1));
      const iterations = run();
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
  const { min, max } = inputBoundsOf(controller.problem);
  for (const i of own.keys()) if (min[i] === 0 && max[i] === 0) own[i] = 1;
  const sampled = { iterations: most, errors: worst, sizes: own };
  if (precision === "f64" && most >= 0) knownInF64.set(law.M, sampled);
  return sampled;
}

/** In a coarse precision, against the same law in f64. */
export async function sampleInterpolated(
  controller: ReducedController,
  precision: Precision,
  watch: Watch,
): Promise<Sampled> {
  const { outer, K } = controller.law as InterpolatedLaw;
  const { x, u, evaluate: run } = await moduleOf(controller, precision);
  const { vertices } = Polyhedron.fromConstraints({ A: outer, b: outer.map(() => 1) }).generators(watch);
  const random = seededRandom(2);
  const pick = (): Vector => pickFrom(vertices, random);
  const states = [...vertices, ...range(SAMPLES).map(() => scaled(between(pick(), pick(), random()), random()))];
  const wanted = evaluate(controller, states).map((found) => found?.u ?? K.map(() => NaN));
  let iterations = 0;
  const errors = states.map((state, k) => {
    x.fill(1).set(state);
    const own = run();
    iterations = own < 0 || iterations < 0 ? -1 : Math.max(iterations, own);
    return addScaled(wanted[k], -1, [...u]);
  });
  const sizes = transpose(wanted).map((values) => largest(values) || 1);
  return { iterations, errors: transpose(errors).map(largest), sizes };
}

export interface Running extends Record<"x" | "u", Float32Array | Float64Array> {
  evaluate(): number;
}

/** A controller's own module, in floating point, ready to run. */
export async function moduleOf(controller: AnyController, precision: Precision): Promise<Running> {
  return running(await describeEvaluator(controller, { precision }));
}

export async function running(evaluator: Evaluator): Promise<Running> {
  const { precision } = evaluator;
  const { exports } = (await WebAssembly.instantiate(printWasm(evaluator))).instance;
  const { buffer } = exports.memory as WebAssembly.Memory;
  const [x, u] = [evaluator.x, evaluator.u].map(({ name, length }) => {
    const start = (exports[name] as WebAssembly.Global).value;
    return precision === "f64" ? new Float64Array(buffer, start, length) : new Float32Array(buffer, start, length);
  });
  return { x, u, evaluate: exports.evaluate as () => number };
}
