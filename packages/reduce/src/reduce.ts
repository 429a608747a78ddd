// From a controller or a problem to a smaller controller, with its proof.
import { type AnyController, optimumOf, type Problem, resolveProblem } from "@polylaw/controller";
import type { Certification } from "@polylaw/lyapunov";
import { solve, whyNoQp } from "@polylaw/mpc";
import { InfeasibleError, LimitError, Watch } from "@polylaw/numerics";
import { APPROXIMATION_NAMES, APPROXIMATIONS, isApproximation } from "./approximate/index.js";
import { Approximator } from "./approximate/trial.js";
import { bytesOf, choose, DEFAULT_KEEP } from "./budget.js";
import { type ProofOf, startProof } from "./early-proof.js";
import { errorOf, type Form, isForm, measuresOf, type Refusal, type Tried, triedOf } from "./form.js";
import type { Source } from "./method.js";
import { METHOD_NAMES, METHODS, type MethodName } from "./methods/index.js";
import { checkOptions, type ReduceOptions } from "./options.js";
import { proofOf } from "./proof.js";
import { Workshop } from "./trial.js";

/** About a minute for a method that was asked for, and half of that for each of several. */
const LIMITS = { method: { work: 2.5e9, totalWork: 3e9 }, budget: { work: 1.2e9, totalWork: 1.5e9 } };
/** Past this many regions, a method that can do without them does. */
const REGIONS_FOR_A_PROOF = 30_000;

export interface Report {
  /** What was chosen, if anything was. */
  readonly chosen?: Tried;
  readonly tried: readonly (Tried | Refusal)[];
  /** Whether the chosen law was compared with the regions at every state, and not only at samples. */
  readonly compared: boolean;
  /** What the search for a proof came to. For an exact form, it holds for every other. */
  readonly certification?: Certification<AnyController>;
}

export interface Reduction extends Report {
  readonly chosen: Tried;
  readonly controller: AnyController;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** The time that solving took. */
  readonly seconds: number;
}

