// Checks what a file says of the optimum against the optimum of its problem.
import {
  type AnyController,
  type Controller,
  evaluate,
  inputSizesOf,
  isApproximate,
  isReduced,
  prepare,
  type Rounding,
} from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { overlaps } from "@polylaw/laws/internal";
import { largest, range, TOLERANCE } from "@polylaw/numerics";
import { NormalisedLaw } from "../equality/normalised-law.js";
import { type Fault, firstOf, unfit } from "../fault.js";
import { errorBoundOf } from "../rounding/bound.js";
import { isNearBox } from "./covering.js";
import type { Reference } from "./reference.js";

const NOT_OPTIMAL = "the stored regions are not the optimum of the file's problem";

/** An exact reduction stands for the optimum, and a bound on an exact law's rounding is a distance from it. */
export const claimsOptimum = (file: AnyController, hasRounding: boolean): boolean =>
  file.against === undefined && !isApproximate(file) && (isReduced(file) || hasRounding);

/** A centre of a stored region at which the two laws clearly differ. */
function differenceAtCentres(stored: Controller, solved: Controller): Fault | undefined {
  const centres = prepare(stored).partition.innerPoints();
  const [own, wanted, sizes] = [evaluate(stored, centres), evaluate(solved, centres), inputSizesOf(solved)];
  const differs = (k: number): boolean | undefined =>
    own[k]?.u.some((input, i) => !(Math.abs(input - (wanted[k]?.u[i] ?? NaN)) <= TOLERANCE.law * (sizes[i] || 1)));
  const state = centres.find((_, k) => differs(k));
  return state && { condition: "cover", reason: NOT_OPTIMAL, state, isCertain: true };
}

/** Each stored region must be covered by critical regions that have its gain there. They need not cover all of those. */
function differenceOnRegions(stored: Controller, exact: NormalisedLaw): Fault | undefined {
  const { space, boxIndex, frame, units } = exact;
  if (!isNearBox(prepare(stored).partition.frame, frame)) return unfit(`${NOT_OPTIMAL}: their domain is far larger`);
  const point = firstOf(stored.law.regions, (region) => {
    const gain = exact.gainOf(region);
    const accepts = (k: number): boolean => exact.agrees(gain, range(units.length), k, TOLERANCE.sameOnline);
    return space.on(exact.packed(region), 0, () => boxIndex.uncovered(space, space.whole, { accepts }));
  });
  if (!point) return undefined;
  const fault = exact.faultAt(point, NOT_OPTIMAL);
  const [[own], [wanted]] = [stored, exact.optimum].map((law) => evaluate(law, [fault.state ?? []]));
  const differs = (input: number, i: number): boolean =>
    !(Math.abs(input - (wanted?.u[i] ?? NaN)) <= TOLERANCE.sameLaw * units[i]);
  return { ...fault, isCertain: own?.u.some(differs) };
}

/** `stored` are the file's regions. Nearly always they are those that the solver gives again, and nothing is left to do. */
export async function checkOptimum(
  file: AnyController,
  stored: Controller,
  rounding: Rounding | undefined,
  reference: Reference,
  workLimit: WorkLimit,
): Promise<Fault | undefined> {
  if (await reference.gives(stored)) return undefined;
  const solved = await reference.solved(stored);
  if (typeof solved === "string") return unfit(`the file's problem could not be solved for its optimum: ${solved}`);
  const clear = differenceAtCentres(stored, solved);
  if (clear) return clear;
  if (overlaps(stored.law) || overlaps(solved.law))
    return unfit(
      "the stored regions are not those that the problem gives, and regions that overlap cannot be compared",
    );
  const exact = new NormalisedLaw(solved, workLimit);
  const fault = differenceOnRegions(stored, exact);
  if (fault || !rounding) return fault;
  const { error = [] } = errorBoundOf(file, rounding.precision, exact) ?? {};
  if (error.every((least, i) => least <= rounding.error[i])) return undefined;
  return unfit(
    `the distance from the optimum may be as large as ${largest(error).toPrecision(3)}, which is more than is stated`,
  );
}
