// Puts a build's result on the page.
import { cardMarkup, figureMarkup, formsMarkup } from "@polylaw/report";
import { byId, created } from "../elements.js";
import type { Result } from "../messages.js";

/** The page draws runs of its own. */
const NOT_AMONG_PICTURES = /^(partition|states|inputs|outputs)/;

function showDownloads({ files }: Result): void {
  const downloads = byId("downloads");
  for (const link of downloads.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  const links = Object.entries(files).map(([name, contents]) =>
    created("a", { textContent: name, download: name, href: URL.createObjectURL(contents) }),
  );
  downloads.replaceChildren("Download", ...links);
}

/** The report's markup holds users' text escaped. */
export function showResult(result: Result): void {
  const { cards, pictures, table } = result.findings;
  const figures = (isWanted: (name: string) => boolean): string =>
    pictures
      .filter(({ name, section }) => section !== "none" && isWanted(name))
      .map((picture) => figureMarkup({ ...picture, name: `${picture.name}-figure` }).text)
      .join("");
  byId("partition").innerHTML = figures((name) => name.startsWith("partition"));
  byId("pictures").innerHTML = figures((name) => !NOT_AMONG_PICTURES.test(name));
  byId("verdict").innerHTML = cards.map((card) => cardMarkup(card).text).join("");
  byId("choice").innerHTML = table ? formsMarkup(table).text : "";
  byId("details").hidden = false;
  showDownloads(result);
}
