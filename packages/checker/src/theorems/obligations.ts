// What a theorem claims, and what it needs shown, as lists of items, which are checked in order.
import type { Rules } from "../logic/rules.js";

export interface Obligations {
  readonly name: string;
  readonly count: number;
  /** Throws unless the item holds. */
  check(rules: Rules, item: number): void;
}

/** What holds once the obligations do. */
export interface Claim {
  readonly claim: "stays" | "converges" | "ends-within" | "tracks";
  /** Under `tracks`, the most by which each output differs from its reference in a steady state. */
  readonly offsets?: readonly number[];
  /** Whether it is about the whole space, and not about the certificate's bounded region. */
  readonly isGlobal: boolean;
  /** Whether it is about the discrete matrices of a plant that is stated in continuous time. */
  readonly isSampled: boolean;
  /** The most by which each group of hard constraints can be exceeded, in its own units. Those not named hold as stated. */
  readonly excess: Readonly<Record<string, number>>;
  /** The most by which a row of the certificate's sets is widened, as a distance between states. */
  readonly margin?: number;
  /** Convergence is of the law whose gains give the operating input exactly. No offset is moved by more than this. */
  readonly miss?: number;
  /** What else the plant's states and matrices stand for, in sentences. */
  readonly notes?: readonly string[];
  /** Which of the file's keys holds the law. The witness gives the tables of its module. */
  readonly law?: "form" | "law";
  /** For the rounded loop; and with the witness's units, the most by which each computed input is wrong. */
  readonly precision?: string;
  readonly errors?: readonly number[];
}

export interface Statement {
  readonly claim: Claim;
  readonly obligations: readonly Obligations[];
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
