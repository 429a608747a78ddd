// What evaluation derives from a reduced controller.
import { Partition } from "@polylaw/geometry";
import { type Answer, Arithmetic, domainOf, kindOf, type Law, type LawSetting } from "@polylaw/laws/internal";
import { InputError, type Matrix, range } from "@polylaw/numerics";
import { inputBoundsOf, sizesOf } from "@polylaw/problem/internal";
import type { Controller, ReducedController } from "../controller.js";
import { checkAnyController, optimumIn } from "./check.js";

export interface PreparedReduction extends Omit<LawSetting, "domainCheck" | "numbers"> {
  readonly controller: ReducedController;
  readonly optimum: Controller | undefined;
  /** The law's own answers, before any clipping to the problem's constraints. Any memory follows the input. */
  answer(points: Matrix): Answer[];
}

function partitionOf(law: Law, parameters: number): Partition {
  try {
    return Partition.of(domainOf(law), parameters);
  } catch (error) {
    throw error instanceof InputError ? new InputError("law", `in its domain, ${error.message}`) : error;
  }
}

/** It is made when it is first asked. */
export function answererOf(
  law: Law,
  setting: Omit<LawSetting, "domainCheck" | "numbers">,
): PreparedReduction["answer"] {
  let answer: PreparedReduction["answer"] | undefined;
  const noGains = range(setting.inputs).map(() => []);
  return (points) => {
    answer ??= kindOf(law).answerer(law, {
      ...setting,
      domainCheck: true,
      numbers: new Arithmetic("f64", setting.partition, noGains),
    });
    return answer(points);
  };
}

const known = new WeakMap<ReducedController, PreparedReduction>();

export function prepareReduction(given: ReducedController): PreparedReduction {
  let prepared = known.get(given);
  if (!prepared) {
    const controller = checkAnyController(given) as ReducedController;
    const { problem, law } = controller;
    const sizes = sizesOf(problem);
    const setting = {
      ...sizes,
      problem,
      limits: inputBoundsOf(problem),
      partition: partitionOf(law, sizes.parameters),
    };
    prepared = { ...setting, controller, optimum: optimumIn(controller), answer: answererOf(law, setting) };
    known.set(given, prepared);
  }
  return prepared;
}
