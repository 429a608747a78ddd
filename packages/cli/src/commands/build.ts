import { join } from "node:path";
import { type AnyController, optimumOf, type Problem } from "@polylaw/controller";
import { controllerText, parseProblem } from "@polylaw/formats";
import { type ReduceOptions, reduceFully } from "@polylaw/reduce";
import { build } from "../build.js";
import type { Flags, Handler } from "../outcome.js";
import { readText } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { describeCertification } from "./proof-text.js";
import { describeReduction, withTable } from "./reduction-text.js";
import { describeSolved } from "./solve.js";

interface Made {
  readonly controller: AnyController;
  readonly wasm: Uint8Array;
  readonly seconds: number;
  readonly json: object;
  readonly text: string;
}

async function smallest(problem: Problem, flags: Flags): Promise<Made> {
  const { method, certification, ...built } = await build(problem, flags);
  const proof = certification
    ? describeCertification(certification)
    : { json: undefined, text: "No proof was sought." };
  const form =
    method === "regions"
      ? ""
      : `The module holds the smallest exact explicit form, by ${method}, which was compared with the regions at every state.\n`;
  return { ...built, json: { method, exact: true, proof: proof.json }, text: `${form}${proof.text}` };
}

async function withinBudget(problem: Problem, options: ReduceOptions): Promise<Made> {
  const reduction = await reduceFully(problem, options);
  return { ...reduction, ...describeReduction(reduction, true) };
}

export const handle: Handler = ([path], flags) =>
  withTable(async (listener) => {
    const problem = readText(path, parseProblem);
    const files = ["controller.json", "controller.wasm"].map((name) => join(flags.output, name));
    for (const file of files) checkWritable(file, path);
    const { controller, wasm, seconds, json, text } = await (flags.budget === undefined
      ? smallest(problem, flags)
      : withinBudget(problem, { ...(flags as ReduceOptions), ...listener }));
    await writeWhole({ [files[0]]: controllerText(controller), [files[1]]: wasm });
    const optimum = optimumOf(controller);
    const solved = optimum && describeSolved(problem, optimum, seconds);
    const lines = [solved?.text, text, `Wrote ${files[0]}`, `Wrote ${files[1]} (${wasm.length} bytes)`];
    return {
      json: { ...json, ...solved?.json, bytes: wasm.length, files },
      text: () => lines.filter(Boolean).join("\n"),
    };
  });
