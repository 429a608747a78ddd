// Runs the exported module from a state.

import { simulateLaw } from "@polylaw/controller";
import { parseNumbers } from "@polylaw/formats";
import { checkVector, PolylawError, showPoint, type Vector } from "@polylaw/numerics";
import { labelsOf, layoutOf, sizesOf } from "@polylaw/problem/internal";
import { figureMarkup, loopPictures, MOST_STEPS } from "@polylaw/report";
import { load } from "@polylaw/runtime";
import { byId } from "./elements.js";
import type { Result } from "./messages.js";

const [field, answer, runs] = [byId<HTMLInputElement>("state"), byId("answer"), byId("runs")];

/** The partition's frame, and the ranges of its axes. */
function frameOfPartition(): { frame: SVGRectElement; ranges: number[] } {
  const frame = document.querySelector("#partition [data-ranges]") as SVGRectElement;
  return { frame, ranges: `${frame.dataset.ranges}`.split(" ").map(Number) };
}

function drawPath({ axes }: Result, points: readonly Vector[]): void {
  const { frame, ranges } = frameOfPartition();
  const [left, right, bottom, top] = ranges;
  const { width, height } = frame.getBBox();
  const places = points.map((point) => [
    (width * (point[axes[0]] - left)) / (right - left),
    axes.length > 1 ? (height * (top - point[axes[1]])) / (top - bottom) : height / 2,
  ]);
  const [[x, y]] = places;
  const line = `d="M${places.join(" ")}" fill="none"`;
  document.querySelector("#path")?.remove();
  frame.previousElementSibling?.insertAdjacentHTML(
    "beforeend",
    `<g id="path"><path ${line} stroke="#fff" stroke-width="4"/><path ${line} stroke="#000" stroke-width="2"/><circle cx="${x}" cy="${y}" r="4" stroke="#fff"/></g>`,
  );
}

async function runFrom(result: Result, point: Vector): Promise<string> {
  const { problem } = result;
  const sizes = sizesOf(problem);
  checkVector("the state", point, [sizes.parameters, "parameter"]);
  const law = await load(result.wasm);
  // A law with a memory starts it at one.
  const lawAt = (x: Vector): Vector | null => law.evaluate(x.length < law.parameters ? [...x, 1] : x);
  const u = lawAt(point)?.slice(0, sizes.inputs);
  drawPath(result, [point]);
  if (!u) return "That state is outside the domain.";
  if ("model" in problem) {
    const steps = problem.timeVarying ? undefined : MOST_STEPS;
    const run = simulateLaw(result, lawAt, { from: point.slice(0, layoutOf(problem).length), steps });
    drawPath(
      result,
      run.states.map((x) => [...x, ...point.slice(x.length)]),
    );
    runs.innerHTML = loopPictures(problem, [run])
      .map((picture) => figureMarkup({ ...picture, name: `run-${picture.name}` }).text)
      .join("");
  }
  const names = labelsOf(problem).u.map(({ name }) => name);
  return `The module gives ${names.join(", ")} = ${showPoint(u)}.`;
}

export function clearProbe(): void {
  answer.textContent = "";
  runs.replaceChildren();
}

export async function runTyped(result: Result): Promise<void> {
  clearProbe();
  try {
    answer.textContent = await runFrom(result, parseNumbers("the state", field.value));
  } catch (error) {
    if (!(error instanceof PolylawError)) throw error;
    answer.textContent = error.message;
  }
}

export async function runClicked(result: Result, { clientX, clientY }: MouseEvent): Promise<void> {
  const { frame, ranges } = frameOfPartition();
  const box = frame.getBoundingClientRect();
  const shares = [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
  if (shares.some((share) => share < 0 || share > 1)) return;
  const clicked = shares.map((share, j) => {
    const [min, max] = ranges.slice(2 * j);
    const step = 10 ** Math.floor(Math.log10((max - min) / 500));
    return Number((step * Math.round((min + share * (max - min)) / step)).toPrecision(12));
  });
  field.value = result.at.map((held, j) => clicked[result.axes.indexOf(j)] ?? held).join(", ");
  await runTyped(result);
}
