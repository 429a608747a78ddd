import { INK, PAPER } from "./colours.js";
import { footnote } from "./keys.js";
import { tag } from "./markup.js";
import { FONT_SIZE, type Panel, WIDTH } from "./plot.js";

export interface Picture {
  /** Such as "partition". It is fit for a file's name. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  /** The sentence that names the slice. It ends the caption, and is drawn at the picture's foot. */
  readonly slice?: string;
  /** A whole SVG file. */
  readonly svg: string;
  /** The figures that go with it, under a row of headings. */
  readonly table?: readonly (readonly string[])[];
  /** Where a page has it, if not with the law. */
  readonly section?: "loop" | "form" | "none";
}

export function pictureOf(stated: Omit<Picture, "svg">, panels: readonly Panel[]): Picture {
  const { slice = "" } = stated;
  const words = { ...stated, caption: stated.caption + slice };
  let height = 0;
  const parts = [...panels, footnote(slice)].map((panel) => {
    const top = height;
    height += panel.height;
    return tag("g", { transform: `translate(0 ${top})` }, panel.markup());
  });
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    width: WIDTH,
    height,
    viewBox: `0 0 ${WIDTH} ${height}`,
    role: "img",
    "aria-label": words.title,
    "font-family": "system-ui, Helvetica, Arial, sans-serif",
    "font-size": FONT_SIZE,
    fill: INK,
  };
  const backing = tag("rect", { width: WIDTH, height, fill: PAPER });
  return { ...words, svg: tag("svg", attributes, tag("desc", {}, words.caption), backing, parts).text };
}
