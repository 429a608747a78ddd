// Ties the page's controls to the worker.
import { STYLE } from "@polylaw/report";
import { Builder } from "./builder.js";
import { editor, showFailure } from "./editor.js";
import { byId, created } from "./elements.js";
import type { Reply, Result } from "./messages.js";
import { clearProbe, runClicked, runTyped } from "./probe.js";
import { axisChoices, showResult } from "./show.js";

const FIRST_EXAMPLE = "double-integrator";
const MILLISECONDS_AFTER_TYPING = 600;

const files = import.meta.glob<string>("../../../examples/*.yaml", { query: "?raw", import: "default", eager: true });
const examples = Object.entries(files)
  .filter(([, text]) => /^(model|mpqp|mplp):/m.test(text))
  .map(([path, text]) => ({ name: path.replace(/^.*\/|\.yaml$/g, ""), text }));

const choice = byId<HTMLSelectElement>("example");
const [budget, prove] = [byId<HTMLInputElement>("budget"), byId<HTMLInputElement>("prove")];
const [progress, cancel] = [byId<HTMLProgressElement>("progress"), byId<HTMLButtonElement>("cancel")];

const builder = new Builder(hear);
let shown: Result | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

/** What is on the page is faded unless it is of the text in the editor. */
function setState(state: "working" | "done" | "stopped", status: string): void {
  document.body.dataset.state = state;
  document.body.classList.toggle("stale", state !== "done");
  byId("downloads").inert = state !== "done";
  progress.hidden = cancel.disabled = state !== "working";
  byId("status").textContent = status;
}

function hear(reply: Reply): void {
  if ("progress" in reply) {
    const { stage, done, total } = reply.progress;
    progress.value = done / Math.max(1, total);
    setState("working", `${stage}: ${done} of about ${total}`);
  } else if ("failure" in reply) {
    showFailure(reply.failure);
    setState("stopped", "");
  } else {
    shown = reply.result;
    showResult(shown);
    clearProbe();
    setState("done", ["Done.", ...shown.warnings.map((warning) => `Warning: ${warning}.`)].join(" "));
  }
}

function solve(): void {
  const axes = axisChoices.map(({ value }) => Number(value)).filter(Boolean);
  builder.start({ text: editor.value, budget: budget.value.trim() || undefined, prove: prove.checked, axes });
}

function solveAfter(milliseconds: number): void {
  clearTimeout(timer);
  builder.cancel();
  showFailure();
  progress.removeAttribute("value");
  setState("working", "Working…");
  timer = setTimeout(solve, milliseconds);
}

function openExample(): void {
  editor.value = examples[choice.selectedIndex].text;
  for (const axis of axisChoices) axis.replaceChildren();
  solveAfter(0);
}

function onSubmit(id: string, act: () => void): void {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

document.head.prepend(created("style", { textContent: STYLE }));
choice.append(...examples.map(({ name }) => new Option(name, name, false, name === FIRST_EXAMPLE)));
choice.addEventListener("change", openExample);
for (const field of [editor, budget]) field.addEventListener("input", () => solveAfter(MILLISECONDS_AFTER_TYPING));
prove.addEventListener("change", () => solveAfter(0));
axisChoices.forEach((axis, j) => {
  axis.addEventListener("change", () => {
    const other = axisChoices[1 - j];
    if (other.value === axis.value && shown) other.selectedIndex = shown.axes[j];
    solveAfter(0);
  });
});
cancel.addEventListener("click", () => {
  clearTimeout(timer);
  builder.cancel();
  setState("stopped", "Cancelled.");
});
byId("partition").addEventListener("click", (event) => shown && runClicked(shown, event));
onSubmit("form", () => solveAfter(0));
onSubmit("probe", () => shown && runTyped(shown));
openExample();
