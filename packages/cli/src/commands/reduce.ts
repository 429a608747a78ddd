import { controllerBytes } from "@polylaw/formats";
import { stopPolling, Watch } from "@polylaw/numerics/internal";
import type { Problem } from "@polylaw/problem";
import { type ReduceOptions, reduceFully } from "@polylaw/reduce";
import { hasBudget } from "@polylaw/reduce/internal";
import { describeReduction } from "@polylaw/report/words";
import type { Handler } from "../outcome.js";
import { withAny } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { withTable } from "./table.js";

export const handle: Handler = ([path], flags) =>
  withAny(path, flags, (given, paths) =>
    withTable(async (listener) => {
      checkWritable(flags.output, paths);
      // The reduction keeps to the time limit itself, which may cost only its proof.
      stopPolling();
      const reduction = await reduceFully(
        given as Problem,
        Object.assign(Watch.shared(flags as ReduceOptions), listener),
      );
      await writeWhole({ [flags.output]: controllerBytes(reduction.controller) });
      const { json, text } = describeReduction(reduction, hasBudget(flags));
      return { json: { ...json, files: [flags.output] }, text: () => `${text}\nWrote ${flags.output}` };
    }),
  );
