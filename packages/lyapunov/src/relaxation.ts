// Counterexample-guided relaxation: each state that the checker refutes weakens the rate, level or bound, until none is left.

import type { Terms } from "@polylaw/controller/internal";
import { PROOF_TOLERANCE, range } from "@polylaw/numerics/internal";
import type { ConditionChecker, Fault, LyapunovConditions, Step } from "@polylaw/verify/internal";
import type { Task } from "./method.js";

/** Under rounding, a state where V is this many times the level is left out, sooner than the level raised to it. */
const FAR = 1e3;
const MAX_RELAXATIONS = 80;
/** The share of the work after which the proof keeps to the steps checked so far. */
const LATE = 0.7;

/** The margin beyond what a counterexample asks for: little at first, and more each time that a check fails again. */
const marginAfter = (tries: number): number => Math.min(0.5, 0.005 * 1.5 ** tries);

function relaxed(
  terms: Terms,
  fault: Fault,
  tries: number,
  { isHomogeneous: isGlobal, isRounded }: Task["system"],
): Terms | undefined {
  const { rate, bound = Infinity, level } = terms;
  const { condition, value = NaN, nextValue = NaN } = fault;
  const margin = marginAfter(tries);
  const isFar = isRounded && level !== undefined && value > FAR * level;
  if (condition === "fall" && level !== undefined && !isFar)
    return { ...terms, level: Math.max(level, nextValue / rate) * (fault.isCertain ? 1 + margin : 2) };
  const decrease = (1 - Math.max(rate, nextValue / value)) * (1 - margin);
  if (condition === "fall" && !isFar && value > 0 && decrease > PROOF_TOLERANCE.leastDecrease)
    return { ...terms, rate: 1 - decrease };
  // A lower bound does not help with a state that is already beyond it.
  const canShrink = condition === "limit" || (!isGlobal && (condition === "stay" || condition === "fall"));
  const lower = Math.min(bound, value) * (1 - Math.max(margin, condition === "fall" ? 0.03 : 0));
  return canShrink && lower > 0 && lower < Infinity && (isGlobal || !fault.isCertain || value < 1.001 * bound)
    ? { ...terms, bound: lower }
    : undefined;
}

export class Relaxation {
  terms: Terms;
  private readonly conditions: LyapunovConditions;
  private readonly task: Task;

  constructor(conditions: LyapunovConditions, task: Task, terms: Terms) {
    this.conditions = conditions;
    this.task = task;
    this.terms = terms;
  }

  /** Each relaxation only weakens the claim, so what has passed stays passed. `first` is a fault under the present terms. */
  relaxUntil(check: (terms: Terms) => Fault | undefined, first?: Fault): Fault | undefined {
    for (let tries = 0; ; tries++) {
      // A rate that keeps giving way may be creeping up on a state where V does not decrease at all.
      const isCreeping = tries % 3 === 2 && this.terms.level === undefined;
      const fault =
        (tries === 0 && first) ||
        (isCreeping && check({ ...this.terms, rate: 1 - PROOF_TOLERANCE.leastDecrease })) ||
        check(this.terms);
      const next = fault && tries < MAX_RELAXATIONS && relaxed(this.terms, fault, tries, this.task.system);
      if (!next) return fault;
      this.terms = next;
    }
  }

  async relaxOnSteps(
    checker: ConditionChecker,
    check: "fall" | "step",
    steps: readonly Step[],
  ): Promise<Fault | undefined> {
    const { workLimit, system, watch } = this.task;
    const isLate = (): boolean => workLimit.used > LATE && !system.isHomogeneous && this.terms.level === undefined;
    let done = 0;
    for await (const [step, first] of checker.each(check, isLate() ? [] : steps, () => this.terms)) {
      const fault = first && this.relaxUntil((terms) => checker.one(check, step, terms), first);
      if (fault) return fault;
      done++;
      if (isLate()) break;
    }
    for (const step of steps.slice(done)) {
      // No bound can leave out a piece at the origin.
      const isLeftOut = !this.conditions.pieces[step.piece].cone;
      const fault = this.relaxUntil((terms) =>
        isLeftOut ? this.leftOut(step, terms) : checker.one(check, step, terms),
      );
      if (fault) return fault;
      await watch.pause({ stage: "cells checked", done: ++done, total: steps.length });
    }
    return undefined;
  }

  /** Where no work is left to check a step, the bound must leave it out. */
  private leftOut({ piece }: Step, { bound = Number.MAX_VALUE }: Terms): Fault | undefined {
    const { loop, pieces } = this.conditions;
    const { plain, reach } = loop;
    const { form } = pieces[piece];
    const failure = plain.within(pieces[piece], plain.whole, reach, () => plain.refute(form.times(-1).plus(bound)));
    const reason = "the search stopped at its limit of work";
    return failure && { condition: "stay", reason, value: 0.9 * Math.min(bound, form.at(failure.point)) };
  }

  async relaxOnPieces(checker: ConditionChecker): Promise<Fault | undefined> {
    for await (const [piece, first] of checker.each("values", range(this.conditions.pieces.length), () => this.terms)) {
      const fault = first && this.relaxUntil((terms) => checker.one("values", piece, terms), first);
      if (fault) return fault;
    }
    return undefined;
  }
}
