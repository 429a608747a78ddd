// A controller as wasm, C or JavaScript, with what an embedded engineer asks of it.

import {
  checkWasmOptions,
  digestOf,
  footprintOf,
  printC,
  printJs,
  printWasm,
  type WasmOptions,
} from "@polylaw/codegen/internal";
import { type AnyController, type DescribeOptions, describeEvaluator, isApproximate } from "@polylaw/controller";
import { assumptionsOf } from "@polylaw/controller/internal";
import { type Device, describeDevice } from "@polylaw/device/internal";
import { type Evaluator, isSolved, kindOf, type Precision, type Scheme, worstOperations } from "@polylaw/laws/internal";
import {
  InfeasibleError,
  InputError,
  NumericalError,
  runAsyncJob,
  type Vector,
  Watch,
} from "@polylaw/numerics/internal";
import { labelsOf, titleOf } from "@polylaw/problem/internal";
import { exportErrorOf, type RoundingError } from "./error.js";
import { describeIterations, type IterationFacts, iterationFactsOf } from "./iterations.js";
import { shipped } from "./shipped.js";
import { describeStep, type StepFacts, stepFactsOf } from "./step.js";

export interface ExportOptions extends DescribeOptions, WasmOptions {
  /** Adds the whole controller to a wasm module. C and JavaScript always have it. */
  readonly step?: boolean;
}

const REFERENCES = {
  regions: "the law of the file's regions",
  cells: "the approximation's own law",
  program: "the solution of the law's own program",
};

export interface Facts {
  readonly precision: Precision;
  /** The constant tables, without the code. */
  readonly tableBytes: number;
  /** The buffers, the working memory and the locals. */
  readonly ramBytes: number;
  readonly operations: number;
  /** For an online law. `operations` is at the enforced count. */
  readonly iterations?: IterationFacts;
  /** Absent if the law interpolates, in f64. */
  readonly error?: RoundingError;
  /**
   * What the error is measured against, in real arithmetic: the law of the file's regions, an approximation's own cells,
   * or the solution of the program that the module holds. Only `verify` gives a distance from the problem's optimum.
   */
  readonly errorAgainst?: keyof typeof REFERENCES;
  /** For an interpolated law, its scheme. */
  readonly scheme?: Scheme;
  /** The stored values that make one of the user's units. */
  readonly scales: Evaluator["scales"];
  /** Present if the export has the whole controller. The other facts are of `evaluate` alone. */
  readonly step?: StepFacts;
}

/** An evaluator that is ready to print. */
export interface Prepared {
  readonly evaluator: Evaluator;
  /** The whole controller around it, if that was asked for. */
  readonly device?: Device;
  readonly facts: Facts;
  /** What each entry of x and u is, if the problem says. */
  readonly legend: readonly string[];
  /** Whether it controls a plant, and has no certificate that is known to hold. */
  readonly isUnproven?: boolean;
  /** What a proof of its loop takes for granted. */
  readonly assumptions?: readonly string[];
  /** The SHA-256 of the controller's file, in hexadecimal, for the C header. */
  readonly digest?: string;
}

export const isUnproven = ({ problem, certificate }: AnyController): boolean =>
  "model" in problem && certificate === undefined;

function legendOf({ problem }: AnyController): string[] {
  // Under a delay, x is not the state that a reader would expect.
  const { states, delay } = "model" in problem ? problem.model : {};
  if (!problem.names && !problem.units && !states && !delay) return [];
  const { parameters, u } = labelsOf(problem);
  return Object.entries({ x: parameters, u }).flatMap(([buffer, labels]) =>
    labels.map((label, k) => `${buffer}[${k}]: ${titleOf(label)}`),
  );
}

/** What saves describing the evaluator again, or finding its bound. */
interface Known {
  readonly evaluator?: Evaluator;
  readonly error?: RoundingError;
  /** The time for the bound in f64, past which the export does without it. */
  readonly boundWatch?: Watch;
  readonly device?: Device;
  /** Whether C or JavaScript is to be printed, which has the whole controller unless that cannot be made. */
  readonly isSource?: boolean;
  /** Whether only the bytes are wanted, and nobody reads the facts. */
  readonly isSilent?: boolean;
}

async function deviceOf(
  controller: AnyController,
  evaluator: Evaluator,
  job: ExportOptions,
  known: Known,
): Promise<Device | undefined> {
  if (known.device || !(job.step || known.isSource)) return known.device;
  try {
    return await describeDevice(controller, evaluator, job);
  } catch (error) {
    if (job.step || ![InfeasibleError, InputError, NumericalError].some((kind) => error instanceof kind)) throw error;
    Watch.over(job).warn(`the source has evaluate, but no step: ${(error as Error).message}`);
    return undefined;
  }
}

export function prepareExport(given: AnyController, options: ExportOptions = {}, known: Known = {}): Promise<Prepared> {
  return runAsyncJob(options, (job) => preparedOf(given, job, known));
}

