// Runs one of the checks of `LyapunovConditions` over many pieces, cells or steps, on all the threads at hand.

import type { CostFunction, PiecesFunction, Terms } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { JobQueue, portable, range, type Watch, type Work } from "@polylaw/numerics";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, type Finding, firstOf, unfit } from "../fault.js";
import { frameAroundSet } from "../focus.js";
import { RoundedConditions } from "../rounding/decrease.js";
import { LyapunovConditions } from "./conditions.js";
import { CostConditions, costPieces } from "./least-cost.js";
import { type NormalisedLoop, normaliseLoop } from "./normalised-loop.js";
import type { Step } from "./steps.js";

const JOBS_AHEAD = 16;
/** Cells times four to the dimension, from which the other threads start at once. It is about a second of work. */
const LONG = 100_000;

export const conditionsOf = (loop: NormalisedLoop, V: PiecesFunction | CostFunction): LyapunovConditions =>
  V.kind === "cost"
    ? new CostConditions(loop, V)
    : new (loop.system.isRounded && loop.system.isDisturbed ? RoundedConditions : LyapunovConditions)(loop, V.pieces);

/** With no terms, the claim is only positive invariance. */
const CHECKS = {
  piece: (own: LyapunovConditions, piece: number, terms?: Terms): Fault | undefined =>
    own.checkCover(piece) ?? (terms && own.checkValues(piece, terms)),
  values: (own: LyapunovConditions, piece: number, terms: Terms): Fault | undefined => own.checkValues(piece, terms),
  steps: (own: LyapunovConditions, cell: number): Step[] => own.stepsOf(cell).steps,
  escapes: (own: LyapunovConditions, cell: number): Fault[] =>
    own.stepsOf(cell).steps.flatMap((step) => own.checkStay(step) ?? []),
  fall: (own: LyapunovConditions, step: Step, terms: Terms): Fault | undefined => own.checkFall(step, terms),
  step: (own: LyapunovConditions, step: Step, terms: Terms): Fault | undefined =>
    own.checkFall(step, terms) ?? own.checkStay(step, terms),
  cell(own: LyapunovConditions, cell: number, terms?: Terms): { fault?: Fault; isWhole: boolean } {
    const { steps, isWhole } = own.stepsOf(cell);
    const check = (step: Step): Fault | undefined =>
      own.checkStay(step, terms, true) ?? (terms && own.checkFall(step, terms));
    return { fault: firstOf(steps, check), isWhole };
  },
};

type Name = keyof typeof CHECKS;
type ItemOf<Check extends Name> = Parameters<(typeof CHECKS)[Check]>[1];
type ResultOf<Check extends Name> = ReturnType<(typeof CHECKS)[Check]>;

interface Shared {
  readonly system: ClosedLoopSystem;
  readonly V: PiecesFunction | CostFunction;
}

interface Job {
  readonly check: Name;
  readonly items: readonly unknown[];
  readonly terms: Terms | undefined;
  readonly allowance: number;
}

interface Checked {
  readonly result: unknown;
  readonly work: number;
}

const sharedConditions = ({ system, V }: Shared, workLimit: WorkLimit): LyapunovConditions =>
  conditionsOf(normaliseLoop(system, V.kind === "pieces" ? V.scale : undefined, workLimit), V);

const run = (own: LyapunovConditions, check: Name, item: unknown, terms: Terms | undefined): unknown =>
  CHECKS[check](own, item as never, terms as Terms);

function workOn(own: LyapunovConditions, watch: Watch): Work<Job, Checked[]> {
  const { plain, lifted } = own.loop;
  const spent = (): number => plain.work + (lifted === plain ? 0 : lifted.work);
  return ({ check, items, terms, allowance }) => {
    const workLimit = new WorkLimit(watch, allowance);
    const measured = (item: unknown): Checked => {
      const before = spent();
      return { result: run(own, check, item, terms), work: spent() - before };
    };
    return plain.apart(workLimit, () => lifted.apart(workLimit, () => items.map(measured)));
  };
}

const checkWorker = portable<Shared, Job, Checked[]>("verify/inspect", (shared, watch) =>
  workOn(sharedConditions(shared, new WorkLimit(watch)), watch),
);

const isLong = ({ modes, states }: ClosedLoopSystem): boolean => modes.length * 4 ** states > LONG;

const normaliseWorker = portable<{ system: ClosedLoopSystem }, never, void>("verify/frame", ({ system }, watch) => {
  normaliseLoop(system, undefined, new WorkLimit(watch));
  return () => undefined;
});

/** Has the other threads normalise a large loop now, while this one does, and not when it is first checked. */
export function normaliseAhead(system: ClosedLoopSystem, watch: Watch): void {
  if (isLong(system))
    new JobQueue(normaliseWorker, { system }, watch, { isLong: true, lasting: "system", own: () => () => undefined });
}

