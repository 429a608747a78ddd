// What is left of an MPC problem once its keys are lowered: an affine plant in discrete time, with a stage cost and
// stage constraints on named signals. Each is a matrix over [s; u], where s is the larger state of `Signals`.
import type { Inequalities, Matrix } from "@polylaw/numerics";
import { CONSTRAINED_SIGNALS, type ConstrainedSignal, type ParameterLayout } from "./layout.js";
import { type DiscreteMode, discreteModes, disturbanceCorners } from "./plant.js";
import { jointWeight } from "./resolve-cost.js";
import type { ConstraintSet, ResolvedMpc } from "./resolved.js";
import { Signals } from "./signals.js";

export interface PlantMode extends DiscreteMode {
  /** The next s. */
  readonly next: Matrix;
}

/** A term of the cost: a quadratic form of the signal, or a norm of the weight times the signal. */
export interface CostTerm {
  readonly signal: Matrix;
  readonly weight: Matrix;
}

export interface StageConstraint {
  readonly name: ConstrainedSignal;
  /** Over the signal of that name. */
  readonly set: ConstraintSet;
  /** Whether it is on the next state, and not on this step's move. */
  readonly isOnNext: boolean;
  /** The weight of its slack. A hard constraint has none. */
  readonly slackWeight?: number;
}

export interface NormalForm {
  readonly layout: ParameterLayout;
  readonly signals: Signals;
  readonly modes: readonly PlantMode[];
  /** Whether the plant was stated by modes, even if only one. */
  readonly isPiecewise: boolean;
  /** Whether the parameter holds a signal that the loop does not move, such as a reference. */
  readonly isDriven: boolean;
  /** Whether the input is held after the control horizon, where it would otherwise follow a gain. */
  readonly holdsInput: boolean;
  /** What R weighs: the input, or its step. `signals.deviation` is what Q weighs. */
  readonly effort: Matrix;
  readonly stageCost: readonly CostTerm[];
  readonly constraints: readonly StageConstraint[];
  /** The vertices of what a disturbance adds to the plant's next state. */
  disturbance(): Matrix;
}

function lowered(problem: ResolvedMpc): NormalForm {
  const { model, cost, tracking } = problem;
  const signals = new Signals(problem);
  const { layout, x, u, du, deviation } = signals;
  const effort = tracking ? du : u;
  let vertices: Matrix | undefined;
  return {
    layout,
    signals,
    modes: discreteModes(problem).map((mode) => ({ ...mode, next: signals.next(mode) })),
    isPiecewise: "modes" in model,
    isDriven: layout.length > layout.states + layout.u.size,
    holdsInput: !!tracking,
    effort,
    stageCost: cost.S
      ? [{ signal: [...x, ...u], weight: jointWeight(cost.Q, cost.R, cost.S) }]
      : [
          { signal: deviation, weight: cost.Q },
          { signal: effort, weight: cost.R },
        ],
    constraints: CONSTRAINED_SIGNALS.flatMap((name) => {
      const set = problem.constraints[name];
      return set ? { name, set, isOnNext: name === "x" || name === "y", slackWeight: set.soft ?? set.softLinear } : [];
    }),
    disturbance: () => (vertices ??= disturbanceCorners(problem.disturbance, layout.states)),
  };
}

const known = new WeakMap<ResolvedMpc, NormalForm>();

export function normalFormOf(problem: ResolvedMpc): NormalForm {
  if (!known.has(problem)) known.set(problem, lowered(problem));
  return known.get(problem) as NormalForm;
}

export const isHard = ({ slackWeight }: StageConstraint): boolean => slackWeight === undefined;

/** The hard constraints on u and du are over [parameter, u], and the others over the next parameter. */
export function hardConstraintsOf(
  problem: ResolvedMpc,
): (Inequalities & { name: ConstrainedSignal; isOnNext: boolean })[] {
  const { signals, layout, constraints } = normalFormOf(problem);
  return constraints.filter(isHard).map(({ name, set, isOnNext }) => {
    const rows = signals.limitExcess(name, set);
    return {
      name,
      isOnNext,
      A: rows.map((row) => [...row.slice(0, layout.length), ...(isOnNext ? [] : row.slice(signals.size))]),
      b: rows.map((row) => -row[signals.size - 1]),
    };
  });
}
