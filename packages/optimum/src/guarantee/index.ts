// The program of `guarantee: true`, whose optimum is recursively feasible and stable on its whole feasible set.
import {
  combineCleanly,
  congruence,
  filled,
  InfeasibleError,
  identity,
  type Matrix,
  type Vector,
} from "@polylaw/numerics";
import { type ConstrainedSignal, type NormalForm, plannedHorizonOf, type ResolvedMpc } from "@polylaw/problem/internal";
import type { Prediction } from "../prediction.js";
import { liftedOf } from "./lifted.js";
import { type GuaranteedRow, type Tightened, Tightening } from "./tightening.js";

export interface Guarantee {
  readonly prediction: Prediction;
  /** The cost is |v|^2 / 2 + p'Yp. */
  readonly Y: Matrix;
  /** The error in each input that the margins allow for. */
  readonly errors: Vector;
  /** Whether they are too thin for the online solver in f32. */
  readonly isOnlyForF64?: true;
  /** The last `held` variables stay when the plan is shifted. */
  readonly held: number;
  /** The margins allow for a plan that is moved this share of the way to `interior`, which is over [the deviation, 1]. */
  readonly blend: number;
  readonly interior: Matrix;
}

type Margins = Tightened & Pick<Guarantee, "errors" | "isOnlyForF64">;

/** With margins for the online solver in f32, if there is room for those. */
function tightenedFor(tighteningIn: (precision: "f32" | "f64") => Tightening): Margins {
  const marginsOf = (tightening: Tightening): Margins => ({ ...tightening.tightened(), errors: tightening.errors });
  try {
    return marginsOf(tighteningIn("f32"));
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    return { ...marginsOf(tighteningIn("f64")), isOnlyForF64: true };
  }
}

function lowered(problem: ResolvedMpc, form: NormalForm, limits: Record<ConstrainedSignal, Matrix>): Guarantee {
  const horizon = plannedHorizonOf(problem);
  const lifted = liftedOf(problem, form, horizon.control);
  const { variables, held, stage, next, cost } = lifted;
  const { rows, ...margins } = tightenedFor((precision) => new Tightening(problem, form, limits, lifted, precision));
  const after = (signal: Matrix, map: Matrix): Matrix =>
    signal.map((row) => combineCleanly(row, map, filled(row.length)));
  const deviation = identity(next.length).map((axis, j) =>
    axis.with(-1, axis[next.length - 1] - (form.origin.parameter[j - variables] ?? 0)),
  );
  // Any state has a steady state, and free moves that keep their own constraints.
  const canFail = ({ name, step }: GuaranteedRow): boolean =>
    step < Infinity && (step >= horizon.control || (name !== "u" && name !== "du"));
  const stages = [stage];
  while (stages.length <= horizon.prediction) stages.push(after(stages[stages.length - 1], next));
  const absolute = stages.map((own) => after(own, deviation));
  return {
    prediction: {
      variables,
      slackWeights: [],
      stages: absolute.slice(0, -1),
      finalState: absolute[horizon.prediction].slice(0, form.signals.size),
      reached: [],
      rows: after(
        rows.map(({ row }) => row),
        deviation,
      ),
      hardStateRows: new Map(rows.flatMap((own, k) => (canFail(own) ? [[k, own.ofState]] : []))),
      equalities: [],
    },
    Y: congruence(
      cost,
      deviation.map((row) => row.slice(variables)),
    ),
    held,
    ...margins,
    interior: margins.interior.map((row) => row.slice(variables)),
  };
}

/** A build asks for one problem's terminal set several times, each time of a new copy. */
let last: { readonly key: string; readonly guarantee: Guarantee } | undefined;

export function guaranteeOf(
  problem: ResolvedMpc,
  form: NormalForm,
  limits: Record<ConstrainedSignal, Matrix>,
): Guarantee {
  const key = JSON.stringify(problem);
  if (last?.key !== key) last = { key, guarantee: lowered(problem, form, limits) };
  return last.guarantee;
}
