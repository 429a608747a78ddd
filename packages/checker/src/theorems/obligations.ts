// What a theorem needs shown, as lists of items, which are checked in order.
import type { Rules } from "../logic/rules.js";

export interface Obligations {
  readonly name: string;
  readonly count: number;
  /** Throws unless the item holds. */
  check(rules: Rules, item: number): void;
}

export const forEach = <Item>(
  name: string,
  items: readonly Item[],
  check: (rules: Rules, item: Item, index: number) => void,
): Obligations => ({ name, count: items.length, check: (rules, k) => check(rules, items[k], k) });

export const once = (name: string, check: (rules: Rules) => void): Obligations => ({ name, count: 1, check });

/** What is wrong if each obligation fails. */
export const FAULTS = {
  layout: "the module's tables are not the law's",
  law: "the law is not defined at a state of the region",
  plant: "the system is not defined at a state of the region",
  region: "the witness's region does not hold the certificate's",
  undefined: "the certificate's sets leave out a state of the region",
  stay: "the loop leaves the region",
  constraint: "the loop breaks",
  origin: "the loop and its Lyapunov function are not homogeneous near the origin",
  positive: "the Lyapunov function is not positive",
  decrease: "the Lyapunov function does not decrease at the stated rate",
  target: "a state with V at most the level is outside the target",
  margin: "the witness's margins are too wide",
  box: "the witness's box does not hold the plans",
  error: "an input's error may be more than is stated",
  shift: "the shifted plan is not strictly feasible",
  drift: "the next plan may be too far from the shifted one",
} as const;

/**
 * The most that a witness may move a row of the file, as a share of the row's terms. These limit what is claimed, and
 * no check is loosened by them.
 */
export const MOST_MARGIN = { row: 2 ** -24, roundedRow: 2 ** -8, constraint: 2 ** -28, zeroBound: 2 ** -36 } as const;
