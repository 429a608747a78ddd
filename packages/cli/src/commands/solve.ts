import type { Controller } from "@polylaw/controller";
import { controllerBytes } from "@polylaw/formats";
import { kindOf, overlaps } from "@polylaw/laws/internal";
import { solve } from "@polylaw/mpc";
import { counted } from "@polylaw/numerics";
import { type Problem, resolveProblem } from "@polylaw/problem";
import { expectLastingData } from "../engine.js";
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

export const handle: Handler = ([path], flags) =>
  withStated(path, flags, async (stated, paths) => {
    expectLastingData();
    const problem = resolveProblem(stated);
    checkWritable(flags.output, paths);
    const start = performance.now();
    const controller = await solve(problem, flags);
    const seconds = (performance.now() - start) / 1000;
    await writeWhole({ [flags.output]: controllerBytes(controller) });
    const { json, text } = describeSolved(problem, controller, seconds);
    return { json: { ...json, files: [flags.output] }, text: () => `${text}\nWrote ${flags.output}` };
  });
