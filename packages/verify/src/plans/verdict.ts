// The verdict on a certificate whose function is of the kind `plan`.
import { type Claim, type Group, Unproven, Unreadable, WITNESS_HEAD } from "@polylaw/checker/internal";
import {
  type AnyController,
  type Certificate,
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  cellsOf,
  checkAnyController,
  inputSizesOf,
  isApproximate,
  type PlanFunction,
  prepare,
  type Rounding,
  restOf,
  shippedOf,
  whyNoLoop,
} from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import type { OnlineLaw, Precision } from "@polylaw/laws/internal";
import {
  addScaled,
  dot,
  filled,
  largest,
  type Matrix,
  NumericalError,
  norm,
  scaled,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Guarantee, sequencesOf } from "@polylaw/optimum/internal";
import { canJump, type ResolvedMpc, sizesOf } from "@polylaw/problem/internal";
import { checkCertificate } from "../certificate.js";
import { compareShipped } from "../equality/form.js";
import { NormalisedLaw } from "../equality/normalised-law.js";
import { type Fault, unfit } from "../fault.js";
import { checkOptimum } from "../optimum/check.js";
import { domainOfSequences, type Sample, sampleOf } from "../optimum/feasible-share.js";
import { Reference } from "../optimum/reference.js";
import { errorBoundOf } from "../rounding/bound.js";
import { distanceOf } from "../rounding/loop.js";
import { notProven, type Proven, type Rounded, undecided, type Verdict } from "../verdict.js";
import { OnlineLoop } from "./loop.js";
import { checkIterations, compareProgram, optimumAsLaw, plansAt } from "./program.js";
import { type PlanCertificate, witnessedPlans } from "./witness.js";

/** The share of a part that every sample fell in. */
const MOST_OF_A_PART = 0.9999;
const FEWEST_SAMPLES = 100;
const OF_OPTIMUM = "the exact checker proved the problem's optimum, and the explicit law was only compared with that";

export const isOfPlans = (certificate: unknown): certificate is PlanCertificate =>
  (certificate as PlanCertificate | undefined)?.function?.kind === "plan";

/** Why a controller's loop can have no proof from plans. */
export function whyNoPlans(file: AnyController): string | undefined {
  const { problem } = file;
  const isOptimum = "model" in problem && problem.cost.norm === 2 && !canJump(problem) && !isApproximate(file);
  return (
    whyNoLoop(problem) ?? (isOptimum && !file.against ? undefined : "a proof from plans needs the optimum of one QP")
  );
}

/** A controller with the program that its proofs are about: its own online law, or else its problem's optimum. */
export class PlannedController {
  private readonly loops = new Map<string, OnlineLoop>();
  private sample: Sample | undefined;

  private constructor(
    readonly file: AnyController,
    private readonly optimum: OnlineLaw,
    readonly guarantee: Guarantee | undefined,
    private readonly watch: Watch,
  ) {}

  /** `whyNoPlans` must have no reason. */
  static async of(given: AnyController, watch: Watch): Promise<PlannedController> {
    const file = checkAnyController(given);
    const { law, guarantee } = await optimumAsLaw(file.problem as ResolvedMpc, watch);
    return new PlannedController(file, law, guarantee, watch);
  }

  /** The law that ships, if it is an online one. */
  get online(): OnlineLaw | undefined {
    const law = ("form" in this.file && this.file.form) || this.file.law;
    return law.kind === "online" ? law : undefined;
  }

  /** What the checker reads. An explicit law is the optimum, with its rounding as an error on the input. */
  private subjectWith(certificate?: Certificate): Group {
    const { file, online, optimum } = this;
    if (online) return { ...file, certificate };
    const rounding = certificate?.rounding && { rounding: { ...certificate.rounding, precision: "f64" } };
    const head = { format: CONTROLLER_FORMAT, version: CONTROLLER_VERSION, problem: file.problem };
    return { ...head, law: optimum, certificate: { ...certificate, ...rounding } };
  }

  /** It throws `Unreadable` for a law that the checker can say nothing of. */
  loopIn(precision: Precision | undefined, idle: boolean): OnlineLoop {
    const own = this.online || !precision ? precision : "f64";
    const key = `${own} ${idle}`;
    try {
      if (!this.loops.has(key)) this.loops.set(key, new OnlineLoop(this.subjectWith(), own, idle));
    } catch (error) {
      throw error instanceof Unproven ? new Unreadable(error.message) : error;
    }
    return this.loops.get(key) as OnlineLoop;
  }

  /** For an explicit law, the most by which its module's input differs from its regions'. */
  explicitError(precision: Precision): Vector | undefined {
    const cells = new NormalisedLaw(cellsOf(this.file) as Controller, new WorkLimit(this.watch));
    return errorBoundOf(this.file, precision, cells)?.error;
  }

  /** Whether the law that ships is the problem's optimum, and its solver gives an input at some states. */
  async checkLaw(rounding?: Rounding): Promise<Fault | undefined> {
    const { file, online, optimum, watch } = this;
    if (online) return compareProgram(online, optimum) ?? checkIterations(file, online);
    if ("exportAs" in shippedOf(file)) return unfit("the module's form is not in the file");
    const [cells, workLimit] = [cellsOf(file) as Controller, new WorkLimit(watch)];
    const reference = new Reference(file.problem, watch);
    const fault =
      compareShipped(file, workLimit).fault ?? (await checkOptimum(file, cells, rounding, reference, workLimit));
    if (fault) return fault;
    if (!(await reference.gives(cells))) return unfit("the stored regions are not all of the problem's");
    const least = rounding && (this.explicitError(rounding.precision) ?? [Infinity]);
    return least?.some((error, i) => !(error <= (rounding as Rounding).error[i]))
      ? unfit(
          `the error in ${rounding?.precision} may be as large as ${largest(least).toPrecision(3)}, which is more than is stated`,
        )
      : undefined;
  }

