// What the page and its worker say to each other.
import type { Controller } from "@polylaw/controller";
import type { Progress, Vector } from "@polylaw/numerics";
import type { Findings } from "@polylaw/report";

export interface Request {
  readonly text: string;
  readonly budget?: string;
  readonly prove: boolean;
  /** Numbers from 1. They are passed over if the problem has no such coordinates. */
  readonly axes: readonly number[];
}

export interface Result extends Pick<Controller, "problem" | "observer"> {
  readonly findings: Findings;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** By their names. */
  readonly files: Readonly<Record<string, Blob>>;
  /** The slice that is drawn. */
  readonly axes: Vector;
  readonly at: Vector;
  readonly warnings: readonly string[];
}

export interface Failure {
  readonly message: string;
  readonly line?: number;
}

export type Reply = { readonly progress: Progress } | { readonly result: Result } | { readonly failure: Failure };
