// What all the programs of one problem share: the costs, the law after the control horizon, and the limits.
import {
  type DiscreteMode,
  discreteModes,
  isSoft,
  jointWeight,
  type Limited,
  type ResolvedMpc,
  Signals,
} from "@polylaw/controller";
import { type LqProblem, type Matrix, multiply, type Watch, zeros } from "@polylaw/numerics";
import { withoutRedundancy } from "@polylaw/systems";
import { checkStabilisable, openLoopCost, regulator } from "./regulator.js";
import { type Tightening, tighteningOf } from "./robust.js";
import { invariantRows } from "./terminal/invariant-rows.js";
import { terminalLaw } from "./terminal/terminal-law.js";

/** A term of the cost: a quadratic form of the signal, or a norm of the weight times the signal. */
export interface Term {
  readonly signal: Matrix;
  readonly weight: Matrix;
}

/** Rows are signals that must not be positive. */
export interface Ingredients {
  readonly problem: ResolvedMpc;
  readonly signals: Signals;
  readonly modes: readonly DiscreteMode[];
  readonly stageCost: readonly Term[];
  /** From here on, signals are over the state s alone. */
  readonly terminalCost: Term;
  /** If the terminal weight depends on the mode in which the horizon ends, each mode's. */
  readonly terminalWeights?: readonly Matrix[];
  /** The input after the control horizon. */
  readonly tail: Matrix;
  readonly terminalRows: Matrix;
  /** These must be zero. */
  readonly terminalEqualities: Matrix;
  /** Over [s; u]. */
  readonly limits: Record<Limited, Matrix>;
  readonly tightening: Tightening;
}

function limitRows({ constraints }: ResolvedMpc, signals: Signals, name: Limited): Matrix {
  const limits = constraints[name];
  if (!limits) return [];
  // A row that is redundant in a soft set may stop being so when the set is widened.
  return signals.limitExcess(name, isSoft(limits) ? limits : withoutRedundancy(limits, signals[name].length));
}

function stageCost({ cost: { Q, R, S }, tracking }: ResolvedMpc, { x, u, du, deviation }: Signals): Term[] {
  if (S) return [{ signal: [...x, ...u], weight: jointWeight(Q, R, S) }];
  return [
    { signal: deviation, weight: Q },
    { signal: tracking ? du : u, weight: R },
  ];
}

export async function gatherIngredients(problem: ResolvedMpc, watch: Watch): Promise<Ingredients> {
  const { Q, R, S, P, norm } = problem.cost;
  const { terminal } = problem.constraints;
  const signals = new Signals(problem);
  const modes = discreteModes(problem);
  const plant: LqProblem = { ...modes[0], Q, R, S };
  if (!("modes" in problem.model)) checkStabilisable(plant);
  const isPlain = norm === 2 && !("modes" in problem.model);
  const lqr = isPlain && (P === "riccati" || terminal === "invariant") ? regulator(plant) : undefined;
  const local =
    !isPlain && (P === "auto" || terminal === "invariant") ? await terminalLaw(problem, modes, watch) : undefined;
  const x = signals.ofState(signals.x);
  const gain = lqr ? multiply(lqr.K, x) : zeros(signals.u.length, signals.size);
  const gains = local?.gains.map((K) => K && multiply(K, x)) ?? [gain];
  const [u, du, state, y] = (["u", "du", "x", "y"] as const).map((name) => limitRows(problem, signals, name));
  const terminalRows =
    terminal === "invariant"
      ? await invariantRows(signals, modes, [...u, ...du, ...state, ...y], gains, watch)
      : signals.excess(typeof terminal === "string" ? { A: [], b: [] } : terminal, signals.x);
  const weights =
    typeof P !== "string" ? [P] : (local?.weights ?? [P === "riccati" && lqr ? lqr.P : openLoopCost(plant)]);
  return {
    problem: P === "auto" && weights.length === 1 ? { ...problem, cost: { ...problem.cost, P: weights[0] } } : problem,
    signals,
    modes,
    stageCost: stageCost(problem, signals),
    terminalCost: { signal: signals.ofState(signals.deviation), weight: weights[0] },
    ...(weights.length > 1 && { terminalWeights: weights }),
    tail: problem.tracking
      ? signals.ofState(signals.previous)
      : P === "riccati"
        ? gain
        : zeros(gain.length, signals.size),
    terminalRows: signals.ofState(terminalRows),
    terminalEqualities: terminal === "origin" ? x : [],
    limits: { u, du, x: state, y },
    tightening: tighteningOf(problem, modes[0].A, watch),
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
