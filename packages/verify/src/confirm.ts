// The last word on a claim that has passed the floating-point check: the exact checker's, wherever it can be had.
import { type Group, plantOf, Unreadable } from "@polylaw/checker/internal";
import { type AnyController, checkAnyController, restOf, shippedOf } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { isSolved, overlaps } from "@polylaw/laws/internal";
import { endsOneSearch, type Watch } from "@polylaw/numerics/internal";
import { resolveProblem } from "@polylaw/problem/internal";
import type { CertifiedFlow, CertifiedSystem } from "./certificate.js";
import { isCertifiedFlow, isCertifiedSystem, openCertified } from "./file.js";
import { toleranceOf } from "./tolerance.js";
import type { NotProven, Proven } from "./verdict.js";
import { type Subject, type Witnessed, witnessed } from "./witness/exact.js";
import { impliedBoundsOf } from "./witness/module.js";
import { objectionAtRest, objectionTo } from "./witness/objection.js";

/** The work that the search for one claim's witness may do: half a minute or so, and more for each region. */
const WORK = 4e9;
const WORK_A_REGION = 1e7;

type CertifiedFile = AnyController | CertifiedSystem | CertifiedFlow;
type Outcome = Witnessed | NotProven | { readonly whyFloating: string };

/** The file as it is stored, if the checker can read that; or else with its problem resolved. */
function readable(file: AnyController | CertifiedSystem): Subject["file"] {
  const stored = file as unknown as Subject["file"];
  try {
    plantOf(stored);
    return stored;
  } catch (error) {
    if (!(error instanceof Unreadable) || isCertifiedSystem(file)) throw error;
    return checkAnyController(file) as unknown as Group & Subject["file"];
  }
}

async function outcomeOf(subject: Subject, isRounded: boolean, watch: Watch): Promise<Outcome> {
  const { file, system } = subject;
  const certificate = (isRounded && file.certificate.rounding?.proof) || file.certificate;
  try {
    const found = await witnessed(subject, isRounded, new WorkLimit(watch, WORK + WORK_A_REGION * system.modes.length));
    if (!("fault" in found)) return found;
    const whyFloating = found.isUnsettled
      ? "no margins were found that make its region inductive"
      : `no witness was found against this: ${found.fault}`;
    return objectionTo(found, subject, certificate) ?? { whyFloating };
  } catch (error) {
    if (error instanceof Unreadable) return { whyFloating: error.message };
    if (endsOneSearch(error) || error instanceof RangeError)
      return { whyFloating: "the search for its witness stopped at a limit" };
    throw error;
  }
}

/** The outcomes of the nominal claim, and of any for the rounded loop. */
async function outcomesOf(file: CertifiedFile, watch: Watch): Promise<Outcome[]> {
  if (isCertifiedFlow(file) || (isCertifiedSystem(file) && file.system.next))
    return [{ whyFloating: "the checker has no rules for formulas" }];
  const shipped = isCertifiedSystem(file) ? undefined : shippedOf(file);
  const objection = shipped && objectionAtRest(shipped, watch);
  if (objection) return [objection];
  if (shipped && overlaps(shipped.law)) return [{ whyFloating: "the checker has no rules for regions that overlap" }];
  if (shipped && isSolved(shipped.law))
    return [{ whyFloating: "the checker has no rules for a law that solves a program" }];
  if (shipped && Object.values(impliedBoundsOf(shipped)).flat().some(Number.isFinite))
    return [
      { whyFloating: "the checker has no rules for clipping to the box around constraints that couple the inputs" },
    ];
  let stated: Subject["file"];
  try {
    stated = readable(file);
  } catch (error) {
    if (error instanceof Unreadable) return [{ whyFloating: error.message }];
    throw error;
  }
  const subject = { file: stated, system: openCertified(file, watch).subject, shipped };
  const nominal = await outcomeOf(subject, false, watch);
  return "outcome" in nominal || !stated.certificate.rounding?.proof
    ? [nominal]
    : [nominal, await outcomeOf(subject, true, watch)];
}

export interface Confirmation<Own extends Proven> {
  /** Or else what is wrong with the nominal claim. */
  readonly verdict: Own | NotProven;
  /** What is wrong with the claim for the rounded loop, which the verdict then lacks. */
  readonly rounded?: NotProven;
}

/** Says how each claim of a verdict was checked. `onWitness` gets the lines of the witness, if all have one. */
export async function confirm<Own extends Proven>(
  own: Own,
  file: CertifiedFile,
  watch: Watch,
  onWitness?: (line: string) => void,
): Promise<Confirmation<Own>> {
  const [nominal, ofRounded] = await outcomesOf(file, watch);
  if ("outcome" in nominal) return { verdict: nominal };
  const objection = ofRounded && "outcome" in ofRounded ? ofRounded : undefined;
  const outcomes = ofRounded && !objection ? [nominal, ofRounded] : [nominal];
  const found = outcomes.filter((outcome) => "claim" in outcome);
  if (onWitness && !objection && found.length === outcomes.length)
    for (const { record } of found) await record(onWitness);

  const isFormMissing = "exportAs" in file && file.exportAs !== undefined && !("form" in file && file.form);
  const whyFloating =
    outcomes.find((outcome) => "whyFloating" in outcome)?.whyFloating ??
    (isFormMissing ? "the module's form is not in the file" : undefined);
  const excess: Record<string, number> = {};
  for (const [name, amount] of found.flatMap(({ claim }) => Object.entries(claim.excess)))
    excess[name] = Math.max(excess[name] ?? 0, amount);
  const how = whyFloating
    ? { checked: "floating", whyFloating, tolerance: toleranceOf(file, new WorkLimit(watch)) }
    : {
        checked: "exact",
        ...(Object.keys(excess).length > 0 && { excess }),
        ...(own.claim === "stays" && "claim" in nominal && { margin: nominal.claim.margin }),
        ...("claim" in nominal && nominal.claim.miss && { miss: nominal.claim.miss }),
      };
  const { claim: _, partial: __, share: ___, distance: ____, ...bound } = own.rounded ?? {};
  const rounded = objection && { rounded: { ...bound, reason: objection.reason } };
  const origin = "problem" in file ? restOf(resolveProblem(file.problem))?.parameter : undefined;
  return {
    verdict: { ...own, ...(origin && { origin }), ...how, ...rounded },
    ...(objection && { rounded: objection }),
  };
}
