// Measures sections and writes them into docs/performance.md. Each argument is a section's name.
// NAME:WORD only prints those of a section's rows that hold WORD, and leaves the page alone.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { rewritePage } from "./page.js";
import { inProject } from "./programs.js";
import { type Section, Sheet } from "./section.js";
import { SECTIONS } from "./sections/index.js";

const PAGE = inProject("docs/performance.md");
const machine = `Node ${process.versions.node} and ${availableParallelism()} cores of ${cpus()[0]?.model.trim() ?? "an unknown processor"}`;

function pick(word: string): { section: Section; filter?: string }[] {
  const [name, filter] = word.split(":");
  const sections = SECTIONS.filter((section) => section.name === name);
  if (sections.length > 0) return sections.map((section) => ({ section, filter }));
  console.error(`There is no section "${name}". Choose from: ${SECTIONS.map((own) => own.name).join(", ")}.`);
  process.exit(2);
}

const words = process.argv.slice(2);
for (const { section, filter } of (words.length > 0 ? words : SECTIONS.map(({ name }) => name)).flatMap(pick)) {
  console.log(`\n## ${section.title}`);
  const sheet = new Sheet(filter);
  try {
    await section.measure(sheet);
  } catch (error) {
    console.error(`\nThe section "${section.name}" failed, and its part of the page is unchanged.\n`, error);
    process.exitCode = 1;
    continue;
  }
  if (filter !== undefined) continue;
  const page = existsSync(PAGE) ? readFileSync(PAGE, "utf8") : "";
  writeFileSync(PAGE, rewritePage(page, SECTIONS, { section, sheet, machine }));
}
console.log(`\nOn ${machine}.`);
