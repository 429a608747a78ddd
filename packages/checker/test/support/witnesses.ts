// Witnesses, made in each run.
import { WorkLimit } from "@polylaw/geometry/internal";
import { Watch } from "@polylaw/numerics/internal";
import { verify } from "@polylaw/verify";
import { expect } from "vitest";
import { Finder } from "../../../verify/src/witness/finder.js";
import { checkClaim } from "../../src/check.js";
import { Unproven } from "../../src/logic/prover.js";
import { Unreadable } from "../../src/model/read.js";

const witnesses = new WeakMap();

/** The lines of a true file's witness. It is found once, so the file must not change afterwards. */
export async function witnessOf(file) {
  if (witnesses.has(file)) return [...witnesses.get(file)];
  const lines = [];
  const verdict = await verify(file, { onWitness: (line) => lines.push(line) });
  expect(verdict, verdict.reason ?? verdict.whyFloating).toMatchObject({ outcome: "proven", checked: "exact" });
  witnesses.set(file, lines);
  return [...lines];
}

/** The head of each claim. No region takes another's gain in it, so it also fits a file with other gains. */
export function headsOf(lines) {
  const heads = lines
    .slice(1)
    .map((line) => JSON.parse(line))
    .filter((own) => !Array.isArray(own));
  for (const { module } of heads) if (module?.owners) module.owners = module.owners.map((own, k) => own.map(() => k));
  return heads;
}

export const newFinder = (preference = undefined) =>
  Object.assign(new Finder(new WorkLimit(Watch.over(), 1e7), preference), { isThorough: true });

/** "proven", or the checker's fault, where each answer is found for this very file and head. */
export function attempt(file, head, isRounded = false, preference = undefined) {
  try {
    Array.from(checkClaim(file, head, isRounded, newFinder(preference)));
    return "proven";
  } catch (error) {
    if (error instanceof Unproven || error instanceof Unreadable) return error.message;
    if (error.name === "LimitError") return "no witness is found";
    throw error;
  }
}
