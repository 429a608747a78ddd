import type { JobOptions } from "@polylaw/numerics";
import type { Evaluator } from "./evaluator/description.js";
import { type AnyController, isReduced } from "./reduced/laws.js";
import { describeCompact, prepareReduction } from "./reduced/prepared.js";
import { describeRegions } from "./regions/evaluator.js";
import { prepare } from "./regions/prepared.js";

export interface ExportOptions extends JobOptions {
  /** False saves the bytes that tell a state outside the domain. A NaN or an infinity still gives -1. */
  readonly domainCheck?: boolean;
}

export async function describeEvaluator(controller: AnyController, options: ExportOptions = {}): Promise<Evaluator> {
  const { domainCheck = true } = options;
  if (!isReduced(controller)) {
    const prepared = prepare(controller);
    const { law, partition } = prepared;
    const costs = law.kind === "candidates" ? law.regions.map(({ value }) => value) : undefined;
    return describeRegions({ regions: law.regions, costs, partition }, { ...prepared, domainCheck }, options);
  }
  const prepared = prepareReduction(controller);
  const [{ law }, { partition }] = [prepared.controller, prepared];
  return law.kind === "regions"
    ? describeRegions({ regions: law.regions, partition }, { ...prepared, domainCheck }, options)
    : describeCompact(law, partition, { ...prepared, domainCheck });
}
