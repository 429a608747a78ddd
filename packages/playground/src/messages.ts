// What the page and its workers say to each other.
import type { Controller } from "@polylaw/controller";
import type { Frame, Progress, Vector } from "@polylaw/numerics";
import type { StepSimulation } from "@polylaw/reduce";
import type { Findings } from "@polylaw/report";
import type { ScenarioField, Work } from "./work/work.js";

export interface View {
  /** Numbers from 1. */
  readonly axes?: readonly number[];
  readonly at?: Vector;
}

export interface Request extends Work {
  /** The MAT and npz files that the user has opened, by their names. */
  readonly files: Readonly<Record<string, Blob>>;
  /** These count the changes that call for a new build, and for a new run. */
  readonly build: number;
  readonly run: number;
  /** It is passed over if the problem has no such coordinates. */
  readonly view: View;
}

export interface Result extends Pick<Controller, "problem" | "observer"> {
  readonly findings: Findings;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** By their names. */
  readonly files: Readonly<Record<string, Blob>>;
  /** The slice that is drawn, and the box around the law's domain. */
  readonly axes: Vector;
  readonly at: Vector;
  readonly frame: Frame;
  readonly warnings: readonly string[];
}

export interface Trace {
  readonly title: string;
  readonly values: Vector;
  readonly target?: number;
  readonly constraints: number[];
  /** Whether it holds between samples, as an input does. */
  readonly isHeld: boolean;
}

export interface ClosedLoopRun {
  readonly source: "quick" | "built";
  readonly steps: number;
  readonly sampleTime?: number;
  readonly traces: readonly Trace[];
  readonly responses: StepSimulation["metrics"]["responses"];
  readonly fallback: readonly number[];
  readonly isViolated: boolean;
  /** What happened, in sentences. */
  readonly events: readonly string[];
}

/** What an empty field stands for. A field that the problem has no use for is absent. */
export type Defaults = Partial<Record<ScenarioField, string>>;

export type Outcome = { readonly defaults: Defaults } & (ClosedLoopRun | { readonly whyNone: string });

export interface Failure {
  readonly message: string;
  readonly line?: number;
  readonly field?: string;
  /** Whether the problem's text could not be read or is not sound, so that nothing can be built. */
  readonly isOfText?: boolean;
}

export type Reply =
  | { readonly progress: Progress }
  | { readonly result: Result }
  | { readonly outcome: Outcome; readonly run: number }
  | { readonly warnings: readonly string[]; readonly run: number }
  /** One of these ends each request. */
  | { readonly failure: Failure; readonly run: number }
  | { readonly isDone: true };
