// Runs an interpolated law's module in a coarse precision at many states, against the same law in f64.
import { evaluate, type ReducedController } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import type { InterpolatedLaw, Precision } from "@polylaw/laws";
import {
  addScaled,
  largest,
  range,
  scaled,
  seededRandom,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import type { Sampled } from "../../methods/online-samples.js";
import { moduleOf } from "../../module.js";
import { between } from "../polytopes.js";

const SAMPLES = 3000;

export async function sampleInterpolated(
  controller: ReducedController,
  precision: Precision,
  watch: Watch,
): Promise<Sampled> {
  const { outer, K } = controller.law as InterpolatedLaw;
  const { x, u, evaluate: run } = await moduleOf(controller, precision);
  const { vertices } = Polyhedron.fromConstraints({ A: outer, b: outer.map(() => 1) }).generators(watch);
  const random = seededRandom(2);
  const pick = (): Vector => vertices[Math.floor(random() * vertices.length)];
  const states = [...vertices, ...range(SAMPLES).map(() => scaled(between(pick(), pick(), random()), random()))];
  const wanted = evaluate(controller, states).map((found) => found?.u ?? K.map(() => NaN));
  let iterations = 0;
  const errors = states.map((state, k) => {
    x.fill(1).set(state);
    const own = run();
    iterations = own < 0 || iterations < 0 ? -1 : Math.max(iterations, own);
    return addScaled(wanted[k], -1, [...u]);
  });
  return {
    iterations,
    errors: transpose(errors).map(largest),
    sizes: transpose(wanted).map((values) => largest(values) || 1),
  };
}
