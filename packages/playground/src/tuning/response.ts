// Shows a closed-loop run beside the one before it.
import { byId, created, drawn, say } from "../elements.js";
import type { ClosedLoopRun } from "../messages.js";
import { chartOf, shown } from "./chart.js";

const SOURCES = {
  quick:
    "A quick run: the online form in f64, with its observer and fallback. Its accuracy has not been checked, no budget applies, and nothing is proven of it.",
  built: "A run of the built controller's own step, with its observer and fallback. One run proves nothing.",
};
const HEADINGS = ["Signal", "Rise, 10–90%", "Settling, 2%", "Overshoot", "Steady error"];
/** More charts than this go side by side. */
const MOST_STACKED = 4;
const HEIGHT = { first: 150, other: 92 };
/** A steady error under this share of the signal's size is rounding. */
const ROUNDING = 1e-10;

const charts = byId("charts");
let [current, earlier]: (ClosedLoopRun | undefined)[] = [];

function drawCharts(): void {
  const run = current;
  charts.classList.toggle("many", !!run && run.traces.length > MOST_STACKED);
  while (charts.children.length > (run?.traces.length ?? 0)) charts.lastElementChild?.remove();
  if (!run) return;
  while (charts.children.length < run.traces.length) charts.append(created("div", {}));
  const width = charts.children[0].clientWidth;
  run.traces.forEach((trace, k) => {
    const height = k === 0 && run.traces.length <= MOST_STACKED ? HEIGHT.first : HEIGHT.other;
    const chart = chartOf(trace, run, earlier, [width, height]);
    charts.children[k].replaceChildren(created("h3", { textContent: trace.title }), chart);
  });
}

function legendOf({ sampleTime, fallback }: ClosedLoopRun): Element[] {
  const keys = { run: "this run", before: earlier && "the run before", target: "target", constraint: "constraint" };
  return [
    ...Object.entries({ ...keys, fallback: fallback.length > 0 && "fallback" }).flatMap(([kind, words]) => {
      if (!words) return [];
      const key = created("span", {});
      const d = kind === "fallback" ? "M0 0H22V10H0Z" : "M0 5H22";
      key.append(drawn("svg", { width: 26, height: 10 }, drawn("path", { class: kind, d })), words);
      return key;
    }),
    created("span", { className: "note", textContent: sampleTime ? "Time in seconds" : "Time in steps" }),
  ];
}

function rowOf(cell: "td" | "th", texts: readonly string[], className = ""): HTMLElement {
  const row = created("tr", { className });
  row.append(...texts.map((textContent) => created(cell, { textContent })));
  return row;
}

function figuresOf({ responses, sampleTime, traces }: ClosedLoopRun, name: string): string[] | undefined {
  const k = responses.findIndex((own) => own.name === name);
  if (k < 0) return undefined;
  const { riseTime, settlingTime, overshoot, steadyError, unit = "" } = responses[k];
  const time = (value: number): string => `${shown(value)} ${sampleTime ? "s" : "steps"}`;
  const isRounding = Math.abs(steadyError) < ROUNDING * Math.max(...(traces[k]?.values ?? [0]).map(Math.abs));
  return [
    riseTime === null ? "–" : time(riseTime),
    settlingTime === null ? "not settled" : time(settlingTime),
    overshoot === null ? "–" : `${shown(Number((100 * overshoot).toFixed(1)))}%`,
    `${isRounding ? 0 : shown(steadyError, 2)} ${unit}`.trim(),
  ];
}

function tableOf(run: ClosedLoopRun): HTMLElement[] {
  const rows = run.responses.flatMap(({ name }) => {
    const before = earlier && figuresOf(earlier, name);
    return [
      rowOf("td", [name, ...(figuresOf(run, name) ?? [])], "run"),
      ...(before ? [rowOf("td", ["before", ...before], "before")] : []),
    ];
  });
  return [rowOf("th", HEADINGS), ...rows];
}

/** With no run, it clears the last two. */
export function showRun(run?: ClosedLoopRun): void {
  current = run;
  if (!run) earlier = undefined;
  drawCharts();
  byId("legend").replaceChildren(...(run ? legendOf(run) : []));
  byId("metrics").replaceChildren(...(run ? tableOf(run) : []));
  byId("events").classList.toggle("violated", !!run?.isViolated);
  say("events", run?.events.join(" "));
  say("source", run && SOURCES[run.source]);
}

/** The run on show becomes the one to compare with. */
export function keepRun(): void {
  earlier = current;
}

addEventListener("resize", drawCharts);
