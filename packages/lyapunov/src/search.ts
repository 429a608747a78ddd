// Tries the methods, and keeps the best certificate that the checker accepts.

import { type Certificate, hasDrift } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { NumericalError, type Watch } from "@polylaw/numerics";
import { isHard, normalFormOf } from "@polylaw/problem/internal";
import {
  type ClosedLoopSystem,
  isConvex,
  judge,
  normaliseAhead,
  notProven,
  type Proven,
} from "@polylaw/verify/internal";
import { certificateFor } from "./best-terms.js";
import { whyUnstable } from "./instability.js";
import {
  type CertifyOptions,
  certificateOf,
  dismissed,
  isFault,
  METHOD_NAMES,
  type Method,
  type MethodName,
} from "./method.js";
import { checkMap, cpa } from "./methods/cpa.js";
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
  cpa,
  "finite-time": { whyNot: () => "it needs a differential equation", propose: () => Promise.reject() },
};

/** The work that one search may do: some seconds, and more for each region of a law. */
const WORK = 4e8;
const WORK_A_REGION = 4e5;
/** A proof on this much of the maximal invariant set is not worth bettering. */
const NEARLY_ALL = 0.97;
/** Stability on a part is preferred to mere invariance of a whole, down to this share of it. */
const WORTH_CONVERGING = 0.5;

/** A method that was tried and proved nothing. */
export interface Attempt {
  readonly method: string;
  readonly reason: string;
}

export interface Proof extends Proven {
  readonly certificate: Certificate;
}

/** Whether the parameter holds a signal that the loop does not move, and whether to settle for invariance. */
function traitsOf({ controller, isDisturbed }: ClosedLoopSystem): { isDriven: boolean; mayStay: boolean } {
  const problem = controller?.problem;
  if (!problem || !("model" in problem)) return { isDriven: false, mayStay: false };
  const { isDriven, constraints } = normalFormOf(problem);
  return { isDriven, mayStay: isDriven || isDisturbed || hasDrift(problem) || !constraints.every(isHard) };
}

export class Search {
  readonly attempts: Attempt[] = [];
  /** How many of them a limit cut short. */
  stopped = 0;
  region: Region | undefined;
  private readonly system: ClosedLoopSystem;
  private readonly options: CertifyOptions;
  private readonly watch: Watch;

  constructor(system: ClosedLoopSystem, options: CertifyOptions, watch: Watch) {
    this.system = system;
    this.options = options;
    this.watch = watch;
  }

  /** Runs one bounded piece of work. A limit other than the job's time ends that piece alone. */
  private async attempt<Result>(
    method: string,
    work: (workLimit: WorkLimit) => Promise<Result | string>,
  ): Promise<Result | undefined> {
    let reason: string;
    try {
      const regions = this.system.controller?.law.regions.length ?? 0;
      const result = await work(new WorkLimit(this.watch, WORK + WORK_A_REGION * regions));
      if (typeof result !== "string") return result;
      reason = result;
    } catch (error) {
      reason = dismissed(error).message;
      if (!(error instanceof NumericalError)) this.stopped++;
    }
    this.attempts.push({ method, reason });
    return undefined;
  }

  private async judged(certificate: Certificate, workLimit: WorkLimit): Promise<Proof | string> {
    const verdict = await judge(this.system, certificate, workLimit);
    return verdict.outcome === "proven" ? { ...verdict, certificate } : verdict.reason;
  }

  private lyapunovProof(method: MethodName): Promise<Proof | undefined> {
    const { system, options, watch } = this;
    return this.attempt(method, async (workLimit) => {
      const found = await METHODS[method].propose({ system, region: this.region?.part, options, workLimit, watch });
      if (isFault(found)) return notProven(found, system).reason;
      return this.judged(certificateOf(method, found), new WorkLimit(watch));
    });
  }

  private invarianceProof(): Promise<Proof | undefined> {
    const { domain, escaping, part, polytope } = this.region ?? {};
    const region = (escaping ? (polytope ? [polytope] : part) : domain)?.map(({ A, b }) => ({ A, b }));
    return this.attempt("invariant-set", async (workLimit) =>
      region
        ? this.judged({ claim: "stays", method: "invariant-set", region }, workLimit)
        : "no positively invariant part of the domain was found",
    );
  }

