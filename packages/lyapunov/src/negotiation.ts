// Weakens a certificate's terms at each state where the checker objects, until it objects no more.

import type { Terms } from "@polylaw/controller/internal";
import { range } from "@polylaw/numerics/internal";
import type { Examination, Fault, Inspection, Step } from "@polylaw/verify";
import type { Task } from "./method.js";

/** A V that falls by less than this share in a step is taken not to fall. */
const LEAST_FALL = 1e-8;
/** Under rounding, a state where V is this many times the level is left out, sooner than the level raised to it. */
const FAR = 1e3;
const MAX_CONCESSIONS = 80;
/** The share of the work after which the proof keeps to the steps checked so far. */
const LATE = 0.7;

/** How much more than a fault asks for is given: little at first, and more each time that a check fails again. */
const generosity = (tries: number): number => Math.min(0.5, 0.005 * 1.5 ** tries);

function conceded(
  terms: Terms,
  fault: Fault,
  tries: number,
  { isHomogeneous: isGlobal, isRounded }: Task["subject"],
): Terms | undefined {
  const { rate, bound = Infinity, level } = terms;
  const { condition, value = NaN, nextValue = NaN } = fault;
  const extra = generosity(tries);
  const isFar = isRounded && level !== undefined && value > FAR * level;
  if (condition === "fall" && level !== undefined && !isFar)
    return { ...terms, level: Math.max(level, nextValue / rate) * (fault.isCertain ? 1 + extra : 2) };
  const fall = (1 - Math.max(rate, nextValue / value)) * (1 - extra);
  if (condition === "fall" && !isFar && value > 0 && fall > LEAST_FALL) return { ...terms, rate: 1 - fall };
  // A lower bound does not help with a state that is already beyond it.
  const canShrink = condition === "limit" || (!isGlobal && (condition === "stay" || condition === "fall"));
  const lower = Math.min(bound, value) * (1 - Math.max(extra, condition === "fall" ? 0.03 : 0));
  return canShrink && lower > 0 && lower < Infinity && (isGlobal || !fault.isCertain || value < 1.001 * bound)
    ? { ...terms, bound: lower }
    : undefined;
}

export class Negotiation {
  terms: Terms;
  private readonly examination: Examination;
  private readonly task: Task;

  constructor(examination: Examination, task: Task, terms: Terms) {
    this.examination = examination;
    this.task = task;
    this.terms = terms;
  }

  /** Each concession only weakens the claim, so what has passed stays passed. `first` is a fault under the present terms. */
  meet(check: (terms: Terms) => Fault | undefined, first?: Fault): Fault | undefined {
    for (let tries = 0; ; tries++) {
      // A rate that keeps giving way may be creeping up on a state where V does not fall at all.
      const isCreeping = tries % 3 === 2 && this.terms.level === undefined;
      const fault =
        (tries === 0 && first) || (isCreeping && check({ ...this.terms, rate: 1 - LEAST_FALL })) || check(this.terms);
      const next = fault && tries < MAX_CONCESSIONS && conceded(this.terms, fault, tries, this.task.subject);
      if (!next) return fault;
      this.terms = next;
    }
  }

  async meetAll(inspection: Inspection, check: "fall" | "step", steps: readonly Step[]): Promise<Fault | undefined> {
    const { effort, subject, watch } = this.task;
    const isLate = (): boolean => effort.used > LATE && !subject.isHomogeneous && this.terms.level === undefined;
    let done = 0;
    for await (const [step, first] of inspection.each(check, isLate() ? [] : steps, () => this.terms)) {
      const fault = first && this.meet((terms) => inspection.one(check, step, terms), first);
      if (fault) return fault;
      done++;
      if (isLate()) break;
    }
    for (const step of steps.slice(done)) {
      // No bound can leave out a piece at the origin.
      const isLeftOut = !this.examination.pieces[step.piece].cone;
      const fault = this.meet((terms) => (isLeftOut ? this.leftOut(step, terms) : inspection.one(check, step, terms)));
      if (fault) return fault;
      await watch.pause({ stage: "cells checked", done: ++done, total: steps.length });
    }
    return undefined;
  }

  /** Where no work is left to check a step, the bound must leave it out. */
  private leftOut({ piece }: Step, { bound = Number.MAX_VALUE }: Terms): Fault | undefined {
    const { loop, pieces } = this.examination;
    const { plain, reach } = loop;
    const { form } = pieces[piece];
    const failure = plain.within(pieces[piece], plain.whole, reach, () => plain.refute(form.times(-1).plus(bound)));
    const reason = "the search stopped at its limit of work";
    return failure && { condition: "stay", reason, value: 0.9 * Math.min(bound, form.at(failure.point)) };
  }

  async meetValues(inspection: Inspection): Promise<Fault | undefined> {
    for await (const [piece, first] of inspection.each(
      "values",
      range(this.examination.pieces.length),
      () => this.terms,
    )) {
      const fault = first && this.meet((terms) => inspection.one("values", piece, terms), first);
      if (fault) return fault;
    }
    return undefined;
  }
}
