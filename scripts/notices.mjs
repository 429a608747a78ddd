// The licences of the packages whose code is in a bundle.
import { readdirSync, readFileSync } from "node:fs";

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file, so it cannot be bundled`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, "utf8").trim()}\n`;
}

/** Takes esbuild's metafile, and the folders of packages that it cannot show. */
export function noticesOf({ outputs }, embedded) {
  const sources = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(sources.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders, ...embedded].sort().map(noticeOf);
  return ["This folder holds code from these packages.\n", ...notices].join(`\n${"-".repeat(80)}\n\n`);
}
