// Puts a result on the page.
import { labelsOf } from "@polylaw/problem/internal";
import { cardMarkup, figureMarkup, type Picture } from "@polylaw/report";
import { byId, created } from "./elements.js";
import type { Result } from "./messages.js";

export const axisChoices = [byId<HTMLSelectElement>("across"), byId<HTMLSelectElement>("up")];

function showDownloads({ files }: Result): void {
  const downloads = byId("downloads");
  for (const link of downloads.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  const links = Object.entries(files).map(([name, contents]) =>
    created("a", { textContent: name, download: name, href: URL.createObjectURL(contents) }),
  );
  downloads.replaceChildren("Download", ...links);
}

function showAxes({ problem, axes }: Result): void {
  const labels = labelsOf(problem).parameters;
  byId("view").hidden = labels.length <= 2;
  axisChoices.forEach((choice, j) => {
    const options = labels.map(({ name }, k) => new Option(name, `${k + 1}`, false, k === axes[j]));
    choice.replaceChildren(...(labels.length > 2 ? options : []));
  });
}

/** The report's markup holds users' text escaped. */
export function showResult(result: Result): void {
  const { cards, pictures } = result.findings;
  const figures = (names: RegExp): string =>
    pictures
      .filter(({ name }) => names.test(name))
      .map((picture: Picture) => figureMarkup({ ...picture, name: `${picture.name}-figure` }).text)
      .join("");
  byId("partition").innerHTML = figures(/^partition/);
  byId("pictures").innerHTML = figures(/^(law|proof|methods)/);
  byId("verdict").innerHTML = cards.map((card) => cardMarkup(card).text).join("");
  byId("probe").hidden = false;
  showAxes(result);
  showDownloads(result);
}
