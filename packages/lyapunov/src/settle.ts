// Finds the best terms that a function in pieces can meet.

import type { CostFunction, FallingCertificate, Piece, PiecesFunction, Terms } from "@polylaw/controller/internal";
import { WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import {
  dot,
  filled,
  type Inequalities,
  largest,
  range,
  scaled,
  toFrame,
  type Watch,
} from "@polylaw/numerics/internal";
import { type Examination, type Fault, Inspection, notProven, type Step } from "@polylaw/verify";
import type { ClosedLoopSystem } from "@polylaw/verify/internal";
import { axesOf, slowedRate } from "./level-terms.js";
import { certificateOf, isFault, nominal, noneFound, type Proposal, type Task } from "./method.js";
import { Negotiation } from "./negotiation.js";

const FIRST_RATE = 1e-3;
const DISTURBED_RATE = 0.9999;
const MAX_WIDENINGS = 12;

type Piecewise = PiecesFunction | CostFunction;

/** The most that a disturbance alone makes of V. */
function leastLevel({ loop, pieces }: Examination): number {
  const points = loop.subject.disturbance.map((w) => [...toFrame(loop.frame, w), 1]);
  const values = points.flatMap((z) =>
    pieces.flatMap(({ rows, form }) => (worstExcess(rows, z) <= loop.reach ? form.at(z) : [])),
  );
  return values.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
}

/** The steps at the origin come first, and then the others by their V, so that a bound is found early. */
async function orderedSteps(inspection: Inspection): Promise<(Step & { height: number })[]> {
  const { examination } = inspection;
  const steps: Step[] = [];
  for await (const [, own] of inspection.each("steps", range(examination.loop.cells.length))) steps.push(...own);
  const heightOf = ({ piece, middle }: Step): number =>
    examination.pieces[piece].cone ? 0 : examination.pieces[piece].form.at(middle);
  return steps.map((step) => ({ ...step, height: heightOf(step) })).sort((a, b) => a.height - b.height);
}

/** The box around the states with V at most the level. Each side is found by a search over its distance. */
function targetOf(examination: Examination, terms: Terms, steps: readonly Step[]): Inequalities | Fault {
  const { loop, pieces } = examination;
  const { subject, frame } = loop;
  const { level = 0, bound = Infinity } = terms;
  const fallsSomewhere =
    subject.isHomogeneous || steps.some(({ piece, middle }) => pieces[piece].form.at(middle) > level);
  if (level >= bound || !fallsSomewhere)
    return noneFound("under the disturbance, V need not fall anywhere in the region");
  const { plain, reach } = loop;
  const lowPieces = [...pieces.keys()].filter(
    (k) =>
      pieces[k].cone ||
      plain.within(pieces[k], plain.whole, reach, () => plain.refute(pieces[k].form.times(-1).plus(level))),
  );
  const A = axesOf(subject.states);
  const b = A.map((axis, i) => {
    const sideAt = (exponent: number): number =>
      dot(axis, frame.centre) + 2 ** exponent * frame.halfWidth[i % subject.states];
    const breaks = (exponent: number, k: number): boolean =>
      !!examination.checkValues(k, { ...terms, target: { A: [axis], b: [sideAt(exponent)] } });
    let [low, high, open] = [-30, 10, [...lowPieces]];
    // A side that just fails is slow to decide. Under rounding the box is tiny, so the first such side ends the search.
    if (subject.isRounded) while (high > low && !open.some((k) => breaks(high - 0.5, k))) high -= 0.5;
    while (!subject.isRounded && high - low > 0.01) {
      const middle = (low + high) / 2;
      const outside = open.filter((k) => breaks(middle, k));
      if (outside.length > 0) [low, open] = [middle, outside];
      else high = middle;
    }
    return sideAt(high);
  });
  return { A, b };
}

/** Where V and the loop have no jumps, the pieces that lie wholly beyond the bound are of no use. */
function withinBound(
  { loop: { plain, reach, subject }, pieces: framed }: Examination,
  pieces: readonly Piece[],
  bound: number,
): readonly Piece[] {
  if (subject.modes.length !== subject.controller?.law.regions.length || pieces.some(({ cell }) => cell !== undefined))
    return pieces;
  return pieces.filter((_, k) =>
    plain.within(framed[k], plain.whole, reach, () => plain.refute(framed[k].form.times(-1).plus(bound))),
  );
}

async function settleAt(task: Task, given: Piecewise, rate: number, firstLevel?: number): Promise<Proposal | Fault> {
  const { subject, effort } = task;
  const hasLevel = subject.isDisturbed || firstLevel !== undefined;
  let [V, inspection] = [given, new Inspection(subject, given, effort)];
  if (given.kind === "pieces" && !subject.isHomogeneous && !hasLevel) {
    const [terms, framed, unfit] = [{ rate }, inspection.examination.pieces, new Set<number>()];
    const away = range(framed.length).filter((k) => !framed[k].cone);
    for await (const [piece, fault] of inspection.each("values", away, () => terms)) if (fault) unfit.add(piece);
    V = { ...given, pieces: given.pieces.filter((_, k) => !unfit.has(k)) };
    if (unfit.size > 0) inspection = new Inspection(subject, V, effort);
  }
  const { examination } = inspection;
  const first: Terms = { rate, ...(hasLevel && { level: firstLevel ?? leastLevel(examination) }) };
  const misshapen = examination.checkShape(first);
  if (misshapen) return misshapen;

  const steps = await orderedSteps(inspection);
  const talks = new Negotiation(examination, task, first);
  let fault = (await talks.meetValues(inspection)) ?? (await talks.meetAll(inspection, "step", steps));
  if (!fault && talks.terms.bound && !subject.isHomogeneous && effort.used < 0.3) {
    // States that are now beyond the bound had a say in the other terms.
    talks.terms = { ...first, bound: talks.terms.bound };
    fault = await talks.meetAll(inspection, "fall", steps);
  }
  if (fault) return fault;
  const target = hasLevel ? targetOf(examination, talks.terms, steps) : undefined;
  if (target && isFault(target)) return target;
  const { bound } = talks.terms;
  const kept = bound && V.kind === "pieces" ? { ...V, pieces: withinBound(examination, V.pieces, bound) } : V;
  return { ...talks.terms, ...(target && { target }), function: kept };
}

/** On the whole space the pieces are cones, and have a scale. With a level to start from, the loop need only end near the origin. */
export async function settle(task: Task, V: Piecewise, firstLevel?: number): Promise<Proposal | Fault> {
  const { subject } = task;
  if (!subject.isDisturbed && firstLevel === undefined) return settleAt(task, V, FIRST_RATE);
  if (!subject.isHomogeneous || V.kind === "cost") return settleAt(task, V, DISTURBED_RATE, firstLevel);

  let found = await settleAt({ ...task, subject: nominal(subject) }, V, FIRST_RATE);
  if (isFault(found)) return found;
  // On the faces of the scale's box, V must fall whatever the disturbance.
  const { scale = filled(subject.states, 1) } = V;
  const push = largest(subject.disturbance.flatMap((w) => w.map((entry, j) => entry / scale[j])));
  const [rate, least] = [slowedRate(found.rate), (4 * push) / (1 - found.rate)];
  for (let widenings = 0; widenings < MAX_WIDENINGS; widenings++) {
    found = await settleAt(task, { ...V, scale: scaled(scale, least * 4 ** widenings) }, rate);
    if (!isFault(found) || found.condition !== "fall") break;
  }
  return found;
}

/** The best certificate that a loop has with a given function; or why it has none. The checker has yet to judge it. */
export async function certificateFor(
  subject: ClosedLoopSystem,
  method: string,
  pieces: readonly Piece[],
  firstLevel: number | undefined,
  watch: Watch,
): Promise<FallingCertificate | string> {
  const found = await settle(
    { subject, options: {}, effort: new WorkLimit(watch), watch },
    { kind: "pieces", pieces },
    firstLevel,
  );
  if (isFault(found)) return notProven(found).reason;
  return certificateOf(method, found);
}
