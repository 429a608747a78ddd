import {
  Arithmetic,
  blocksOf,
  cannotHold,
  checkPrecision,
  type Evaluator,
  isSolved,
  kindOf,
  type LawSetting,
  type Precision,
} from "@polylaw/laws/internal";
import { type JobOptions, type Matrix, range } from "@polylaw/numerics";
import { type AnyController, isReduced } from "./controller.js";
import { prepareReduction } from "./reduced/prepared.js";
import { prepare } from "./regions/prepared.js";

export interface DescribeOptions extends JobOptions {
  /** False saves the bytes that tell a state outside the domain. A NaN or an infinity still gives -1. */
  readonly domainCheck?: boolean;
  /** The default is the controller's own, or else f64. */
  readonly precision?: Precision;
}

/** What a controller's evaluator is made from, and so what its rounding depends on. */
export function settingOf(controller: AnyController, options: DescribeOptions = {}): LawSetting {
  const { parameters, inputs, limits, partition, problem } = isReduced(controller)
    ? prepareReduction(controller)
    : prepare(controller);
  const { law } = controller;
  const { domainCheck = true, precision = controller.precision ?? "f64" } = options;
  checkPrecision(precision);
  if (isSolved(law) && precision === "fixed") throw cannotHold(precision, "an online solver needs floating point");
  const gains: Matrix[] = range(inputs).map(() => []);
  for (const block of blocksOf(law, inputs))
    for (const [i, input] of block.inputs.entries()) gains[input] = block.gains.map(({ F, g }) => [...F[i], g[i]]);
  return {
    problem,
    partition,
    parameters,
    inputs,
    limits,
    domainCheck,
    numbers: new Arithmetic(precision, partition, gains, limits),
  };
}

export async function describeEvaluator(controller: AnyController, options: DescribeOptions = {}): Promise<Evaluator> {
  const setting = settingOf(controller, options);
  return kindOf(controller.law).describe(controller.law, setting, options);
}
