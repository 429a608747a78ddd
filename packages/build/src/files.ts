// The files of a build, written first without the proof and then with it.

import { digestOf } from "@polylaw/codegen/internal";
import { controllerBytes } from "@polylaw/formats";
import { type JobOptions, Watch } from "@polylaw/numerics";
import type { Problem } from "@polylaw/problem";
import { budgetOf, cOf, hasBudget, isUnproven, type Prepared, prepareExport } from "@polylaw/reduce/internal";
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

/** How long the error bound may go on past the time limit, and then the pictures. */
const OVERTIME_SECONDS = 0.3;

/** The time limit of a build's report. */
export const secondsForReport = (job: JobOptions): number => Watch.over(job).secondsLeft + OVERTIME_SECONDS;

/** The module's evaluator, and what the report needs. Time may have run out by now, which must not lose the controller. */
export async function finish(
  {
    controller,
    exported,
    evaluator,
    device,
    report,
    reason,
    ranking,
  }: Pick<FullBuild, "controller" | "exported" | "evaluator" | "device" | "report"> &
    Partial<Pick<FullBuild, "reason" | "ranking">>,
  options: PipelineOptions,
  earlier?: Finished,
): Promise<Finished> {
  const known = {
    evaluator,
    device,
    isSource: true,
    error: report.chosen.error,
    boundWatch: Watch.over(options).withOvertime(OVERTIME_SECONDS),
  };
  const prepared = earlier?.prepared ?? (await prepareExport(exported, { ...options, maxSeconds: undefined }, known));
  const { keep, domainCheck } = options;
  const budget = hasBudget(options) ? budgetOf(options) : undefined;
  return {
    prepared: { ...prepared, isUnproven: isUnproven(controller) },
    made: { facts: prepared.facts, device: prepared.device, report, budget, reason, ...ranking, keep, domainCheck },
  };
}

export function filesOf(
  { controller, wasm }: FullBuild,
  prepared: Prepared,
  findings: Findings,
  title?: string,
): Files {
  const { source, header } = cOf({ ...prepared, digest: digestOf(controllerBytes(controller)) }, "controller");
  return {
    "controller.json": controllerBytes(controller),
    "controller.wasm": [wasm],
    "controller.c": [source],
    "controller.h": [header],
    "report.html": [pageOf(findings, title)],
  };
}

export interface Destination {
  /** The name of the problem's file, which heads the report. */
  readonly title?: string;
  /** Replaces some files, all of them or none. */
  write(files: Partial<Files>): Promise<void>;
  /** Hears that a working controller has been written, and that its proof is now sought. */
  onWritten?(unproven: FullBuild): void;
}

export async function buildFiles(
  problem: Problem,
  stated: PipelineOptions,
  { title, write, onWritten }: Destination,
): Promise<FullBuild & Finished> {
  const options = Watch.shared(stated);
  let first: (FullBuild & Finished) | undefined;
  const findingsFor = (built: FullBuild, { made }: Finished, awaitsProof: boolean): Promise<Findings> => {
    const view = { onWarning: options.onWarning, maxSeconds: secondsForReport(options) };
    return findingsOf(built.controller, view, { ...made, awaitsProof, problemFile: title });
  };
  const beforeProof = async (unproven: FullBuild): Promise<void> => {
    first = { ...unproven, ...(await finish(unproven, options)) };
    await write(filesOf(first, first.prepared, await findingsFor(first, first, true), title));
    onWritten?.(unproven);
  };
  const built = await buildFully(problem, Object.assign(Watch.shared(options), { beforeProof }));
  const finished = await finish(built, options, first);
  const findings = await findingsFor(built, finished, false);
  const isWritten = built.controller === first?.controller;
  await write(
    isWritten ? { "report.html": [pageOf(findings, title)] } : filesOf(built, finished.prepared, findings, title),
  );
  return { ...built, ...finished };
}
