import type { Controller } from "@polylaw/controller";
import { controllerBytes } from "@polylaw/formats";
import { kindOf, overlaps } from "@polylaw/laws/internal";
import { solve } from "@polylaw/mpc";
import { counted } from "@polylaw/numerics";
import { labelsOf, type Problem, type ResolvedProblem, resolveProblem, titleOf } from "@polylaw/problem/internal";
import { expectLastingData, optimiseOnlyHotCode } from "../engine.js";
import type { Handler } from "../outcome.js";
import { withStated } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

/** What `solve` and `build` say of a new controller. */
export function describeSolved(
  stated: Problem,
  { problem, law, invariantPart, nonUnique }: Controller,
  seconds: number,
): { json: object; text: string } {
  const regions = law.regions.length;
  const horizon =
    "model" in stated && stated.horizon === "infinite" && "model" in problem && problem.horizon !== "infinite"
      ? problem.horizon.prediction
      : undefined;
  const lines = [
    `Found ${counted(regions, ...kindOf(law).words.cell)} in ${seconds.toFixed(2)} s, and checked their coverage.`,
    nonUnique &&
      `The optimum is not unique. The law takes the one of least norm, after scaling${overlaps(law) ? "" : ", which is continuous"}.`,
    horizon && `A horizon of ${horizon} gives the constrained LQR on the whole domain.`,
    invariantPart?.length &&
      `The disturbed loop never leaves the controller's invariantPart, a union of ${counted(invariantPart.length, "polyhedron", "polyhedra")}.`,
  ];
  return {
    json: { regions, seconds, nonUnique, horizon, invariantPieces: invariantPart?.length },
    text: lines.filter(Boolean).join("\n"),
  };
}

/** Where the operating point was solved for, it is shown. */
export function describePoint(problem: ResolvedProblem): { json: object; text: string } | undefined {
  if (!("model" in problem) || !(problem.setpoint ?? problem.model.states)) return undefined;
  const { operatingPoint } = problem.model;
  const labels = labelsOf(problem);
  const values = (["x", "u"] as const).flatMap((signal) =>
    (operatingPoint?.[signal] ?? []).map(
      (value, j) => `${titleOf(labels[signal][j])} = ${Number(value.toPrecision(6))}`,
    ),
  );
  const what = problem.model.states ? "The formulas are linearised at" : "The set point's steady state is";
  return { json: { operatingPoint }, text: `${what} ${values.join(", ")}.` };
}

export const handle: Handler = ([path], flags) =>
  withStated(path, flags, async (stated, paths) => {
    expectLastingData();
    optimiseOnlyHotCode();
    const problem = resolveProblem(stated);
    checkWritable(flags.output, paths);
    const start = performance.now();
    const controller = await solve(problem, flags);
    const seconds = (performance.now() - start) / 1000;
    await writeWhole({ [flags.output]: controllerBytes(controller) });
    const { json, text } = describeSolved(problem, controller, seconds);
    const point = describePoint(problem);
    const lines = [point?.text, text, `Wrote ${flags.output}`];
    return { json: { ...json, ...point?.json, files: [flags.output] }, text: () => lines.filter(Boolean).join("\n") };
  });
