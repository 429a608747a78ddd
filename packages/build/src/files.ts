// The files of a build, written first without the proof and then with it.
import type { Problem } from "@polylaw/controller";
import { controllerBytes } from "@polylaw/formats";
import { bytesOf, cOf, type Prepared, prepareExport } from "@polylaw/reduce";
import { isUnproven } from "@polylaw/reduce/internal";
import { type Findings, findingsOf, type Made, pageOf } from "@polylaw/report";
import { buildFully, type FullBuild, type PipelineOptions } from "./pipeline.js";

export const FILE_NAMES = [
  "controller.json",
  "controller.wasm",
  "controller.c",
  "controller.h",
  "report.html",
] as const;

/** Each file's contents, in pieces. */
export type Files = Record<(typeof FILE_NAMES)[number], Iterable<string | Uint8Array>>;

export interface Finished {
  readonly prepared: Prepared;
  readonly made: Made;
}

/** The module's evaluator, and what the report needs. Time may have run out by now, which must not lose the controller. */
export async function finish(
  { controller, exported, evaluator, report }: Pick<FullBuild, "controller" | "exported" | "evaluator" | "report">,
  options: PipelineOptions,
  earlier?: Finished,
): Promise<Finished> {
  const prepared =
    earlier?.prepared ??
    (await prepareExport(exported, { ...options, maxSeconds: undefined }, { evaluator, error: report.chosen.error }));
  const budget = options.budget === undefined ? undefined : bytesOf(options.budget);
  return {
    prepared: { ...prepared, isUnproven: isUnproven(controller) },
    made: { facts: prepared.facts, report, budget },
  };
}

export function filesOf(
  { controller, wasm }: FullBuild,
  prepared: Prepared,
  findings: Findings,
  title?: string,
): Files {
  const { source, header } = cOf(prepared, "controller");
  return {
    "controller.json": controllerBytes(controller),
    "controller.wasm": [wasm],
    "controller.c": [source],
    "controller.h": [header],
    "report.html": [pageOf(findings, title)],
  };
}

export interface Destination {
  /** The report's heading. */
  readonly title?: string;
  /** Replaces some files, all of them or none. */
  write(files: Partial<Files>): Promise<void>;
  /** Hears that a working controller has been written, and that its proof is now sought. */
  onWritten?(unproven: FullBuild): void;
}

export async function buildFiles(
  problem: Problem,
  options: PipelineOptions,
  { title, write, onWritten }: Destination,
): Promise<FullBuild & Finished> {
  let first: (FullBuild & Finished) | undefined;
  const filesFor = async (built: FullBuild, { prepared, made }: Finished, awaitsProof: boolean): Promise<Files> => {
    const findings = await findingsOf(built.controller, { onWarning: options.onWarning }, { ...made, awaitsProof });
    return filesOf(built, prepared, findings, title);
  };
  const beforeProof = async (unproven: FullBuild): Promise<void> => {
    first = { ...unproven, ...(await finish(unproven, options)) };
    await write(await filesFor(first, first, true));
    onWritten?.(unproven);
  };
  const built = await buildFully(problem, { ...options, beforeProof });
  const finished = await finish(built, options, first);
  const files = await filesFor(built, finished, false);
  await write(built.controller === first?.controller ? { "report.html": files["report.html"] } : files);
  return { ...built, ...finished };
}
