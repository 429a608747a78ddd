// Where each part of an MPC law's parameter lies.
import { type Matrix, range } from "@polylaw/numerics";
import { delaysOf, earlierInputsOf } from "./delay.js";
import type { ResolvedMpc, ResolvedProblem } from "./resolved.js";
import { PARTS, type Part } from "./stated.js";

/** `samples` vectors of one size, one after another. A part that the problem lacks has no entries. */
export interface Span {
  readonly start: number;
  readonly size: number;
  readonly samples: number;
}

export const CONSTRAINED_SIGNALS = ["u", "du", "x", "y"] as const;
export type ConstrainedSignal = (typeof CONSTRAINED_SIGNALS)[number];

/** A bound that is a parameter: sign times an entry of the signal is at most sign times the bound. */
export interface VariableBound {
  readonly signal: ConstrainedSignal;
  readonly entry: number;
  readonly sign: 1 | -1;
}

export interface ParameterLayout extends Record<Part, Span> {
  readonly states: number;
  readonly inputs: number;
  readonly outputs: number;
  /** The length of all parts together. A time-varying law takes the step after them. */
  readonly length: number;
  readonly variableBounds: readonly VariableBound[];
}

type Shaped = Pick<
  ResolvedMpc,
  "model" | "tracking" | "measured" | "offsetFree" | "constraints" | "cost" | "timeVarying"
>;

export const inputMatrix = (model: ResolvedMpc["model"]): Matrix => ("modes" in model ? model.modes[0] : model).B;

/** The outputs that have a reference, counted from 0. */
export const trackedOutputsOf = ({ model, tracking }: Pick<Shaped, "model" | "tracking">): number[] =>
  tracking ? (tracking.outputs?.map((own) => own - 1) ?? range(model.C.length)) : [];

export function layoutOf(problem: Shaped): ParameterLayout {
  const { model, tracking, measured, offsetFree, constraints, cost } = problem;
  const delays = delaysOf(problem);
  // What is previewed within the delay comes too late to act on.
  const ahead = (preview = 1): number => Math.max(1, preview - delays.lead);
  const B = inputMatrix(model);
  const [states, inputs, outputs] = [B.length, B[0].length, model.C.length];
  const variableBounds = CONSTRAINED_SIGNALS.flatMap((signal) =>
    ([-1, 1] as const).flatMap((sign) =>
      (constraints[signal]?.[sign < 0 ? "min" : "max"] ?? []).flatMap((bound, entry) =>
        bound ? [{ signal, entry, sign }] : [],
      ),
    ),
  );
  const shapes: Record<Part, [size: number, samples: number]> = {
    x: [states, 1],
    u: [tracking || constraints.du || cost.du || delays.lags.some(Boolean) ? inputs : 0, 1],
    delayed: [earlierInputsOf(delays).length, 1],
    reference: [trackedOutputsOf(problem).length, ahead(tracking?.preview)],
    measured: [measured?.B[0].length ?? 0, ahead(measured?.preview)],
    offset: [offsetFree?.C.length ?? 0, 1],
    bounds: [variableBounds.length, 1],
  };
  const spans = {} as Record<Part, Span>;
  let length = 0;
  for (const part of PARTS) {
    const [size, samples] = shapes[part];
    spans[part] = { start: length, size, samples };
    length += size * samples;
  }
  return { ...spans, states, inputs, outputs, length, variableBounds };
}

/** The lengths of the law's argument and of its result. */
export function sizesOf(problem: ResolvedProblem): { parameters: number; inputs: number } {
  if ("mpqp" in problem) return { parameters: problem.mpqp.F[0].length, inputs: problem.mpqp.H.length };
  if ("mplp" in problem) {
    const { S, Se, f } = problem.mplp;
    return { parameters: (S[0] ?? Se[0]).length, inputs: f.length };
  }
  const { length, inputs } = layoutOf(problem);
  return { parameters: length + (problem.timeVarying ? 1 : 0), inputs };
}
