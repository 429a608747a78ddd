// From a file to the same file with a certificate.

import {
  type AnyController,
  type Certificate,
  type Controller,
  cellsOf,
  checkAnyController,
  isApproximate,
  isReduced,
  type OnOtherPlants,
  type Rounding,
} from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { kindOf } from "@polylaw/laws/internal";
import { InputError, Watch, watchedAsync } from "@polylaw/numerics/internal";
import { inNumbers, isFlow, resolveFlow, type SystemSpec, statedSystemOf } from "@polylaw/problem/internal";
import {
  absoluteReason,
  againstOf,
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type CertifiedFlow,
  type CertifiedSystem,
  type ClosedLoopSystem,
  checkCertificate,
  claimsOptimum,
  closedLoopOfSystem,
  compareShipped,
  confirm,
  FeasibleDomain,
  isCertifiedSystem,
  isOfPlans,
  judge,
  type NotProven,
  notProven,
  type Proven,
  Reference,
  systemOfController,
  verify,
  whyNoSystem,
  withStanding,
} from "@polylaw/verify/internal";
import { type Escape, escapeOf } from "./escape.js";
import { findTube } from "./finite-time/index.js";
import { type CertifyOptions, METHOD_NAMES } from "./method.js";
import { withPlans } from "./plans/choose.js";
import { NO_BOUND, roundingOf } from "./rounding.js";
import { type Attempt, type Proof, Search } from "./search.js";
import { INVARIANCE_METHOD, withTracking } from "./tracking/choose.js";
import { type Beyond, STEPS_METHOD } from "./tracking/index.js";

export type Certification<File> = (
  | (Proven & {
      readonly method: string;
      /** The file, with its certificate. */
      readonly certified: File;
    })
  | NotProven
) &
  Beyond & {
    /** A state of the domain from which the loop leaves it, or violates a constraint. */
    readonly escape?: Escape;
    readonly attempts: readonly Attempt[];
    /** Whether nothing was proven because every search came to a limit. */
    readonly limited: boolean;
  };

function checkOptions({ method, rate, norm, route, grid }: CertifyOptions, file: unknown): void {
  const names = [...METHOD_NAMES, STEPS_METHOD, INVARIANCE_METHOD];
  if (method !== undefined && !names.includes(method))
    throw new InputError("method", `must be one of ${names.join(", ")}, not ${method}`);
  if (rate !== undefined && method !== "infinity-norm" && method !== "squaring")
    throw new InputError("rate", "is only for the methods infinity-norm and squaring");
  if (rate !== undefined && !(rate > 0 && rate < 1))
    throw new InputError("rate", `must be above 0 and below 1, not ${rate}`);
  if (norm !== undefined && method !== "trajectory") throw new InputError("norm", "is only for the method trajectory");
  if (norm !== undefined && norm !== 1 && norm !== "inf") throw new InputError("norm", `must be 1 or inf, not ${norm}`);
  const hasMesh = method ? method === "cpa" || method === "finite-time" : (file as SystemSpec | null)?.system?.states;
  if ((route ?? grid) !== undefined && !hasMesh)
    throw new InputError(route === undefined ? "grid" : "route", "is only for the methods cpa and finite-time");
  if (route !== undefined && route !== "lp" && route !== "trajectories")
    throw new InputError("route", `must be lp or trajectories, not ${route}`);
  if (grid !== undefined && !(Number.isInteger(grid) && grid >= 2))
    throw new InputError("grid", `must be a whole number from 2, not ${grid}`);
}

export interface SearchOptions extends CertifyOptions {
  /** A certificate to keep, if it still holds. */
  readonly known?: object;
  /** Whether the caller will have the proof checked exactly, once it has the law that ships. */
  readonly isDeferred?: boolean;
  /** Whether a reduced law has just been compared with its optimum. */
  readonly isCompared?: boolean;
  /** Whether the regions have just come from the problem, or been compared with it, so that it need not be solved again. */
  readonly isOptimum?: boolean;
  /** The plants of a regulator's loop, as its certificate is to state them. */
  readonly on?: OnOtherPlants;
  /** Whether the function must be one quadratic on one polytope. */
  readonly isConvex?: boolean;
}

