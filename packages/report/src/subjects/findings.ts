// What a report says, before it is laid out.
import type { JobOptions, Vector } from "@polylaw/numerics";
import type { Verdict } from "@polylaw/verify";
import type { Picture } from "../drawing/picture.js";
import type { ViewOptions } from "../geometry/plane.js";
import { withNamedStates } from "../words/named-states.js";
import { capitalised, describeProof, type ProvenFile, showShare } from "../words/proof.js";

export interface ReportOptions extends ViewOptions, JobOptions {
  /** The page's heading. */
  readonly title?: string;
}

/** One answer of the verdict. */
export interface Card {
  readonly topic: string;
  readonly headline: string;
  readonly lines: readonly string[];
  readonly tone?: "good" | "mixed" | "bad";
}

export interface Findings {
  readonly cards: readonly Card[];
  /** The closed loop's response and margins, which a page leads with. */
  readonly loopCards?: readonly Card[];
  readonly pictures: readonly Picture[];
  readonly table?: {
    /** Why the chosen form won. */
    readonly summary?: string;
    /** The forms that were tried, under a row of headings. */
    readonly rows: readonly (readonly string[])[];
    /** For each form, a word on how it fared, and the command that makes it. */
    readonly outcomes?: readonly string[];
    readonly commands?: readonly string[];
    /** Why other methods gave nothing. */
    readonly notes: readonly string[];
  };
}

export const notProvenCard = (headline: string, ...lines: string[]): Card => ({
  topic: "Proof",
  headline,
  lines,
  tone: "bad",
});

export const namedIn = (card: Card, ...naming: [Verdict | undefined, ProvenFile, Vector?]): Card => ({
  ...card,
  lines: card.lines.map((line) => withNamedStates(line, ...naming)),
});

export function proofCard(verdict: Verdict, file: ProvenFile, ...more: string[]): Card {
  if (verdict.outcome !== "proven") {
    const reason = `${capitalised(verdict.reason)}.`;
    return notProvenCard(verdict.outcome === "refuted" ? "Refuted" : "Not proven", reason, ...more);
  }
  const { rounded, claim } = verdict;
  const isRounded = "law" in file && (file.precision ?? "f64") !== "f64";
  const isOpen = isRounded && !(rounded?.claim && rounded.precision === file.precision);
  const { partial, share } = isRounded && rounded?.partial && !isOpen ? rounded : verdict;
  const extent =
    claim === "tracks"
      ? "Proven to track"
      : !partial
        ? "Proven"
        : share === undefined
          ? "Partly proven"
          : `${capitalised(showShare(share))} proven`;
  const headline = `${extent}${claim === "stays" ? " to stay" : ""}${isOpen ? ", before rounding" : ""}`;
  const lines = [
    ...describeProof(verdict, file)
      .replace(/^Proven\. /, "")
      .split("\n"),
    ...more,
  ];
  return { topic: "Proof", headline, lines, tone: ["Proven", "Proven to track"].includes(headline) ? "good" : "mixed" };
}
