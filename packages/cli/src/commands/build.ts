import { basename, join } from "node:path";
import { optimumOf, resolveProblem } from "@polylaw/controller";
import { controllerBytes } from "@polylaw/formats";
import { cOf } from "@polylaw/reduce";
import { findingsOf, pageOf } from "@polylaw/report";
import { describeCertification, describeReduction } from "@polylaw/report/words";
import { buildFully, type FullBuild, finish } from "../build.js";
import { optimiseOnlyHotCode } from "../engine.js";
import type { Handler } from "../outcome.js";
import { withStated } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { describeExport } from "./export.js";
import { describeSolved } from "./solve.js";
import { withTable } from "./table.js";

const NAMES = ["controller.json", "controller.wasm", "controller.c", "controller.h", "report.html"];

function describeSmallest({ chosen: { method }, certification }: FullBuild["report"]): { json: object; text: string } {
  const proof = certification
    ? describeCertification(certification)
    : { json: undefined, text: "No proof was sought." };
  const form =
    method === "regions"
      ? ""
      : `The module holds the smallest exact explicit form, by ${method}, which was compared with the regions at every state.\n`;
  return { json: { method, exact: true, proof: proof.json }, text: `${form}${proof.text}` };
}

export const handle: Handler = ([path], flags) =>
  withStated(path, flags, (stated, paths) =>
    withTable(async (listener) => {
      optimiseOnlyHotCode();
      const problem = resolveProblem(stated);
      const files = NAMES.map((name) => join(flags.output, name));
      for (const file of files) checkWritable(file, paths);
      const built = await buildFully(problem, { ...flags, ...listener });
      const { controller, wasm, seconds, report } = built;
      const { prepared, made } = await finish(built, flags);
      const { source, header } = cOf(prepared, "controller");
      const findings = await findingsOf(controller, { onWarning: flags.onWarning }, made);
      const contents = [controllerBytes(controller), wasm, [source], [header], [pageOf(findings, basename(path))]];
      await writeWhole(Object.fromEntries(files.map((file, k) => [file, contents[k]])));
      const { json, text } =
        flags.budget === undefined ? describeSmallest(report) : describeReduction({ ...built, ...report }, true);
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
        `Wrote ${files[4]}`,
      ];
      return {
        json: { ...facts.json, ...json, ...solved?.json, bytes: wasm.length, files },
        text: () => lines.filter(Boolean).join("\n"),
      };
    }),
  );