  /** The checker's word on the nominal claim of a certificate, or on that for its rounded loop. */
  async check(certificate: Certificate, isRounded: boolean, write?: (line: string) => void): Promise<Claim | Fault> {
    const { precision, proof } = (isRounded && certificate.rounding) || { precision: undefined, proof: certificate };
    if (!isOfPlans(proof)) return unfit("a proof from plans cannot go with one of another kind");
    try {
      const loop = this.loopIn(precision, !!proof.function.idle);
      if (!loop.takesReferences(proof.function.references)) return unfit("the set points reach outside the domain");
      return await witnessedPlans(this.subjectWith(certificate), loop, { proof, isRounded }, this.watch, write);
    } catch (error) {
      if (error instanceof Unreadable || error instanceof NumericalError) return unfit(error.message);
      throw error;
    }
  }

  /** Those of some states from which a claim holds. */
  coveredAmong(points: Matrix, { idle, region, length = Infinity }: PlanFunction): Matrix {
    const origin = restOf(this.file.problem)?.parameter ?? filled(points[0].length);
    const { A = [] as Matrix, b = [] } = region ?? {};
    const plans = plansAt(this.optimum, points);
    return points.filter((point, k) => {
      const v = plans[k];
      const z = v && [...addScaled(point, -1, origin), ...v];
      return z && norm(v) <= (idle ? 0 : length) && A.every((row, i) => dot(row, z) <= b[i]);
    });
  }

  private async extentOf(V: PlanFunction): Promise<Pick<Proven, "partial" | "share">> {
    const { idle, region, length = Infinity } = V;
    if (!idle && !region && length === Infinity) return { partial: false, share: 1 };
    const { file, watch } = this;
    this.sample ??= sampleOf(domainOfSequences(await sequencesOf(file.problem as ResolvedMpc, watch), watch));
    const { points } = this.sample;
    if (points.length < FEWEST_SAMPLES) return { partial: true };
    const held = this.coveredAmong(points, V);
    return { partial: true, share: Math.min(held.length / points.length, MOST_OF_A_PART) };
  }

  /** What a claim that the checker has accepted says. */
  private async claimOf({
    claim,
    function: V,
  }: PlanCertificate): Promise<Pick<Proven, "claim" | "partial" | "share" | "setpoints">> {
    const rest = restOf(this.file.problem)?.parameter.slice(V.P.length);
    const [min, max] = [V.references?.min, V.references?.max].map(
      (side) => side && (rest ? addScaled(side, 1, rest) : side),
    );
    const isTracking = V.P.length < sizesOf(this.file.problem).parameters;
    return { claim, ...(await this.extentOf(V)), ...(isTracking && min && max && { setpoints: { min, max } }) };
  }

  /** What is said of the rounded loop, once the checker has accepted any proof of it. */
  async roundedOf({ precision, error, proof }: Rounding): Promise<Rounded> {
    const bound = { precision, error, against: this.online ? "program" : "optimum" } as const;
    if (!isOfPlans(proof)) return { ...bound, reason: "no proof of that loop was found" };
    const own = await this.claimOf(proof);
    return {
      ...bound,
      ...own,
      ...(own.setpoints ? { distance: norm(proof.target?.b ?? []) / Math.SQRT2 } : distanceOf(proof)),
    };
  }

  /** The verdict on a certificate whose claims the checker has accepted. */
  async provenOf(certificate: PlanCertificate & Certificate, { miss }: Claim): Promise<Proven> {
    const origin = restOf(this.file.problem)?.parameter;
    const rounded = certificate.rounding && (await this.roundedOf(certificate.rounding));
    const head = {
      outcome: "proven",
      ...(await this.claimOf(certificate)),
      ...(origin && { origin }),
      ...(rounded && { rounded }),
    } as const;
    if (this.online) return { ...head, checked: "exact", ...(miss && { miss }) };
    const cells = cellsOf(this.file) as Controller;
    const { halfWidth } = prepare(cells).partition.frame;
    const states = scaled(halfWidth, TOLERANCE.domain * Math.sqrt(halfWidth.length));
    const tolerance = { states, inputs: scaled(inputSizesOf(cells), TOLERANCE.sameOnline) };
    return { ...head, checked: "floating", whyFloating: OF_OPTIMUM, tolerance };
  }
}

/** `onWitness` gets the lines of the witness, if the claims are checked exactly. */
export async function verifyPlans(
  given: AnyController,
  watch: Watch,
  onWitness?: (line: string) => void,
): Promise<Verdict> {
  const file = checkAnyController(given);
  const reason = whyNoPlans(file);
  if (reason) return undecided(reason);
  const certificate = checkCertificate(file.certificate, sizesOf(file.problem).parameters) as PlanCertificate &
    Certificate;
  const planned = await PlannedController.of(file, watch);
  const difference = await planned.checkLaw(certificate.rounding);
  if (difference) return notProven(difference);
  const lines = [`${JSON.stringify(WITNESS_HEAD)}\n`];
  const write = onWitness && ((line: string): void => void lines.push(line));
  const nominal = await planned.check(certificate, false, write);
  if ("reason" in nominal) return notProven(nominal);
  const rounded = certificate.rounding?.proof && (await planned.check(certificate, true, write));
  // The error is only bounded, so a state at which the proof fails refutes nothing.
  if (rounded && "reason" in rounded) return undecided(`the proof of the rounded loop fails: ${rounded.reason}`);
  if (planned.online) for (const line of lines) onWitness?.(line);
  return planned.provenOf(certificate, nominal);
}
