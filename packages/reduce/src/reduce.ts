// From a controller or a problem to a smaller controller, with its proof.
import {
  type AnyController,
  checkPrecision,
  type DescribeOptions,
  optimumOf,
  type Problem,
  resolveProblem,
} from "@polylaw/controller";
import type { Certification } from "@polylaw/lyapunov";
import { type SolveOptions, solve } from "@polylaw/mpc";
import { InfeasibleError, InputError, LimitError, Watch } from "@polylaw/numerics";
import { bytesOf, choose, DEFAULT_KEEP } from "./budget.js";
import type { MethodOptions, Source } from "./method.js";
import { METHOD_NAMES, METHODS, type MethodName } from "./methods/index.js";
import { proofOf } from "./proof.js";
import { errorOf, type Form, isForm, type Refusal, Workshop } from "./trial.js";

/** About a minute for a method that was asked for, and half of that for each of several. */
const LIMITS = { method: { work: 2.5e9, totalWork: 3e9 }, budget: { work: 1.2e9, totalWork: 1.5e9 } };
/** Past this many regions, a method that can do without them does. */
const REGIONS_FOR_A_PROOF = 30_000;

export interface ReduceOptions extends SolveOptions, DescribeOptions, MethodOptions {
  /** Give this or a budget. */
  readonly method?: MethodName;
  /** The most bytes of the exported module: a number, or text such as "4kB". */
  readonly budget?: number | string;
  /** Under a budget, the least share of the exact domain that an approximation must keep. The default is 0.8. */
  readonly keep?: number;
  /** False skips the search for a proof. */
  readonly certify?: boolean;
  /** Hears of all that was tried, also when nothing fits. */
  readonly onReport?: (report: Report) => void;
}

export type Tried = Omit<Form, "controller" | "wasm"> & { readonly bytes: number };

export interface Report {
  /** What was chosen, if anything was. */
  readonly chosen?: Tried;
  readonly tried: readonly (Tried | Refusal)[];
  /** Whether the chosen law was compared with the regions at every state, and not only at samples. */
  readonly compared: boolean;
  /** What the search for a proof came to. It holds for every exact form. */
  readonly certification?: Certification<AnyController>;
}

export interface Reduction extends Report {
  readonly chosen: Tried;
  readonly controller: AnyController;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** The time that solving took. */
  readonly seconds: number;
}

const triedOf = ({ controller: _, wasm, ...figures }: Form): Tried => ({ ...figures, bytes: wasm.length });

function checkOptions(options: ReduceOptions): void {
  const { method, budget, keep } = options;
  if ((method === undefined) === (budget === undefined)) throw new InputError("", "give either a method or a budget");
  if (method !== undefined && !METHOD_NAMES.includes(method))
    throw new InputError("method", `must be one of ${METHOD_NAMES.join(", ")}, not ${method}`);
  if (budget !== undefined) bytesOf(budget);
  checkPrecision(options.precision);
  if (keep !== undefined && budget === undefined) throw new InputError("keep", "is only for a budget");
  if (keep !== undefined && !(keep > 0 && keep <= 1))
    throw new InputError("keep", `must be above 0 and at most 1, not ${keep}`);
  for (const owner of METHOD_NAMES) {
    for (const [name, values] of Object.entries(METHODS[owner].options)) {
      const value = options[name as keyof MethodOptions];
      if (value !== undefined && method !== owner) throw new InputError(name, `is only for the method ${owner}`);
      if (value !== undefined && !values.includes(value))
        throw new InputError(name, `must be ${values.join(" or ")}, not ${value}`);
    }
  }
}

