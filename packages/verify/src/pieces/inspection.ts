// Runs one of an examination's checks over many pieces, cells or steps, on all the threads at hand.

import type { CostFunction, PiecesFunction, Terms } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { portable, type Work } from "@polylaw/numerics";
import { JobQueue, type Watch } from "@polylaw/numerics/internal";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, firstOf } from "../fault.js";
import { RoundedExamination } from "../rounding/fall.js";
import { Examination } from "./examination.js";
import { type FramedLoop, frameLoop } from "./framed-loop.js";
import { CostExamination } from "./least-cost.js";
import type { Step } from "./steps.js";

const JOBS_AHEAD = 16;
/** Cells times four to the dimension, from which the other threads start at once. It is about a second of work. */
const LONG = 100_000;

export const examine = (loop: FramedLoop, V: PiecesFunction | CostFunction): Examination =>
  V.kind === "cost"
    ? new CostExamination(loop, V)
    : new (loop.subject.isRounded && loop.subject.isDisturbed ? RoundedExamination : Examination)(loop, V.pieces);

/** With no terms, the claim is only that the loop stays. */
const CHECKS = {
  piece: (own: Examination, piece: number, terms?: Terms): Fault | undefined =>
    own.checkCover(piece) ?? (terms && own.checkValues(piece, terms)),
  values: (own: Examination, piece: number, terms: Terms): Fault | undefined => own.checkValues(piece, terms),
  steps: (own: Examination, cell: number): Step[] => own.stepsOf(cell).steps,
  escapes: (own: Examination, cell: number): Fault[] =>
    own.stepsOf(cell).steps.flatMap((step) => own.checkStay(step) ?? []),
  fall: (own: Examination, step: Step, terms: Terms): Fault | undefined => own.checkFall(step, terms),
  step: (own: Examination, step: Step, terms: Terms): Fault | undefined =>
    own.checkFall(step, terms) ?? own.checkStay(step, terms),
  cell(own: Examination, cell: number, terms?: Terms): { fault?: Fault; isWhole: boolean } {
    const { steps, isWhole } = own.stepsOf(cell);
    const check = (step: Step): Fault | undefined =>
      own.checkStay(step, terms) ?? (terms && own.checkFall(step, terms));
    return { fault: firstOf(steps, check), isWhole };
  },
};

type Name = keyof typeof CHECKS;
type ItemOf<Check extends Name> = Parameters<(typeof CHECKS)[Check]>[1];
type ResultOf<Check extends Name> = ReturnType<(typeof CHECKS)[Check]>;

interface Shared {
  readonly subject: ClosedLoopSystem;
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

const examinationOf = ({ subject, V }: Shared, effort: WorkLimit): Examination =>
  examine(frameLoop(subject, V.kind === "pieces" ? V.scale : undefined, effort), V);

const run = (own: Examination, check: Name, item: unknown, terms: Terms | undefined): unknown =>
  CHECKS[check](own, item as never, terms as Terms);

function workOn(own: Examination, watch: Watch): Work<Job, Checked[]> {
  const { plain, lifted } = own.loop;
  const spent = (): number => plain.work + (lifted === plain ? 0 : lifted.work);
  return ({ check, items, terms, allowance }) => {
    const effort = new WorkLimit(watch, allowance);
    const measured = (item: unknown): Checked => {
      const before = spent();
      return { result: run(own, check, item, terms), work: spent() - before };
    };
    return plain.apart(effort, () => lifted.apart(effort, () => items.map(measured)));
  };
}

const inspector = portable<Shared, Job, Checked[]>("verify/inspect", (shared, watch) =>
  workOn(examinationOf(shared, new WorkLimit(watch)), watch),
);

const isLong = ({ modes, states }: ClosedLoopSystem): boolean => modes.length * 4 ** states > LONG;

const framer = portable<{ subject: ClosedLoopSystem }, never, void>("verify/frame", ({ subject }, watch) => {
  frameLoop(subject, undefined, new WorkLimit(watch));
  return () => undefined;
});

/** Has the other threads frame a large loop now, while this one does, and not when it is first inspected. */
export function frameAhead(subject: ClosedLoopSystem, watch: Watch): void {
  if (isLong(subject))
    new JobQueue(framer, { subject }, watch, { isLong: true, lasting: "subject", own: () => () => undefined });
}

export class Inspection {
  readonly examination: Examination;
  private readonly effort: WorkLimit;
  private readonly queue: JobQueue<Shared, Job, Checked[]>;

  constructor(subject: ClosedLoopSystem, V: PiecesFunction | CostFunction, effort: WorkLimit) {
    const shared = { subject, V };
    let examination: Examination | undefined;
    this.effort = effort;
    this.queue = new JobQueue(inspector, shared, effort.watch, {
      isLong: isLong(subject),
      lasting: "subject",
      own(watch) {
        examination = examinationOf(shared, effort);
        return workOn(examination, watch);
      },
    });
    this.examination = examination as Examination;
  }

  /** One check, here and now. */
  one<Check extends Name>(check: Check, item: ItemOf<Check>, terms?: Terms): ResultOf<Check> {
    return run(this.examination, check, item, terms) as ResultOf<Check>;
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
    const { queue, effort } = this;
    const size = Math.max(1, 512 >> (2 * this.examination.loop.subject.states));
    const jobs: Job[] = [];
    try {
      for (let [added, done] = [0, 0]; done < items.length; ) {
        // Terms change most at first.
        for (; added < items.length && jobs.length <= Math.min(JOBS_AHEAD, done / size / 2); added += size) {
          const job = { check, items: items.slice(added, added + size), terms: termsNow(), allowance: effort.left };
          jobs.push(job);
          queue.add([job]);
        }
        const { terms } = jobs.shift() as Job;
        for (const { result, work } of await queue.next()) {
          const item = items[done++];
          const isStale = result !== undefined && terms !== termsNow();
          if (!isStale) effort.spend(work);
          yield [item, isStale ? this.one(check, item, termsNow()) : (result as ResultOf<Check>)];
        }
        await effort.watch.pause({ stage: "cells checked", done, total: items.length });
      }
    } finally {
      if (queue.length > 0) queue.clear();
    }
  }
}
