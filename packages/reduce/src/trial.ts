// Runs one exact method: measures what it proposes, and keeps the smallest law that passes the comparison with the optimum.
import type { Controller, DescribeOptions, ReducedController } from "@polylaw/controller";
import { type Polytope, WorkLimit } from "@polylaw/geometry/internal";
import { cannotHold, type Precision, type ReducedLaw } from "@polylaw/laws/internal";
import { allowedErrorsOf } from "@polylaw/mpc/internal";
import { counted, NumericalError, Watch } from "@polylaw/numerics";
import { checkAtCentres, checkEquality, type Fault, NormalisedLaw, notProven } from "@polylaw/verify/internal";
import type { BudgetFlags } from "./budget.js";
import { heldByLps, roundingErrorOf } from "./error.js";
import { comparisonWorkOf, FAR, leastModuleBytes } from "./forecast.js";
import { type ExportForm, isForm, measured, type Refusal, refusalOf, type Trial } from "./form.js";
import { controllerOf, type MethodOptions, regionsAlone, type Source, type Task } from "./method.js";
import { METHODS, type MethodName } from "./methods/index.js";
import { RegionGeometry } from "./shapes/geometry.js";

export interface TrialOptions extends DescribeOptions, MethodOptions, Pick<BudgetFlags, "operations"> {
  /** The work that each of the method's variants may do. A hundred million is a second or two. */
  readonly work: number;
  /** The work that all may do together, but for the comparisons. */
  readonly totalWork?: number;
  /** Whether the online form is left at its own check, at samples. */
  readonly samplesOnline?: boolean;
}

/** A certificate rounds its errors up, so a form may use only this share of what a guarantee allows. */
const ROUNDED_SHARE = 0.85;

/** A form that was chosen gets far more work than its search did, so that it is found again. */
export const AGAIN = { work: 6e9, samplesOnline: true };

/** It keeps the optimum's geometry from one method to the next. */
export class ExactReducer {
  private readonly source: Source;
  private readonly options: TrialOptions;
  private readonly watch: Watch;
  private readonly effort: WorkLimit;
  private spent = 0;
  private known: RegionGeometry | undefined;
  /** What stopped the geometry from being worked out. */
  private failure: unknown;

  constructor(source: Source, options: TrialOptions) {
    this.source = source;
    this.options = options;
    this.watch = Watch.over(options);
    this.effort = new WorkLimit(this.watch);
  }

  /** Gives the next method the whole of the total work. */
  afresh(): this {
    this.effort.renew(Infinity);
    this.spent = 0;
    return this;
  }

  private geometry(): RegionGeometry {
    if (this.failure) throw this.failure;
    try {
      this.known ??= new RegionGeometry(this.source.optimum as Controller, this.effort);
    } catch (error) {
      this.failure = error;
      throw error;
    }
    return this.known;
  }

  /** Does a piece of work with a fresh allowance. One that is cut short leaves the geometry part way through. */
  private async attempt<Result>(
    method: string,
    work: () => Promise<Result> | Result,
    isComparison = false,
  ): Promise<Result | Refusal> {
    const { allowance } = this;
    this.effort.renew(isComparison ? 2 * this.options.work : allowance);
    try {
      return await work();
    } catch (error) {
      this.known?.law.space.reset();
      return refusalOf(method, error);
    }
  }

  /** A form in a coarse precision gains its error bound, or is refused. */
  private async bounded(form: ExportForm): Promise<ExportForm> {
    if (form.precision === "f64") return form;
    const frame = (optimum: Controller): NormalisedLaw<Polytope> =>
      heldByLps(optimum, this.effort) ?? this.known?.law ?? new NormalisedLaw(optimum, this.effort);
    const error = await roundingErrorOf(form.controller, form.precision, frame, this.watch);
    const allowed = error.proven ? await allowedErrorsOf(this.source.problem, this.watch) : undefined;
    const input = allowed?.findIndex((most, i) => error.bound[i] > ROUNDED_SHARE * most) ?? -1;
    if (input >= 0)
      throw cannotHold(
        form.precision,
        `input ${input + 1} could be wrong by ${error.bound[input]}, which is past the margins of guarantee`,
      );
    return { ...form, error };
  }

