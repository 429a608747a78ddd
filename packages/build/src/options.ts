// The options of a build, and their check.
import type { AnyController, Controller } from "@polylaw/controller";
import { checkPrecision } from "@polylaw/laws/internal";
import type { Certification } from "@polylaw/lyapunov";
import type { DerivedDomain, SolveOptions } from "@polylaw/mpc";
import { InputError } from "@polylaw/numerics";
import { checkOptions, type GuaranteeCost, hasBudget, type ReduceOptions } from "@polylaw/reduce/internal";

export interface Build<Built extends AnyController = Controller> {
  /** With its certificate, if one was found. */
  readonly controller: Built;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** Whether the module looks its input up, or solves for it. */
  readonly form: "explicit" | "online";
  /** "regions", or a method of `reduce`. */
  readonly method: string;
  /** Why this form was chosen, in one sentence. */
  readonly reason: string;
  /** Present if any of the domain was derived. The controller's problem holds it too. */
  readonly domain?: DerivedDomain;
  /** What the search for a proof came to. */
  readonly certification?: Certification<Built>;
  /** For a problem with `guarantee`, what that has cost. */
  readonly guarantee?: GuaranteeCost;
  /** The time that solving took, without the export or the proof. */
  readonly seconds: number;
}

export interface BuildOptions extends SolveOptions, Pick<ReduceOptions, "certify" | "domainCheck" | "precision"> {
  /** By default it is chosen. The online form computes no regions. */
  readonly form?: Build["form"];
  /** Adds the whole controller to the module. A budget then counts its bytes and operations too. */
  readonly step?: boolean;
  /** Gets the controller as soon as its form is chosen. The search for a proof waits for it. */
  readonly onController?: (unproven: Build<AnyController>) => void | Promise<void>;
}

export interface BudgetOptions extends BuildOptions, Pick<ReduceOptions, "keep" | "onReport" | "operations"> {
  readonly budget: number | string;
}

export function checkBuildOptions({ form, ...options }: Partial<BudgetOptions>): void {
  if (form !== undefined && form !== "explicit" && form !== "online")
    throw new InputError("form", `must be explicit or online, not ${form}`);
  if (hasBudget(options)) checkOptions(options);
  else if (options.keep !== undefined) throw new InputError("keep", "is only for a budget");
  checkPrecision(options.precision);
}
