import { type Controller, checkAnyController } from "@polylaw/controller";
import { parseNumbers, storedBytes } from "@polylaw/formats/internal";
import type { CertifyOptions } from "@polylaw/lyapunov";
import { plantSpecsOf } from "@polylaw/lyapunov/internal";
import { solve, withDomain } from "@polylaw/mpc/internal";
import { InputError, Watch } from "@polylaw/numerics";
import {
  hasKey,
  type PlantSpec,
  type Problem,
  realPlantOf,
  resolveProblem,
  type SystemSpec,
} from "@polylaw/problem/internal";
import { certify } from "@polylaw/reduce";
import { describeCertification } from "@polylaw/report/words";
import { BOX_NAMES } from "@polylaw/verify/internal";
import { expectLastingData } from "../engine.js";
import { EXIT, type Flags, type Handler } from "../outcome.js";
import { withAny, withStated } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

const isProblem = (file: unknown): file is Problem => ["model", "mpqp", "mplp"].some((key) => hasKey(file, key));

type Boxes = Pick<CertifyOptions, (typeof BOX_NAMES)[number]>;

function boxOf(name: string, text: string | undefined): Boxes["setpoints"] {
  if (text === undefined) return undefined;
  const sides = text.split(":");
  if (sides.length !== 2) throw new InputError(`--${name}`, `must be MIN:MAX, such as -1:1 or 0,0:5,2, not ${text}`);
  const [min, max] = sides.map((side) => parseNumbers(`--${name}`, side));
  return { min, max };
}

/** A complaint about a plant names its own file, and its line there. */
async function plantsOf(subject: object, flags: Flags): Promise<PlantSpec[] | undefined> {
  if (flags.plant === undefined) return undefined;
  const problem = hasKey(subject, "problem") ? checkAnyController(subject as Controller).problem : undefined;
  const plants: PlantSpec[] = [];
  for (const path of [flags.plant].flat())
    await withStated(path, flags, (file) => {
      if (problem && "model" in problem) for (const spec of plantSpecsOf(file as PlantSpec)) realPlantOf(problem, spec);
      plants.push(file as PlantSpec);
    });
  return plants;
}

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
    const boxes = Object.fromEntries(BOX_NAMES.map((name) => [name, boxOf(name, flags[name])])) as Boxes;
    const plants = await plantsOf(subject, flags);
    const found = await certify(subject, Object.assign(job, boxes, { plants }) as CertifyOptions);
    const { json, text } = describeCertification(found, subject);
    if (found.outcome !== "proven")
      return {
        json,
        text: () => text,
        refusal: { status: found.limited ? EXIT.limit : EXIT.no, reason: "nothing was proven, so no file was written" },
      };
    await writeWhole({ [flags.output]: storedBytes(found.certified) });
    return { json: { ...json, files: [flags.output] }, text: () => `${text}\nWrote ${flags.output}` };
  });