  private async compared(form: ExportForm): Promise<Trial> {
    const { method } = form;
    const controller = form.controller as ReducedController;
    const isOnline = method === "online";
    const accept = (own: ExportForm): Promise<Trial> => this.attempt(method, () => this.bounded(own), true);
    if (!controller.optimum || (isOnline && this.options.samplesOnline)) return accept({ ...form, isSampled: true });
    const isHopeless = isOnline && comparisonWorkOf(this.source.optimum as Controller) > FAR * this.options.work;
    const compare = (): { fault?: Fault } => ({ fault: checkEquality(controller, this.effort, this.known?.law) });
    const found = isHopeless ? undefined : await this.attempt(method, compare, true);
    if (found && !("reason" in found) && !found.fault) return accept(form);
    // The online form is the problem's own QP, so it stands without the regions unless a state is known to tell them apart.
    if (!found || (isOnline && ("reason" in found || !found.fault?.isCertain))) {
      const { optimum: _, feasibleSet: __, invariantPart: ___, ...alone } = controller;
      return accept({ ...form, controller: alone, isSampled: true });
    }
    if ("reason" in found) return found;
    const { reason } = notProven(found.fault as Fault);
    return refusalOf(method, new NumericalError(`its result failed the comparison: ${reason}`));
  }

  /** The work that a method may still do. */
  get allowance(): number {
    const { work, totalWork = Infinity } = this.options;
    this.spent += this.effort.renew(Infinity);
    return Math.max(1, Math.min(work, totalWork - this.spent));
  }

  /** The critical regions as they are. */
  table(): Promise<Trial> {
    const controller = regionsAlone(this.source.optimum as Controller);
    const regions = controller.law.regions.length;
    const contents = counted(regions, "region");
    const form = { method: "regions", steps: "regions", contents, figures: { regions }, controller };
    return this.attempt(form.method, async () => this.bounded(await measured(form, this.options)), true);
  }

  /** A form that a file holds. It is compared with the regions as a new one would be. */
  async stored(method: MethodName, law: ReducedLaw): Promise<Trial> {
    const controller = controllerOf(this.source, method, { law });
    const described = { method, steps: method, contents: "", figures: {}, controller };
    const form = await this.attempt(method, () => measured(described, this.options));
    if (!isForm(form)) return form;
    const fault = method === "online" ? checkAtCentres(controller) : undefined;
    return fault ? { method, reason: notProven(fault).reason, limited: false } : this.compared(form);
  }

  /** A form that has passed, in a coarser precision. */
  coarser(form: ExportForm, precision: Precision): Promise<Trial> {
    const options = Object.assign(Watch.shared(this.options), { precision });
    return this.attempt(form.method, async () => this.bounded(await measured(form, options)), true);
  }

  /** Variants that cannot come under `bytesToBeat` are passed over. One within the operations beats a smaller one that is not. */
  async run(method: MethodName, bytesToBeat = Infinity): Promise<Trial> {
    const { source, options, watch } = this;
    const task: Task = { ...source, options, watch, geometry: () => this.geometry() };
    const variants =
      METHODS[method].whyNot(source.problem) ?? (await this.attempt(method, () => METHODS[method].variants(task)));
    if (typeof variants === "string") return { method, reason: variants, limited: false };
    if ("reason" in variants) return variants;
    let [best, refusal]: [ExportForm | undefined, Refusal | undefined] = [undefined, undefined];
    const excessOf = ({ operations }: ExportForm): number => Math.max(0, operations - (options.operations ?? Infinity));
    for (const { leastBytes = 0, isLastResort, propose } of variants) {
      const bytes = Math.min(best && excessOf(best) === 0 ? best.wasm.length : Infinity, bytesToBeat);
      if ((isLastResort && (best || !refusal?.isNumerical)) || leastModuleBytes(leastBytes, options.precision) >= bytes)
        continue;
      const form = await this.attempt(method, async () => {
        const { steps, contents, figures, ...own } = await propose(bytes);
        return measured({ method, steps, contents, figures, controller: controllerOf(source, method, own) }, options);
      });
      if (isForm(form) && (form.wasm.length >= bytes || (best && excessOf(form) > excessOf(best)))) continue;
      const checked = isForm(form) ? await this.compared(form) : form;
      if (isForm(checked)) best = checked;
      else if (!refusal || checked.isNumerical) refusal = checked;
    }
    return best ?? refusal ?? { method, reason: "it would be no smaller", limited: false };
  }
}
