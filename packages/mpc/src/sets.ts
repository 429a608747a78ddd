// The reachable and invariant sets of a system, of a problem's plant, or of a controller's loop.

import { type AnyController, absoluteSet, cellsOf, checkAnyController, whyNoCells } from "@polylaw/controller/internal";
import { levelSet } from "@polylaw/lyapunov";
import {
  filled,
  type Inequalities,
  InputError,
  identity,
  intersection,
  type JobOptions,
  LimitError,
  largestEntry,
  multiply,
  times,
  unwatched,
  Watch,
  watchedAsync,
} from "@polylaw/numerics/internal";
import { checkStabilisable, regulator } from "@polylaw/optimum/internal";
import {
  centredProblem,
  hasKey,
  layoutOf,
  type MpcProblem,
  normalFormOf,
  type Problem,
  type ResolvedMpc,
  type ResolvedProblem,
  type ResolvedSystem,
  resolveProblem,
  resolveSystem,
  type SystemSpec,
} from "@polylaw/problem/internal";
import {
  backwardSet,
  checkModes,
  type Effort,
  type FoundSet,
  forwardSet,
  invariantSet,
  minimalInvariantSet,
  type System,
  underGain,
} from "@polylaw/systems";
import { isLinear } from "@polylaw/systems/internal";
import type { CertifiedSystem } from "@polylaw/verify";
import { partitionedLoopOf } from "./invariant-part.js";
import { keptPolytope } from "./kept/polytope.js";

const SET_KINDS = [
  "forward",
  "backward",
  "invariant",
  "control-invariant",
  "contractive",
  "minimal-invariant",
  "closed-loop",
  "level",
] as const;
export type SetKind = (typeof SET_KINDS)[number];
export type SetSource = SystemSpec | Problem | AnyController | CertifiedSystem;

const DEFAULT_ITERATIONS = 200;
const MAX_STEPS = 100_000;

export interface SetOptions extends JobOptions {
  /** The steps of a reachable set, 1 by default; or the most iterations for any other, 200 by default. */
  readonly steps?: number;
  /** A contractive set maps into this multiple of itself. */
  readonly rate?: number;
  /** How far a bound of the minimal invariant set may lie outside it, in each coordinate. */
  readonly accuracy?: number;
  /** For a closed-loop set, the level of the optimal cost. For a level set, that of the certificate's function. */
  readonly level?: number;
  /** Leaves the disturbance out. */
  readonly nominal?: boolean;
}

/** A union of polyhedra. It is plain data, and is what a set file holds. */
export interface ComputedSet extends FoundSet {
  readonly format: "polylaw/set";
  readonly version: number;
  readonly kind: SetKind;
  readonly dimension: number;
}

const isLoop = (kind: SetKind): boolean => kind === "invariant" || kind === "minimal-invariant";

/** The plant alone, in deviations. Its loop is that of its LQR. A forward set starts at the domain, and a backward one at the terminal set. */
function plantOf(stated: ResolvedMpc, kind: SetKind): ResolvedSystem {
  const problem = centredProblem(stated);
  const {
    model,
    cost,
    constraints: { u, x, y, terminal },
  } = problem;
  const {
    layout: { states, length },
    modes,
    isPiecewise: piecewise,
    disturbance,
  } = normalFormOf(problem);
  if (u.values)
    throw new InputError(
      "constraints.u.values",
      `a plant's ${kind} set needs continuous inputs; solve the problem, and give the controller for its loop's sets`,
    );
  if (model.delay)
    throw new InputError("model.delay", "does not go with a plant's sets; a controller's loop has its own");
  if (model.D && largestEntry(multiply(y.A, model.D)) > 0)
    throw new InputError("model.D", "ties constraints.y to the input, and a plant's sets keep those two apart");
  if (length > states)
    throw new InputError(
      "",
      "this problem's parameter holds more than the state, so give a file with system in its place",
    );
  if (isLoop(kind) && (piecewise || cost.norm !== 2))
    throw new InputError(
      "",
      `this problem has no LQR whose ${kind} set could be found; solve it and give the controller, or give a system with K`,
    );
  if (isLoop(kind)) checkStabilisable(modes[0]);
  const origin = { A: [...identity(states), ...times(identity(states), -1)], b: filled(2 * states) };
  return {
    piecewise,
    modes,
    stateLimits: intersection(x, { A: multiply(y.A, model.C), b: y.b }),
    inputLimits: u,
    disturbance: disturbance(),
    K: isLoop(kind) ? regulator({ ...modes[0], ...cost }).K : undefined,
    set:
      kind === "forward"
        ? problem.domain
        : terminal === "origin"
          ? origin
          : typeof terminal === "object"
            ? terminal
            : undefined,
  };
}

