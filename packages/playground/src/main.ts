// Ties the editor to the two workers: a quick run at once, and the build after a pause.
import { STYLE } from "@polylaw/report";
import { Background } from "./background.js";
import { clearProbe, runClicked, runTyped } from "./built/probe.js";
import { showResult } from "./built/show.js";
import { showSlice } from "./built/slice.js";
import { type Cause, Editor } from "./editor/editor.js";
import { showFaults } from "./editor/faults.js";
import { byId, created, onSubmit, say } from "./elements.js";
import type { Outcome, Reply, Request, Result, View } from "./messages.js";
import { keepRun, showRun } from "./tuning/response.js";
import { showSliders } from "./tuning/sliders.js";
import { connectControls, dataFiles, openLink, showDefaults, showWork } from "./work/controls.js";
import { FIRST_EXAMPLE } from "./work/examples.js";
import type { Work } from "./work/work.js";

/** In milliseconds: the pauses before a run of what is typed and before a build; and how long an old run may hold up a new one. */
const WAIT = { run: 200, build: 600, oldRun: 3000 };

const { body } = document;
const [progress, cancel] = [byId<HTMLProgressElement>("progress"), byId<HTMLButtonElement>("cancel")];
const editor = new Editor(FIRST_EXAMPLE, onChange);
const runner = new Background(
  () => new Worker(new URL("./workers/quick.ts", import.meta.url), { type: "module" }),
  hearRunner,
  WAIT.oldRun,
);
const builder = new Background(
  () => new Worker(new URL("./workers/build.ts", import.meta.url), { type: "module" }),
  hearBuilder,
);

/** The builds and runs asked for so far; the first run that may still be shown; and the last that the builder gave. */
const counts = { build: 0, run: 0, leastRun: 0, builtRun: -1 };
const timers: Partial<Record<"run" | "build", ReturnType<typeof setTimeout>>> = {};
let last: Work = editor.work;
let view: View = {};
/** Only ever of the text in the editor. */
let result: Result | undefined;

const request = (): Request => ({
  ...editor.work,
  files: Object.fromEntries(dataFiles),
  build: counts.build,
  run: counts.run,
  view,
});

function setState(state: "working" | "done" | "stopped", status: string): void {
  body.dataset.state = state;
  body.classList.toggle("stale", !result);
  byId("downloads").inert = !result;
  progress.hidden = cancel.disabled = state !== "working";
  progress.removeAttribute("value");
  byId("status").textContent = status;
}

function showOutcome(outcome: Outcome, run: number): void {
  const isLatest = run === counts.run;
  if (run < counts.leastRun || (!isLatest && "whyNone" in outcome)) return;
  counts.leastRun = run;
  showDefaults(outcome.defaults);
  say("run-fault", "whyNone" in outcome ? outcome.whyNone : "");
  if ("source" in outcome) showRun(outcome);
  if (isLatest) body.dataset.run = "source" in outcome ? outcome.source : "none";
}

function stopBuild(status: string): void {
  clearTimeout(timers.build);
  builder.cancel();
  setState("stopped", status);
}

function hearRunner(reply: Reply): void {
  if (!("run" in reply) || reply.run <= counts.builtRun) return;
  if ("outcome" in reply) showOutcome(reply.outcome, reply.run);
  if (reply.run !== counts.run) return;
  if ("warnings" in reply && byId("error").hidden) showFaults(editor.view, undefined, reply.warnings);
  if (!("failure" in reply)) return;
  const { failure } = reply;
  body.dataset.run = "none";
  say("run-fault", `No run: ${failure.message}`);
  if (!failure.isOfText) return;
  showFaults(editor.view, failure);
  stopBuild("The problem has an error.");
}

function hearBuilder(reply: Reply): void {
  if ("progress" in reply) {
    const { stage, done, total } = reply.progress;
    setState("working", `${stage}: ${done} of about ${total}`);
    progress.value = done / Math.max(1, total);
  } else if ("outcome" in reply) {
    counts.builtRun = reply.run;
    showOutcome(reply.outcome, reply.run);
  } else if ("result" in reply) {
    if (!result) showSlice(reply.result, moveSlice);
    result = reply.result;
    showResult(result);
    clearProbe();
    setState("working", "Working…");
  } else if ("failure" in reply) {
    const { failure } = reply;
    if (failure.line !== undefined || failure.isOfText) showFaults(editor.view, failure);
    say("build-fault", failure.message);
    if (body.dataset.run === "waiting" && !runner.isBusy) runner.ask(request());
    stopBuild("");
  } else if (!builder.isBusy && timers.build === undefined) {
    setState("done", ["Done.", ...(result?.warnings ?? []).map((warning) => `Warning: ${warning}.`)].join(" "));
  }
}

function buildAfter(milliseconds: number): void {
  clearTimeout(timers.build);
  setState("working", "Working…");
  timers.build = setTimeout(() => {
    timers.build = undefined;
    builder.ask(request());
  }, milliseconds);
}

function moveSlice(moved: View): void {
  view = moved;
  if (result) buildAfter(0);
}

function runAfter(milliseconds: number): void {
  clearTimeout(timers.run);
  counts.run++;
  body.dataset.run = "waiting";
  // A finished build runs the new scenario itself.
  if (result && !builder.isBusy && body.dataset.state !== "stopped") return;
  if (milliseconds === 0) runner.ask(request());
  else timers.run = setTimeout(() => runner.ask(request()), milliseconds);
}

function restart(runWait = 0, buildWait = 0): void {
  builder.cancel();
  counts.build++;
  result = undefined;
  clearProbe();
  say("build-fault");
  showFaults(editor.view);
  buildAfter(buildWait);
  runAfter(runWait);
}

function onChange(cause: Cause): void {
  const [{ text, settings }, before] = [editor.work, last];
  last = editor.work;
  showWork(editor);
  if (cause === "opening") {
    [view, counts.leastRun] = [{}, counts.run + 1];
    showRun();
    say("run-fault");
  } else if (cause !== "slider" && settings.prove === before.settings.prove) keepRun();
  if (cause !== "slider" && text !== before.text) showSliders(editor, keepRun);
  const isSameBuild =
    text === before.text && settings.budget === before.settings.budget && settings.prove === before.settings.prove;
  if (cause === "opening") restart(0, WAIT.run);
  else if (!isSameBuild) restart(cause === "slider" ? 0 : WAIT.run, WAIT.build);
  else {
    runAfter(WAIT.run);
    if (body.dataset.state !== "stopped") buildAfter(result ? WAIT.run : WAIT.build);
  }
}

document.head.prepend(created("style", { textContent: STYLE }));
connectControls(editor, restart);
cancel.addEventListener("click", () => {
  stopBuild("Cancelled.");
  if (body.dataset.run === "waiting") runner.ask(request());
});
byId("partition").addEventListener("click", (event) => runClicked(result, event));
onSubmit("form", restart);
onSubmit("probe", () => runTyped(result));
showWork(editor);
showSliders(editor, keepRun);
restart(0, WAIT.build);
await openLink(editor);
