// Finds the best terms that a function in pieces can meet.

import type { CostFunction, LyapunovCertificate, Piece, PiecesFunction, Terms } from "@polylaw/controller/internal";
import { signedAxes, WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import { dot, filled, type Inequalities, largest, scaled, toFrame, type Watch } from "@polylaw/numerics";
import {
  type ClosedLoopSystem,
  ConditionChecker,
  type Fault,
  type LyapunovConditions,
  notProven,
  type Step,
} from "@polylaw/verify/internal";
import { slowedRate } from "./level-terms.js";
import { certificateOf, isFault, nominal, noneFound, type Outcome, type Task } from "./method.js";
import { Relaxation } from "./relaxation.js";

const FIRST_RATE = 1e-3;
const DISTURBED_RATE = 0.9999;
const MAX_WIDENINGS = 12;

type Piecewise = PiecesFunction | CostFunction;

/** The most that a disturbance alone makes of V. */
function leastLevel({ loop, pieces }: LyapunovConditions): number {
  const points = loop.system.disturbance.map((w) => [...toFrame(loop.frame, w), 1]);
  const values = points.flatMap((z) =>
    pieces.flatMap(({ rows, form }) => (worstExcess(rows, z) <= loop.reach ? form.at(z) : [])),
  );
  return values.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
}

/** The steps at the origin come first, and then the others by their V, so that a bound is found early. */
async function orderedSteps(checker: ConditionChecker): Promise<(Step & { height: number })[]> {
  const { conditions } = checker;
  const steps: Step[] = [];
  for await (const [, own] of checker.each("steps", [...conditions.loop.cells.keys()])) steps.push(...own);
  const heightOf = ({ piece, middle }: Step): number =>
    conditions.pieces[piece].cone ? 0 : conditions.pieces[piece].form.at(middle);
  return steps.map((step) => ({ ...step, height: heightOf(step) })).sort((a, b) => a.height - b.height);
}

/** The box around the states with V at most the level. Each side is found by a search over its distance. */
function targetOf(conditions: LyapunovConditions, terms: Terms, steps: readonly Step[]): Inequalities | Fault {
  const { loop, pieces } = conditions;
  const { system, frame } = loop;
  const { level = 0, bound = Infinity } = terms;
  const decreasesSomewhere =
    system.isHomogeneous || steps.some(({ piece, middle }) => pieces[piece].form.at(middle) > level);
  if (level >= bound || !decreasesSomewhere)
    return noneFound("under the disturbance, the Lyapunov function need not decrease anywhere in the region");
  const lowPieces = [...pieces.keys()].filter((k) => pieces[k].cone || conditions.pointBelow(k, level));
  const A = signedAxes(system.states);
  const b = A.map((axis, i) => {
    const sideAt = (exponent: number): number =>
      dot(axis, frame.centre) + 2 ** exponent * frame.halfWidth[i % system.states];
    const breaks = (exponent: number, k: number): boolean =>
      !!conditions.checkValues(k, { ...terms, target: { A: [axis], b: [sideAt(exponent)] } });
    let [low, high, open] = [-30, 10, [...lowPieces]];
    // A side that just fails is slow to decide. Under rounding the box is tiny, so the first such side ends the search.
    if (system.isRounded) while (high > low && !open.some((k) => breaks(high - 0.5, k))) high -= 0.5;
    while (!system.isRounded && high - low > 0.01) {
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
function withinBound(conditions: LyapunovConditions, pieces: readonly Piece[], bound: number): readonly Piece[] {
  const { system } = conditions.loop;
  if (system.modes.length !== system.controller?.law.regions.length || pieces.some(({ cell }) => cell !== undefined))
    return pieces;
  return pieces.filter((_, k) => conditions.pointBelow(k, bound));
}

async function bestTermsFrom(task: Task, given: Piecewise, rate: number, firstLevel?: number): Promise<Outcome> {
  const { system, workLimit } = task;
  const hasLevel = system.isDisturbed || firstLevel !== undefined;
  let [V, checker] = [given, new ConditionChecker(system, given, workLimit)];
  if (given.kind === "pieces" && !system.isHomogeneous && !hasLevel) {
    const [terms, normalised, unfit] = [{ rate }, checker.conditions.pieces, new Set<number>()];
    const away = [...normalised.keys()].filter((k) => !normalised[k].cone);
    for await (const [piece, fault] of checker.each("values", away, () => terms)) if (fault) unfit.add(piece);
    V = { ...given, pieces: given.pieces.filter((_, k) => !unfit.has(k)) };
    if (unfit.size > 0) checker = new ConditionChecker(system, V, workLimit);
  }
  const { conditions } = checker;
  const first: Terms = { rate, ...(hasLevel && { level: firstLevel ?? leastLevel(conditions) }) };
  const malformed = conditions.checkShape(first);
  if (malformed) return malformed;

  const steps = await orderedSteps(checker);
  const relaxation = new Relaxation(task, first);
  let fault = (await relaxation.relaxOnPieces(checker)) ?? (await relaxation.relaxOnSteps(checker, "step", steps));
  if (!fault && relaxation.terms.bound && !system.isHomogeneous && workLimit.used < 0.3) {
    // States that are now beyond the bound had a say in the other terms.
    relaxation.terms = { ...first, bound: relaxation.terms.bound };
    fault = await relaxation.relaxOnSteps(checker, "fall", steps);
  }
  if (fault) return fault;
  const target = hasLevel ? targetOf(conditions, relaxation.terms, steps) : undefined;
  if (target && isFault(target)) return target;
  const { bound } = relaxation.terms;
  const kept = bound && V.kind === "pieces" ? { ...V, pieces: withinBound(conditions, V.pieces, bound) } : V;
  return { ...relaxation.terms, ...(target && { target }), function: kept };
}

/** On the whole space the pieces are cones, and have a scale. With a level to start from, the loop need only be ultimately bounded. */
export async function bestTerms(task: Task, V: Piecewise, firstLevel?: number): Promise<Outcome> {
  const { system } = task;
  if (!system.isDisturbed && firstLevel === undefined) return bestTermsFrom(task, V, FIRST_RATE);
  if (!system.isHomogeneous || V.kind === "cost") return bestTermsFrom(task, V, DISTURBED_RATE, firstLevel);

  let found = await bestTermsFrom({ ...task, system: nominal(system) }, V, FIRST_RATE);
  if (isFault(found)) return found;
  // On the faces of the scale's box, V must decrease whatever the disturbance.
  const { scale = filled(system.states, 1) } = V;
  const push = largest(system.disturbance.flatMap((w) => w.map((entry, j) => entry / scale[j])));
  const [rate, least] = [slowedRate(found.rate), (4 * push) / (1 - found.rate)];
  for (let widenings = 0; widenings < MAX_WIDENINGS; widenings++) {
    found = await bestTermsFrom(task, { ...V, scale: scaled(scale, least * 4 ** widenings) }, rate);
    if (!isFault(found) || found.condition !== "fall") break;
  }
  return found;
}

/** The best certificate that a loop has with a given function; or why it has none. The checker has yet to judge it. */
export async function certificateFor(
  system: ClosedLoopSystem,
  method: string,
  pieces: readonly Piece[],
  firstLevel: number | undefined,
  watch: Watch,
): Promise<LyapunovCertificate | string> {
  const task = { system, options: {}, workLimit: new WorkLimit(watch), watch };
  const found = await bestTerms(task, { kind: "pieces", pieces }, firstLevel);
  return isFault(found) ? notProven(found, system).reason : certificateOf(method, found);
}