async function preparedOf(given: AnyController, job: ExportOptions, known: Known): Promise<Prepared> {
  const controller = await shipped(given, job);
  const evaluator = known.evaluator ?? (await describeEvaluator(controller, job));
  const { law } = controller;
  const { precision, scales } = evaluator;
  checkWasmOptions(job, precision);
  const found = known.error ?? (await exportErrorOf(controller, evaluator, Watch.over(job), known.boundWatch));
  const device = await deviceOf(controller, evaluator, job, known);
  const iterations = !known.isSilent && (await iterationFactsOf(controller, { ...job, precision }, known.boundWatch));
  return {
    evaluator,
    ...(device && { device }),
    legend: legendOf(controller),
    isUnproven: isUnproven(controller),
    assumptions: assumptionsOf(controller.problem),
    facts: {
      precision,
      ...footprintOf(evaluator),
      operations: worstOperations(evaluator),
      ...(iterations && { iterations }),
      error: found,
      ...(found && { errorAgainst: isSolved(law) ? "program" : isApproximate(controller) ? "cells" : "regions" }),
      scales,
      ...kindOf(law).facts?.(law),
      ...(device && { step: await stepFactsOf(controller, device, found) }),
    },
  };
}

/** The facts in words. `moduleBytes` is the size of a wasm module, which unlike that of compiled C is known. */
export function describeFacts(
  { precision, tableBytes, ramBytes, operations, iterations, error, errorAgainst, scales, scheme }: Facts,
  moduleBytes?: number,
): string[] {
  const list = (values: Vector): string => (values.length === 1 ? `${values[0]}` : `[${values.join(", ")}]`);
  const powers = (values: Vector): string =>
    `[${values.map((scale) => `2^${Math.round(Math.log2(scale))}`).join(", ")}]`;
  const isUneven = error?.bound.some((bound, i) => bound > 2 * error.inside[i]);
  const bound =
    error &&
    `${list(error.bound)} in the input's units, ${error.proven ? "proven" : "estimated from samples"}${errorAgainst ? `, against ${REFERENCES[errorAgainst]}` : ""}${isUneven ? `; away from the regions' boundaries, ${list(error.inside)}` : ""}`;
  return [
    `Precision: ${precision}${precision === "fixed" ? `. Round the state times ${powers(scales.x)} into x, and divide u by ${powers(scales.u)}` : ""}`,
    `Flash: ${moduleBytes === undefined ? `${tableBytes} bytes of tables, and the compiled code` : `${moduleBytes} bytes, of which ${tableBytes} are tables`}`,
    `RAM: ${ramBytes} bytes`,
    `Worst case: ${operations} operations`,
    `Error bound: ${bound ?? "not computed, since the law has no regions"}`,
    ...(iterations ? [describeIterations(iterations)] : []),
    ...(scheme === "memory"
      ? ["Memory: set the last entry of x to 1 at first, and then to the last entry of u after each step"]
      : []),
  ];
}

const commentsOf = ({ facts, legend, isUnproven: isOpen, assumptions = [] }: Prepared): string[] => [
  ...(isOpen
    ? ["Not proven: this controller has no certificate of stability or constraint satisfaction"]
    : assumptions),
  ...describeFacts(facts),
  ...(facts.step ? describeStep(facts.step) : []),
  ...legend,
];

export const cOf = (prepared: Prepared, name: string): ReturnType<typeof printC> =>
  printC(prepared.evaluator, name, commentsOf(prepared), prepared.digest, prepared.device?.whole);
export const jsOf = (prepared: Prepared): ReturnType<typeof printJs> =>
  printJs(prepared.evaluator, commentsOf(prepared), prepared.device?.whole);

/** The controller as a WebAssembly module with no imports. Like `toC` and `toJs`, it leaves any certificate to `verify`. */
export async function toWasm(controller: AnyController, options: ExportOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  // f64 is never refused, so its bound is not needed.
  const isDouble = (options.precision ?? controller?.precision ?? "f64") === "f64";
  const { evaluator, device } = await runAsyncJob(options, async (job) => {
    if (!isDouble) return prepareExport(controller, job, { isSilent: true });
    const own = await shipped(controller, job);
    const described = await describeEvaluator(own, job);
    return { evaluator: described, device: await deviceOf(own, described, job, {}) };
  });
  return printWasm(evaluator, options, device?.whole);
}

/** The controller as C99. The source includes the header as NAME.h. Given the contents of the controller's `file`, the header has their SHA-256. */
export async function toC(
  controller: AnyController,
  options: DescribeOptions & { readonly name?: string; readonly file?: string | Uint8Array } = {},
): Promise<{ source: string; header: string; facts: Facts }> {
  const { name = "controller", file } = options;
  if (typeof name !== "string") throw new InputError("name", "must be text");
  if (file !== undefined && typeof file !== "string" && !(file instanceof Uint8Array))
    throw new InputError("file", "must be the contents of the controller's file, as text or bytes");
  const prepared = await prepareExport(controller, options, { isSource: true });
  const digest = file === undefined ? undefined : digestOf([file]);
  return { ...cOf({ ...prepared, digest }, name), facts: prepared.facts };
}

/** The controller as an ES module, and its declarations. */
export async function toJs(
  controller: AnyController,
  options: DescribeOptions = {},
): Promise<{ source: string; types: string; facts: Facts }> {
  const prepared = await prepareExport(controller, options, { isSource: true });
  return { ...jsOf(prepared), facts: prepared.facts };
}
