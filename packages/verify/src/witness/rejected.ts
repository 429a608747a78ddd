import type { Vector } from "@polylaw/numerics";

/** Why no witness was found. */
export interface Rejected {
  /** One of the checker's faults. */
  readonly fault: string;
  /** Where it failed: a state, and then any disturbance and error. */
  readonly point?: Vector;
  /** Whether the condition fails there by more than rounding. */
  readonly isCertain?: boolean;
  /** The sizes of the states in the region, and in the box on which the loop is homogeneous. */
  readonly sizes?: Vector;
  readonly core?: Vector;
  /** Whether no margins were found that make the region inductive. */
  readonly isUnsettled?: boolean;
}
