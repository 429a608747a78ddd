// The positively invariant part of a bounded domain.
import { evaluate, type Piece } from "@polylaw/controller/internal";
import { WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import { apply, type Inequalities, intersection, toFrame, type Vector, type Watch } from "@polylaw/numerics";
import { invariantPolyhedron, invariantSet } from "@polylaw/systems";
import {
  type ClosedLoopSystem,
  ConditionChecker,
  type Fault,
  type NormalisedLoop,
  normaliseLoop,
  shareOf,
} from "@polylaw/verify/internal";
import { patchesOf, setInUnits, setsOf } from "./cells.js";
import { maximalInvariantSet } from "./invariant-set.js";
import { dismissed, nominal } from "./method.js";
import { invariantPolytope } from "./polytopes/invariant.js";

const MAX_STEPS = 500;
/** Some seconds. */
const MAX_WORK = 3_000_000;
const POLYTOPE_WORK = 2e9;
/** The escapes among which the clearest is chosen. */
const MAX_ESCAPES = 30;

export interface Region {
  /** The whole domain, in as few polytopes as are at hand. */
  readonly domain: readonly Inequalities[];
  /** A state of the domain from which the loop leaves it, or violates a constraint. */
  readonly escaping?: Fault;
  /** If there is an escape, the states that never come to one, where they could be found. */
  readonly part?: readonly Piece[];
  /** Where they could not, one invariant polytope. */
  readonly polytope?: Piece;
  /** An estimate of the share of the domain that any proof could cover. */
  readonly share?: number;
}

/** Of candidates that overlap, only the cheapest acts. */
const actsAt = ({ controller, modes, isOverlapping }: ClosedLoopSystem, cell: number, state: Vector): boolean =>
  !controller || !isOverlapping || evaluate(controller, [state])[0]?.region === modes[cell].lawRegion;

async function findEscape(checker: ConditionChecker): Promise<Fault | undefined> {
  const { loop, pieces } = checker.conditions;
  const { cells, frame, system } = loop;
  const escapes: { fault: Fault; distance: number }[] = [];
  for await (const [cell, faults] of checker.each("escapes", [...cells.keys()])) {
    for (const fault of faults) {
      if (!fault.state || !actsAt(system, cell, fault.state)) continue;
      const point = toFrame(frame, fault.state);
      const next = apply(cells[cell].map.rows, [...point, ...loop.state.rows[system.states].slice(system.states)]);
      const distance = pieces.reduce((least, { rows }) => Math.min(least, worstExcess(rows, next)), Infinity);
      escapes.push({ fault, distance: Math.min(distance, -worstExcess(cells[cell].rows, [...point, 1])) });
    }
    if (escapes.length >= MAX_ESCAPES) break;
  }
  return escapes.sort((a, b) => b.distance - a.distance)[0]?.fault;
}

async function invariantPart(loop: NormalisedLoop, watch: Watch): Promise<Region["part"]> {
  const { system } = loop;
  if (system.isOverlapping) return undefined;
  // Under a law of one region the set is convex, and needs no vertices.
  if (system.controller && system.modes.length === 1 && !system.isDisturbed) {
    const found = await invariantPolyhedron(system, system.modes[0].region, { steps: MAX_STEPS, watch });
    if (found.finished) return found.pieces.map((piece) => ({ ...piece, cell: 0 }));
  }
  if (!system.isDisturbed) return setsOf(loop, await maximalInvariantSet(loop, watch));
  if (system.controller) return system.controller.invariantPart;
  const constrained = { ...system, stateLimits: intersection(...system.limits), inputLimits: { A: [], b: [] } };
  const { pieces, finished } = await invariantSet(constrained, 1, { steps: MAX_STEPS, maxWork: MAX_WORK, watch });
  return finished ? pieces : undefined;
}

async function polytopeOf(system: ClosedLoopSystem, watch: Watch): Promise<Piece | undefined> {
  const domain = system.controller?.feasibleSet;
  if (!domain || system.isOverlapping) return undefined;
  const loop = normaliseLoop(nominal(system), undefined, new WorkLimit(watch, POLYTOPE_WORK));
  const rows = await invariantPolytope(loop, loop.rowsOf(domain), system.disturbance, watch).catch(
    (error: unknown) => void dismissed(error),
  );
  return rows && setInUnits(loop, rows);
}

export async function regionOf(system: ClosedLoopSystem, workLimit: WorkLimit): Promise<Region> {
  const loop = normaliseLoop(system, undefined, workLimit);
  const { controller } = system;
  const domain = controller
    ? controller.feasibleSet
      ? [controller.feasibleSet]
      : controller.law.regions.map(({ A, b }) => ({ A, b }))
    : patchesOf(loop).map(({ rows }) => setInUnits(loop, rows));
  const escaping = await findEscape(new ConditionChecker(system, { kind: "pieces", pieces: domain }, workLimit));
  const part =
    escaping && (await invariantPart(loop, workLimit.watch).catch((error: unknown) => void dismissed(error)));
  const share = (region: readonly Piece[]): number | undefined =>
    shareOf(system, { claim: "stays", method: "", region }, new WorkLimit(workLimit.watch));
  if (part?.length) return { domain, escaping, part, share: share(part) };
  const polytope = escaping && !part ? await polytopeOf(system, workLimit.watch) : undefined;
  return { domain, escaping, ...(polytope && { polytope, share: share([polytope]) }) };
}
