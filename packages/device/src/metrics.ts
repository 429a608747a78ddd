// The figures by which a run is judged: each controlled signal's step response, and how the constraints fared.
import { activeSteps, type Run, type Violation } from "@polylaw/controller/internal";
import { largest, range, type Vector } from "@polylaw/numerics";
import { type Label, labelsOf, originOf, type ResolvedMpc, trackedOutputsOf } from "@polylaw/problem/internal";

/** Rise is between these shares of the step, and settling is to within the last. */
const SHARES = { low: 0.1, high: 0.9, band: 0.02 };
/** The steady error is the mean over this share of the steps, at the end. */
const TAIL = 0.1;
/** A signal is at a constraint within this share of its size, which covers the rounding of any precision. */
const ACTIVE = 1e-4;
/** A step that is smaller than this share of the signal's largest error is none. */
const LEAST_STEP = 0.02;

/** From the last change of the signal's reference. Times are in the plant's unit, or else in samples. Null is never, or no step. */
export interface Response {
  readonly name: string;
  readonly unit?: string;
  readonly target: number;
  readonly riseTime: number | null;
  /** Where there is no step, to within 2% of the largest error. */
  readonly settlingTime: number | null;
  /** As a share of the step. */
  readonly overshoot: number | null;
  /** The signal less its target. */
  readonly steadyError: number;
}

export interface Metrics {
  readonly responses: readonly Response[];
  /** For each signal with constraints, how long it was on or past one. */
  readonly timeAtConstraint: Partial<Record<Violation["limit"], number>>;
  readonly worstViolation: Violation | null;
}

export function responseOf({ name, unit }: Label, signal: Vector, targets: Vector, period: number): Response {
  const target = targets[targets.length - 1];
  const errors = signal.slice(targets.findLastIndex((own) => own !== target) + 1).map((value) => value - target);
  const isStep = Math.abs(errors[0]) > LEAST_STEP * largest(errors);
  const progress = errors.map((error) => 1 - error / errors[0]);
  /** Between samples, by a straight line. */
  const reaches = (share: number): number => {
    const k = progress.findIndex((own) => own >= share);
    return k < 0 ? NaN : k - (progress[k] - share) / (progress[k] - progress[k - 1]);
  };
  const rise = isStep ? (reaches(SHARES.high) - reaches(SHARES.low)) * period : NaN;
  const band = SHARES.band * (isStep ? Math.abs(errors[0]) : largest(errors));
  const settled = errors.findLastIndex((error) => Math.abs(error) > band) + 1;
  const tail = errors.slice(-Math.ceil(TAIL * errors.length));
  return {
    name,
    ...(unit && { unit }),
    target,
    riseTime: Number.isNaN(rise) ? null : rise,
    // A signal that only passes through the band at the end has not settled.
    settlingTime: settled <= errors.length - tail.length ? settled * period : null,
    overshoot: isStep ? progress.reduce((most, own) => Math.max(most, own - 1), 0) : null,
    steadyError: tail.reduce((sum, error) => sum + error, 0) / tail.length,
  };
}

/** The tracked outputs; or in regulation those with a set point, or else the states. */
export function controlledOf(problem: ResolvedMpc): { part: "x" | "y"; entries: number[] } {
  const { tracking, setpoint, model } = problem;
  if (tracking) return { part: "y", entries: trackedOutputsOf(problem) };
  const part = setpoint || model.hiddenStates ? "y" : "x";
  return { part, entries: range(originOf(problem)[part].length).filter((j) => setpoint?.[j] !== null) };
}

function responsesOf(problem: ResolvedMpc, run: Run, period: number): Response[] {
  const [labels, origin, { part, entries }] = [labelsOf(problem), originOf(problem), controlledOf(problem)];
  const column = (rows: readonly Vector[], j: number): number[] => rows.map((row) => row[j]);
  return entries.map((j, k) => {
    const targets = problem.tracking ? column(run.reference, k) : [origin[part][j]];
    return responseOf(labels[part][j], column(run[part], j), targets, period);
  });
}

export function metricsOf(problem: ResolvedMpc, run: Run, violations: readonly Violation[]): Metrics {
  const { sampleTime: period = 1 } = problem.model;
  const active = Object.entries(activeSteps(problem, run, ACTIVE)).map(([limit, steps]) => [limit, steps * period]);
  // A hard constraint comes before a soft one.
  const worse = (first: Violation | null, own: Violation): Violation =>
    !first || (first.soft === own.soft ? own.excess > first.excess : first.soft) ? own : first;
  return {
    responses: run.u.length > 0 ? responsesOf(problem, run, period) : [],
    timeAtConstraint: Object.fromEntries(active),
    worstViolation: violations.reduce(worse, null),
  };
}