async function sourceOf(given: AnyController | Problem, options: ReduceOptions): Promise<Source> {
  const { method } = options;
  const isController = typeof given === "object" && given !== null && "format" in given;
  const stored = isController ? optimumOf(given) : undefined;
  if (stored) return { problem: stored.problem, optimum: stored };
  const problem = resolveProblem(isController ? given.problem : given);
  const refusal = method && METHODS[method].whyNot(problem);
  if (refusal) return { problem };
  const hasHorizon = !("model" in problem) || problem.horizon !== "infinite";
  const canDoWithout =
    hasHorizon &&
    (method ? [method] : METHOD_NAMES).some((name) => !METHODS[name].isExplicit && !METHODS[name].whyNot(problem));
  const maxRegions = options.maxRegions ?? (canDoWithout && method ? REGIONS_FOR_A_PROOF : undefined);
  try {
    const optimum = await solve(problem, Object.assign(Watch.shared(options), { maxRegions }));
    return { problem: optimum.problem, optimum };
  } catch (error) {
    if (canDoWithout && error instanceof LimitError && error.limit !== "seconds") return { problem };
    throw error;
  }
}

async function trialsOf(source: Source, options: ReduceOptions): Promise<(Form | Refusal)[]> {
  const { method } = options;
  const { optimum, problem } = source;
  const workshop = new Workshop(source, Object.assign(Watch.shared(options), method ? LIMITS.method : LIMITS.budget));
  const trials: (Form | Refusal)[] = [];
  if (optimum && !method) trials.push(await workshop.table());
  for (const name of method ? [method] : METHOD_NAMES) {
    const lacksRegions = !optimum && METHODS[name].isExplicit && !METHODS[name].whyNot(problem);
    trials.push(
      lacksRegions
        ? { method: name, reason: "the explicit law is too large to compute", limited: true }
        : await workshop.afresh().run(name),
    );
  }
  if (options.budget === undefined || options.precision) return trials;
  // Fixed point is no smaller than f32, and asks more of the user, so it is only for what f32 cannot hold.
  const bytes = bytesOf(options.budget);
  for (const form of trials.some((trial) => isForm(trial) && trial.wasm.length <= bytes) ? [] : trials.filter(isForm)) {
    const single = await workshop.coarser(form, "f32");
    trials.push(single, ...(isForm(single) || single.limited ? [] : [await workshop.coarser(form, "fixed")]));
  }
  return trials;
}

function whyNothing(tried: Report["tried"], budget: ReduceOptions["budget"]): Error {
  const [first] = tried;
  if (budget === undefined && "reason" in first) return errorOf(first);
  const [smallest] = tried.filter((own) => "bytes" in own).sort((a, b) => a.bytes - b.bytes);
  const reached = smallest
    ? `the smallest size reached is ${smallest.bytes} bytes, by ${smallest.method} in ${smallest.precision}`
    : "no method gave a controller";
  return new InfeasibleError(`nothing fits in ${bytesOf(budget ?? 0)} bytes: ${reached}`);
}

export async function reduceFully(given: AnyController | Problem, stated: ReduceOptions): Promise<Reduction> {
  checkOptions(stated);
  const options = Watch.shared(stated);
  const { budget, keep = DEFAULT_KEEP } = options;
  const start = performance.now();
  const source = await sourceOf(given, options);
  const seconds = (performance.now() - start) / 1000;
  const trials = await trialsOf(source, options);
  const form = choose(trials.filter(isForm), budget === undefined ? Infinity : bytesOf(budget), keep);
  const tried = trials.map((trial) => (isForm(trial) ? triedOf(trial) : trial));
  const { optimum } = source;
  if (!form) {
    options.onReport?.({ tried, compared: !!optimum });
    throw whyNothing(tried, budget);
  }
  // What the old certificate says of rounding is about another form.
  const known = optimum?.certificate as { rounding?: object } | undefined;
  const { rounding: _, ...nominal } = known ?? {};
  const inheriting = { ...form.controller, ...(known && { certificate: nominal }) };
  const certification = options.certify === false ? undefined : await proofOf(inheriting, options);
  const controller = !certification
    ? inheriting
    : certification.outcome === "proven"
      ? certification.certified
      : form.controller;
  const report = { chosen: triedOf(form), tried, compared: !!optimum, certification };
  options.onReport?.(report);
  return { ...report, controller, wasm: form.wasm, seconds };
}

/** A smaller controller, by one method or within a budget. It holds a certificate if one was found. */
export async function reduce(given: AnyController | Problem, options: ReduceOptions = {}): Promise<AnyController> {
  return (await reduceFully(given, options)).controller;
}
