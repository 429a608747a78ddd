// What evaluation derives from a reduced controller.
import { Partition } from "@polylaw/geometry";
import { apply, dot, type Inequalities, InputError, type Matrix, range } from "@polylaw/numerics";
import type { Controller } from "../controller.js";
import { Arithmetic } from "../evaluator/arithmetic.js";
import type { Evaluator } from "../evaluator/description.js";
import type { Setting } from "../evaluator/parts.js";
import { Interpreter } from "../evaluator/run.js";
import { inputLimits } from "../input-limits.js";
import { sizesOf } from "../problem/layout.js";
import { describeBlocks } from "./block-evaluators.js";
import { describeBoxes } from "./boxes.js";
import { checkAnyController, optimumOf } from "./check.js";
import type { MergedLaw, ReducedController, ReducedLaw } from "./laws.js";
import { describeOnline } from "./online-evaluator.js";

/** An input; and the cost, or the number of the cell, if the law knows it. */
type Answer = { readonly u: number[]; readonly value?: number; readonly region?: number } | null;

export interface PreparedReduction extends Omit<Setting, "domainCheck" | "numbers"> {
  readonly controller: ReducedController;
  readonly optimum: Controller | undefined;
  /** Of a merged law's regions, and of any other's domain. */
  readonly partition: Partition;
  /** The law's own answers, before any clipping to the problem's limits. */
  answer(points: Matrix): Answer[];
}

function partitionOf(law: ReducedLaw, parameters: number): Partition {
  const sets: readonly Inequalities[] = law.kind === "regions" ? law.regions : [law.domain].flat();
  try {
    return new Partition(sets, parameters);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`law.${law.kind === "regions" ? error.field : "domain"}`, error.reason);
  }
}

export const describeCompact = (law: Exclude<ReducedLaw, MergedLaw>, setting: Setting): Evaluator =>
  law.kind === "online"
    ? describeOnline(law, setting)
    : law.kind === "boxes"
      ? describeBoxes(law, setting)
      : describeBlocks(law, setting);

function answerer(law: ReducedLaw, partition: Partition, setting: Setting): PreparedReduction["answer"] {
  if (law.kind === "regions")
    return (points) =>
      Array.from(partition.locate(points), (index, k) =>
        index < 0
          ? null
          : { u: law.regions[index].F.map((row, i) => dot(row, points[k]) + law.regions[index].g[i]), region: index },
      );
  const online = law.kind === "online" ? describeOnline(law, setting) : undefined;
  const machine = new Interpreter(online ?? describeCompact(law, setting));
  return (points) =>
    points.map((x) => {
      const { status, u } = machine.run(x);
      if (status < 0) return null;
      if (!online || law.kind !== "online") return { u, region: status };
      const [v, p] = [[...machine.read(online.plan)], [...x, 1]];
      return { u, value: dot(v, v) / 2 + dot(apply(law.Y, p), p) };
    });
}

const known = new WeakMap<ReducedController, PreparedReduction>();

export function prepareReduction(given: ReducedController): PreparedReduction {
  let prepared = known.get(given);
  if (!prepared) {
    const controller = checkAnyController(given) as ReducedController;
    const { problem, law } = controller;
    const setting = { ...sizesOf(problem), limits: inputLimits(problem), domainCheck: true };
    const partition = partitionOf(law, setting.parameters);
    let answer: PreparedReduction["answer"] | undefined;
    prepared = {
      ...setting,
      controller,
      optimum: optimumOf(controller),
      partition,
      answer(points) {
        answer ??= answerer(law, partition, {
          ...setting,
          numbers: new Arithmetic(
            "f64",
            partition,
            range(setting.inputs).map(() => []),
          ),
        });
        return answer(points);
      },
    };
    known.set(given, prepared);
  }
  return prepared;
}
