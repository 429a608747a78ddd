// Constructs a certificate of tracking: the boxes within which the checker shows every step to settle.
import type { AnyController, OtherPlant, TrackingCertificate } from "@polylaw/controller/internal";
import { addScaled, dot, filled, type Matrix, range, type Vector, type Watch } from "@polylaw/numerics";
import { labelsOf, type ResolvedMpc } from "@polylaw/problem/internal";
import type { Box } from "@polylaw/systems";
import {
  type Boxes,
  type Change,
  checkTracking,
  describeStep,
  type FailingStep,
  type NotProven,
  openTracking,
  type PlantCheck,
  type Proven,
  type TrackingLoop,
} from "@polylaw/verify/internal";
import { between, centred, filledOut, pointBox, sliceOf } from "./boxes.js";
import type { TrackingOptions } from "./options.js";
import { BoxSearch, type Found } from "./search.js";

export const STEPS_METHOD = "steps";
/** The work of the first attempt on the references, or on the states: a few seconds. The load gets a share of that. */
const [WORK, SHARE_OF_LOAD] = [1.2e9, 1 / 4];
/** A steady state that is within this share of the domain's edge is limited by it. */
const AT_EDGE = 0.02;

export interface Beyond {
  /** A step that fails in simulation, in a larger box. */
  readonly step?: FailingStep;
  /** The state whose steady value leaves the law's domain if the references are much larger. */
  readonly drifting?: string;
}

export type TrackingProof =
  | (Proven & Beyond & { readonly certificate: TrackingCertificate })
  | (NotProven & { readonly isUnstable?: boolean; readonly isLimited?: boolean });

const joined = (...boxes: Box[]): Box => ({
  min: boxes.flatMap(({ min }) => min),
  max: boxes.flatMap(({ max }) => max),
});

/** The absolute range of the plant's states that the law takes. */
function statesOf({ law, plants: [{ loop }] }: TrackingLoop): Box {
  const [min, max] = [law.range.min, law.range.max].map((side) => addScaled(side, 1, loop.ofLaw.origin));
  return sliceOf({ min, max }, 0, loop.sizes.plant);
}

/** An untracked state that comes to the domain's edge at a steady state of the box, where no reference does. */
function driftingOf(problem: ResolvedMpc, tracking: TrackingLoop, { rest }: PlantCheck, box: Box): string | undefined {
  const { sizes } = tracking.plants[0].loop;
  const domain = statesOf(tracking);
  const isAtEdge = (row: Vector, j: number): boolean => {
    const [low, high] = [-1, 1].map((sign) =>
      dot([...box.min.map((own, k) => (sign * row[k] > 0 ? box.max[k] : own)), 1], row),
    );
    return Math.min(low - domain.min[j], domain.max[j] - high) < AT_EDGE * (domain.max[j] - domain.min[j]);
  };
  const isHidden = (j: number): boolean => problem.model.C.every((row) => row[j] === 0);
  const state = problem.model.hiddenStates
    ? -1
    : rest.slice(0, sizes.plant).findIndex((row, j) => isHidden(j) && isAtEdge(row, j));
  return state >= 0 ? labelsOf(problem).x[state].name : undefined;
}

/** The boxes that the user gives, and the largest that are found for the others. */
async function boxesOf(
  problem: ResolvedMpc,
  tracking: TrackingLoop,
  checks: readonly PlantCheck[],
  given: TrackingOptions,
  watch: Watch,
): Promise<Found & Beyond> {
  const [{ loop, linear }] = tracking.plants;
  const { references, measured, loads } = loop.sizes;
  const rows: Matrix = checks.flatMap(({ margins }) => margins);
  const split = (box: Box): Boxes => ({
    setpoints: sliceOf(box, 0, references),
    measured: sliceOf(box, references, measured),
  });
  const search = (change: Change, boxesAt: (share: number) => Boxes, work: number): Promise<Found> =>
    new BoxSearch(checks, change, boxesAt, work, watch).run();

  const some = split(pointBox(linear.steady?.constants ?? []));
  const free = range(references + measured).filter((j) => !(j < references ? given.setpoints : given.measured));
  const inner = centred(
    rows,
    joined(given.setpoints ?? some.setpoints, given.measured ?? some.measured, pointBox(filled(loads))),
    free,
  );
  const outer = filledOut(rows, inner, free);
  const drifting = given.setpoints ? undefined : driftingOf(problem, tracking, checks[0], outer);
  const heldAt = (share: number): Boxes => split(between(inner, outer, share));

  let found: Found = { boxes: split(inner) };
  if (references === 0 && !given.states) {
    const [point, domain] = [pointBox(loop.ofLaw.origin.slice(0, loop.sizes.plant)), statesOf(tracking)];
    found = await search("states", (share) => ({ ...heldAt(share), states: between(point, domain, share) }), WORK);
  } else if (free.length > 0)
    found = await search(
      references > 0 ? "setpoints" : "states",
      (share) => ({ ...heldAt(share), states: given.states }),
      WORK,
    );
  if (!found.boxes) return found;
  const boxes = {
    ...found.boxes,
    ...(given.states && { states: given.states }),
    ...(given.load && { load: given.load }),
  };
  if (given.load || loads === 0 || !tracking.plants.every((own) => own.loop.hasLoad))
    return { ...found, boxes, drifting };

  const unloaded = joined(boxes.setpoints, boxes.measured, pointBox(filled(loads)));
  const loaded = filledOut(
    rows,
    unloaded,
    range(loads).map((j) => references + measured + j),
  );
  const loadAt = (share: number): Box => sliceOf(between(unloaded, loaded, share), references + measured, loads);
  const { load } =
    (await search("load", (share) => ({ ...boxes, load: loadAt(share) }), SHARE_OF_LOAD * WORK)).boxes ?? {};
  const isSome = load?.min.some((low, j) => low < load.max[j]);
  return { ...found, boxes: { ...boxes, ...(isSome && { load }) }, drifting };
}

/** What it returns as proven, the exact checker has accepted. */
export async function proveTracking(
  file: AnyController,
  given: TrackingOptions,
  plants: readonly OtherPlant[] | undefined,
  watch: Watch,
): Promise<TrackingProof> {
  const opened = await openTracking(file, plants, watch);
  if ("outcome" in opened) return { ...opened, outcome: "unknown" };
  const { tracking, checks } = opened;
  const { boxes, fault, isLimited, step, drifting } = await boxesOf(
    file.problem as ResolvedMpc,
    tracking,
    checks,
    given,
    watch,
  );
  if (!boxes) {
    const reason = step ? describeStep(step) : isLimited ? fault : `it cannot be ruled out that ${fault}`;
    return {
      outcome: "unknown",
      reason: `in the least box that was tried, ${reason}`,
      ...(step && { step }),
      isLimited,
    };
  }
  const stated = Object.fromEntries(Object.entries(boxes).filter(([, box]) => box && box.min.length > 0));
  const certificate: TrackingCertificate = {
    claim: "tracks",
    method: STEPS_METHOD,
    ...stated,
    ...(plants && { plants }),
  };
  const isSearched = Object.keys(stated).every((name) => !given[name as keyof Boxes]);
  const verdict = await checkTracking({ ...file, certificate }, watch, { opened, isSimulated: isSearched });
  return verdict.outcome === "proven"
    ? { ...verdict, certificate, ...(step && { step }), ...(drifting && { drifting }) }
    : verdict;
}
