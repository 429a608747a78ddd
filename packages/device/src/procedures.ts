// The entry points of a whole controller, from its parts.
//
// The observer moves on at the start of a step, and not at the end of the one before. So it takes in the input that was
// really applied, and between steps it holds the estimate that the law was given.
import {
  type Evaluator,
  type Expression,
  ir,
  type LawSetting,
  type Procedure,
  Routine,
  type Statement,
  type Store,
  type WholeController,
} from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { type Horizon, layoutOf, originOf } from "@polylaw/problem/internal";
import { Admissible } from "./admissible.js";
import { type Cell, constant, deviations, newCells, shifted, through } from "./affine.js";
import type { Assigner } from "./assign.js";
import type { Estimator } from "./estimator.js";
import type { Gain } from "./fallback.js";
import { entriesOf, type Memory } from "./memory.js";

const { and, call, finish, isFiniteAt, less, load, local, plus, put, set, when } = ir;

const STATUS = local("status", "index");
/** An observer starts again from the present readings once its estimate has been saturated this many times. */
const PATIENCE = 32;

export interface Parts {
  readonly evaluator: Evaluator;
  readonly setting: LawSetting;
  readonly assigner: Assigner;
  readonly memory: Memory;
  readonly estimator: Estimator;
  readonly law: Procedure;
  /** Clears what the law keeps for a warm start. */
  readonly forget?: readonly Statement[];
  /** Is asked where the law has no input. Where this has none either, the gain acts, or else the input is held. */
  readonly second?: Procedure;
  readonly gain?: Gain;
}

const flag = (name: string): Store => ({ name, type: "index", length: 1 });
const copy = (targets: readonly Cell[], sources: readonly Cell[]): Statement[] =>
  targets.map((target, j) => target.write(sources[j].value));
const allFinite = (store: Store, length: number): Expression =>
  range(length)
    .map((j) => isFiniteAt(store, j))
    .reduce((all, own) => and(all, own));

/** What the law itself carries from one step to the next. */
interface Carried {
  readonly reset: readonly Statement[];
  /** Writes the law's x. */
  readonly before: readonly Statement[];
  /** Follows a step in which the law was asked, and may raise STATUS. */
  readonly after: readonly Statement[];
  readonly eachSample: readonly Statement[];
}

const NOTHING: Carried = { reset: [], before: [], after: [], eachSample: [] };

/** Past its horizon a time-varying law has no input, and its first step's law is the fallback. */
function clockOf({ setting: { problem }, memory, assigner }: Parts): Carried | undefined {
  if (!("model" in problem) || !problem.timeVarying) return undefined;
  const entry = memory.x[memory.x.length - 1];
  const [[clock], isPast] = [newCells("clock", [entry]), flag("isPast")];
  const [one, last] = [1, (problem.horizon as Horizon).prediction - 1].map((steps) =>
    assigner.stored(steps, entry.unit),
  );
  const tick = when(
    less(clock.value, last),
    [clock.write(plus(clock.value, one))],
    [clock.write(0), put(isPast, 0, 1)],
  );
  return {
    reset: [clock.write(0), put(isPast, 0, 0)],
    before: [entry.write(clock.value)],
    after: [when(load(isPast, 0), [set(STATUS, 1)])],
    eachSample: [when(load(isPast, 0), [], [tick])],
  };
}

function lawMemoryOf({ evaluator: { x, u }, memory }: Parts): Carried | undefined {
  const kept = ir.buffer("carried", x.length - memory.x.length);
  const entries = range(kept.length);
  if (entries.length === 0) return undefined;
  return {
    ...NOTHING,
    reset: entries.map((k) => put(kept, k, 1)),
    before: entries.map((k) => put(x, memory.x.length + k, load(kept, k))),
    after: entries.map((k) => when(STATUS, [put(kept, k, 1)], [put(kept, k, load(u, memory.u.length + k))])),
  };
}

/** Saturation can hold a stable observer at a false steady state, or on a cycle, though its readings are good again. */
function watchdogOf(
  { memory: { estimate }, assigner }: Parts,
  settle: Procedure,
): Record<"reset" | "count" | "restart", Statement[]> {
  if (estimate.length === 0) return { reset: [], count: [], restart: [] };
  const times = flag("saturations");
  const isClear = estimate.map((own) => assigner.isWithinRange(own)).reduce((all, own) => and(all, own));
  const count = { name: "watch", body: [when(isClear, [], [put(times, 0, plus(load(times, 0), 1))])] };
  const reset = [put(times, 0, 0)];
  return { reset, count: [call(count)], restart: [when(less(load(times, 0), PATIENCE), [], [call(settle), ...reset])] };
}

