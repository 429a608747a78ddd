import type { Vector } from "@polylaw/numerics";

/** A condition of a certificate that could not be shown. */
export interface Fault {
  readonly condition: "form" | "cover" | "stay" | "limit" | "positive" | "fall" | "target";
  readonly reason: string;
  /** Where it failed, in the user's units. */
  readonly state?: Vector;
  /** Whether the condition is false there, and not only too close to call. */
  readonly isCertain?: boolean;
  /** V at that state, and at the next. */
  readonly value?: number;
  readonly nextValue?: number;
}

/** What a check finds: a fault, or else whether the claim covers the whole domain. */
export type Finding = Fault | { readonly isWhole: boolean };

export const REASONS = {
  positive: "the Lyapunov function is not positive",
  fall: "the Lyapunov function does not decrease at the stated rate",
  stay: "the loop leaves the region",
  target: "a state with V at most the level is outside the target",
} as const;

export const faultOf = (condition: keyof typeof REASONS, details: Partial<Fault> = {}): Fault => ({
  condition,
  reason: REASONS[condition],
  ...details,
});

/** The certificate is of a shape that the checker cannot judge for this system. */
export const unfit = (reason: string): Fault => ({ condition: "form", reason });

export function firstOf<Item, Result>(
  items: Iterable<Item>,
  test: (item: Item) => Result | undefined,
): Result | undefined {
  for (const item of items) {
    const result = test(item);
    if (result !== undefined) return result;
  }
  return undefined;
}
