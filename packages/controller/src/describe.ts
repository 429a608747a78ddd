import { type JobOptions, type Matrix, range } from "@polylaw/numerics";
import { Arithmetic, cannotHold, checkPrecision, type Precision } from "./evaluator/arithmetic.js";
import type { Evaluator } from "./evaluator/description.js";
import type { Setting } from "./evaluator/parts.js";
import { pinnedValues } from "./input-limits.js";
import { type AnyController, blocksOf, isReduced, isSolved } from "./reduced/laws.js";
import { describeCompact, type PreparedReduction, prepareReduction } from "./reduced/prepared.js";
import { describeRegions } from "./regions/evaluator.js";
import { type Prepared, prepare } from "./regions/prepared.js";

export interface DescribeOptions extends JobOptions {
  /** False saves the bytes that tell a state outside the domain. A NaN or an infinity still gives -1. */
  readonly domainCheck?: boolean;
  /** The default is the controller's own, or else f64. */
  readonly precision?: Precision;
}

const preparedOf = (controller: AnyController): Prepared | PreparedReduction =>
  isReduced(controller) ? prepareReduction(controller) : prepare(controller);

/** What a controller's evaluator is made from, and so what its rounding depends on. */
export function settingOf(controller: AnyController, options: DescribeOptions = {}): Setting {
  const { parameters, inputs, limits, partition } = preparedOf(controller);
  const { law } = controller;
  const { domainCheck = true, precision = controller.precision ?? "f64" } = options;
  checkPrecision(precision);
  if (isSolved(law) && precision === "fixed") throw cannotHold(precision, "an online solver needs floating point");
  const gains: Matrix[] = range(inputs).map(() => []);
  for (const block of blocksOf(law, inputs))
    for (const [i, input] of block.inputs.entries()) gains[input] = block.gains.map(({ F, g }) => [...F[i], g[i]]);
  return {
    parameters,
    inputs,
    limits,
    domainCheck,
    numbers: new Arithmetic(precision, partition, gains, pinnedValues(limits)),
  };
}

export async function describeEvaluator(controller: AnyController, options: DescribeOptions = {}): Promise<Evaluator> {
  const setting = settingOf(controller, options);
  const { law } = controller;
  if (!("regions" in law)) return describeCompact(law, controller.problem, setting);
  const costs = law.kind === "candidates" ? law.regions.map(({ value }) => value) : undefined;
  return describeRegions(
    { regions: law.regions, costs, partition: preparedOf(controller).partition },
    setting,
    options,
  );
}
