import type { Problem } from "@polylaw/controller";
import { controllerBytes } from "@polylaw/formats";
import { type ReduceOptions, reduceFully } from "@polylaw/reduce";
import { describeReduction } from "@polylaw/report/words";
import type { Handler } from "../outcome.js";
import { withAny } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { withTable } from "./table.js";

export const handle: Handler = ([path], flags) =>
  withAny(path, flags, (given, paths) =>
    withTable(async (listener) => {
      checkWritable(flags.output, paths);
      const reduction = await reduceFully(given as Problem, { ...(flags as ReduceOptions), ...listener });
      await writeWhole({ [flags.output]: controllerBytes(reduction.controller) });
      const { json, text } = describeReduction(reduction, flags.budget !== undefined);
      return { json: { ...json, files: [flags.output] }, text: () => `${text}\nWrote ${flags.output}` };
    }),
  );
