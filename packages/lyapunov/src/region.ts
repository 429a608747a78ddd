// The part of a bounded domain that the loop never leaves.
import { evaluate } from "@polylaw/controller";
import type { Piece } from "@polylaw/controller/internal";
import { WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import { apply, type Inequalities, intersection, range, type Vector, type Watch } from "@polylaw/numerics/internal";
import { invariantPolyhedron, invariantSet } from "@polylaw/systems";
import { type Fault, type FramedLoop, frameLoop, Inspection, shareOf } from "@polylaw/verify";
import type { ClosedLoopSystem } from "@polylaw/verify/internal";
import { carve } from "./carve.js";
import { patchesOf, setInUnits } from "./cells.js";
import { dismissed } from "./method.js";

const MAX_STEPS = 500;
/** Some seconds. */
const MAX_WORK = 3_000_000;
/** The escapes among which the clearest is chosen. */
const MAX_ESCAPES = 30;

export interface Region {
  /** The whole domain, in as few polytopes as are at hand. */
  readonly domain: readonly Inequalities[];
  /** A state of the domain from which the loop leaves it, or breaks a limit. */
  readonly leak?: Fault;
  /** If there is an escape, the states that never come to one, where they could be found. */
  readonly part?: readonly Piece[];
  /** An estimate of the share of the domain that any proof could cover. */
  readonly share?: number;
}

/** Of candidates that overlap, only the cheapest acts. */
const actsAt = ({ controller, modes, isOverlapping }: ClosedLoopSystem, cell: number, state: Vector): boolean =>
  !controller || !isOverlapping || evaluate(controller, [state])[0]?.region === modes[cell].lawRegion;

async function findEscape(inspection: Inspection): Promise<Fault | undefined> {
  const { loop, pieces } = inspection.examination;
  const { cells, frame, subject } = loop;
  const escapes: { fault: Fault; distance: number }[] = [];
  for await (const [cell, faults] of inspection.each("escapes", range(cells.length))) {
    for (const fault of faults) {
      if (!fault.state || !actsAt(subject, cell, fault.state)) continue;
      const point = fault.state.map((x, j) => (x - frame.centre[j]) / frame.halfWidth[j]);
      const next = apply(cells[cell].map.rows, [...point, ...loop.state.rows[subject.states].slice(subject.states)]);
      const distance = pieces.reduce((least, { rows }) => Math.min(least, worstExcess(rows, next)), Infinity);
      escapes.push({ fault, distance: Math.min(distance, -worstExcess(cells[cell].rows, [...point, 1])) });
    }
    if (escapes.length >= MAX_ESCAPES) break;
  }
  return escapes.sort((a, b) => b.distance - a.distance)[0]?.fault;
}

async function invariantPart(loop: FramedLoop, watch: Watch): Promise<Region["part"]> {
  const { subject } = loop;
  if (subject.isOverlapping) return undefined;
  // Under a law of one region the set is convex, and needs no vertices.
  if (subject.controller && subject.modes.length === 1 && !subject.isDisturbed) {
    const found = await invariantPolyhedron(subject, subject.modes[0].region, { steps: MAX_STEPS, watch });
    if (found.finished) return found.pieces.map((piece) => ({ ...piece, cell: 0 }));
  }
  if (!subject.isDisturbed)
    return (await carve(loop, watch)).map(({ rows, cell }) => ({ ...setInUnits(loop, rows), cell }));
  if (subject.controller) return subject.controller.invariantPart;
  const system = { ...subject, stateLimits: intersection(...subject.limits), inputLimits: { A: [], b: [] } };
  const { pieces, finished } = await invariantSet(system, 1, { steps: MAX_STEPS, maxWork: MAX_WORK, watch });
  return finished ? pieces : undefined;
}

export async function regionOf(subject: ClosedLoopSystem, effort: WorkLimit): Promise<Region> {
  const loop = frameLoop(subject, undefined, effort);
  const { controller } = subject;
  const domain = controller
    ? controller.feasibleSet
      ? [controller.feasibleSet]
      : controller.law.regions.map(({ A, b }) => ({ A, b }))
    : patchesOf(loop).map(({ rows }) => setInUnits(loop, rows));
  const leak = await findEscape(new Inspection(subject, { kind: "pieces", pieces: domain }, effort));
  const part = leak && (await invariantPart(loop, effort.watch).catch((error: unknown) => void dismissed(error)));
  if (!part?.length) return { domain, leak };
  const quiet = new WorkLimit(effort.watch);
  return { domain, leak, part, share: shareOf(subject, { claim: "stays", method: "", region: part }, quiet) };
}
