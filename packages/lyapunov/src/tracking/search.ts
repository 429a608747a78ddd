// Finds how large a box the checker accepts for one kind of change, within a limit of work.
import { WorkLimit } from "@polylaw/geometry/internal";
import { endsOneSearch, type Watch } from "@polylaw/numerics";
import type { Boxes, Change, FailingStep, PlantCheck } from "@polylaw/verify/internal";

/** A steady state on the edge of the linear region is never reached with room to spare. */
const WIDEST = 0.995;
const [MOST_HALVINGS, BISECTIONS, MOST_ATTEMPTS] = [16, 4, 14];
/** By how much the box shrinks after each attempt that fails. Simulation has brought the first near to the truth. */
const SHRINKING = { failed: [0.96, 0.9, 0.75, 0.5], limited: [0.65, 0.6, 0.5] };
/** The least share of the work that an attempt is given. */
const LEAST_WORK = 1 / 16;

export interface Found {
  /** Absent if no box was accepted. */
  readonly boxes?: Boxes;
  /** What stopped the last attempt that failed. */
  readonly fault?: string;
  readonly isLimited?: boolean;
  /** A step that fails in a larger box. */
  readonly step?: FailingStep;
}

export class BoxSearch {
  private step: FailingStep | undefined;

  /** `boxesAt` gives the boxes at a share of their largest size. `work` is what the first attempt may do on each plant. */
  constructor(
    private readonly checks: readonly PlantCheck[],
    private readonly change: Change,
    private readonly boxesAt: (share: number) => Boxes,
    private readonly work: number,
    private readonly watch: Watch,
  ) {}

  /** Whether no step is seen to fail. One that takes too long to simulate counts as a failure. */
  private simulates(share: number): boolean {
    const work = new WorkLimit(this.watch, (this.work * this.checks.length) / 4);
    try {
      for (const check of this.checks) {
        const failure = check.failureIn(this.boxesAt(share), this.change, work);
        if (failure?.isCertain) this.step = failure;
        if (failure) return false;
      }
      return true;
    } catch (error) {
      if (endsOneSearch(error)) return false;
      throw error;
    }
  }

  private widestSimulated(): number {
    let share = WIDEST;
    for (let k = 0; k < MOST_HALVINGS && !this.simulates(share); k++) share /= 2;
    for (let k = 0, gap = share / 2; k < BISECTIONS && share < WIDEST; k++, gap /= 2)
      if (this.simulates(share + gap)) share += gap;
    return share;
  }

  /** The most work that a plant took, or the first failure. */
  private attempt(share: number, limit: number): ReturnType<PlantCheck["attempt"]> {
    let spent = 0;
    for (const check of this.checks) {
      const found = check.attempt(this.boxesAt(share), this.change, limit);
      if (found.fault) return found;
      spent = Math.max(spent, found.spent);
    }
    return { spent };
  }

  async run(): Promise<Found> {
    let [share, limit, above] = [this.widestSimulated(), this.work, Infinity];
    let last: Pick<Found, "fault" | "isLimited"> = {};
    const failures = { failed: 0, limited: 0 };
    for (let done = 0; done < MOST_ATTEMPTS; done++) {
      await this.watch.pause({ stage: "boxes tried", done, total: MOST_ATTEMPTS });
      const { spent, ...outcome } = this.attempt(share, limit);
      if (!outcome.fault) {
        // The work grows steeply with the box, so one that took very little leaves room for a larger.
        const larger = Math.sqrt(share * above);
        if (last.isLimited && spent < limit / 4 && !this.attempt(larger, limit).fault) share = larger;
        return { boxes: this.boxesAt(share), step: this.step };
      }
      const kind = outcome.isLimited ? "limited" : "failed";
      const factors = SHRINKING[kind];
      [last, above] = [outcome, share];
      share *= factors[Math.min(failures[kind]++, factors.length - 1)];
      limit = Math.max(limit - spent / 2, LEAST_WORK * this.work);
    }
    return { ...last, step: this.step };
  }
}
