// Tries the methods, and keeps the best certificate that the checker accepts.
import {
  type AnyController,
  type Controller,
  checkAnyController,
  isReduced,
  isSoft,
  layoutOf,
  NO_OPTIMUM,
  optimumOf,
  type ReducedController,
  type SystemSpec,
} from "@polylaw/controller";
import { InputError, NumericalError, type Vector, Watch } from "@polylaw/numerics";
import {
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type Certificate,
  type CertifiedSystem,
  checkEquality,
  Effort,
  isCertifiedSystem,
  judge,
  type NotProven,
  notProven,
  type Proven,
  type Subject,
  subjectOfController,
  subjectOfSystem,
} from "@polylaw/verify";
import { whyUnstable } from "./instability.js";
import { type CertifyOptions, dismissed, isFault, METHOD_NAMES, type Method, type MethodName } from "./method.js";
import { infinityNorm } from "./methods/infinity-norm.js";
import { piecewiseAffine, piecewiseQuadratic } from "./methods/piecewise.js";
import { quadratic } from "./methods/quadratic.js";
import { squaring } from "./methods/squaring.js";
import { trajectory } from "./methods/trajectory.js";
import { value } from "./methods/value.js";
import { type Region, regionOf } from "./region.js";

const METHODS: Record<MethodName, Method> = {
  value,
  quadratic,
  trajectory,
  "infinity-norm": infinityNorm,
  "piecewise-quadratic": piecewiseQuadratic,
  "piecewise-affine": piecewiseAffine,
  squaring,
};

/** The work that one search may do: some seconds, and more for each region of a law. */
const WORK = 4e8;
const WORK_A_REGION = 4e5;
/** A proof on this much of the part that stays is not worth bettering. */
const NEARLY_ALL = 0.97;
/** Convergence on a part is preferred to staying on a whole, down to this share of it. */
const WORTH_CONVERGING = 0.5;

/** A method that was tried and proved nothing. */
export interface Attempt {
  readonly method: string;
  readonly reason: string;
}

interface Proof extends Proven {
  readonly certificate: Certificate;
}

export type Certification<File> = (
  | (Proven & { readonly method: string /** The file, with its certificate. */; readonly certified: File })
  | NotProven
) & {
  /** A state of the domain from which the loop leaves it, or breaks a limit. */
  readonly escape?: { readonly state: Vector; readonly reason: string };
  readonly attempts: readonly Attempt[];
  /** Whether nothing was proven because every search came to a limit. */
  readonly limited: boolean;
};

function checkOptions({ method, rate, norm }: CertifyOptions): void {
  if (method !== undefined && !METHOD_NAMES.includes(method))
    throw new InputError("method", `must be one of ${METHOD_NAMES.join(", ")}, not ${method}`);
  if (rate !== undefined && method !== "infinity-norm" && method !== "squaring")
    throw new InputError("rate", "is only for the methods infinity-norm and squaring");
  if (rate !== undefined && !(rate > 0 && rate < 1))
    throw new InputError("rate", `must be above 0 and below 1, not ${rate}`);
  if (norm !== undefined && method !== "trajectory") throw new InputError("norm", "is only for the method trajectory");
  if (norm !== undefined && norm !== 1 && norm !== "inf") throw new InputError("norm", `must be 1 or inf, not ${norm}`);
}

/** Whether the parameter holds a signal that the loop does not move, and whether to settle for staying. */
function traitsOf({ controller, isDisturbed }: Subject): { isDriven: boolean; mayStay: boolean } {
  const problem = controller?.problem;
  if (!problem || !("model" in problem)) return { isDriven: false, mayStay: false };
  const { length, states, u } = layoutOf(problem);
  const isDriven = length > states + u.size;
  return {
    isDriven,
    mayStay: isDriven || isDisturbed || isSoft(problem.constraints.x) || isSoft(problem.constraints.y),
  };
}

class Search {
  readonly attempts: Attempt[] = [];
  /** How many of them a limit cut short. */
  stopped = 0;
  region: Region | undefined;
  private readonly subject: Subject;
  private readonly options: CertifyOptions;
  private readonly watch: Watch;

  constructor(subject: Subject, options: CertifyOptions, watch: Watch) {
    this.subject = subject;
    this.options = options;
    this.watch = watch;
  }

  /** Runs one bounded piece of work. A limit other than the job's time ends that piece alone. */
  private async attempt<Result>(
    method: string,
    work: (effort: Effort) => Promise<Result | string>,
  ): Promise<Result | undefined> {
    let reason: string;
    try {
      const result = await work(
        new Effort(this.watch, WORK + WORK_A_REGION * (this.subject.controller?.law.regions.length ?? 0)),
      );
      if (typeof result !== "string") return result;
      reason = result;
    } catch (error) {
      reason = dismissed(error).message;
      if (!(error instanceof NumericalError)) this.stopped++;
    }
    this.attempts.push({ method, reason });
    return undefined;
  }

  private async judged(certificate: Certificate, effort: Effort): Promise<Proof | string> {
    const verdict = await judge(this.subject, certificate, effort);
    return verdict.outcome === "proven" ? { ...verdict, certificate } : verdict.reason;
  }

