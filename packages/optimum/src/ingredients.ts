// What all the programs of one problem share: the costs, the law after the control horizon, and the constraints.

import { type Matrix, multiply, type Watch, zeros } from "@polylaw/numerics";
import {
  type ConstrainedSignal,
  type CostTerm,
  centredProblem,
  clearOfLevels,
  isHard,
  type NormalForm,
  normalFormOf,
  type ResolvedMpc,
} from "@polylaw/problem/internal";
import { withoutRedundancy } from "@polylaw/systems";
import { type Guarantee, guaranteeOf } from "./guarantee/index.js";
import { checkStabilisable, lqProblemOf, openLoopCost, regulator } from "./regulator.js";
import { type Tightening, tighteningOf } from "./robust.js";
import { invariantRows } from "./terminal/invariant-rows.js";
import { type NormCost, terminalLaw } from "./terminal/terminal-law.js";

/** Rows are signals that must not be positive. All but `problem` is in deviations from the origin. */
export interface Ingredients extends NormalForm {
  readonly problem: ResolvedMpc;
  /** From here on, signals are over the state s alone. */
  readonly terminalCost: CostTerm;
  /** If the terminal weight depends on the mode in which the horizon ends, each mode's. */
  readonly terminalWeights?: readonly Matrix[];
  /** The input after the control horizon. */
  readonly tail: Matrix;
  readonly terminalRows: Matrix;
  /** These must be zero. */
  readonly terminalEqualities: Matrix;
  /** Over [s; u]. */
  readonly limits: Record<ConstrainedSignal, Matrix>;
  readonly tightening: Tightening;
  /** Under `guarantee`, the whole prediction, which takes the place of the terminal rows and the tightening. */
  readonly guarantee?: Guarantee;
}

function limitRows({ constraints, signals }: NormalForm, name: ConstrainedSignal): Matrix {
  let own = constraints.find((constraint) => constraint.name === name);
  const inputs = constraints.find((constraint) => constraint.name === "u");
  if (own && inputs && name === "du") own = { ...own, set: clearOfLevels(own.set, inputs.set) };
  // A row that is redundant in a soft set may stop being so when the set is widened.
  return own ? signals.limitExcess(name, isHard(own) ? withoutRedundancy(own.set, signals[name].length) : own.set) : [];
}

export async function gatherIngredients(problem: ResolvedMpc, watch: Watch, normCost?: NormCost): Promise<Ingredients> {
  const { P, norm } = problem.cost;
  const terminal = problem.guarantee ? "none" : centredProblem(problem).constraints.terminal;
  const form = normalFormOf(problem);
  const { signals, modes, isPiecewise, holdsInput } = form;
  const plant = lqProblemOf(problem, form);
  if (!isPiecewise) checkStabilisable(plant);
  const [u, du, state, y] = (["u", "du", "x", "y"] as const).map((name) => limitRows(form, name));
  const limits = { u, du, x: state, y };
  const guarantee = problem.guarantee && guaranteeOf(problem, form, limits);
  const isPlain = norm === 2 && !isPiecewise;
  const lqr = isPlain && (P === "riccati" || terminal === "invariant") ? regulator(plant) : undefined;
  const local =
    !isPlain && (P === "auto" || terminal === "invariant")
      ? await terminalLaw(problem, modes, watch, normCost)
      : undefined;
  const x = signals.ofState(signals.x);
  const gain = lqr ? multiply(lqr.K, plant.state) : zeros(signals.u.length, signals.size);
  const gains = local?.gains.map((K) => K && multiply(K, x)) ?? [gain];
  const terminalRows =
    terminal === "invariant"
      ? await invariantRows(signals, modes, [...u, ...du, ...state, ...y], gains, watch)
      : signals.excess(typeof terminal === "string" ? { A: [], b: [] } : terminal, signals.x);
  const weights =
    typeof P !== "string" ? [P] : (local?.weights ?? [P === "riccati" && lqr ? lqr.P : openLoopCost(plant)]);
  return {
    problem: P === "auto" && weights.length === 1 ? { ...problem, cost: { ...problem.cost, P: weights[0] } } : problem,
    ...form,
    terminalCost: { signal: typeof P === "string" ? plant.state : signals.held(signals.deviation), weight: weights[0] },
    ...(weights.length > 1 && { terminalWeights: weights }),
    // No gain keeps to levels.
    tail:
      holdsInput || problem.constraints.u.values
        ? signals.ofState(signals.previous)
        : P === "riccati"
          ? gain
          : zeros(gain.length, signals.size),
    terminalRows: signals.ofState(terminalRows),
    terminalEqualities: terminal === "origin" ? x : [],
    limits,
    tightening: tighteningOf(guarantee ? { ...problem, disturbance: undefined } : problem, modes[0].A, watch),
    ...(guarantee && { guarantee }),
  };
}

/** The ingredients for a horizon that ends in one mode. */
export function endingIn(ingredients: Ingredients, mode: number): Ingredients {
  const { signals, modes, terminalCost, terminalRows, terminalWeights } = ingredients;
  return {
    ...ingredients,
    terminalCost: { ...terminalCost, weight: terminalWeights?.[mode] ?? terminalCost.weight },
    terminalRows: [...terminalRows, ...signals.ofState(signals.excess(modes[mode].region, signals.x))],
  };
}
