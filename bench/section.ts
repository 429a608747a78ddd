// What a section of docs/performance.md is, and the sheet on which it writes its figures.
import { type Cell, spread, tableHead, tableRow } from "./format.js";
import type { Rounds } from "./timing.js";

export interface Section {
  /** Picks it on the command line. */
  readonly name: string;
  readonly title: string;
  /** What is measured and how, in Markdown. */
  readonly method: string;
  measure(sheet: Sheet): Promise<void> | void;
}

/** Prints each line as it is measured, and keeps it for the page. */
export class Sheet {
  readonly lines: string[] = [];
  private readonly filter: string;

  constructor(filter = "") {
    this.filter = filter.toLowerCase();
  }

  /** Whether the command line asks for the row of this name. */
  wants(name: string): boolean {
    return name.toLowerCase().includes(this.filter);
  }

  table(...columns: string[]): void {
    this.write(`\n${tableHead(columns)}`);
  }

  row(...cells: Cell[]): void {
    this.write(tableRow(cells));
  }

  /** A paragraph, which ends any table. */
  note(text: string): void {
    this.write(`\n${text}`);
  }

  /** Call it before the table that would have shown the program. */
  missing(program: string, debianPackage: string): void {
    this.note(`\`${program}\` is missing, so its figures are left out. Debian has it in \`${debianPackage}\`.`);
  }

  /** A ratio that sums up the table above it. With no rounds, it is left out. */
  summary(label: string, measured: Rounds): void {
    if (measured.length > 0) this.note(`${label}: ${spread(measured)}.`);
  }

  private write(line: string): void {
    console.log(line);
    this.lines.push(line);
  }
}
