// What a section of docs/performance.md is, and the sheet on which it writes its figures.
import { median } from "@polylaw/numerics/internal";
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

/** A ratio for the page's first table. With no rounds, it shows as not measured. */
export type Target = { readonly path: string; readonly against: string; readonly measured?: Rounds } & (
  | { readonly atLeast: number }
  | { readonly atMost: number }
);

export const TARGET_COLUMNS = ["Path", "Ratio", "Target", "Measured", "Met"];

/** Prints each line as it is measured, and keeps it for the page. */
export class Sheet {
  readonly lines: string[] = [];
  /** Rows under `TARGET_COLUMNS`. */
  readonly targets: string[][] = [];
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

  target(target: Target): void {
    const { path, against, measured } = target;
    const bound = "atLeast" in target ? `${target.atLeast} or more` : `${target.atMost} or less`;
    const meets = (value: number): boolean => ("atLeast" in target ? value >= target.atLeast : value <= target.atMost);
    const result = measured?.length ? [spread(measured), meets(median(measured)) ? "yes" : "no"] : ["not measured", ""];
    this.targets.push([path, against, bound, ...result]);
  }

  private write(line: string): void {
    console.log(line);
    this.lines.push(line);
  }
}
