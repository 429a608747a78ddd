// Builds and draws, away from the page.
import { buildFully, finish } from "@polylaw/cli/build";
import { resolveProblem, sizesOf } from "@polylaw/controller";
import { controllerBytes, joined, readDocument } from "@polylaw/formats";
import { InputError, type Progress } from "@polylaw/numerics";
import { cOf } from "@polylaw/reduce";
import { findingsOf, pageOf, planeOfController } from "@polylaw/report";
import type { Reply, Request, Result } from "./messages.js";

const MAX_REGIONS = 50_000;
const MILLISECONDS_BETWEEN_REPORTS = 80;

type Finished = Awaited<ReturnType<typeof buildFully>> & Awaited<ReturnType<typeof finish>> & { warnings: string[] };

const reply = (message: Reply): void => postMessage(message);

let lastReport = 0;
function onProgress(progress: Progress): void {
  if (performance.now() - lastReport < MILLISECONDS_BETWEEN_REPORTS) return;
  lastReport = performance.now();
  reply({ progress });
}

async function buildFor({ text, budget, prove }: Request): Promise<Finished> {
  const { value, locate } = readDocument(text);
  const warnings: string[] = [];
  const onWarning = (warning: string): number => warnings.push(warning);
  const options = { budget, certify: prove, maxRegions: MAX_REGIONS, onProgress, onWarning };
  try {
    const built = await buildFully(resolveProblem(value), options);
    return { ...built, ...(await finish(built, options)), warnings };
  } catch (error) {
    throw locate(error);
  }
}

/** Another view of the same problem needs no second build. */
let last: { key: string; finished: Finished } | undefined;

async function resultFor(request: Request): Promise<Result> {
  const key = JSON.stringify({ ...request, axes: undefined });
  if (last?.key !== key) last = { key, finished: await buildFor(request) };
  const { controller, wasm, prepared, made, warnings } = last.finished;
  const { problem, observer } = controller;
  const fits = request.axes.length === 2 && request.axes.every((axis) => axis <= sizesOf(problem).parameters);
  const view = fits ? { axes: request.axes } : {};
  const findings = await findingsOf(controller, view, made);
  const { axes, at } = planeOfController(controller, view);
  const { source, header } = cOf(prepared, "controller");
  const texts = {
    "controller.c": source,
    "controller.h": header,
    "controller.json": new TextDecoder().decode(joined(controllerBytes(controller))),
    "report.html": pageOf(findings),
  };
  return { problem, observer, findings, wasm, texts, axes, at, warnings };
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  resultFor(data).then(
    (result) => reply({ result }),
    (error: Error) =>
      reply({ failure: { message: error.message, line: error instanceof InputError ? error.line : undefined } }),
  );
});