  private falling(method: MethodName): Promise<Proof | undefined> {
    const { subject, options, watch } = this;
    return this.attempt(method, async (effort) => {
      const found = await METHODS[method].propose({ subject, region: this.region?.part, options, effort, watch });
      if (isFault(found)) return notProven(found).reason;
      const { function: V, ...terms } = found;
      return this.judged(
        { claim: terms.level === undefined ? "converges" : "ends-within", method, ...terms, function: V },
        new Effort(watch),
      );
    });
  }

  private staying(): Promise<Proof | undefined> {
    const { domain, leak, part } = this.region ?? {};
    const region = (leak ? part : domain)?.map(({ A, b }) => ({ A, b }));
    return this.attempt("invariant-set", async (effort) =>
      region
        ? this.judged({ claim: "stays", method: "invariant-set", region }, effort)
        : "no part of the domain was found that the loop never leaves",
    );
  }

  private async bestFalling(methods: readonly MethodName[]): Promise<Proof | undefined> {
    let best: Proof | undefined;
    for (const method of methods) {
      const proof = await this.falling(method);
      if (!proof) continue;
      if (!best || (proof.share ?? 0) > (best.share ?? 0)) best = proof;
      if (!proof.partial || (best.share ?? 1) > NEARLY_ALL * (this.region?.share ?? 1)) break;
    }
    return best;
  }

  /** A proof, or why there is none. */
  async run(): Promise<Proof | string> {
    const { subject, options, watch } = this;
    const { isDriven, mayStay } = traitsOf(subject);
    const whyNot = (name: MethodName): string | undefined =>
      isDriven
        ? "references, measured disturbances and variable bounds keep the loop from the origin"
        : METHODS[name].whyNot(subject);
    const refusal = options.method && whyNot(options.method);
    if (refusal) return `the method ${options.method} does not apply: ${refusal}`;
    // Squaring starts from a function that is a proof already.
    const methods = options.method
      ? [options.method]
      : METHOD_NAMES.filter((name) => name !== "squaring" && !whyNot(name));
    const mayOnlyStay = mayStay && !options.method;
    if (methods.length === 0 && !mayOnlyStay)
      return "no method applies to a map that is not quadratic, or that is quadratic and disturbed";
    const unstable = isDriven ? undefined : whyUnstable(subject, new Effort(watch));
    if (unstable) return unstable;

    if (!subject.isHomogeneous && !subject.formulas)
      this.region = await this.attempt("region", (effort) => regionOf(subject, effort));
    const falling = await this.bestFalling(methods);
    const staying = mayOnlyStay && falling?.partial !== false ? await this.staying() : undefined;
    const best =
      falling && (!staying || (falling.share ?? 0) >= WORTH_CONVERGING * (staying.share ?? 1)) ? falling : staying;
    return best ?? this.attempts.map(({ method, reason }) => `${method}: ${reason}`).join("; ");
  }
}

/** Looks for a proof that a controller's loop, or a system, is stable. What it returns as proven, `verify` has accepted. */
export function certify(file: Controller, options?: CertifyOptions): Promise<Certification<Controller>>;
export function certify(file: ReducedController, options?: CertifyOptions): Promise<Certification<ReducedController>>;
export function certify(file: SystemSpec, options?: CertifyOptions): Promise<Certification<CertifiedSystem>>;
export function certify(
  file: AnyController | SystemSpec,
  options?: CertifyOptions,
): Promise<Certification<AnyController | CertifiedSystem>>;
export async function certify(
  file: AnyController | SystemSpec,
  options: CertifyOptions = {},
): Promise<Certification<AnyController | CertifiedSystem>> {
  checkOptions(options);
  const watch = Watch.over(options);
  let [bare, subject]: [object, Subject | string] = [file, ""];
  if (isCertifiedSystem(file) || (file as Controller | null)?.format === undefined) {
    const {
      format: _,
      version: __,
      certificate: ___,
      ...system
    } = isCertifiedSystem(file) ? file : ({} as CertifiedSystem);
    const stated = isCertifiedSystem(file) ? system : file;
    subject = subjectOfSystem(stated, watch);
    bare = { format: CERTIFICATE_FORMAT, version: CERTIFICATE_VERSION, ...JSON.parse(JSON.stringify(stated)) };
  } else {
    bare = checkAnyController(file);
    const optimum = optimumOf(bare);
    const difference = optimum && isReduced(bare) ? checkEquality(bare, new Effort(watch)) : undefined;
    if (difference) return { ...notProven(difference), attempts: [], limited: false };
    subject = optimum ? subjectOfController(optimum) : NO_OPTIMUM;
  }
  if (typeof subject === "string") return { outcome: "unknown", reason: subject, attempts: [], limited: false };

  const search = new Search(subject, options, watch);
  const found = await search.run();
  const { attempts, stopped, region } = search;
  const limited = typeof found === "string" && stopped > 0 && stopped === attempts.length;
  const leak = region?.leak?.state && { state: region.leak.state, reason: region.leak.reason };
  const report = { ...(leak && { escape: leak }), attempts, limited };
  if (typeof found === "string") return { outcome: "unknown", reason: found, ...report };
  const { certificate, ...verdict } = found;
  return {
    ...verdict,
    method: certificate.method,
    certified: { ...bare, certificate } as AnyController | CertifiedSystem,
    ...report,
  };
}