export class ConditionChecker {
  readonly conditions: LyapunovConditions;
  private readonly workLimit: WorkLimit;
  private readonly queue: JobQueue<Shared, Job, Checked[]>;

  constructor(system: ClosedLoopSystem, V: PiecesFunction | CostFunction, workLimit: WorkLimit) {
    const shared = { system, V };
    let conditions: LyapunovConditions | undefined;
    this.workLimit = workLimit;
    this.queue = new JobQueue(checkWorker, shared, workLimit.watch, {
      isLong: isLong(system),
      lasting: "system",
      own(watch) {
        conditions = sharedConditions(shared, workLimit);
        return workOn(conditions, watch);
      },
    });
    this.conditions = conditions as LyapunovConditions;
  }

  /** @deprecated Use `conditions`. */
  get examination(): LyapunovConditions {
    return this.conditions;
  }

  /** One check, here and now. */
  one<Check extends Name>(check: Check, item: ItemOf<Check>, terms?: Terms): ResultOf<Check> {
    return run(this.conditions, check, item, terms) as ResultOf<Check>;
  }

  /**
   * Gives each item with its result, in order. The terms may be weakened meanwhile: what passed under earlier ones stays
   * passed, and what failed is checked again. Neither the results nor the work counted depend on the threads.
   */
  async *each<Check extends Name>(
    check: Check,
    items: readonly ItemOf<Check>[],
    termsNow: () => Terms | undefined = () => undefined,
  ): AsyncGenerator<[ItemOf<Check>, ResultOf<Check>]> {
    const { queue, workLimit } = this;
    const size = Math.max(1, 512 >> (2 * this.conditions.loop.system.states));
    const jobs: Job[] = [];
    try {
      for (let [added, done] = [0, 0]; done < items.length; ) {
        // Terms change most at first.
        for (; added < items.length && jobs.length <= Math.min(JOBS_AHEAD, done / size / 2); added += size) {
          const job = { check, items: items.slice(added, added + size), terms: termsNow(), allowance: workLimit.left };
          jobs.push(job);
          queue.add([job]);
        }
        const { terms } = jobs.shift() as Job;
        for (const { result, work } of await queue.next()) {
          const item = items[done++];
          const isStale = result !== undefined && terms !== termsNow();
          if (!isStale) workLimit.spend(work);
          yield [item, isStale ? this.one(check, item, termsNow()) : (result as ResultOf<Check>)];
        }
        await workLimit.watch.pause({ stage: "cells checked", done, total: items.length });
      }
    } finally {
      if (queue.length > 0) queue.clear();
    }
  }
}

async function checkAll(checker: ConditionChecker, terms: Terms | undefined): Promise<Finding> {
  const { conditions } = checker;
  const malformed = conditions.checkShape(terms);
  if (malformed) return malformed;
  for await (const [, fault] of checker.each("piece", range(conditions.pieces.length), () => terms))
    if (fault) return fault;
  let isWhole = terms?.bound === undefined;
  for await (const [, found] of checker.each("cell", range(conditions.loop.cells.length), () => terms)) {
    if (found.fault) return found.fault;
    isWhole &&= found.isWhole;
  }
  return { isWhole };
}

/** Checks every condition. With no terms, the claim is only positive invariance. */
export async function checkPieces(
  system: ClosedLoopSystem,
  V: PiecesFunction | CostFunction,
  terms: Terms | undefined,
  workLimit: WorkLimit,
): Promise<Finding> {
  if (system.formulas) return unfit("a function in pieces needs a piecewise affine system");
  if (V.kind === "cost" && (!system.controller || system.isDisturbed || terms?.level !== undefined))
    return unfit("a law's cost can show only that an undisturbed loop converges");
  // Unless the law takes the cheapest region, any that holds a state may act.
  if (V.kind === "cost" && !system.isOverlapping) {
    const pieces = costPieces(normaliseLoop(system, undefined, workLimit), V);
    return checkPieces(system, { kind: "pieces", pieces }, terms, workLimit);
  }
  // Terms go to other threads with each job, so they must not be a whole certificate.
  const bare = terms && { rate: terms.rate, bound: terms.bound, level: terms.level, target: terms.target };
  const checker = new ConditionChecker(system, V, workLimit);
  const coarse = await checkAll(checker, bare);
  const { loop } = checker.conditions;
  const set = { pieces: V.kind === "cost" ? costPieces(loop, V) : V.pieces, bound: terms?.bound };
  const frame = "isWhole" in coarse && !system.isHomogeneous ? frameAroundSet(set, loop.frame, workLimit) : undefined;
  const fine =
    frame && (await checkAll(new ConditionChecker({ ...system, frame, isFocused: true }, V, workLimit), bare));
  const found = fine && "condition" in fine ? fine : coarse;
  if ("isWhole" in found) return found;
  // Of overlapping candidates, the one that failed may never be chosen there.
  const isSure = !system.isOverlapping || (V.kind === "cost" && found.condition === "fall");
  return { ...found, isCertain: found.isCertain && isSure };
}
