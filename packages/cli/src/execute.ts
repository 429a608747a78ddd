// Runs one command under a progress bar, and prints what came of it.

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { DerivedDomain } from "@polylaw/mpc";
import {
  type CrewOptions,
  InfeasibleError,
  InputError,
  KernelMemoryError,
  LimitError,
  PolylawError,
  runAsyncJob,
  ThreadError,
} from "@polylaw/numerics/internal";
import { EXIT, type Flags, type Outcome } from "./outcome.js";
import { ProgressBar } from "./progress-bar.js";
import type { Terminal } from "./terminal.js";
import { ThreadCrew } from "./thread-crew.js";
import { withWatchdog } from "./watchdog.js";

/** Each thread keeps its own copy of a law, so more would cost memory for little gain. */
const MAX_THREADS = { byDefault: 8, onRequest: 64 };

const FLAG_OF_LIMIT: Partial<Record<LimitError["limit"], string>> = {
  regions: "--max-regions",
  seconds: "--max-seconds",
};

function describeLimit({ limit, reason, advice, isHopeless }: LimitError): string {
  const flag = !isHopeless && FLAG_OF_LIMIT[limit];
  return [flag ? `${reason}; ${flag} raises it` : reason, advice].filter(Boolean).join(". ");
}

function explain(error: unknown): { status: number; message: string } {
  if (error instanceof KernelMemoryError || error instanceof ThreadError)
    return { status: EXIT.limit, message: error.message };
  if (!(error instanceof PolylawError)) {
    return {
      status: EXIT.fault,
      message: `this is a fault in Polylaw; please report it\n${error instanceof Error ? error.stack : error}`,
    };
  }
  return {
    status: error instanceof InputError ? EXIT.badInput : error instanceof InfeasibleError ? EXIT.no : EXIT.limit,
    message: error instanceof LimitError ? describeLimit(error) : error.message,
  };
}

function crewOf({ threads: asked }: Flags, threadFile: URL | undefined): ThreadCrew | undefined {
  const threads = Math.min(asked ?? availableParallelism(), MAX_THREADS[asked ? "onRequest" : "byDefault"]);
  return threadFile && threads > 1 ? new ThreadCrew(threads - 1, () => new Worker(threadFile)) : undefined;
}

export async function execute(
  command: (flags: Flags) => Promise<Outcome>,
  flags: Flags,
  { stdout, stderr }: Terminal,
  threadFile?: URL,
): Promise<number> {
  const bar = new ProgressBar(stderr);
  const warnings: string[] = [];
  const crew = crewOf(flags, threadFile);
  let shown = 0;
  let derived: { domain: DerivedDomain; text: string } | undefined;
  const showWarnings = (): void => {
    bar.clear();
    for (; shown < warnings.length; shown++) stderr.write(`polylaw: warning: ${warnings[shown]}\n`);
  };
  const listeners: CrewOptions & Pick<Flags, "onNotice" | "onDomain"> = {
    crew,
    onNotice: (message) => {
      showWarnings();
      stderr.write(`${message}\n`);
    },
    onDomain: (domain, text) => {
      derived = { domain, text };
    },
    onProgress: (progress) => bar.show(progress),
    onWarning: (message) => {
      if (!warnings.includes(message)) warnings.push(message);
    },
  };
  const printed = async (job: Flags): Promise<Pick<Outcome, "refusal"> & { output: string }> => {
    // The watchdog covers a command up to its first `await`: the reading of its files, and any synchronous job.
    const { json, text, refusal } = await withWatchdog(() => command(job));
    const object = { ...json, ...(derived && { domain: derived.domain }), ...(warnings.length > 0 && { warnings }) };
    const words = (): string => (derived ? `${derived.text}\n${text()}` : text());
    return { output: withWatchdog(flags.json ? () => JSON.stringify(object) : words), refusal };
  };
  try {
    const { output, refusal } = await runAsyncJob({ ...flags, ...listeners }, printed).finally(() => bar.clear());
    showWarnings();
    stdout.write(`${output}\n`);
    if (!refusal) return EXIT.done;
    stderr.write(`polylaw: ${refusal.reason}\n`);
    return refusal.status;
  } catch (error) {
    const { status, message } = explain(error);
    showWarnings();
    if (flags.json) stdout.write(`${JSON.stringify({ error: message, domain: derived?.domain })}\n`);
    else if (derived) stderr.write(`${derived.text}\n`);
    stderr.write(`polylaw: ${message}\n`);
    return status;
  } finally {
    crew?.dismiss();
  }
}
