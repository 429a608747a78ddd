import { controllerText, parseProblem } from "@polylaw/formats";
import { counted } from "@polylaw/numerics";
import { timedSolve } from "../build.js";
import type { Handler } from "../outcome.js";
import { readText } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

export const solvedLine = (regions: number, seconds: number): string =>
  `Found ${counted(regions, "region")} in ${seconds.toFixed(2)} s, and checked their coverage.`;

export const handle: Handler = async ([path], flags) => {
  const problem = readText(path, parseProblem);
  checkWritable(flags.output, path);
  const { controller, seconds } = await timedSolve(problem, flags);
  await writeWhole({ [flags.output]: controllerText(controller) });
  const regions = controller.law.regions.length;
  return {
    json: { regions, seconds, files: [flags.output] },
    text: () => `${solvedLine(regions, seconds)}\nWrote ${flags.output}`,
  };
};
