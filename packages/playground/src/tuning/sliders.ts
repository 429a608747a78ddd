// Sliders that edit the problem's text, so that the text alone says what is run and built.
import type { Editor } from "../editor/editor.js";
import { byId, created, sliderOf } from "../elements.js";
import { changesFor, type Tunable, tunablesOf } from "./tunables.js";

/** A weight's slider is logarithmic, and reaches this far to each side. */
const DECADES = 3;
const STEP = 0.05;
const LEAST_LONGEST_HORIZON = 30;

/** `onGrab` hears of the first move of each drag. */
function rowOf(tunable: Tunable, editor: Editor, onGrab: () => void): HTMLElement {
  const { name, kind, value } = tunable;
  const middle = Math.round(Math.log10(value || 1));
  const [min, max] = [middle - DECADES, middle + DECADES];
  const { row, input, readout } = sliderOf(
    name,
    kind === "horizon"
      ? { min: Math.min(1, value), max: Math.max(LEAST_LONGEST_HORIZON, 2 * value), step: 1, value }
      : { min, max, step: STEP, value: value > 0 ? Math.log10(value) : min },
  );
  const valueAt = (position: number): number =>
    kind === "horizon" ? position : value === 0 && position === min ? 0 : Number((10 ** position).toPrecision(2));
  const show = (own: number): void => {
    readout.textContent = input.ariaValueText = own >= 1e6 || (own > 0 && own < 1e-4) ? own.toExponential() : `${own}`;
  };
  let drag: symbol | undefined;
  input.addEventListener("input", () => {
    if (!drag) onGrab();
    drag ??= Symbol();
    const own = valueAt(input.valueAsNumber);
    show(own);
    editor.change("slider", (text) => ({ changes: changesFor(text, tunable, own) }), drag);
  });
  for (const type of ["change", "pointerdown"])
    input.addEventListener(type, () => {
      drag = undefined;
    });
  show(value);
  return row;
}

export function showSliders(editor: Editor, onGrab: () => void): void {
  const { tunables, fixed } = tunablesOf(editor.work.text);
  const textContent = `No slider for ${fixed.join(" or ")}: write it as plain numbers, or with a named constant.`;
  byId("sliders").replaceChildren(
    ...tunables.map((own) => rowOf(own, editor, onGrab)),
    ...(fixed.length > 0 ? [created("p", { className: "note", textContent })] : []),
  );
}
