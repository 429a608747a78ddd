import type { Problem } from "@polylaw/controller";
import { controllerText, parseAny } from "@polylaw/formats";
import { type ReduceOptions, reduceFully } from "@polylaw/reduce";
import type { Handler } from "../outcome.js";
import { readBytes } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { describeReduction, withTable } from "./reduction-text.js";

export const handle: Handler = ([path], flags) =>
  withTable(async (listener) => {
    const given = readBytes(path, parseAny) as Problem;
    checkWritable(flags.output, path);
    const reduction = await reduceFully(given, { ...(flags as ReduceOptions), ...listener });
    await writeWhole({ [flags.output]: controllerText(reduction.controller) });
    const { json, text } = describeReduction(reduction, flags.budget !== undefined);
    return { json: { ...json, files: [flags.output] }, text: () => `${text}\nWrote ${flags.output}` };
  });
