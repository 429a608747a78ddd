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
import {
  filled,
  type Inequalities,
  InfeasibleError,
  identity,
  LimitError,
  type LqProblem,
  type Matrix,
  multiply,
  type Watch,
  zeros,
} from "@polylaw/numerics";
import { invariantPolyhedron, withoutRedundancy } from "@polylaw/systems";
import { checkStabilisable, openLoopCost, regulator } from "./regulator.js";
import { type Tightening, tighteningOf } from "./robust.js";

const MAX_INVARIANT_STEPS = 5000;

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
  /** The input after the control horizon. */
  readonly tail: Matrix;
  readonly terminalRows: Matrix;
  /** These must be zero. */
  readonly terminalEqualities: Matrix;
  /** Over [s; u]. */
  readonly limits: Record<Limited, Matrix>;
  readonly tightening: Tightening;
}

/** The rows of the largest set that the regulator keeps within the limits. Soft limits count as they are written. */
async function invariantRows(
  signals: Signals,
  mode: DiscreteMode,
  limits: Matrix,
  gain: Matrix,
  watch: Watch,
): Promise<Matrix> {
  // The set lies in the state and any previous input, which come first.
  const { length } = signals.layout;
  const closed = (rows: Matrix): Matrix => multiply(rows, [...identity(signals.size), ...gain]);
  const rows = closed(limits);
  const set: Inequalities = {
    A: rows.map((row) => row.slice(0, length)),
    b: rows.map((row) => -row[signals.size - 1]),
  };
  // Every trajectory tends to the origin.
  if (set.b.some((bound) => bound < 0)) {
    throw new InfeasibleError(
      "the problem is infeasible: the origin is outside the constraints, so the invariant terminal set is empty",
    );
  }
  const A = closed(signals.next(mode).slice(0, length)).map((row) => row.slice(0, length));
  const loop = { modes: [{ A, f: filled(length) }], disturbance: [filled(length)] };
  const { pieces, finished } = await invariantPolyhedron(loop, set, { steps: MAX_INVARIANT_STEPS, watch });
  if (!finished) {
    throw new LimitError(
      "iterations",
      `the invariant set still shrinks after the limit of ${MAX_INVARIANT_STEPS} steps; the loop is very slow, or the origin lies on a limit`,
    );
  }
  return signals.excess(pieces[0], identity(signals.size + gain.length).slice(0, length));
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
  const { Q, R, S, P } = problem.cost;
  const { terminal } = problem.constraints;
  const signals = new Signals(problem);
  const modes = discreteModes(problem);
  const plant: LqProblem = { ...modes[0], Q, R, S };
  if (!("modes" in problem.model)) checkStabilisable(plant);
  const lqr = P === "riccati" || terminal === "invariant" ? regulator(plant) : undefined;
  const x = signals.ofState(signals.x);
  const gain = lqr ? multiply(lqr.K, x) : zeros(signals.u.length, signals.size);
  const [u, du, state, y] = (["u", "du", "x", "y"] as const).map((name) => limitRows(problem, signals, name));
  const terminalRows =
    terminal === "invariant"
      ? await invariantRows(signals, modes[0], [...u, ...du, ...state, ...y], gain, watch)
      : signals.excess(typeof terminal === "string" ? { A: [], b: [] } : terminal, signals.x);
  return {
    problem,
    signals,
    modes,
    stageCost: stageCost(problem, signals),
    terminalCost: {
      signal: signals.ofState(signals.deviation),
      weight: typeof P !== "string" ? P : P === "riccati" && lqr ? lqr.P : openLoopCost(plant),
    },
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
