import { basename, extname } from "node:path";
import { Digest, identifierOf, printWasm } from "@polylaw/codegen/internal";
import type { AnyController, Controller } from "@polylaw/controller";
import { parseController } from "@polylaw/formats";
import { isSolved } from "@polylaw/laws/internal";
import { InputError, stopPolling, Watch } from "@polylaw/numerics/internal";
import { cOf, describeFacts, describeStep, type Facts, jsOf, prepareExport } from "@polylaw/reduce/internal";
import { whyNoProof } from "@polylaw/verify/internal";
import { checkReplaceable } from "../companions.js";
import type { Handler } from "../outcome.js";
import { readStream } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";
import { checkBeforeExport } from "./export-gate.js";

/** Each target's ending, with that of the file that goes beside it. */
const COMPANIONS: Readonly<Record<string, string | undefined>> = {
  ".wasm": "",
  ".c": ".h",
  ".js": ".d.ts",
  ".mjs": ".d.mts",
};

/** What `export` and `build` say of an evaluator. */
export function describeExport(facts: Facts, moduleBytes?: number, hasStep = false): { json: object; text: string } {
  const { error, tableBytes, step, ...rest } = facts;
  const stepBytes = hasStep ? moduleBytes : undefined;
  return {
    json: {
      ...rest,
      flashBytes: moduleBytes ?? tableBytes,
      errorBound: error?.bound ?? null,
      errorProven: error?.proven ?? false,
      ...(step && { step: { ...step, flashBytes: stepBytes ?? step.tableBytes } }),
    },
    text: [...describeFacts(facts, moduleBytes), ...(step ? describeStep(step, stepBytes) : [])].join("\n"),
  };
}

function coverageOf(controller: AnyController, { precision }: Facts): string[] {
  const { certificate, law, exportAs } = controller as AnyController & Pick<Controller, "exportAs">;
  if (precision === "f64" || certificate?.rounding?.precision === precision) return [];
  const isProvable = !isSolved(law) && (exportAs !== "online" || precision === "fixed") && !whyNoProof(controller);
  return [
    `The file has no proof of the loop in ${precision}${isProvable ? `; certify --precision ${precision} looks for one` : ""}.`,
  ];
}

export const handle: Handler = async ([path], flags) => {
  const { output } = flags;
  const ending = extname(output).toLowerCase();
  const companion = COMPANIONS[ending];
  if (companion === undefined)
    throw new InputError("--output", `must end in .wasm, .c, .js or .mjs, and ${output} does not`);
  if (ending !== ".wasm" && (flags.simd || flags.batch))
    throw new InputError(flags.simd ? "--simd" : "--batch", "is only for wasm");
  const digest = ending === ".c" ? new Digest() : undefined;
  const controller = readStream(path, parseController<AnyController>, (piece) => digest?.add(piece));
  const files = companion ? [output, output.slice(0, -ending.length) + companion] : [output];
  for (const file of files) checkWritable(file, [path]);
  if (companion) checkReplaceable(files[1]);
  const job = Watch.shared(flags);
  const exported = await prepareExport(controller, job, { isSource: !!companion });
  // The check keeps to the time limit itself, and the files are written after it.
  stopPolling();
  const prepared = { ...exported, isUnproven: await checkBeforeExport(controller, job), digest: digest?.finish() };
  const stem = basename(output, extname(output));
  const wasm = companion ? undefined : printWasm(prepared.evaluator, flags, prepared.device?.whole);
  const contents = wasm
    ? [wasm]
    : Object.values(ending === ".c" ? cOf(prepared, stem) : jsOf(prepared)).map((text) => [text]);
  await writeWhole(Object.fromEntries(files.map((file, k) => [file, contents[k]])));
  const { json, text } = describeExport(prepared.facts, wasm?.length, flags.step);
  const name = ending === ".c" ? identifierOf(stem) : undefined;
  const wrote = wasm
    ? `Wrote ${output} (${wasm.length} bytes)`
    : `Wrote ${files.join(" and ")}${name ? `, with the function ${name}_evaluate${prepared.device ? `, and the whole controller as ${name}_step` : ""}` : ""}`;
  return {
    json: { ...json, bytes: wasm?.length ?? prepared.facts.tableBytes, name, files },
    text: () => [text, ...coverageOf(controller, prepared.facts), wrote].join("\n"),
  };
};
