// The report as one HTML file, with no script and nothing to fetch.
import { INK, LIMIT, STRONG } from "./drawing/colours.js";
import { type Content, Markup, tag } from "./drawing/markup.js";
import type { Picture } from "./drawing/picture.js";
import type { Card, Findings } from "./subjects/findings.js";

/** The rules for cards and figures. */
export const STYLE = `
body{margin:0;background:#f6f7f9;color:${INK};font:16px/1.45 system-ui,Helvetica,Arial,sans-serif;overflow-wrap:anywhere}
main{max-width:70rem;margin:auto;padding:1rem}
h1{font-size:1.6rem;margin:.5rem 0 1rem}
h2{font-size:1.05rem;margin:0 0 .5rem}
.cards,.figures{display:grid;gap:1rem;margin-bottom:1rem}
.cards{grid-template-columns:repeat(auto-fit,minmax(min(15rem,100%),1fr))}
.figures{grid-template-columns:repeat(auto-fill,minmax(min(24rem,100%),1fr))}
.card,figure,.panel{background:#fff;border:1px solid #d9dde3;border-radius:8px;padding:1rem;margin:0;min-width:0}
.card{border-top:5px solid #8792a2}
.card h2{font-size:.8rem;letter-spacing:.06em;text-transform:uppercase;color:#4d586a;margin:0}
.card strong{display:block;font-size:1.5rem;margin:.1rem 0 .4rem}
.card p,figcaption,.panel li{font-size:.9rem;margin:.3rem 0 0}
.good{border-top-color:${STRONG[0]}}.mixed{border-top-color:${STRONG[1]}}.bad{border-top-color:${LIMIT}}
figure>svg{display:block;width:100%;height:auto}
a{color:${STRONG[0]};white-space:nowrap}
.scroll{overflow-x:auto}
table{border-collapse:collapse;font-size:.9rem;white-space:nowrap;width:100%}
td,th{padding:.3rem .6rem;border-bottom:1px solid #d9dde3;text-align:right}
:is(td,th):is(:first-child,:last-child){text-align:left}
@media(max-width:30rem){main{padding:.5rem}figure{padding:.5rem}}
`;

export const cardMarkup = ({ topic, headline, lines, tone }: Card): Markup =>
  tag(
    "section",
    { class: tone ? `card ${tone}` : "card" },
    tag("h2", {}, topic),
    tag("strong", {}, headline),
    lines.map((line) => tag("p", {}, line)),
  );

export const figureMarkup = ({ name, title, caption, svg }: Picture, after?: Content): Markup =>
  tag("figure", { id: name }, tag("h2", {}, title), new Markup(svg), tag("figcaption", {}, caption, after));

function saveLink({ name, svg }: Picture): Content {
  const bytes = svg.replace(/[^\0-\x7f]+/gu, (text) => String.fromCharCode(...new TextEncoder().encode(text)));
  return [" ", tag("a", { download: `${name}.svg`, href: `data:image/svg+xml;base64,${btoa(bytes)}` }, "Save as SVG")];
}

function tableMarkup({ rows: [headings, ...rows], notes }: NonNullable<Findings["table"]>): Markup {
  const row = (name: string, cells: readonly string[]): Markup =>
    tag(
      "tr",
      {},
      cells.map((cell) => tag(name, {}, cell.trim())),
    );
  return tag(
    "section",
    { class: "panel" },
    tag("h2", {}, "The methods tried"),
    tag(
      "div",
      { class: "scroll" },
      tag(
        "table",
        {},
        row("th", headings),
        rows.map((cells) => row("td", cells)),
      ),
    ),
    tag(
      "ul",
      {},
      ["A star marks the form that was chosen.", ...notes].map((note) => tag("li", {}, note)),
    ),
  );
}

export function pageOf({ cards, pictures, table }: Findings, title = "Polylaw report"): string {
  const head = tag(
    "head",
    {},
    tag("meta", { charset: "utf-8" }),
    tag("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    tag("meta", { "http-equiv": "Content-Security-Policy", content: "default-src 'none'; style-src 'unsafe-inline'" }),
    tag("title", {}, title),
    tag("style", {}, new Markup(STYLE)),
  );
  const main = tag(
    "main",
    {},
    tag("h1", {}, title),
    tag("div", { class: "cards", id: "verdict" }, cards.map(cardMarkup)),
    tag(
      "div",
      { class: "figures" },
      pictures.map((picture) => figureMarkup(picture, saveLink(picture))),
    ),
    table && tableMarkup(table),
  );
  return `<!doctype html>\n${tag("html", { lang: "en" }, head, tag("body", {}, main)).text}\n`;
}
