// A problem's text, with a data file for its plant.
import { entryAt, outlineOf } from "../editor/outline.js";

const STARTER = `cost: { Q: 1, R: 1 }
horizon: 5
constraints:
  u: { min: -1, max: 1 } # Put your actuator's range here.
`;

/** A text that names the file already stays as it is. With no text, it starts a problem. */
export function withPlant(file: string, text = STARTER): string {
  const outline = outlineOf(text);
  const values = outline.filter(({ path }) => path.at(-1) === "file").map(({ from, to }) => text.slice(from, to));
  if (values.some((value) => value.replace(/^["']|["']$/g, "").replace(/^.*[/\\]/, "") === file)) return text;
  const pair = `model: { file: ${/^[a-z][\w.-]*$/i.test(file) ? file : JSON.stringify(file)} }`;
  const model = entryAt(outline, "model");
  return model ? text.slice(0, model.keyFrom) + pair + text.slice(model.to) : `${pair}\n${text}`;
}
