// What is left of an MPC problem once its keys are lowered: an affine plant in discrete time, with a stage cost and
// stage constraints on named signals. Each is a matrix over [s; u], where s is the larger state of `Signals`.
// All of it is in deviations from `origin`, and its state is the one that is predicted over any delay.
import { addScaled, apply, combine, type Inequalities, type Matrix, range, scaled } from "@polylaw/numerics";
import { reachOf } from "@polylaw/systems";
import { type Delays, delaysOf } from "./delay.js";
import { CONSTRAINED_SIGNALS, type ConstrainedSignal, type ParameterLayout } from "./layout.js";
import { type LevelChoice, levelChoicesOf } from "./levels.js";
import { about, centredProblem, type Origin, originOf } from "./operating-point.js";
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
  /** Whether it weighs only the input, or its move. */
  readonly isOfInput?: boolean;
}

export interface StageConstraint {
  readonly name: ConstrainedSignal;
  /** Over the signal of that name. */
  readonly set: ConstraintSet;
  /** Whether it is on the next state, and not on this step's move. Even so, a row that an input feeds through is on the move. */
  readonly isOnNext: boolean;
  /** The weight of its slack. A hard constraint has none. */
  readonly slackWeight?: number;
}

export interface NormalForm {
  readonly layout: ParameterLayout;
  readonly origin: Origin;
  readonly delays: Delays;
  readonly signals: Signals;
  readonly modes: readonly PlantMode[];
  /** Whether the plant was stated by modes, even if only one. */
  readonly isPiecewise: boolean;
  /** Whether the parameter holds a signal that the loop does not move, such as a reference. */
  readonly isDriven: boolean;
  /** Whether the input is held after the control horizon, where it would otherwise follow a gain. */
  readonly holdsInput: boolean;
  /** What a free move can make of the inputs with levels. Without any, there is one choice, of nulls. */
  readonly levelChoices: readonly LevelChoice[];
  /** What R weighs: the input, or its step. `signals.deviation` is what Q weighs. */
  readonly effort: Matrix;
  readonly stageCost: readonly CostTerm[];
  readonly constraints: readonly StageConstraint[];
  /** The vertices of what a disturbance adds to the plant's next state. */
  disturbance(): Matrix;
}

function stageCostOf({ cost, tracking }: ResolvedMpc, { x, u, du, deviation }: Signals): CostTerm[] {
  const { Q, R, S } = cost;
  const [effort, other, weight] = tracking ? [du, u, cost.u] : [u, du, cost.du];
  return [
    ...(S
      ? [{ signal: [...x, ...u], weight: jointWeight(Q, R, S) }]
      : [
          { signal: deviation, weight: Q },
          { signal: effort, weight: R, isOfInput: true },
        ]),
    ...(weight ? [{ signal: other, weight, isOfInput: true }] : []),
  ];
}

function lowered(stated: ResolvedMpc): NormalForm {
  const problem = centredProblem(stated);
  const { model, tracking } = problem;
  const signals = new Signals(problem);
  const { layout } = signals;
  const [origin, delays, modes] = [originOf(stated), delaysOf(problem), discreteModes(problem)];
  // What a disturbance adds to the state after each number of samples, up to those that are predicted over.
  const pushes: Matrix[] = [];
  const pushesAfter = (samples: number): Matrix => {
    if (pushes.length === 0) pushes.push(disturbanceCorners(problem.disturbance, layout.states));
    while (pushes.length <= samples) pushes.push(pushes[pushes.length - 1].map((w) => apply(modes[0].A, w)));
    return pushes[samples];
  };
  /** The true state differs from the predicted one by the disturbances within the delay. */
  const tightened = (name: ConstrainedSignal, set: ConstraintSet): ConstraintSet => {
    const margins = set.A.map((row) =>
      range(problem.disturbance ? delays.lead : 0).reduce(
        (sum, samples) => sum + reachOf(pushesAfter(samples), name === "y" ? combine(row, model.C) : row),
        0,
      ),
    );
    return { ...set, b: addScaled(set.b, -1, margins) };
  };
  return {
    layout,
    origin,
    delays,
    signals,
    modes: modes.map((mode) => ({ ...mode, next: signals.next(mode) })),
    isPiecewise: "modes" in model,
    isDriven: layout.length > signals.moved.length,
    holdsInput: !!tracking,
    levelChoices: levelChoicesOf(stated.constraints.u, layout.inputs).map((choice) =>
      choice.map((level, i) => (level === null ? null : level - origin.u[i])),
    ),
    effort: tracking ? signals.du : signals.u,
    stageCost: stageCostOf(problem, signals),
    constraints: CONSTRAINED_SIGNALS.flatMap((name) => {
      const [set, isOnNext] = [problem.constraints[name], name === "x" || name === "y"];
      if (!set) return [];
      return { name, set: isOnNext ? tightened(name, set) : set, isOnNext, slackWeight: set.soft ?? set.softLinear };
    }),
    disturbance: () => pushesAfter(delays.lead),
  };
}

const known = new WeakMap<ResolvedMpc, NormalForm>();

export function normalFormOf(problem: ResolvedMpc): NormalForm {
  if (!known.has(problem)) known.set(problem, lowered(problem));
  return known.get(problem) as NormalForm;
}

export const isHard = ({ slackWeight }: StageConstraint): boolean => slackWeight === undefined;

/** In absolute units: those on a move are over [parameter, u], and the others over the next parameter. */
export function hardConstraintsOf(
  problem: ResolvedMpc,
): (Inequalities & { name: ConstrainedSignal; isOnNext: boolean })[] {
  const { signals, layout, constraints, origin } = normalFormOf(problem);
  return constraints.filter(isHard).flatMap(({ name, set, isOnNext: mayBeOnNext }) => {
    const all = signals.limitExcess(name, set);
    const hasBoth = mayBeOnNext && all.some((row) => signals.feedsThrough(row));
    return (hasBoth ? [true, false] : [mayBeOnNext]).map((isOnNext) => {
      const rows = all.filter((row) => !hasBoth || signals.feedsThrough(row) !== isOnNext);
      const own = {
        A: rows.map((row) => [...row.slice(0, layout.length), ...(isOnNext ? [] : row.slice(signals.size))]),
        b: rows.map((row) => -row[signals.size - 1]),
      };
      return { name, isOnNext, ...about(own, scaled([...origin.parameter, ...(isOnNext ? [] : origin.u)], -1)) };
    });
  });
}