/** A plant's sets need no horizon, and only those of its LQR loop need a cost. */
export function resolveForSet(source: unknown, kind: SetKind): ResolvedProblem {
  if (!hasKey(source, "model") || kind === "closed-loop") return resolveProblem(source);
  const stated = source as MpcProblem;
  const cost = isLoop(kind) ? stated.cost : { Q: 1, R: 1, P: "zero" };
  return resolveProblem({ ...stated, horizon: stated.horizon ?? 1, cost });
}

/** It is in deviations from any problem's operating point. */
function systemOf(source: SetSource, kind: SetKind, watch: Watch): ResolvedSystem & { problem?: ResolvedMpc } {
  const controller = hasKey(source, "format") ? cellsOf(source) : undefined;
  if (hasKey(source, "format") && !controller) throw new InputError("", whyNoCells(source as AnyController));
  const problem = controller?.problem ?? (hasKey(source, "system") ? undefined : resolveForSet(source, kind));
  if (problem && !("model" in problem)) throw new InputError("", "a raw program has no plant, and so no such sets");
  if (problem && controller) {
    const loop = isLoop(kind)
      ? partitionedLoopOf(problem, controller)
      : "it has only invariant and minimal-invariant sets";
    if (typeof loop === "string")
      throw new InputError("", `the ${kind} set of this controller's loop cannot be found: ${loop}`);
    return { ...loop, problem };
  }
  const system = problem ? plantOf(problem, kind) : resolveSystem(source);
  if (system.formulas) throw new InputError("system.next", "is not affine, and only affine systems have these sets");
  if (system.piecewise) {
    const covering = { "constraints.x": system.stateLimits };
    checkModes(
      problem ? "model.modes" : "system.modes",
      system.modes.map(({ region }) => region),
      { covering, dimension: system.modes[0].A.length, watch },
    );
  }
  return { ...system, problem };
}

function checkOptions(kind: SetKind, { steps = 1, rate, accuracy, level, nominal }: SetOptions): void {
  if (!SET_KINDS.includes(kind)) throw new InputError("kind", `must be one of ${SET_KINDS.join(", ")}, not ${kind}`);
  if (!Number.isInteger(steps) || steps < 1 || steps > MAX_STEPS)
    throw new InputError("steps", `must be a whole number from 1 to ${MAX_STEPS}, not ${steps}`);
  if (kind !== "contractive" && rate !== undefined) throw new InputError("rate", "is only for a contractive set");
  if (kind === "contractive" && !(rate !== undefined && rate > 0 && rate <= 1))
    throw new InputError("rate", "must be given, above 0 and at most 1");
  if (kind !== "minimal-invariant" && accuracy !== undefined)
    throw new InputError("accuracy", "is only for a minimal-invariant set");
  if (accuracy !== undefined && !(accuracy > 0 && accuracy < Infinity))
    throw new InputError("accuracy", `must be above 0, not ${accuracy}`);
  const hasLevel = kind === "closed-loop" || kind === "level";
  if (level === undefined ? kind === "closed-loop" : !(hasLevel && level > 0 && level < Infinity))
    throw new InputError(
      "level",
      hasLevel ? "must be given, and above 0" : "is only for a closed-loop set or a level set",
    );
  if (hasLevel && nominal) throw new InputError("nominal", `does not go with a ${kind} set`);
  if (kind === "minimal-invariant" && nominal)
    throw new InputError("nominal", "does not go with minimal-invariant, which the disturbance makes");
}

