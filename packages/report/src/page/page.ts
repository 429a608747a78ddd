// The report as one HTML file, with no script and nothing to fetch.
import { type Content, Markup, tag } from "../drawing/markup.js";
import type { Picture } from "../drawing/picture.js";
import type { Card, Findings } from "../subjects/findings.js";
import { STYLE } from "./style.js";
import { formsMarkup, tableMarkup } from "./tables.js";

export const cardMarkup = ({ topic, headline, lines, tone }: Card): Markup =>
  tag(
    "section",
    { class: tone ? `card ${tone}` : "card" },
    tag("h2", {}, topic),
    tag("strong", {}, headline),
    lines.map((line) => tag("p", {}, line)),
  );

export const figureMarkup = ({ name, title, caption, slice = "", svg, table }: Picture, after?: Content): Markup =>
  tag(
    "figure",
    { id: name },
    tag("h2", {}, title),
    new Markup(svg),
    table && tableMarkup(table),
    tag("figcaption", {}, caption.slice(0, caption.length - slice.length), after),
  );

function saveLink({ name, svg }: Picture): Content {
  const bytes = svg.replace(/[^\0-\x7f]+/gu, (text) => String.fromCharCode(...new TextEncoder().encode(text)));
  return [" ", tag("a", { download: `${name}.svg`, href: `data:image/svg+xml;base64,${btoa(bytes)}` }, "Save as SVG")];
}

export function pageOf({ cards, loopCards = [], pictures, table }: Findings, title = "Polylaw report"): string {
  const head = tag(
    "head",
    {},
    tag("meta", { charset: "utf-8" }),
    tag("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    tag("meta", { "http-equiv": "Content-Security-Policy", content: "default-src 'none'; style-src 'unsafe-inline'" }),
    tag("title", {}, title),
    tag("style", {}, new Markup(STYLE)),
  );
  const figuresOf = (wanted: Picture["section"]): Content => {
    const own = pictures.filter(({ section }) => section === wanted);
    return (
      own.length > 0 &&
      tag(
        "div",
        { class: "figures" },
        own.map((picture) => figureMarkup(picture, saveLink(picture))),
      )
    );
  };
  const [loop, law] = [figuresOf("loop"), figuresOf(undefined)];
  const heading = (text: string): Markup => tag("h2", { class: "part" }, text);
  const main = tag(
    "main",
    {},
    tag("h1", {}, title),
    loopCards.length > 0 && tag("div", { class: "cards", id: "loop" }, loopCards.map(cardMarkup)),
    tag("div", { class: "cards", id: "verdict" }, cards.map(cardMarkup)),
    loop && [heading("The closed loop"), loop, law && heading("The law")],
    law,
    table && [heading("The choice of form"), formsMarkup(table), figuresOf("form")],
  );
  return `<!doctype html>\n${tag("html", { lang: "en" }, head, tag("body", {}, main)).text}\n`;
}
