// Fits a function to the loop's cells, splitting them while that may help, and else drawing in toward the origin.

import type { Piece } from "@polylaw/controller/internal";
import { leadingBlock, signedAxes } from "@polylaw/geometry/internal";
import { identity, LimitError, largest, largestEntry, type Matrix, times } from "@polylaw/numerics";
import { type Fault, firstOf, LyapunovConditions, type NormalisedLoop, normaliseLoop } from "@polylaw/verify/internal";
import { bestTerms } from "../best-terms.js";
import { cutTo, type Patch, patchesOf, patchesWithin, pieceInUnits, setsOf } from "../cells.js";
import { matricesOf, naturalScale, quadraticOf } from "../linear.js";
import { isFault, nominal, noneFound, type Outcome, type Task } from "../method.js";
import { Relaxation } from "../relaxation.js";
import type { Family } from "./conditions.js";
import { costToGo } from "./cost-to-go.js";
import { refined } from "./refine.js";
import { fitOn } from "./solve.js";

const MAX_REFINEMENTS: Record<Family, number> = { common: 0, ellipsoids: 4, quadratic: 4, affine: 12 };
const MAX_PATCHES: Record<Family, number> = { common: Infinity, ellipsoids: 300, quadratic: 300, affine: 1000 };
/** With more, value iteration is tried before the LP. */
const MANY_PATCHES = 500;
const RADII = [Infinity, 0.5, 0.25, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5];
/** The fits of one search, over all its radii. */
const MAX_FITS = 30;

/** Sizes are measured by the quadratic function of the mode at the origin, if there is just one. */
function metricOf({ cells, boxIndex, system }: NormalisedLoop): Matrix {
  const central = cells.filter(({ cone }, k) => cone && boxIndex.extents[k]);
  const P = central.length === 1 && quadraticOf(leadingBlock(central[0].map.rows, system.states));
  return P ? times(P, 1 / largestEntry(P)) : identity(system.states);
}

function withinRadius(loop: NormalisedLoop, patches: readonly Patch[], radius: number): readonly Patch[] {
  if (radius === Infinity) return patches;
  const box = signedAxes(loop.system.states).map((axis) => [...axis, -radius]);
  return patches.flatMap((patch) => cutTo(loop, patch, box));
}

/** A common function needs no more pieces than the region has. */
function firstPatches(loop: NormalisedLoop, { system, region }: Task, family: Family): Patch[] {
  const whole = system.controller?.feasibleSet;
  const sets = system.isHomogeneous ? [{ A: [], b: [] }] : (region ?? (whole && [whole]));
  if (family === "common" && sets) return sets.map((set: Piece) => ({ rows: loop.rowsOf(set), cell: set.cell }));
  return patchesWithin(loop, patchesOf(loop), region);
}

/** Value iteration knows its own terms, but for the pieces at the origin that the loop can leave from. */
async function byIteration(
  task: Task,
  loop: NormalisedLoop,
  patches: readonly Patch[],
  withTerms: (pieces: Piece[]) => Promise<Outcome>,
): Promise<Outcome | undefined> {
  const sets = new LyapunovConditions(loop, setsOf(loop, patches));
  const steps = task.region ? [] : loop.cells.flatMap((_, cell) => sets.stepsOf(cell).steps);
  const escapes = steps.filter((step) => sets.checkStay(step));
  const found = await costToGo(loop, patches, new Set(escapes.map(({ piece }) => piece)), task.workLimit);
  if (!found) return undefined;
  const { forms, rate, bound } = found;
  const pieces = patches.map((patch, k) => pieceInUnits(loop, patch, forms[k]));
  if (task.system.isDisturbed || task.system.isHomogeneous) return withTerms(pieces);
  const conditions = new LyapunovConditions(loop, pieces);
  const relaxation = new Relaxation(task, { rate, ...(bound && { bound }) });
  const fault = firstOf(escapes, (step) => relaxation.relaxUntil((terms) => conditions.checkStay(step, terms)));
  return fault ?? { ...relaxation.terms, function: { kind: "pieces", pieces } };
}

export async function fitFunction(task: Task, family: Family): Promise<Outcome> {
  const { system, workLimit } = task;
  const scale = system.isHomogeneous ? naturalScale(matricesOf(system)) : undefined;
  const loop = normaliseLoop(nominal(system), scale, workLimit);
  const all = firstPatches(loop, task, family);
  if (largest(loop.frame.centre) > 0 || !all.some(({ rows }) => loop.shapeOf(rows).cone))
    return noneFound("the origin is not in the region");
  const withTerms = (pieces: Piece[]): Promise<Outcome> =>
    bestTerms(task, { kind: "pieces", pieces, ...(scale && { scale }) });
  if (family === "affine" && all.length > MANY_PATCHES) {
    const found = await byIteration(task, loop, all, withTerms);
    if (found) return found;
  }
  const metric = metricOf(loop);
  let failure: Fault | LimitError = noneFound(
    `no ${family === "common" ? "" : "piecewise "}${family === "affine" ? "affine" : "quadratic"} Lyapunov function was found`,
  );
  let fits = 0;
  for (const radius of system.isHomogeneous || task.isWholeOnly ? [Infinity] : RADII) {
    let patches = withinRadius(loop, all, radius);
    try {
      for (let round = 0; round <= MAX_REFINEMENTS[family] && fits < MAX_FITS; round++, fits++) {
        if (patches.length > MAX_PATCHES[family])
          throw new LimitError("size", `the function would have more than the limit of ${MAX_PATCHES[family]} pieces`);
        const fit = await fitOn({ loop, family, metric, patches }, workLimit);
        if ("blame" in fit) {
          if (fit.failsAtOrigin)
            return noneFound("no quadratic Lyapunov function was found that decreases near the origin");
          patches = refined(loop, metric, patches, fit.blame);
          continue;
        }
        const found = await withTerms(patches.map((patch, k) => pieceInUnits(loop, patch, fit.forms[k])));
        if (!isFault(found) || system.isDisturbed) return found;
        failure = found;
        break;
      }
    } catch (error) {
      if (!(error instanceof LimitError) || error.limit !== "size" || workLimit.used > 1) throw error;
      if (fits === 0) failure = error;
    }
    // Where all the pieces are cones, a smaller box poses the same problem.
    if (family !== "common" && patches.every(({ rows }) => loop.shapeOf(rows).cone)) break;
  }
  if (failure instanceof LimitError) throw failure;
  return failure;
}
