import { KernelMemoryError } from "@polylaw/kernels";
import { showField } from "./fields.js";

/** The base of every error that Polylaw raises on purpose. */
export class PolylawError extends Error {
  override readonly name: string = "PolylawError";
}

/** The input is wrong. The message starts with the field. */
export class InputError extends PolylawError {
  override readonly name = "InputError";
  /** A path, such as `model.A[0][1]`. Unlike the message, it counts from 0. */
  readonly field: string;
  readonly reason: string;
  /** Where the input was a file's text, the line of the fault, counted from 1. */
  readonly line: number | undefined;

  constructor(field: string, reason: string, line?: number, shownAs: string = showField(field)) {
    super(field ? `${shownAs}: ${reason}` : reason);
    this.field = field;
    this.reason = reason;
    this.line = line;
  }
}

/** Runs a check whose fields lie inside another. */
export function within<T>(field: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${field}.${error.field}`, error.reason) : error;
  }
}

/** The input is well formed, and has no solution. */
export class InfeasibleError extends PolylawError {
  override readonly name = "InfeasibleError";
}

/** A result failed its own check, so none is given. */
export class NumericalError extends PolylawError {
  override readonly name = "NumericalError";
}

/** A thread died, and its share of the work with it. No search goes on after that. */
export class ThreadError extends Error {
  override readonly name = "ThreadError";
}

/** The work stopped at a limit. The message is the reason, and then any advice. */
export class LimitError extends PolylawError {
  override readonly name = "LimitError";
  readonly limit: "regions" | "seconds" | "size" | "iterations";
  readonly reason: string;
  /** Sentences on what else would help. */
  readonly advice: string | undefined;
  /** Whether the work is known to be out of reach under any limit. */
  readonly isHopeless: boolean;

  constructor(
    limit: LimitError["limit"],
    reason: string,
    { advice, isHopeless = false }: { readonly advice?: string; readonly isHopeless?: boolean } = {},
  ) {
    super(advice ? `${reason}. ${advice}` : reason);
    this.limit = limit;
    this.reason = reason;
    this.advice = advice;
    this.isHopeless = isHopeless;
  }
}

/** Whether an error is a limit that ends one search and not the job, as any but the job's time does. */
export const endsOneSearch = (error: unknown): error is Error =>
  error instanceof KernelMemoryError || (error instanceof LimitError && error.limit !== "seconds");
