import type { Controller } from "@polylaw/controller";
import { storedBytes } from "@polylaw/formats";
import { solve, withDomain } from "@polylaw/mpc/internal";
import { Watch } from "@polylaw/numerics";
import { hasKey, type Problem, resolveProblem, type SystemSpec } from "@polylaw/problem/internal";
import { certify } from "@polylaw/reduce";
import { describeCertification } from "@polylaw/report/words";
import { expectLastingData } from "../engine.js";
import { EXIT, type Handler } from "../outcome.js";
import { withAny } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

const isProblem = (file: unknown): file is Problem => ["model", "mpqp", "mplp"].some((key) => hasKey(file, key));

export const handle: Handler = ([path], flags) =>
  withAny(path, flags, async (given, paths) => {
    expectLastingData();
    const isStored = hasKey(given, "format");
    // A file that Polylaw wrote may gain its certificate in place.
    checkWritable(flags.output, isStored ? [] : paths);
    const job = Object.assign(Watch.shared(flags), { isOptimum: isProblem(given) });
    const subject = isProblem(given)
      ? await solve(await withDomain(resolveProblem(given), job, "all"), job)
      : (given as Controller | SystemSpec);
    const found = await certify(subject, job);
    const { json, text } = describeCertification(found);
    if (found.outcome !== "proven")
      return {
        json,
        text: () => text,
        refusal: { status: found.limited ? EXIT.limit : EXIT.no, reason: "nothing was proven, so no file was written" },
      };
    await writeWhole({ [flags.output]: storedBytes(found.certified) });
    return { json: { ...json, files: [flags.output] }, text: () => `${text}\nWrote ${flags.output}` };
  });
