import type { BuildOptions } from "@polylaw/build";
import type { WasmOptions } from "@polylaw/codegen";
import type { CertifyOptions } from "@polylaw/lyapunov";
import type { SetOptions } from "@polylaw/mpc";

export const EXIT = { done: 0, no: 1, badInput: 2, limit: 3, fault: 70 } as const;

/** A command's flags, with those that every long call takes. */
export interface Flags
  extends BuildOptions,
    SetOptions,
    Omit<CertifyOptions, "setpoints" | "measured" | "load" | "states">,
    WasmOptions {
  /** Tells the user something at once, on standard error. */
  readonly onNotice?: (message: string) => void;
  readonly threads?: number;
  readonly json?: boolean;
  readonly budget?: string;
  readonly operations?: number;
  readonly output: string;
  readonly from: string;
  readonly previous?: string;
  readonly reference?: string;
  readonly measured?: string;
  readonly disturbance?: string;
  readonly bounds?: string;
  readonly plant?: string;
  readonly noise?: string;
  readonly seed?: number;
  readonly load?: string;
  readonly setpoints?: string;
  readonly states?: string;
  readonly plan?: number;
  readonly axes?: string;
  readonly at?: string;
  readonly picture?: string;
  readonly module?: string;
  readonly witness?: string;
}

/** What a command has to say. */
export interface Outcome {
  readonly json: object;
  text(): string;
  /** Why the job was not done, though there is something to show. */
  readonly refusal?: { readonly status: number; readonly reason: string };
}

export type Handler = (operands: readonly string[], flags: Flags) => Promise<Outcome>;
