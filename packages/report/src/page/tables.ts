// Tables in HTML. Each row is a group of its own, so that it can be stacked on a narrow screen.
import { type Content, type Markup, tag } from "../drawing/markup.js";
import type { Findings } from "../subjects/findings.js";

type Rows = readonly (readonly string[])[];

const cellsOf = ([name, ...values]: Rows[number], headings: Rows[number], remark?: Content): Markup =>
  tag(
    "tr",
    {},
    tag("th", { scope: "row" }, name, remark),
    values.map((value, j) => tag("td", { "data-heading": headings[j + 1] }, value)),
  );

function framed(kind: string, headings: Rows[number], groups: Content): Markup {
  const head = headings.map((heading) => tag("th", { scope: "col" }, heading.trim()));
  return tag("div", { class: "table" }, tag("table", { class: kind }, tag("thead", {}, tag("tr", {}, head)), groups));
}

export const tableMarkup = ([headings, ...rows]: Rows): Markup =>
  framed(
    "plain",
    headings,
    rows.map((row) => tag("tbody", {}, cellsOf(row, headings))),
  );

/** A line does not break at a flag's hyphens. */
const commandMarkup = (command: string): Markup =>
  tag(
    "code",
    {},
    command.split(/( )/).map((word) => (word.includes("-") ? tag("span", {}, word) : word)),
  );

export function formsMarkup({
  summary,
  rows: [headings, ...rows],
  outcomes = [],
  commands = [],
  notes,
}: NonNullable<Findings["table"]>): Markup {
  const groups = rows.map(([name, ...values], k) =>
    tag(
      "tbody",
      { class: outcomes[k] === "chosen" ? "chosen" : undefined },
      cellsOf([name.replace(/^[* ] /, ""), ...values], headings, outcomes[k] && [" ", tag("small", {}, outcomes[k])]),
      commands[k] && tag("tr", {}, tag("td", { colspan: headings.length }, commandMarkup(commands[k]))),
    ),
  );
  return tag(
    "section",
    { class: "panel", id: "forms" },
    summary && tag("p", {}, summary),
    framed("forms", headings, groups),
    notes.length > 0 && [
      tag("p", {}, "The other methods gave no form:"),
      tag(
        "ul",
        {},
        notes.map((note) => tag("li", {}, note)),
      ),
    ],
  );
}
