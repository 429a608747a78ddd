// Runs the exported module from a state.

import { simulateLaw } from "@polylaw/controller";
import { parseNumbers } from "@polylaw/formats";
import { checkVector, InputError, PolylawError, showPoint, type Vector } from "@polylaw/numerics";
import { labelsOf, layoutOf, type ResolvedProblem, sizesOf } from "@polylaw/problem/internal";
import { figureMarkup, loopPictures, MOST_STEPS } from "@polylaw/report";
import { load } from "@polylaw/runtime";
import { byId, drawn } from "../elements.js";
import type { Result } from "../messages.js";

const [field, answer, runs] = [byId<HTMLInputElement>("state"), byId("answer"), byId("runs")];

/** The partition's frame, and the ranges of its axes. A report that has no pictures has none. */
function frameOfPartition(): { frame: SVGRectElement; ranges: number[] } | undefined {
  const frames = [...document.querySelectorAll<SVGRectElement>("#partition [data-ranges]")];
  const frame = frames.find((own) => own.getBoundingClientRect().width > 0);
  return frame && { frame, ranges: `${frame.dataset.ranges}`.split(" ").map(Number) };
}

function drawPath({ axes }: Result, points: readonly Vector[]): void {
  const { frame, ranges = [] } = frameOfPartition() ?? {};
  if (!frame) return;
  const [left, right, bottom, top] = ranges;
  const { x, y, width, height } = frame.getBBox();
  const places = points.map((point) => [
    (width * (point[axes[0]] - left)) / (right - left),
    axes.length > 1 ? (height * (top - point[axes[1]])) / (top - bottom) : height / 2,
  ]);
  const [[cx, cy]] = places;
  const line = { d: `M${places.join(" ")}`, fill: "none" };
  frame.after(
    drawn(
      "svg",
      { id: "path", x, y, width, height },
      drawn("path", { ...line, stroke: "#fff", "stroke-width": 4 }),
      drawn("path", { ...line, stroke: "#000", "stroke-width": 2 }),
      drawn("circle", { cx, cy, r: 4, fill: "#000", stroke: "#fff" }),
    ),
  );
}

/** The horizon of a time-varying law, whose parameter ends with the step. */
const horizonOf = (problem: ResolvedProblem): number | undefined =>
  "model" in problem && problem.timeVarying && problem.horizon !== "infinite" ? problem.horizon.prediction : undefined;

async function runFrom(result: Result, point: Vector): Promise<string> {
  const { problem } = result;
  const sizes = sizesOf(problem);
  checkVector("the state", point, [sizes.parameters, "parameter"]);
  const [horizon, last] = [horizonOf(problem), sizes.parameters - 1];
  const first = point[last];
  if (horizon && !(Number.isInteger(first) && first >= 0 && first < horizon))
    throw new InputError("the step", `must be a whole number from 0 to ${horizon - 1}, not ${first}`);
  const law = await load(result.wasm);
  // A law with a memory starts it at one.
  const lawAt = (x: Vector): Vector | null => law.evaluate(x.length < law.parameters ? [...x, 1] : x);
  const u = lawAt(point)?.slice(0, sizes.inputs);
  const path: Vector[] = [];
  if (u && "model" in problem) {
    const followed = (x: Vector): Vector | null => {
      path.push(horizon ? x.with(last, first + x[last]) : x);
      return lawAt(path[path.length - 1]);
    };
    const steps = horizon ? horizon - first : MOST_STEPS;
    const run = simulateLaw(result, followed, { from: point.slice(0, layoutOf(problem).length), steps });
    runs.innerHTML = loopPictures(problem, [run], horizon ? ` Its time counts from step ${first}.` : "")
      .map((picture) => figureMarkup({ ...picture, name: `run-${picture.name}` }).text)
      .join("");
  }
  drawPath(result, [point, ...path.slice(1)]);
  if (!u) return "That state is outside the domain.";
  const names = labelsOf(problem).u.map(({ name }) => name);
  return `The module gives ${names.join(", ")} = ${showPoint(u)}.`;
}

export function clearProbe(): void {
  answer.textContent = "";
  runs.replaceChildren();
  document.querySelector("#path")?.remove();
}

/** There is no result while the text in the editor has not been built. */
export async function runTyped(result?: Result): Promise<void> {
  clearProbe();
  try {
    answer.textContent = result
      ? await runFrom(result, parseNumbers("the state", field.value))
      : "This problem has not been built, so there is no module to run.";
  } catch (error) {
    if (!(error instanceof PolylawError)) throw error;
    answer.textContent = error.message;
  }
  answer.scrollIntoView({ block: "nearest" });
}

export async function runClicked(result: Result | undefined, { clientX, clientY }: MouseEvent): Promise<void> {
  const { frame, ranges = [] } = frameOfPartition() ?? {};
  if (!frame) return;
  if (!result) return runTyped();
  const box = frame.getBoundingClientRect();
  const shares = [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
  if (shares.some((share) => share < 0 || share > 1)) return;
  const clicked = shares.map((share, j) => {
    const [min, max] = ranges.slice(2 * j);
    const step = 10 ** Math.floor(Math.log10((max - min) / 500));
    return Number((step * Math.round((min + share * (max - min)) / step)).toPrecision(12));
  });
  const point = result.at.map((held, j) => clicked[result.axes.indexOf(j)] ?? held);
  field.value = (horizonOf(result.problem) ? point.with(-1, Math.round(point[point.length - 1])) : point).join(", ");
  await runTyped(result);
}