async function sourceOf(given: AnyController | Problem, options: ReduceOptions): Promise<Source> {
  const { method } = options;
  const isController = typeof given === "object" && given !== null && "format" in given;
  const stored = isController ? optimumOf(given) : undefined;
  if (stored) return { problem: stored.problem, optimum: stored };
  const problem = resolveProblem(isController ? given.problem : given);
  const refusal = method && (isApproximation(method) ? APPROXIMATIONS[method] : METHODS[method]).whyNot(problem);
  const hasHorizon = !("model" in problem) || problem.horizon !== "infinite";
  const needsRegions = !isApproximation(method) || APPROXIMATIONS[method].needsRegions || !!whyNoQp(problem);
  if (refusal || (hasHorizon && !needsRegions)) return { problem };
  const canDoWithout =
    hasHorizon &&
    !isApproximation(method) &&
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

async function exactTrials(
  source: Source,
  workshop: Workshop,
  method: MethodName | undefined,
): Promise<(Form | Refusal)[]> {
  const { optimum, problem } = source;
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
  return trials;
}

/** Under a budget: the exact forms, the approximations, and then each in fewer bits, until something fits. */
async function trialsOf(source: Source, options: ReduceOptions): Promise<(Form | Refusal)[]> {
  const { method, budget, precision, keep = DEFAULT_KEEP } = options;
  const workshop = new Workshop(source, Object.assign(Watch.shared(options), method ? LIMITS.method : LIMITS.budget));
  const trials = isApproximation(method) ? [] : await exactTrials(source, workshop, method);
  if (budget === undefined)
    return isApproximation(method) ? [await new Approximator(source, options).run(method)] : trials;

  const bytes = bytesOf(budget);
  const isSettled = (): boolean => !!choose(trials.filter(isForm), bytes, keep);
  const approximator = new Approximator(source, options, { bytes, keep, hasRivals: !method });
  const names = isApproximation(method) ? [method] : APPROXIMATION_NAMES;
  for (const name of isSettled() ? [] : names) trials.push(await approximator.run(name));
  if (precision || isSettled()) return trials;
  const forms = trials.filter(isForm);
  // Fixed point is no smaller than f32, and asks more of the user, so it is only for what f32 cannot hold.
  for (const form of forms.filter(({ exact }) => exact)) {
    const single = await workshop.coarser(form, "f32");
    trials.push(single, ...(isForm(single) || single.limited ? [] : [await workshop.coarser(form, "fixed")]));
  }
  for (const name of isSettled() ? [] : names)
    if (forms.some((form) => form.method === name && form.domainKept >= keep))
      trials.push(await approximator.run(name, "f32"));
  return trials;
}

function whyNothing(tried: Report["tried"], { method, budget }: ReduceOptions, keep: number): Error {
  const [first] = tried;
  if (method && "reason" in first) return errorOf(first);
  const sized = tried.filter((own) => "bytes" in own).sort((a, b) => a.bytes - b.bytes);
  const smallest = sized.find(({ domainKept }) => domainKept >= keep);
  const most = Math.floor(100 * Math.max(...sized.map(({ domainKept }) => domainKept)));
  const reached = smallest
    ? `the smallest size reached is ${smallest.bytes} bytes, by ${smallest.method} in ${smallest.precision}`
    : sized.length > 0
      ? `no more than ${most}% of the domain could be kept, and ${100 * keep}% must be`
      : "no method gave a controller";
  return new InfeasibleError(budget === undefined ? reached : `nothing fits in ${bytesOf(budget)} bytes: ${reached}`);
}

/** An exact form takes over the optimum's certificate, or is given one. An approximation comes with its own. */
async function proven(
  form: Form,
  { optimum }: Source,
  options: ReduceOptions,
  prove: ProofOf,
): Promise<Pick<Reduction, "controller" | "certification">> {
  const { controller, exact, proof, precision, method } = form;
  if (!exact) {
    if (!proof) return { controller };
    const nominal = { ...proof, method, certified: controller, attempts: [], limited: false };
    const rounded = precision === "f64" || options.certify === false ? nominal : await proofOf(controller, options);
    const certification = rounded.outcome === "proven" ? rounded : nominal;
    return { controller: certification.certified, certification };
  }
  // What the old certificate says of rounding is about another form.
  const known = optimum?.certificate as { rounding?: object } | undefined;
  const { rounding: _, ...nominal } = known ?? {};
  const inheriting = { ...controller, ...(known && { certificate: nominal }) };
  if (options.certify === false) return { controller: inheriting };
  const certification = await prove(inheriting);
  return { controller: certification.outcome === "proven" ? certification.certified : controller, certification };
}

/** The exact forms all have the optimum's proof, so where nothing else will be tried, it is sought beside them. */
function proverFor({ optimum }: Source, options: ReduceOptions): ProofOf {
  const { method, budget, precision = "f64", certify } = options;
  if (!optimum || isApproximation(method) || budget !== undefined || precision !== "f64" || certify === false)
    return (own) => proofOf(own, options);
  const { precision: _, ...nominal } = optimum;
  return startProof(nominal, options);
}

export async function reduceFully(given: AnyController | Problem, stated: ReduceOptions): Promise<Reduction> {
  checkOptions(stated);
  const options = Watch.shared(stated);
  const { budget, keep = budget === undefined ? 0 : DEFAULT_KEEP } = options;
  const start = performance.now();
  const source = await sourceOf(given, options);
  const seconds = (performance.now() - start) / 1000;
  const prove = proverFor(source, options);
  const trials = await trialsOf(source, options);
  const form = choose(trials.filter(isForm), budget === undefined ? Infinity : bytesOf(budget), keep);
  const tried = trials.map(measuresOf);
  const { optimum } = source;
  if (!form) {
    options.onReport?.({ tried, compared: !!optimum });
    throw whyNothing(tried, options, keep);
  }
  const { controller, certification } = await proven(form, source, options, prove);
  const report = { chosen: triedOf(form), tried, compared: !!optimum, certification };
  options.onReport?.(report);
  return { ...report, controller, wasm: form.wasm, seconds };
}

/** A smaller controller, by one method or within a budget. It holds a certificate if one was found. */
export async function reduce(given: AnyController | Problem, options: ReduceOptions = {}): Promise<AnyController> {
  return (await reduceFully(given, options)).controller;
}
