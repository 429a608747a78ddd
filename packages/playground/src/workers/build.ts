// Builds, proves and draws, away from the page.
import { buildFully, type Finished, type FullBuild, filesOf, finish } from "@polylaw/build/internal";
import { settingOf } from "@polylaw/controller";
import type { Progress } from "@polylaw/numerics";
import { type ResolvedProblem, sizesOf } from "@polylaw/problem/internal";
import { type TuningLoop, tuningLoopOf } from "@polylaw/reduce/internal";
import { type Findings, findingsOf, pageOf, planeOfController } from "@polylaw/report";
import { whyNoProof } from "@polylaw/verify/internal";
import type { Request, Result } from "../messages.js";
import { outcomeOf } from "./run.js";
import { problemOf, reply, serve } from "./serve.js";

const MAX_REGIONS = 50_000;
const MILLISECONDS_BETWEEN_REPORTS = 80;
const UNPROVEN = {
  unasked: { lines: ["There is no certificate. Tick Prove to look for one."] },
  unfinished: { headline: "Not proven yet", lines: ["The search for a proof has not ended."] },
};

interface Built extends FullBuild, Finished {
  readonly stated: ResolvedProblem;
  readonly warnings: readonly string[];
  readonly unproven?: keyof typeof UNPROVEN;
  files?: Result["files"];
  loop?: TuningLoop;
}

let lastReport = 0;
function onProgress(progress: Progress): void {
  if (performance.now() - lastReport < MILLISECONDS_BETWEEN_REPORTS) return;
  lastReport = performance.now();
  reply({ progress });
}

/** The report's card points to a command, which the page has no use for. */
function cardsOf({ cards }: Findings, { unproven, controller, stated, report }: Built): Findings["cards"] {
  if (!unproven || report.certification || controller.certificate || !("model" in stated) || whyNoProof(controller))
    return cards;
  return cards.map((card) => (card.topic === "Proof" ? { ...card, ...UNPROVEN[unproven] } : card));
}

async function resultOf(built: Built, { view: asked }: Request): Promise<Result> {
  const { controller, wasm, prepared, made } = built;
  const { problem, observer } = controller;
  const { parameters } = sizesOf(problem);
  const fits = asked.at?.length === parameters;
  const warnings = [...built.warnings];
  const view = { ...(fits && asked), onWarning: (warning: string) => warnings.push(warning) };
  const findings = await findingsOf(controller, view, made);
  const { axes, at } = planeOfController(controller, view);
  built.files ??= Object.fromEntries(
    Object.entries(filesOf(built, prepared, findings)).map(([name, own]) => [name, new Blob([...own] as BlobPart[])]),
  );
  return {
    problem,
    observer,
    findings: { ...findings, cards: cardsOf(findings, built) },
    wasm,
    files: { ...built.files, "report.html": new Blob([pageOf(findings)]) },
    axes,
    at,
    frame: settingOf(controller).partition.frame,
    warnings,
  };
}

/** What the page has had already. */
const sent = { run: -1, view: "" };

async function send(built: Built, request: Request): Promise<void> {
  const { stated, exported, prepared } = built;
  const { run } = request;
  if (run !== sent.run && "model" in stated) {
    const loopOf = (): TuningLoop => (built.loop ??= tuningLoopOf(exported, prepared.evaluator));
    reply({ outcome: await outcomeOf(stated, request, "built", loopOf), run });
  }
  const view = JSON.stringify([request.build, built.unproven, request.view]);
  if (view !== sent.view) reply({ result: await resultOf(built, request) });
  Object.assign(sent, { run, view });
}

async function buildFor(request: Request): Promise<Built> {
  const { budget, prove } = request.settings;
  const warnings: string[] = [];
  const onWarning = (warning: string): number => warnings.push(warning);
  const { problem: stated, locate } = await problemOf(request, onWarning);
  const options = {
    budget: budget.trim() || undefined,
    certify: prove,
    defaultMaxRegions: MAX_REGIONS,
    onProgress,
    onWarning,
    onDomain: (_: unknown, words: string): number => onWarning(words.replace(/(?<!:)\n/g, ";")),
  };
  let first: Built | undefined;
  const beforeProof = async (unproven: FullBuild): Promise<void> => {
    first = { ...unproven, ...(await finish(unproven, options)), stated, warnings, unproven: "unfinished" };
    await send(first, request);
  };
  try {
    const built = await buildFully(stated, { ...options, beforeProof });
    const finished = await finish(built, options, first);
    return { ...built, ...finished, stated, warnings, loop: first?.loop, unproven: prove ? undefined : "unasked" };
  } catch (error) {
    throw locate(error);
  }
}

/** Another view or scenario needs no second build. */
let last: { build: number; built: Built } | undefined;

serve(async (request) => {
  if (last?.build !== request.build) last = { build: request.build, built: await buildFor(request) };
  await send(last.built, request);
});
