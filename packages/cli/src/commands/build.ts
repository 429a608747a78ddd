import { basename, join } from "node:path";
import { buildFiles, FILE_NAMES, type Files, type FullBuild } from "@polylaw/build/internal";
import { optimumOf } from "@polylaw/controller";
import { stopPolling, Watch } from "@polylaw/numerics/internal";
import { resolveProblem } from "@polylaw/problem";
import { describeRecovery, hasBudget } from "@polylaw/reduce/internal";
import { describeBuild, describeReduction } from "@polylaw/report/words";
import { checkReplaceable } from "../companions.js";
import { optimiseOnlyHotCode } from "../engine.js";
import type { Handler } from "../outcome.js";
import { withStated } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { describeExport } from "./export.js";
import { describePoint, describeSolved } from "./solve.js";
import { withTable } from "./table.js";

export const handle: Handler = ([path], flags) =>
  withStated(path, flags, (stated, paths) =>
    withTable(async (listener) => {
      optimiseOnlyHotCode();
      const problem = resolveProblem(stated);
      const pathOf = (name: string): string => join(flags.output, name);
      const files = FILE_NAMES.map(pathOf);
      for (const file of files) checkWritable(file, paths);
      const write = (own: Partial<Files>): Promise<void> => {
        for (const name of Object.keys(own)) if (/\.[ch]$/.test(name)) checkReplaceable(pathOf(name));
        return writeWhole(Object.fromEntries(Object.entries(own).map(([name, contents]) => [pathOf(name), contents])));
      };
      const onWritten = ({ wasm, form }: FullBuild): void =>
        flags.onNotice?.(
          `Wrote a working controller to ${flags.output} (${form}, ${wasm.length} bytes), not yet proven. Seeking its proof; Ctrl-C keeps the files.`,
        );
      // The build keeps to the time limit itself, and has a controller to write after it.
      stopPolling();
      const job = Object.assign(Watch.shared(flags), listener);
      const built = await buildFiles(problem, job, { title: basename(path), write, onWritten });
      const { controller, wasm, form, reason, seconds, report, prepared } = built;
      const reduction = { ...built, ...report };
      const { json, text } = hasBudget(flags) ? describeReduction(reduction, true) : describeBuild(reduction);
      const facts = describeExport(prepared.facts, wasm.length, flags.step);
      const recovery = await prepared.device?.recovery();
      const optimum = optimumOf(controller);
      const solved = optimum && describeSolved(problem, optimum, seconds);
      const point = describePoint(problem);
      const lines = [
        point?.text,
        solved?.text,
        !hasBudget(flags) && reason,
        text,
        facts.text,
        recovery && describeRecovery(recovery),
        `Wrote ${files[0]}`,
        `Wrote ${files[1]} (${wasm.length} bytes)`,
        `Wrote ${files[2]} and ${files[3]}`,
        `Wrote ${files[4]}`,
      ];
      return {
        json: {
          ...facts.json,
          ...json,
          seconds,
          ...solved?.json,
          ...point?.json,
          ...(recovery && { recovery }),
          form,
          reason,
          bytes: wasm.length,
          files,
        },
        text: () => lines.filter(Boolean).join("\n"),
      };
    }),
  );
