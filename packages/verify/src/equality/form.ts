// Compares the law that ships with the regions that a certificate speaks of.
import {
  type AnyController,
  type Controller,
  evaluate,
  inputSizesOf,
  isReduced,
  optimumOf,
  prepare,
  type ReducedController,
  shippedOf,
} from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { endsOneSearch, TOLERANCE } from "@polylaw/numerics";
import { type Fault, firstOf } from "../fault.js";
import { checkEquality } from "./check.js";
import { DIFFERS, NARROWER } from "./explicit.js";

/** A second or two. A build takes the online form where the regions have too many vertices to visit. */
const WORK_ON_ONLINE_FORM = 1e8;
const MOST_CENTRES = 500;

/** Looks for a centre of a region at which an exact reduction is not its optimum. Finding none proves nothing. */
export function checkAtCentres(reduced: ReducedController): Fault | undefined {
  const optimum = optimumOf(reduced) as Controller;
  const all = prepare(optimum).partition.innerPoints();
  const centres = all.filter((_, k) => k % Math.ceil(all.length / MOST_CENTRES) === 0);
  const [wanted, own, sizes] = [evaluate(optimum, centres), evaluate(reduced, centres), inputSizesOf(optimum)];
  return firstOf(centres.entries(), ([k, state]): Fault | undefined => {
    const [best, found] = [wanted[k]?.u, own[k]?.u];
    const isSame = (input: number, i: number): boolean =>
      !!found && Math.abs(found[i] - input) <= TOLERANCE.sameOnline * (sizes[i] || 1);
    if (!best || best.every(isSame)) return undefined;
    return { condition: "cover", reason: found ? DIFFERS : NARROWER, state, isCertain: true };
  });
}

export interface Comparison {
  readonly fault?: Fault;
  /** Whether a built file's online form could be compared only at samples. */
  readonly isSampled?: boolean;
}

function compareOnlineForm(shipped: ReducedController, { watch }: WorkLimit): Comparison {
  try {
    const fault = checkEquality(shipped, new WorkLimit(watch, WORK_ON_ONLINE_FORM));
    if (!fault || fault.isCertain) return { fault };
  } catch (error) {
    if (!endsOneSearch(error)) throw error;
  }
  return { fault: checkAtCentres(shipped), isSampled: true };
}

/** A table of regions and an approximation are their own cells, and have nothing to be compared with. */
export function compareShipped(file: AnyController, workLimit: WorkLimit): Comparison {
  const shipped = shippedOf(file);
  if (!isReduced(shipped) || !shipped.optimum) return {};
  if (!isReduced(file) && shipped.law.kind === "online") return compareOnlineForm(shipped, workLimit);
  return { fault: checkEquality(shipped, workLimit) };
}
