// The controls of the slice: its two axes, and a slider for each coordinate that it holds still.
import { labelsOf, titleOf } from "@polylaw/problem/internal";
import { byId, sliderOf } from "../elements.js";
import type { Result, View } from "../messages.js";

/** A slider has from this many positions to ten times as many. */
const POSITIONS = 30;

const choices = [byId<HTMLSelectElement>("across"), byId<HTMLSelectElement>("up")];

/** The controls then keep their own state, so that a slider is not replaced while it is held. */
export function showSlice(result: Result, onMove: (view: View) => void): void {
  const { problem, frame } = result;
  const labels = labelsOf(problem).parameters;
  let [axes, at] = [[...result.axes], [...result.at]];
  const move = (): void => onMove({ axes: axes.map((j) => j + 1), at });

  const rowOf = (j: number): HTMLElement => {
    const [low, high] = [-1, 1].map((sign) => frame.centre[j] + sign * frame.halfWidth[j]);
    const isStep = "model" in problem && problem.timeVarying && j === labels.length - 1;
    const step = isStep ? 1 : 10 ** Math.floor(Math.log10((high - low) / POSITIONS));
    const [min, max] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
    const { row, input, readout } = sliderOf(titleOf(labels[j]), { min, max, step: 1, value: at[j] / step });
    const show = (): void => {
      readout.textContent = input.ariaValueText = `${Number(at[j].toPrecision(5))}`;
    };
    input.addEventListener("input", () => {
      at = at.with(j, Number((input.valueAsNumber * step).toPrecision(12)));
      show();
      move();
    });
    show();
    return row;
  };
  const showControls = (): void => {
    for (const [k, choice] of choices.entries())
      choice.replaceChildren(...labels.map(({ name }, j) => new Option(name, `${j + 1}`, false, j === axes[k])));
    const held = [...labels.keys()].filter((j) => !axes.includes(j) && frame.halfWidth[j] > 0);
    byId("held").replaceChildren(...held.map(rowOf));
  };

  for (const [k, choice] of choices.entries())
    choice.onchange = () => {
      axes = choice.selectedIndex === axes[1 - k] ? axes.toReversed() : axes.with(k, choice.selectedIndex);
      showControls();
      move();
    };
  byId("view").hidden = labels.length <= 2;
  showControls();
}
