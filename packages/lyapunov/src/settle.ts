// Finds the terms that a function in pieces can meet, by giving way at each state where the checker objects.
import { apply, filled, largest, scaled, toFrame, type Vector } from "@polylaw/numerics";
import {
  Examination,
  type Fault,
  firstOf,
  frameLoop,
  type Piece,
  type Step,
  type Terms,
  worstExcess,
} from "@polylaw/verify";
import { axesOf, slowedRate } from "./level-terms.js";
import { isFault, nominal, noneFound, type Proposal, type Task } from "./method.js";

/** A V that falls by less than this share in a step is taken not to fall. */
const LEAST_FALL = 1e-8;
const FIRST_RATE = 1e-3;
const DISTURBED_RATE = 0.9999;
const MAX_CONCESSIONS = 80;
const MAX_WIDENINGS = 12;

/** How much more than a fault asks for is given: little at first, and more each time that a check fails again. */
const generosity = (tries: number): number => Math.min(0.5, 0.005 * 1.5 ** tries);

function conceded(terms: Terms, fault: Fault, tries: number, isGlobal: boolean): Terms | undefined {
  const { rate, bound = Infinity, level, target } = terms;
  const { condition, value = NaN, nextValue = NaN, state = [] } = fault;
  const extra = generosity(tries);
  if (condition === "target" && target) {
    const reaches = apply(target.A, state);
    const isOutside = reaches.some((reach, i) => reach > target.b[i] * (1 - 1e-6));
    return {
      ...terms,
      target: {
        ...target,
        b: target.b.map((b, i) => (isOutside ? Math.max(b, reaches[i] * (1 + extra)) : b * (1 + extra))),
      },
    };
  }
  if (condition === "fall" && level !== undefined)
    return { ...terms, level: Math.max(level, nextValue / rate) * (fault.isCertain ? 1 + extra : 2) };
  const fall = (1 - Math.max(rate, nextValue / value)) * (1 - extra);
  if (condition === "fall" && value > 0 && fall > LEAST_FALL) return { ...terms, rate: 1 - fall };
  // A lower bound does not help with a state that is already beyond it.
  const canShrink = condition === "limit" || (!isGlobal && (condition === "stay" || condition === "fall"));
  const lower = Math.min(bound, value) * (1 - Math.max(extra, condition === "fall" ? 0.03 : 0));
  return canShrink && lower > 0 && lower < Infinity && (isGlobal || !fault.isCertain || value < 1.001 * bound)
    ? { ...terms, bound: lower }
    : undefined;
}

class Negotiation {
  terms: Terms;
  /** The first fault that only a bound could mend. */
  setback: Fault | undefined;
  private readonly examination: Examination;
  private readonly task: Task;

  constructor(examination: Examination, task: Task, terms: Terms) {
    this.examination = examination;
    this.task = task;
    this.terms = terms;
  }

  /** Each concession only weakens the claim, so what has passed stays passed. */
  meet(check: (terms: Terms) => Fault | undefined): Fault | undefined {
    for (let tries = 0; ; tries++) {
      // A rate that keeps giving way may be creeping up on a state where V does not fall at all.
      const isCreeping = tries % 3 === 2 && this.terms.level === undefined;
      const fault = (isCreeping && check({ ...this.terms, rate: 1 - LEAST_FALL })) || check(this.terms);
      const next =
        fault && tries < MAX_CONCESSIONS && conceded(this.terms, fault, tries, this.task.subject.isHomogeneous);
      if (!next) return fault;
      if (next.bound !== this.terms.bound) this.setback ??= fault;
      this.terms = next;
    }
  }

  async meetAll(
    steps: readonly Step[],
    check: (step: Step, terms: Terms) => Fault | undefined,
  ): Promise<Fault | undefined> {
    for (const [done, step] of steps.entries()) {
      const fault = this.meet((terms) => check(step, terms));
      if (fault) return fault;
      await this.task.watch.pause({ stage: "cells", done, total: steps.length });
    }
    return undefined;
  }

  meetValues(): Fault | undefined {
    return firstOf(this.examination.pieces.keys(), (k) => this.meet((terms) => this.examination.checkValues(k, terms)));
  }
}

/** The most that a disturbance alone makes of V. */
function leastLevel({ loop, pieces }: Examination): number {
  const points = loop.subject.disturbance.map((w) => [...toFrame(loop.frame, w), 1]);
  const values = points.flatMap((z) =>
    pieces.flatMap(({ rows, form }) => (worstExcess(rows, z) <= loop.reach ? form.at(z) : [])),
  );
  return values.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
}

