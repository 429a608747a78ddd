// What a certificate speaks of: a system with no inputs, and its constraints. All of it is derived from the file.

import {
  type AnyController,
  type Controller,
  centredController,
  closeLoop,
  inputSizesOf,
  type OtherPlant,
  prepare,
  restOf,
  whyNoCells,
  whyNoLoop,
} from "@polylaw/controller/internal";
import { Polyhedron } from "@polylaw/geometry";
import { isSolved, overlaps } from "@polylaw/laws/internal";
import {
  addScaled,
  type Frame,
  frameOfBox,
  type Inequalities,
  InputError,
  intersection,
  largestEntry,
  type Matrix,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import {
  centredProblem,
  checkHasGain,
  hardConstraintsOf,
  layoutOf,
  type ResolvedMpc,
  type ResolvedSystem,
  resolveSystem,
} from "@polylaw/problem/internal";
import { frameAround, type Mode, underGain } from "@polylaw/systems";
import { problemsOn } from "./other-plants.js";

/** Rows over the state and any input, or over the next state. */
export interface Constraint extends Inequalities {
  readonly name: string;
  readonly isOnNext: boolean;
}

export interface ClosedLoopMode extends Mode {
  /** The law there, whose region gives the first rows. */
  readonly law?: Controller["law"]["regions"][number];
  readonly lawRegion?: number;
}

export interface ClosedLoopSystem
  extends Pick<ResolvedSystem, "piecewise" | "disturbance" | "formulas" | "map" | "ellipsoids"> {
  readonly states: number;
  readonly modes: readonly ClosedLoopMode[];
  readonly isDisturbed: boolean;
  /** Whether all the disturbance is an evaluator's rounding. */
  readonly isRounded?: boolean;
  /** Whether the modes are linear on cones, so that a claim can hold on the whole space. */
  readonly isHomogeneous: boolean;
  readonly limits: readonly Constraint[];
  /** The box around the domain, in which tolerances are measured. A homogeneous system has none. */
  readonly frame?: Frame;
  /** Whether the frame is around a certified set alone, so that cells and pieces may reach beyond it. */
  readonly isFocused?: boolean;
  /** A loop is in deviations from this point, which is its law's parameter at rest at any operating point. */
  readonly origin?: Vector;
  /** In deviations; and as the file states it. */
  readonly controller?: Controller;
  readonly stated?: Controller;
  /** Whether the cells overlap, and of those that hold a state only the cheapest acts. */
  readonly isOverlapping?: boolean;
  /** The largest size of each input. */
  readonly inputSizes: Vector;
}

const isZero = (rows: Matrix): boolean => largestEntry(rows) === 0;

/** A box that holds the origin, or nearly, is widened to centre on it. */
export function centred(frame: Frame): Frame {
  const { centre, halfWidth } = frame;
  if (centre.some((middle, j) => Math.abs(middle) > 1.001 * halfWidth[j])) return frame;
  return { centre: centre.map(() => 0), halfWidth: halfWidth.map((half, j) => half + Math.abs(centre[j])) };
}

/** A state of a system, in absolute units. */
export const absoluteState = (state: Vector, { origin }: Pick<ClosedLoopSystem, "origin">): Vector =>
  origin ? addScaled(state, 1, origin) : state;

/** A reason in the user's terms. */
export const absoluteReason = (reason: string, { origin }: Pick<ClosedLoopSystem, "origin">): string =>
  origin ? reason.replaceAll("the origin", "the operating point") : reason;

/** Whether the claim that is sought first of a controller is `tracks`. */
export function followsSteps({ problem }: Pick<AnyController, "problem">): boolean {
  if (!("model" in problem) || !(problem.tracking || problem.sensors)) return false;
  const { model, constraints, disturbance, timeVarying, guarantee } = problem;
  return (
    !("modes" in model || constraints.u.values || disturbance || timeVarying || guarantee) &&
    layoutOf(problem).bounds.size === 0
  );
}

/** Why no search could prove a controller's loop. */
export const whyNoProof = (controller: AnyController): string | undefined =>
  followsSteps(controller) ? undefined : whyNoSystem(controller);

/** Why its loop cannot be had as a piecewise affine system. */
export function whyNoSystem(controller: AnyController): string | undefined {
  const hasCells = !isSolved(controller.law) || "optimum" in controller;
  return whyNoLoop(controller.problem) ?? (hasCells ? undefined : whyNoCells(controller));
}

/** `whyNoSystem` must have no reason; nor must `whyNoCommonProof`, with `plants`. */
export function systemOfController(stated: Controller, plants?: readonly OtherPlant[]): ClosedLoopSystem {
  const controller = centredController(stated);
  const origin = restOf(stated.problem)?.parameter;
  const { problem, law, partition, parameters } = prepare(controller);
  const problems = plants
    ? problemsOn(stated.problem as ResolvedMpc, plants).map(centredProblem)
    : [problem as ResolvedMpc];
  const loops = problems.map((own) => closeLoop(own, { law }));
  const loop = { modes: loops.flatMap(({ modes }) => modes), disturbance: loops[0].disturbance };
  return {
    states: parameters,
    piecewise: true,
    modes: loop.modes.map((mode) => ({ ...mode, law: law.regions[mode.lawRegion] })),
    disturbance: loop.disturbance,
    isDisturbed: !isZero(loop.disturbance),
    isHomogeneous: false,
    limits: hardConstraintsOf(problem as ResolvedMpc).map((limit) => ({ ...limit, name: `constraints.${limit.name}` })),
    frame: centred(partition.frame),
    ...(origin && { origin }),
    controller,
    stated,
    isOverlapping: overlaps(law),
    inputSizes: inputSizesOf(controller),
  };
}

function fillSpace(regions: readonly Inequalities[], dimension: number, watch: Watch): boolean {
  const [space, ...sets] = [{ A: [], b: [] }, ...regions].map((set) =>
    Polyhedron.fromConstraints({ ...set, dimension }),
  );
  return space.difference(sets, watch).every((rest) => rest.dimension(watch) < dimension);
}

function frameOfDomain(domains: readonly Inequalities[], states: number, watch: Watch): Frame {
  const sets = domains.filter((set) => !Polyhedron.fromConstraints({ ...set, dimension: states }).isEmpty(watch));
  try {
    return centred(sets.length > 0 ? frameAround("domain", sets, states, watch) : frameOfBox([], []));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return frameOfBox([], []);
  }
}

/** The system of a system file, under its gain if it has inputs. */
export function closedLoopOfSystem(file: unknown, watch: Watch): ClosedLoopSystem {
  const open = resolveSystem(file);
  const { K, constraints = open.stateLimits, formulas, ellipsoids, piecewise, disturbance } = open;
  checkHasGain(open);
  const closed = (stateLimits: Inequalities): Pick<ResolvedSystem, "modes" | "stateLimits"> =>
    K ? underGain({ ...open, stateLimits }, K) : { ...open, stateLimits };
  const { modes, stateLimits: domain } = closed(open.stateLimits);
  const states = modes[0].A.length;
  const regions = modes.map(({ region }) => region);
  const isHomogeneous =
    !formulas &&
    isZero(modes.flatMap(({ f, region }) => [f, region.b])) &&
    (!piecewise || fillSpace(regions, states, watch));
  const domains = regions.map((region) => intersection(region, domain));
  const frame = isHomogeneous ? undefined : frameOfDomain(domains, states, watch);
  if (frame?.centre.length === 0)
    throw new InputError(
      "domain",
      "must be given, bounded and with an interior, unless the system is linear on cones that fill the space",
    );
  const limits = isHomogeneous ? closed(constraints).stateLimits : domain;
  return {
    states,
    piecewise,
    modes,
    disturbance,
    isDisturbed: !isZero(disturbance),
    isHomogeneous,
    limits: [{ ...limits, name: isHomogeneous ? "constraints" : "the domain", isOnNext: false }],
    frame,
    formulas,
    map: open.map,
    ellipsoids,
    inputSizes: [],
  };
}