type Certified = AnyController | CertifiedSystem | CertifiedFlow;
type Input = AnyController | SystemSpec;
type Opened = { readonly bare: AnyController; readonly system: ClosedLoopSystem } | NotProven;

const noSearch = (): { attempts: Attempt[]; limited: boolean } => ({ attempts: [], limited: false });

function statedOf(file: SystemSpec, { precision }: SearchOptions): SystemSpec {
  if (precision) throw new InputError("precision", "is only for a controller");
  return isCertifiedSystem(file) ? statedSystemOf(file) : inNumbers(file);
}

/** A certificate file that has all but its certificate. */
const bareOf = (stated: SystemSpec): object => ({
  format: CERTIFICATE_FORMAT,
  version: CERTIFICATE_VERSION,
  ...JSON.parse(JSON.stringify(stated)),
});

async function certifyFlow(file: SystemSpec, options: SearchOptions, watch: Watch): Promise<Certification<Certified>> {
  const stated = statedOf(file, options);
  const found = await findTube(resolveFlow(stated), options, watch);
  if ("outcome" in found) return { limited: false, ...found, attempts: [] };
  const certified = { ...bareOf(stated), ...found } as CertifiedFlow;
  const verdict = await verify(certified, watch);

  return verdict.outcome === "proven"
    ? { ...verdict, method: found.certificate.method, certified, ...noSearch() }
    : { ...verdict, ...noSearch() };
}

function openController(file: AnyController, { isCompared, precision, on }: SearchOptions, watch: Watch): Opened {
  const bare = { ...checkAnyController(file), ...(precision && { precision }) };
  const { fault: difference } = isCompared ? {} : compareShipped(bare, new WorkLimit(watch));
  if (difference) return notProven(difference);
  const reason = whyNoSystem(bare);
  return reason
    ? { outcome: "unknown", reason }
    : { bare, system: systemOfController(cellsOf(bare) as Controller, on?.vertices ?? on?.plants) };
}

async function stillHolding(system: ClosedLoopSystem, known: object, watch: Watch): Promise<Proof | undefined> {
  const { rounding: _, plants: __, vertices: ___, ...certificate } = checkCertificate(known, system.states);
  const verdict = await judge(system, certificate, new WorkLimit(watch));
  return verdict.outcome === "proven" ? { ...verdict, certificate } : undefined;
}

/** For a law that is made with its proof, no other is sought. */
async function asItStands(file: AnyController, options: SearchOptions): Promise<Certification<AnyController>> {
  const verdict = await verify(file, options);

  if (verdict.outcome !== "proven") return { ...verdict, ...noSearch() };
  const { precision = file.precision ?? "f64" } = options;
  const rounded = { precision, reason: NO_BOUND };
  const { method } = file.certificate as Certificate;
  return { ...verdict, ...(precision !== "f64" && { rounded }), method, certified: file, ...noSearch() };
}

/** Looks for a proof that a controller's loop, or a system, is stable. What it returns as proven, `verify` accepts. */
export async function certify(file: Input, options: SearchOptions = {}): Promise<Certification<Certified>> {
  checkOptions(options, file);
  const watch = Watch.over(options);
  const inRegions = (given: unknown, own: SearchOptions): Promise<Certification<Certified>> =>
    certificationOf(given as Input, own, watch);
  return watchedAsync(watch, () =>
    withPlans(file, options, watch, () => withTracking(file, options, watch, inRegions)),
  );
}

