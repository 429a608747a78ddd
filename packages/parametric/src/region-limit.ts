// The limits on a law's size, and stopping early where an estimate shows that the regions will pass them.
import type { Region } from "@polylaw/geometry";
import { LimitError } from "@polylaw/numerics";

/** About 2 GB as a file. */
const MAX_NUMBERS = 80_000_000;
/** An estimate stops the solver only if it is this many times the limit. */
const BY_FAR = 1.5;

/** A figure that the regions very likely reach. The sampling may stop once that is `enough`. */
export type Estimator = (enough: number) => Promise<number>;

export interface LawSize {
  /** Likely too low. */
  readonly regions: number;
  /** Whether a law of that many could be stored, with room for the estimate's error. */
  readonly isStorable: boolean;
}

/** The law has too many regions. */
export class RegionLimitError extends LimitError {
  /** Samples the law, unless that has been done. */
  readonly estimate: (() => Promise<LawSize>) | undefined;

  constructor(limit: "regions" | "size", reason: string, estimate?: () => Promise<LawSize>) {
    super(limit, reason);
    this.estimate = estimate;
  }
}

export function checkRegionCount(count: number, maxRegions: number, estimate?: () => Promise<LawSize>): void {
  if (count > maxRegions)
    throw new RegionLimitError("regions", `stopped at the limit of ${maxRegions} regions`, estimate);
}

export const numbersIn = ({ b, g, value: { q } }: Region): number =>
  (b.length + g.length + q.length + 1) * (q.length + 1);

export class RegionLimit {
  private readonly maxRegions: number;
  private readonly estimator: Estimator;
  private found = 0;
  private storable = Infinity;
  private isEstimated = false;

  constructor(maxRegions: number, estimator: Estimator) {
    this.maxRegions = maxRegions;
    this.estimator = estimator;
  }

  /** The most regions, under both limits. */
  get regions(): number {
    return Math.min(this.maxRegions, this.storable);
  }

  private sizeOf(estimate: number): LawSize {
    const regions = Math.max(estimate, this.found);
    return { regions, isStorable: BY_FAR * regions <= this.storable };
  }

  /** Takes the regions found so far, and the numbers that they hold. */
  check(regions: number, numbers: number, limitsNumbers = true): void {
    [this.found, this.storable] = [regions, Math.floor((MAX_NUMBERS * regions) / numbers)];
    const estimate = async (): Promise<LawSize> => this.sizeOf(await this.estimator(this.storable));
    checkRegionCount(regions, this.maxRegions, estimate);
    if (limitsNumbers && numbers > MAX_NUMBERS) {
      const reason = `stopped after ${regions} regions, at the limit of ${MAX_NUMBERS} numbers in a law`;
      throw new RegionLimitError("size", reason, estimate);
    }
  }

  /** Only the first call samples. */
  async checkEstimate(): Promise<void> {
    if (this.isEstimated) return;
    this.isEstimated = true;
    const first = await this.estimator(BY_FAR * this.regions);
    if (first < BY_FAR * this.regions) return;
    const estimate = async (): Promise<LawSize> =>
      this.sizeOf(first >= this.storable ? first : Math.max(first, await this.estimator(this.storable)));
    throw this.maxRegions <= this.storable
      ? new RegionLimitError("regions", `the law would pass the limit of ${this.maxRegions} regions`, estimate)
      : new RegionLimitError("size", `the law would pass the limit of ${MAX_NUMBERS} numbers`, estimate);
  }
}
