// Numbers and tables as the page shows them.
import { median } from "@polylaw/numerics";
import type { Rounds } from "./timing.js";

export type Cell = string | number;

export const short = (value: number, digits = 3): number => Number(value.toPrecision(digits));
export const percent = (share: number, decimals = 1): string => `${Number((100 * share).toFixed(decimals)) + 0}%`;

/** The median, then the lowest and highest round. */
export const spread = (rounds: Rounds): string =>
  `${short(median(rounds))} (${short(Math.min(...rounds))} to ${short(Math.max(...rounds))})`;

export const tableRow = (cells: readonly Cell[]): string => `| ${cells.join(" | ")} |`;
export const tableHead = (names: readonly string[]): string =>
  `${tableRow(names)}\n${tableRow(names.map(() => "---"))}`;
