import { join } from "node:path";
import { type AnyController, optimumOf, type Problem, resolveProblem } from "@polylaw/controller";
import { controllerText } from "@polylaw/formats";
import { cOf, prepareExport, type ReduceOptions, type RoundingError, reduceFully } from "@polylaw/reduce";
import { buildSmallest } from "../build.js";
import type { Flags, Handler } from "../outcome.js";
import { withStated } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { describeExport } from "./export.js";
import { describeCertification } from "./proof-text.js";
import { describeReduction, withTable } from "./reduction-text.js";
import { describeSolved } from "./solve.js";

interface Made {
  readonly controller: AnyController;
  /** The controller whose law the module holds, and its rounding, if that is known. */
  readonly exported: AnyController;
  readonly error?: RoundingError;
  readonly wasm: Uint8Array;
  readonly seconds: number;
  readonly json: object;
  readonly text: string;
}

async function smallest(problem: Problem, flags: Flags): Promise<Made> {
  const { method, certification, form: own, ...built } = await buildSmallest(problem, flags);
  const proof = certification
    ? describeCertification(certification)
    : { json: undefined, text: "No proof was sought." };
  const form =
    method === "regions"
      ? ""
      : `The module holds the smallest exact explicit form, by ${method}, which was compared with the regions at every state.\n`;
  return {
    ...built,
    exported: own.controller,
    error: own.error,
    json: { method, exact: true, proof: proof.json },
    text: `${form}${proof.text}`,
  };
}

async function withinBudget(problem: Problem, options: ReduceOptions): Promise<Made> {
  const reduction = await reduceFully(problem, options);
  return {
    ...reduction,
    exported: reduction.controller,
    error: reduction.chosen.error,
    ...describeReduction(reduction, true),
  };
}

export const handle: Handler = ([path], flags) =>
  withStated(path, flags, (stated, paths) =>
    withTable(async (listener) => {
      const problem = resolveProblem(stated);
      const files = ["controller.json", "controller.wasm", "controller.c", "controller.h"].map((name) =>
        join(flags.output, name),
      );
      for (const file of files) checkWritable(file, paths);
      const job = { ...flags, ...listener };
      const { controller, exported, error, wasm, seconds, json, text } = await (flags.budget === undefined
        ? smallest(problem, job)
        : withinBudget(problem, job as ReduceOptions));
      // Time may have run out in the search for a proof, which must not lose the controller.
      const prepared = await prepareExport(exported, { ...flags, maxSeconds: undefined }, error);
      const { source, header } = cOf(prepared, "controller");
      await writeWhole({
        [files[0]]: controllerText(controller),
        [files[1]]: wasm,
        [files[2]]: [source],
        [files[3]]: [header],
      });
      const facts = describeExport(prepared.facts, wasm.length);
      const optimum = optimumOf(controller);
      const solved = optimum && describeSolved(problem, optimum, seconds);
      const lines = [
        solved?.text,
        text,
        facts.text,
        `Wrote ${files[0]}`,
        `Wrote ${files[1]} (${wasm.length} bytes)`,
        `Wrote ${files[2]} and ${files[3]}`,
      ];
      return {
        json: { ...facts.json, ...json, ...solved?.json, bytes: wasm.length, files },
        text: () => lines.filter(Boolean).join("\n"),
      };
    }),
  );
