// Builds and draws, away from the page.
import { buildFully, type Finished, type FullBuild, filesOf, finish } from "@polylaw/build/internal";
import { readDocument } from "@polylaw/formats";
import { InputError, type Progress } from "@polylaw/numerics";
import { resolveProblem, sizesOf } from "@polylaw/problem/internal";
import { findingsOf, planeOfController } from "@polylaw/report";
import type { Reply, Request, Result } from "./messages.js";

const MAX_REGIONS = 50_000;
const MILLISECONDS_BETWEEN_REPORTS = 80;

type Built = FullBuild & Finished & { warnings: string[] };

const reply = (message: Reply): void => postMessage(message);

let lastReport = 0;
function onProgress(progress: Progress): void {
  if (performance.now() - lastReport < MILLISECONDS_BETWEEN_REPORTS) return;
  lastReport = performance.now();
  reply({ progress });
}

async function buildFor({ text, budget, prove }: Request): Promise<Built> {
  const warnings: string[] = [];
  const onWarning = (warning: string): number => warnings.push(warning);
  const { value, locate } = readDocument(text, { onWarning });
  const onDomain = (_: unknown, words: string): number => onWarning(words.replace(/(?<!:)\n/g, ";"));
  const options = { budget, certify: prove, defaultMaxRegions: MAX_REGIONS, onProgress, onWarning, onDomain };
  try {
    const built = await buildFully(resolveProblem(value), options);
    return { ...built, ...(await finish(built, options)), warnings };
  } catch (error) {
    throw locate(error);
  }
}

/** Another view of the same problem needs no second build. */
let last: { key: string; finished: Built } | undefined;

async function resultFor(request: Request): Promise<Result> {
  const key = JSON.stringify({ ...request, axes: undefined });
  if (last?.key !== key) last = { key, finished: await buildFor(request) };
  const { controller, wasm, prepared, made, warnings } = last.finished;
  const { problem, observer } = controller;
  const fits = request.axes.length === 2 && request.axes.every((axis) => axis <= sizesOf(problem).parameters);
  const view = fits ? { axes: request.axes } : {};
  const findings = await findingsOf(controller, view, made);
  const { axes, at } = planeOfController(controller, view);
  const contents = Object.entries(filesOf(last.finished, prepared, findings));
  const files = Object.fromEntries(contents.map(([name, pieces]) => [name, new Blob([...pieces] as BlobPart[])]));
  return { problem, observer, findings, wasm, files, axes, at, warnings };
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  resultFor(data).then(
    (result) => reply({ result }),
    (error: Error) =>
      reply({ failure: { message: error.message, line: error instanceof InputError ? error.line : undefined } }),
  );
});
