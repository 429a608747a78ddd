import type { SolveOptions } from "@polylaw/mpc";

export const EXIT = { done: 0, no: 1, badInput: 2, limit: 3, fault: 70 } as const;

/** A command's flags, with those that every long call takes. */
export interface Flags extends SolveOptions {
  readonly json?: boolean;
  readonly output: string;
  readonly from: string;
  readonly steps?: number;
}

/** What a command has to say. */
export interface Outcome {
  readonly json: object;
  text(): string;
  /** Why the answer is no, if it is. */
  readonly refusal?: string;
}

export type Handler = (operands: readonly string[], flags: Flags) => Promise<Outcome>;
