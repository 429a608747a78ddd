// What a picture's colours and lines mean.
import { INK } from "./colours.js";
import { type Attributes, type Content, tag } from "./markup.js";
import { pixel, shown } from "./numbers.js";
import { LETTER, type Panel, shortened, WIDTH } from "./plot.js";

const [MARGIN, ROW, SAMPLE] = [16, 20, 30];

export interface Entry {
  readonly text: string;
  /** Drawn about the origin, no more than 24 wide. */
  readonly sample: Content;
}

export const swatch = (text: string, attributes: Attributes): Entry => ({
  text,
  sample: tag("rect", { x: -10, y: -6, width: 20, height: 12, stroke: INK, "stroke-width": 0.5, ...attributes }),
});

export const stroke = (text: string, attributes: Attributes): Entry => ({
  text,
  sample: tag("path", { d: "M-12 0h24", "stroke-width": 1.8, ...attributes }),
});

/** Entries follow one another like words. */
export function legend(entries: readonly Entry[]): Panel {
  let [x, row] = [MARGIN, 0];
  const placed = entries.map(({ text: whole, sample }) => {
    const text = shortened(whole, WIDTH - 2 * MARGIN - SAMPLE);
    const width = SAMPLE + LETTER * text.length;
    if (x + width > WIDTH - MARGIN / 2) [x, row] = [MARGIN, row + 1];
    const transform = `translate(${pixel(x + 12)} ${10 + row * ROW})`;
    x += width + 8;
    return tag("g", { transform }, sample, tag("text", { x: 17, y: 4.5 }, text));
  });
  return { height: entries.length > 0 ? (row + 1) * ROW + 4 : 0, markup: () => placed };
}

/** A sentence within the picture, so that a saved one has it too. */
export function footnote(sentence: string): Panel {
  const room = WIDTH - 2 * MARGIN;
  const lines: string[] = [];
  for (const part of sentence
    .trim()
    .split(/(?<=,) /)
    .filter(Boolean)) {
    const joined = `${lines.at(-1)} ${part}`;
    if (lines.length > 0 && joined.length * LETTER <= room) lines[lines.length - 1] = joined;
    else
      lines.push(...(part.length * LETTER > room ? part.split(/ (?==)/) : [part]).map((own) => shortened(own, room)));
  }
  return {
    height: lines.length > 0 ? lines.length * ROW + 4 : 0,
    markup: () => lines.map((line, k) => tag("text", { x: MARGIN, y: 14 + k * ROW }, line)),
  };
}

/** A colour between each two levels; or, if there are as many of each, one about each level. */
export function colourBar(title: string, levels: readonly number[], colours: readonly string[]): Panel {
  const [left, length] = [2.5 * MARGIN, WIDTH - 5 * MARGIN];
  const step = length / colours.length;
  const digits = [3, 5, 8].find((count) => new Set(levels.map((level) => shown(level, count))).size === levels.length);
  const labels = levels.map((level) => shown(level, digits ?? 12));
  const stride = Math.ceil((LETTER * (1 + Math.max(...labels.map((label) => label.length)))) / step);
  const isCentred = levels.length === colours.length;
  const [first, shift] = isCentred ? [levels.indexOf(0), step / 2] : [0, 0];
  return {
    height: 54,
    markup: () =>
      tag(
        "g",
        { "text-anchor": "middle" },
        colours.map((fill, k) =>
          tag("rect", { x: pixel(left + k * step), y: 2, width: pixel(step), height: 12, fill }),
        ),
        tag("rect", { x: left, y: 2, width: length, height: 12, fill: "none", stroke: INK, "stroke-width": 0.5 }),
        labels.map(
          (label, k) => (k - first) % stride === 0 && tag("text", { x: pixel(left + shift + k * step), y: 29 }, label),
        ),
        tag("text", { x: WIDTH / 2, y: 48 }, shortened(title, length)),
      ),
  };
}
