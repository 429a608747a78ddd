// Rewrites the states in a verdict with their names and units.
import { showPoint, type Vector } from "@polylaw/numerics";
import type { Label } from "@polylaw/problem/internal";
import { showValues } from "../drawing/numbers.js";
import type { Card } from "./findings.js";

/** Less than this share of a coordinate's size is rounding. */
const ROUNDING = 1e-9;

interface WithStates {
  readonly outcome: string;
  readonly state?: Vector;
  readonly escape?: { readonly state: Vector };
}

/** `sizes` are those of the coordinates in the domain. Without them, the state's own size is the scale. */
export function withNamedStates(
  card: Card,
  verdict: WithStates | undefined,
  labels: readonly Label[],
  sizes?: Vector,
): Card {
  const states = [verdict?.state, verdict?.escape?.state].filter((own): own is Vector => own?.length === labels.length);
  const named = (state: Vector): string => {
    const cleaned = state.map((entry, j) =>
      Math.abs(entry) < ROUNDING * (sizes?.[j] ?? Math.hypot(...state)) ? 0 : entry,
    );
    return `(${showValues(cleaned, labels, 5)})`;
  };
  const rewritten = (line: string): string =>
    states.reduce((text, state) => text.replaceAll(`state ${showPoint(state)}`, () => `state ${named(state)}`), line);
  return { ...card, lines: card.lines.map(rewritten) };
}
