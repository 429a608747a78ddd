// The checker's verdict on a file and its witness.
import { type Prover, Unproven } from "./logic/prover.js";
import { Rules } from "./logic/rules.js";
import { expect, type Group, group, Unreadable } from "./model/read.js";
import { cellClaimOf } from "./theorems/cells.js";
import type { Claim, Statement } from "./theorems/obligations.js";
import { planClaimOf } from "./theorems/plans.js";
import { trackingClaimOf } from "./tracking/claim.js";
import { WitnessReader } from "./witness.js";

/** What a file's certificate claims, or with `isRounded` its `rounding`, and all that must be shown of it. */
export function claimOf(file: Group, head: Group, isRounded: boolean): Statement {
  expect(file.version === 1, "the checker reads version 1 of a file");
  const certificate = group("certificate", file.certificate);
  if (certificate.claim === "tracks") return trackingClaimOf(file, certificate, head);
  const { rounding: stated, plants: _, vertices: __, ...nominal } = certificate;
  const rounding = isRounded ? group("rounding", stated, "precision error proof") : undefined;
  const [proof, precision] = rounding ? [group("proof", rounding.proof), `${rounding.precision}`] : [nominal];
  return group("function", proof.function ?? {}).kind === "plan"
    ? planClaimOf(file, proof, rounding ? { ...head, errors: rounding.error } : head, precision)
    : cellClaimOf(file, proof, head, precision);
}

type Progress = { readonly stage: string; readonly done: number; readonly total: number };

/** Checks every obligation of one claim, and yields between them. It throws unless all hold. */
export function* checkClaim(file: Group, head: Group, isRounded: boolean, prover: Prover): Generator<Progress, Claim> {
  const { claim, obligations } = claimOf(file, head, isRounded);
  const rules = new Rules(prover);
  for (const { name, count, check } of obligations)
    for (let item = 0; item < count; item++) {
      check(rules, item);
      yield { stage: name, done: item + 1, total: count };
    }
  return claim;
}

export type Checked =
  | (Claim & { readonly outcome: "proven"; readonly rounded?: Claim })
  /** The witness does not prove the claim; an input is damaged, or has no rules; or the time ran out. */
  | { readonly outcome: "rejected" | "unreadable" | "limit"; readonly reason: string };

export const DEFAULT_SECONDS = 600;

class OutOfTime extends Error {}

/** Checks a parsed controller or certificate file against the lines of its witness. */
export function check(file: unknown, witness: Iterable<string>, { maxSeconds = DEFAULT_SECONDS } = {}): Checked {
  const deadline = Date.now() + 1000 * maxSeconds;
  const watchTime = (): void => {
    if (Date.now() > deadline) throw new OutOfTime(`the check is past its limit of ${maxSeconds} s`);
  };
  try {
    const stated = group("the file", file);
    const reader = new WitnessReader(witness[Symbol.iterator](), watchTime);
    const checked = (isRounded: boolean): Claim => {
      const steps = checkClaim(stated, reader.head(), isRounded, reader);
      for (let step = steps.next(); ; step = steps.next()) {
        if (step.done) return step.value;
        watchTime();
      }
    };
    const { rounding = {} } = group("certificate", stated.certificate);
    const [nominal, rounded] = [checked(false), group("rounding", rounding).proof !== undefined && checked(true)];
    reader.end();
    return { outcome: "proven", ...nominal, ...(rounded && { rounded }) };
  } catch (error) {
    if (error instanceof Unproven) return { outcome: "rejected", reason: error.message };
    if (error instanceof Unreadable) return { outcome: "unreadable", reason: error.message };
    if (error instanceof OutOfTime) return { outcome: "limit", reason: error.message };
    if (error instanceof RangeError) return { outcome: "limit", reason: `an input is too large: ${error.message}` };
    throw error;
  }
}
