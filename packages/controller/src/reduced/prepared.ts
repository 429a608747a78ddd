// What evaluation derives from a reduced controller.
import { lawAt, Partition } from "@polylaw/geometry";
import { apply, dot, InputError, type Matrix, range } from "@polylaw/numerics";
import type { Controller } from "../controller.js";
import { Arithmetic } from "../evaluator/arithmetic.js";
import type { Evaluator } from "../evaluator/description.js";
import type { Setting } from "../evaluator/parts.js";
import { Interpreter } from "../evaluator/run.js";
import { inputLimits } from "../input-limits.js";
import { sizesOf } from "../problem/layout.js";
import type { ResolvedMpc, ResolvedProblem } from "../problem/resolved.js";
import { regionsAt } from "../regions/locate.js";
import { describeBlocks } from "./block-evaluators.js";
import { describeBoxes } from "./boxes.js";
import { checkAnyController, optimumIn } from "./check.js";
import { describeInterpolation } from "./interpolation-evaluator.js";
import {
  type CandidateLaw,
  domainOf,
  type MergedLaw,
  memoryOf,
  type ReducedController,
  type ReducedLaw,
} from "./laws.js";
import { describeOnline } from "./online-evaluator.js";

/** An input; and the cost, or the number of the cell, if the law knows it. */
type Answer = { readonly u: number[]; readonly value?: number; readonly region?: number } | null;
type Compact = Exclude<ReducedLaw, MergedLaw | CandidateLaw>;

export interface PreparedReduction extends Omit<Setting, "domainCheck" | "numbers"> {
  readonly controller: ReducedController;
  readonly optimum: Controller | undefined;
  /** Of a table's regions, and of any other law's domain. */
  readonly partition: Partition;
  /** The law's own answers, before any clipping to the problem's limits. Any memory follows the input. */
  answer(points: Matrix): Answer[];
}

function partitionOf(law: ReducedLaw, parameters: number): Partition {
  try {
    return Partition.of(domainOf(law), parameters);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`law.${"regions" in law ? error.field : "outer" in law ? "outer" : "domain"}`, error.reason);
  }
}

export function describeCompact(law: Compact, problem: ResolvedProblem, setting: Setting): Evaluator {
  if (law.kind === "online") return describeOnline(law, setting);
  if (law.kind === "interpolation") return describeInterpolation(law, problem as ResolvedMpc, setting);
  return law.kind === "boxes" ? describeBoxes(law, setting) : describeBlocks(law, setting);
}

function answerer(
  { law, problem }: ReducedController,
  partition: Partition,
  setting: Setting,
): PreparedReduction["answer"] {
  if ("regions" in law)
    return (points) =>
      Array.from(regionsAt(law, partition, points), (region, k) =>
        region < 0 ? null : { u: lawAt(law.regions[region], points[k]), region },
      );
  const online = law.kind === "online" ? describeOnline(law, setting) : undefined;
  const machine = new Interpreter(online ?? describeCompact(law, problem, setting));
  return (points) =>
    points.map((x) => {
      const { status, u } = machine.run(x.length < setting.parameters + memoryOf(law) ? [...x, 1] : x);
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
      optimum: optimumIn(controller),
      partition,
      answer(points) {
        answer ??= answerer(controller, partition, {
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
