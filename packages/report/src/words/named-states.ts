// Rewrites the states in a verdict with their names and units.
import { showPoint, type Vector } from "@polylaw/numerics";
import { type Label, labelsOf, resolveProblem, stateLabelsOf } from "@polylaw/problem/internal";
import { showValues } from "../drawing/numbers.js";

/** Less than this share of a coordinate's size is rounding. */
const ROUNDING = 1e-9;

interface WithStates {
  readonly outcome: string;
  readonly state?: Vector;
  readonly escape?: { readonly state: Vector };
  readonly step?: { readonly state: Vector };
}

/** A controller, or a system. */
export type Named = { readonly problem: Parameters<typeof resolveProblem>[0] } | Parameters<typeof stateLabelsOf>[0];

/** A loop's state is the law's parameter, or the plant's state alone. */
function labelsFor(file: Named, count: number): readonly Label[] | undefined {
  if (!("problem" in file)) return stateLabelsOf(file, count);
  const { parameters, x } = labelsOf(resolveProblem(file.problem));
  return [parameters, x].find(({ length }) => length === count);
}

/** `sizes` are those of the coordinates in the domain. Without them, the state's own size is the scale. */
export function withNamedStates(text: string, verdict: WithStates | undefined, file: Named, sizes?: Vector): string {
  const ofStep = verdict?.step?.state.map((entry) => Number(entry.toPrecision(6)));
  const rewritten = (before: string, state: Vector | undefined): string => {
    const labels = state && labelsFor(file, state.length);
    if (!labels) return before;
    const cleaned = state.map((entry, j) =>
      Math.abs(entry) < ROUNDING * (sizes?.[j] ?? Math.hypot(...state)) ? 0 : entry,
    );
    return before.replaceAll(`state ${showPoint(state)}`, () => `state (${showValues(cleaned, labels, 5)})`);
  };
  return [verdict?.state, verdict?.escape?.state, ofStep].reduce(rewritten, text);
}
