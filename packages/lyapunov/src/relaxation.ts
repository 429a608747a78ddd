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

function relaxed(terms: Terms, fault: Fault, tries: number, system: Task["system"]): Terms | undefined {
  const { isHomogeneous: isGlobal, isRounded } = system;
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

/** Where no work is left to check a step, the bound must leave it out. */
function leftOut(conditions: LyapunovConditions, piece: number, bound = Number.MAX_VALUE): Fault | undefined {
  const point = conditions.pointBelow(piece, bound);
  const reason = "the search stopped at its limit of work";
  return point && { condition: "stay", reason, value: 0.9 * Math.min(bound, conditions.pieces[piece].form.at(point)) };
}

export class Relaxation {
  terms: Terms;

  private readonly task: Task;

  constructor(task: Task, terms: Terms) {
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
      const isLeftOut = !checker.conditions.pieces[step.piece].cone;
      const fault = this.relaxUntil((terms) =>
        isLeftOut ? leftOut(checker.conditions, step.piece, terms.bound) : checker.one(check, step, terms),
      );
      if (fault) return fault;
      await watch.pause({ stage: "cells checked", done: ++done, total: steps.length });
    }
    return undefined;
  }

  async relaxOnPieces(checker: ConditionChecker): Promise<Fault | undefined> {
    const pieces = range(checker.conditions.pieces.length);
    for await (const [piece, first] of checker.each("values", pieces, () => this.terms)) {
      const fault = first && this.relaxUntil((terms) => checker.one("values", piece, terms), first);
      if (fault) return fault;
    }
    return undefined;
  }
}