async function settleIn(
  task: Task,
  given: readonly Piece[],
  scale: Vector | undefined,
  first: Terms,
): Promise<Proposal | Fault> {
  const { subject, effort } = task;
  const loop = frameLoop(subject, scale, effort);
  let [pieces, examination] = [given, new Examination(loop, given)];
  if (!subject.isHomogeneous && !subject.isDisturbed) {
    pieces = given.filter((_, k) => examination.pieces[k].cone || !examination.checkValues(k, first));
    if (pieces.length < given.length) examination = new Examination(loop, pieces);
  }
  const misshapen = examination.checkShape(first);
  if (misshapen) return misshapen;
  const heightOf = ({ piece, middle }: Step): number => examination.pieces[piece].form.at(middle);
  const steps = subject.modes.flatMap((_, cell) => examination.stepsOf(cell).steps);
  const values = new Map(steps.map((step) => [step, heightOf(step)]));
  steps.sort((a, b) => (values.get(a) ?? 0) - (values.get(b) ?? 0));

  if (subject.isDisturbed) first = { ...first, level: leastLevel(examination) };
  const talks = new Negotiation(examination, task, first);
  const falls = (step: Step, terms: Terms): Fault | undefined => examination.checkFall(step, terms);
  let fault =
    talks.meetValues() ??
    (await talks.meetAll(steps, (step, terms) => falls(step, terms) ?? examination.checkStay(step, terms.bound)));
  if (!fault && talks.setback?.condition && !subject.isHomogeneous) {
    // States that are now beyond the bound had a say in the other terms.
    talks.terms = { ...first, bound: talks.terms.bound };
    fault = await talks.meetAll(steps, falls);
  }
  if (fault) return fault;

  const { level, bound = Infinity } = talks.terms;
  if (level !== undefined) {
    const highest = subject.isHomogeneous ? Infinity : heightOf(steps[steps.length - 1]);
    if (level >= Math.min(bound, highest))
      return noneFound("under the disturbance, V need not fall anywhere in the region");
    const { centre, halfWidth } = loop.frame;
    const A = axesOf(subject.states);
    const b = apply(A, centre).map((middle, i) => middle + 1e-6 * halfWidth[i % subject.states]);
    talks.terms = { ...talks.terms, target: { A, b } };
    fault = talks.meetValues();
  }
  const kept = bound < Infinity && !subject.isHomogeneous ? piecesWithin(examination, pieces, talks.terms) : pieces;
  return fault ?? { ...talks.terms, function: { kind: "pieces", pieces: kept, ...(scale && { scale }) } };
}

/** A piece that lies wholly beyond the bound may only keep the states that it touches out of the region. */
function piecesWithin(
  { loop: { plain, reach }, pieces: framed }: Examination,
  pieces: readonly Piece[],
  { bound = Infinity }: Terms,
): Piece[] {
  const isNeeded = (k: number): boolean =>
    !!plain.within(framed[k], plain.whole, reach, () => plain.refute(framed[k].form.times(-1).plus(bound)));
  return pieces.filter((_, k) => isNeeded(k) || framed[k].cell !== undefined);
}

/** The best terms for a function in pieces. On the whole space the pieces are cones, and have a scale. */
export async function settle(task: Task, pieces: readonly Piece[], scale?: Vector): Promise<Proposal | Fault> {
  const { subject } = task;
  if (!subject.isDisturbed) return settleIn(task, pieces, scale, { rate: FIRST_RATE });
  if (!subject.isHomogeneous) return settleIn(task, pieces, scale, { rate: DISTURBED_RATE, level: Number.MIN_VALUE });

  let found = await settleIn({ ...task, subject: nominal(subject) }, pieces, scale, { rate: FIRST_RATE });
  if (isFault(found)) return found;
  // On the faces of the scale's box, V must fall whatever the disturbance.
  const terms = { rate: slowedRate(found.rate), level: Number.MIN_VALUE };
  const sizes = scale ?? filled(subject.states, 1);
  const push = largest(subject.disturbance.flatMap((w) => w.map((entry, j) => entry / sizes[j])));
  const least = (4 * push) / (1 - found.rate);
  for (let widenings = 0; widenings < MAX_WIDENINGS; widenings++) {
    found = await settleIn(task, pieces, scaled(sizes, least * 4 ** widenings), terms);
    if (!isFault(found) || found.condition !== "fall") break;
  }
  return found;
}