function find(
  kind: SetKind,
  system: System,
  set: Inequalities | undefined,
  options: SetOptions,
  effort: Effort,
): Promise<FoundSet> {
  if (kind === "forward" || kind === "backward") {
    if (!set)
      throw new InputError(
        "set",
        `is missing; a ${kind} set needs one to ${kind === "forward" ? "start from" : "end in, or a problem's terminal set"}`,
      );
    return (kind === "forward" ? forwardSet : backwardSet)(system, set, { ...effort, steps: options.steps ?? 1 });
  }
  const hasInputs = system.modes[0].B[0].length > 0;
  if (isLoop(kind) && hasInputs)
    throw new InputError(
      "system.K",
      `is missing; the ${kind} set of a system with inputs needs a gain, unlike control-invariant`,
    );
  if (kind === "control-invariant" && !hasInputs)
    throw new InputError("system.B", "is missing; a system with no inputs has an invariant set instead");
  if (kind !== "minimal-invariant") return invariantSet(system, options.rate ?? 1, effort);
  if (largestEntry(system.disturbance) === 0)
    throw new InputError("disturbance", "is missing or zero, and a minimal-invariant set needs one");
  // A stable linear loop's iteration always ends.
  const steps = options.steps ?? (isLinear(system) ? MAX_STEPS : effort.steps);
  return minimalInvariantSet(system, options.accuracy, { ...effort, steps });
}

async function setOfLevel(
  kind: SetKind,
  source: SetSource,
  level: number | undefined,
  watch: Watch,
): Promise<FoundSet & { dimension: number }> {
  if (kind === "level") {
    const { pieces, dimension } = await levelSet(source as AnyController | CertifiedSystem, level, watch);
    return { dimension, bound: "exact", steps: 1, finished: true, pieces };
  }
  const problem = hasKey(source, "format")
    ? checkAnyController(source).problem
    : hasKey(source, "system")
      ? undefined
      : resolveProblem(source);
  if (!problem || !("model" in problem))
    throw new InputError("", "a closed-loop set needs an MPC problem, or its controller");
  return { dimension: layoutOf(problem).states, ...(await keptPolytope(problem, level ?? 1, watch)) };
}

async function setOf(
  kind: SetKind,
  source: SetSource,
  options: SetOptions,
  watch: Watch,
  onBound: (bound: () => FoundSet & { dimension: number }) => void,
): Promise<FoundSet & { dimension: number }> {
  if (kind === "closed-loop" || kind === "level") return setOfLevel(kind, source, options.level, watch);
  const { K, set, problem, ...open } = systemOf(source, kind, watch);
  const dimension = open.modes[0].A.length;
  const system = options.nominal ? { ...open, disturbance: [filled(dimension)] } : open;
  const acting = K && kind !== "control-invariant" ? underGain(system, K) : system;
  const absolute = (pieces: FoundSet["pieces"]): FoundSet["pieces"] => pieces.map((own) => absoluteSet(own, problem));
  const effort: Effort = {
    steps: options.steps ?? DEFAULT_ITERATIONS,
    watch,
    onBound: (bound, steps, pieces) =>
      onBound(() => ({ dimension, bound, steps, finished: false, pieces: absolute(pieces()) })),
  };
  const { pieces, ...found } = await find(kind, acting, set, options, effort);
  return { dimension, ...found, pieces: absolute(pieces) };
}

/** A reachable or invariant set. It is robust to the source's disturbance, if that has one. */
export async function computeSet(kind: SetKind, source: SetSource, options: SetOptions = {}): Promise<ComputedSet> {
  checkOptions(kind, options);
  const watch = Watch.over(options);
  let lastBound: (() => FoundSet & { dimension: number }) | undefined;
  const search = (): ReturnType<typeof setOf> =>
    setOf(kind, source, options, watch, (bound) => {
      lastBound = bound;
    });
  const found = await watchedAsync(watch, search).catch((error: unknown) => {
    if (error instanceof LimitError && lastBound) return unwatched(lastBound);
    throw error;
  });
  return { format: "polylaw/set", version: 1, kind, ...found };
}