async function certificationOf(file: Input, options: SearchOptions, watch: Watch): Promise<Certification<Certified>> {
  if (isFlow(file)) return certifyFlow(file as SystemSpec, options, watch);
  if (isReduced(file) && !options.method && kindOf(checkAnyController(file).law).lyapunov)
    return asItStands(file, options);
  const isSystem = isCertifiedSystem(file) || (file as AnyController | null)?.format === undefined;
  const stated = isSystem && statedOf(file as SystemSpec, options);
  const opened =
    stated === false
      ? openController(file as AnyController, options, watch)
      : { system: closedLoopOfSystem(stated, watch), bare: bareOf(stated) };
  if ("outcome" in opened) return { ...opened, ...noSearch() };
  const { bare, system } = opened;

  const search = new Search(system, options, watch);
  // An approximation was made to fit its own certificate, which a search would seldom match.
  const known =
    options.known ?? (isApproximate(bare) && !options.method ? (bare as AnyController).certificate : undefined);
  const found =
    (known && (await stillHolding(system, known, watch))) ??
    (await (options.isConvex ? search.runConvex() : search.run()));
  const { attempts, stopped, region } = search;
  const limited = typeof found === "string" && stopped > 0 && stopped === attempts.length;
  const cells = system.stated;
  const isExact = !isApproximate(bare);
  const reference = cells && new Reference(cells.problem, watch, options.isOptimum && isExact ? cells : undefined);
  const leak = await escapeOf(system, region?.escaping, isExact && !options.on ? reference : undefined);
  const report = { ...(leak && { escape: leak }), attempts, limited };
  if (typeof found === "string") return { outcome: "unknown", reason: absoluteReason(found, system), ...report };

  const { certificate: nominal, ...verdict } = found;
  const { precision } = bare as AnyController;
  const prove = (own: ClosedLoopSystem): Promise<Proof | string> =>
    new Search(own, {}, watch)[isApproximate(bare) ? "runWith" : "runLike"](nominal);
  const { rounding, rounded } =
    precision && !options.on ? await roundingOf(bare as AnyController, precision, system, prove, watch) : {};
  const certified = { ...bare, certificate: { ...nominal, ...options.on, ...(rounding && { rounding }) } } as Certified;
  const proof = { ...verdict, ...(rounded && { rounded }), method: nominal.method, certified, ...report };
  const stood = reference
    ? await ofProblem({ ...proof, certified: certified as AnyController }, cells, reference, watch)
    : proof;
  return options.isDeferred ? stood : confirmed(stood, watch);
}

/** Has a proof checked exactly. A claim that is then seen to be false is withdrawn. */
export async function confirmed<File extends Certified>(
  found: Certification<File>,
  watch: Watch,
): Promise<Certification<File>> {
  if (found.outcome !== "proven" || found.claim === "tracks" || isOfPlans(found.certified.certificate)) return found;
  const { verdict, rounded } = await confirm(found, found.certified, watch);
  const { attempts, escape: leak } = found;
  if (verdict.outcome !== "proven")
    return {
      outcome: "unknown",
      reason: `${found.method}: ${verdict.reason}`,
      ...(leak && { escape: leak }),
      attempts,
      limited: false,
    };
  if (!rounded) return verdict;
  const certificate = found.certified.certificate as Certificate;
  const { proof: _, ...rounding } = certificate.rounding as Rounding;
  return { ...verdict, certified: { ...found.certified, certificate: { ...certificate, rounding } } };
}

/** The search speaks of a law's own cells. The verdict speaks of its problem: of that one's optimum and feasible domain. */
async function ofProblem<Found extends Proven & { readonly certified: AnyController }>(
  found: Found,
  cells: Controller,
  reference: Reference,
  watch: Watch,
): Promise<Found> {
  const { certified: file, rounded } = found;
  const isClaimed = claimsOptimum(file, !!file.certificate?.rounding);
  const certified = isClaimed ? await withStanding(file, cells, reference, watch) : file;
  const measured = rounded?.error && { rounded: { ...rounded, against: againstOf(certified) } };
  return new FeasibleDomain(reference).restate({ ...found, ...measured, certified }, certified);
}