  private async bestLyapunovProof(methods: readonly MethodName[]): Promise<Proof | undefined> {
    let best: Proof | undefined;
    for (const method of methods) {
      const proof = await this.lyapunovProof(method);
      if (!proof) continue;
      if (!best || (proof.share ?? 0) > (best.share ?? 0)) best = proof;
      // With no maximal invariant set to fit a function on, the later methods take long and seldom prove more.
      if (this.region?.polytope) break;
      if (!proof.partial || method === "cpa" || (best.share ?? 1) > NEARLY_ALL * (this.region?.share ?? 1)) break;
    }
    return best;
  }

  /** A proof with the same method as another, or why there is none. */
  async runLike({ claim, method }: Certificate): Promise<Proof | string> {
    const name = METHOD_NAMES.find((own) => own === method);
    this.region = await this.attempt("region", (workLimit) => regionOf(this.system, workLimit));
    const proof = await (claim === "stays" || !name || METHODS[name].whyNot(this.system)
      ? this.invarianceProof()
      : this.lyapunovProof(name));
    return proof ?? this.attempts[this.attempts.length - 1].reason;
  }

  /** A proof with the same function or region as another, or why there is none. */
  async runWith(known: Certificate): Promise<Proof | string> {
    const { system, watch } = this;
    const proof = await this.attempt(known.method, async () => {
      const own =
        known.claim === "stays" || known.function.kind !== "pieces"
          ? known
          : await certificateFor(system, known.method, known.function.pieces, known.level, watch);
      return typeof own === "string" ? own : this.judged(own, new WorkLimit(watch));
    });
    return proof ?? this.attempts[this.attempts.length - 1].reason;
  }

  /** A proof by one quadratic on one polytope, or why there is none. */
  async runConvex(): Promise<Proof | string> {
    const unstable = whyUnstable(this.system, new WorkLimit(this.watch));
    const proof = unstable ? undefined : await this.lyapunovProof("quadratic");
    if (!proof) return unstable ?? this.attempts[0].reason;
    return isConvex(proof.certificate) ? proof : "no convex region was found that is invariant on each plant";
  }

  /** A proof, or why there is none. */
  async run(): Promise<Proof | string> {
    const { system, options, watch } = this;
    const { isDriven, mayStay } = traitsOf(system);
    const whyNot = (name: MethodName): string | undefined =>
      isDriven
        ? "references, measured disturbances and variable bounds keep the loop from the origin"
        : METHODS[name].whyNot(system);
    const asked = METHOD_NAMES.find((name) => name === options.method);
    const refusal = asked && whyNot(asked);
    if (refusal) return `the method ${options.method} does not apply: ${refusal}`;
    // Squaring starts from a function that is a proof already.
    const usual = METHOD_NAMES.filter((name) => name !== "squaring" && !whyNot(name));
    // On a nonlinear map, cpa proves far more than the others.
    if (system.formulas) usual.sort((first, second) => Number(second === "cpa") - Number(first === "cpa"));
    const all = asked ? [asked] : usual;
    checkMap(system);
    const mayOnlyStay = mayStay && !options.method;
    if (all.length === 0 && !mayOnlyStay) return `no method applies to this map; as for cpa, ${whyNot("cpa")}`;
    normaliseAhead(system, watch);
    // Only cpa looks for an equilibrium elsewhere.
    const unstable = isDriven
      ? undefined
      : system.map?.equilibrium?.some(Boolean)
        ? "the equilibrium is not the origin, and only cpa takes such a one"
        : whyUnstable(system, new WorkLimit(watch));
    const methods = unstable ? all.filter((name) => name === "cpa") : all;
    const isAdrift = mayOnlyStay && !!system.controller && hasDrift(system.controller.problem);
    if (unstable && methods.length === 0 && !isAdrift) return unstable;

    if (!system.isHomogeneous && !system.formulas && (!unstable || isAdrift))
      this.region = await this.attempt("region", (workLimit) => regionOf(system, workLimit));
    const lyapunovProof = await this.bestLyapunovProof(methods);
    const isFarShort = !options.method && (lyapunovProof?.share ?? 1) < WORTH_CONVERGING * (this.region?.share ?? 0);
    const invarianceProof =
      (mayOnlyStay || isFarShort) && lyapunovProof?.partial !== false ? await this.invarianceProof() : undefined;
    const best =
      lyapunovProof &&
      (!invarianceProof || (lyapunovProof.share ?? 0) >= WORTH_CONVERGING * (invarianceProof.share ?? 1))
        ? lyapunovProof
        : invarianceProof;
    return best ?? this.attempts.map(({ method, reason }) => `${method}: ${reason}`).join("; ");
  }
}
