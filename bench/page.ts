// The text of docs/performance.md. Sections that were not measured again keep their text.
import type { Section, Sheet } from "./section.js";

const OPENING = `# Performance

\`npm run bench\` measures every figure here and writes this page. Each section ends with the command that measures it
alone, and the machine that it ran on. Times vary from run to run.

The jobs of a row run in turn, so that a busy machine slows them alike. A round repeats short jobs and keeps the fastest
time of each. A ratio is taken within each round, and shown as the median, with the lowest and highest round in brackets.`;

export interface Measured {
  readonly section: Section;
  readonly sheet: Sheet;
  readonly machine: string;
}

/** The page with one section replaced. */
export function rewritePage(page: string, sections: readonly Section[], { section, sheet, machine }: Measured): string {
  const bodies = page.split(/^(?=## )/m);
  const texts = sections.flatMap((own) =>
    own === section
      ? [`## ${own.title}\n\n${own.method}`, ...sheet.lines, `\n\`npm run bench ${own.name}\`, on ${machine}.`].join(
          "\n",
        )
      : (bodies.find((body) => body.startsWith(`## ${own.title}\n`))?.trimEnd() ?? []),
  );
  return `${[OPENING, ...texts].join("\n\n")}\n`;
}