export function entriesFor(parts: Parts): WholeController["entries"] {
  const { evaluator, setting, assigner, memory, estimator, law, second, gain } = parts;
  const { problem, limits, domainCheck } = setting;
  const { s, signals, estimate, innovation, previous, inputs, measured, u } = memory;
  const { observer, parameter } = estimator;
  const routine = new Routine(setting, evaluator);
  const clamps = routine.clamps();
  const carried = clockOf(parts) ?? lawMemoryOf(parts) ?? NOTHING;
  const isNew = flag("isNew");
  const record = assigner.assign(inputs.at(0), deviations(previous));
  const firstMeasured = "model" in problem ? entriesOf(layoutOf(problem).measured).map((j) => memory.signalFor(j)) : [];

  const read: Procedure = {
    name: "read",
    body: [
      ...signals.flatMap((own, j) => [own.write(load(s, j)), ...assigner.saturate(own)]),
      ...copy(measured.at(0), firstMeasured),
    ],
  };
  const settle: Procedure = { name: "settle", body: assigner.assign(estimate, observer?.steady ?? []) };
  const watchdog = watchdogOf(parts, settle);
  const takeInput = [...copy(previous, u), ...previous.flatMap((own) => assigner.saturate(own))];
  const begin = [
    ...record,
    ...inputs.fill(),
    ...measured.fill(),
    ...(observer ? [put(isNew, 0, 1)] : []),
    ...watchdog.reset,
    ...carried.reset,
    ...(parts.forget ?? []),
  ];
  const rest = "model" in problem ? originOf(problem).x : [];
  const reset = [
    ...routine.rest.map((value, i) => u[i].write(value)),
    ...copy(previous, u),
    ...measured.at(0).map((own) => own.write(0)),
    ...begin,
    ...assigner.assign(
      estimate,
      estimate.map((_, j) => constant(rest[j] ?? 0)),
    ),
  ];
  const start = [
    when(and(allFinite(s, s.length), allFinite(evaluator.u, u.length)), [], [finish(-1)]),
    call(read),
    ...takeInput,
    ...begin,
    ...(observer ? [call(settle)] : []),
    finish(0),
  ];

  const admit = [
    ...u.flatMap((own, i) => (Number.isFinite(limits.max[i] - limits.min[i]) ? [] : assigner.saturate(own))),
    ...("model" in problem ? new Admissible(problem, limits, memory, assigner).steps(clamps) : []),
  ];
  const lastResort = gain
    ? assigner.assign(u, shifted(through(gain.F, deviations(memory.x)), gain.g))
    : copy(u, previous);
  const fallBack = second ? [call(second, STATUS), when(less(STATUS, 0), lastResort)] : lastResort;
  const control = [
    call(read),
    ...watchdog.count,
    ...watchdog.restart,
    ...assigner.assign(innovation, observer?.innovation ?? []),
    ...(observer?.corrected ? [...assigner.assign(estimate, observer.corrected), ...watchdog.count] : []),
    ...assigner.assign(memory.x.slice(0, parameter.length), parameter),
    ...carried.before,
    call(law, STATUS),
    // A law with no test of its domain may break a constraint outside it.
    when(less(STATUS, 0), [...fallBack, ...(domainCheck ? admit : []), set(STATUS, 1)], [set(STATUS, 0)]),
    ...(domainCheck ? [] : admit),
    ...carried.after,
  ];
  const hold = [...innovation.map((own) => own.write(0)), ...copy(u, previous), ...clamps, set(STATUS, -1)];
  const step = [
    ...inputs.shift(),
    ...record,
    ...(observer ? [when(load(isNew, 0), [put(isNew, 0, 0)], assigner.assign(estimate, observer.advanced))] : []),
    // With no readings to correct it, the estimate of an unstable plant would overflow.
    ...estimate.flatMap((own) => assigner.saturate(own)),
    ...measured.shift(),
    when(allFinite(s, s.length), control, hold),
    ...copy(previous, u),
    ...carried.eachSample,
    finish(STATUS),
  ];
  return {
    reset: { name: "reset", body: reset },
    step: { name: "step", body: step },
    start: { name: "start", body: start },
    applied: {
      name: "applied",
      body: [when(allFinite(evaluator.u, u.length), [], [finish(-1)]), ...takeInput, finish(0)],
    },
  };
}
