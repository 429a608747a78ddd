// Fits a function to the loop's cells, splitting them while that may help, and else drawing in toward the origin.

import type { Piece } from "@polylaw/controller/internal";
import { identity, LimitError, largest, largestEntry, type Matrix, times } from "@polylaw/numerics/internal";
import { Examination, type Fault, type FramedLoop, firstOf, frameLoop } from "@polylaw/verify";
import { type Patch, patchesOf, patchesWithin, pieceInUnits, setInUnits, trimmed } from "../cells.js";
import { axesOf } from "../level-terms.js";
import { naturalScale, quadraticOf } from "../linear.js";
import { isFault, nominal, noneFound, type Proposal, type Task } from "../method.js";
import { Negotiation } from "../negotiation.js";
import { settle } from "../settle.js";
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
function metricOf({ cells, atlas, subject }: FramedLoop): Matrix {
  const central = cells.filter(({ cone }, k) => cone && atlas.extents[k]);
  const P = central.length === 1 && quadraticOf(central[0].map.rows.slice(0, -1).map((row) => row.slice(0, -1)));
  return P ? times(P, 1 / largestEntry(P)) : identity(subject.states);
}

function drawnIn(loop: FramedLoop, patches: readonly Patch[], radius: number): readonly Patch[] {
  if (radius === Infinity) return patches;
  const box = axesOf(loop.subject.states).map((axis) => [...axis, -radius]);
  return patches.flatMap((patch) => {
    const rows = trimmed(loop, [...patch.rows, ...box], false);
    return rows ? { ...patch, rows } : [];
  });
}

/** A common function needs no more pieces than the region has. */
function firstPatches(loop: FramedLoop, { subject, region }: Task, family: Family): Patch[] {
  const whole = subject.controller?.feasibleSet;
  const sets = subject.isHomogeneous ? [{ A: [], b: [] }] : (region ?? (whole && [whole]));
  if (family === "common" && sets) return sets.map((set: Piece) => ({ rows: loop.rowsOf(set), cell: set.cell }));
  return patchesWithin(loop, patchesOf(loop), region);
}

/** Value iteration knows its own terms, but for the pieces at the origin that the loop can leave from. */
async function byIteration(
  task: Task,
  loop: FramedLoop,
  patches: readonly Patch[],
  settled: (pieces: Piece[]) => Promise<Proposal | Fault>,
): Promise<Proposal | Fault | undefined> {
  const sets = new Examination(
    loop,
    patches.map(({ rows, cell }) => ({ ...setInUnits(loop, rows), cell })),
  );
  const steps = task.region ? [] : loop.cells.flatMap((_, cell) => sets.stepsOf(cell).steps);
  const leaks = steps.filter((step) => sets.checkStay(step));
  const found = await costToGo(loop, patches, new Set(leaks.map(({ piece }) => piece)), task.effort);
  if (!found) return undefined;
  const { forms, rate, bound } = found;
  const pieces = patches.map((patch, k) => pieceInUnits(loop, patch, forms[k]));
  if (task.subject.isDisturbed || task.subject.isHomogeneous) return settled(pieces);
  const examination = new Examination(loop, pieces);
  const talks = new Negotiation(examination, task, { rate, ...(bound && { bound }) });
  const fault = firstOf(leaks, (step) => talks.meet((terms) => examination.checkStay(step, terms)));
  return fault ?? { ...talks.terms, function: { kind: "pieces", pieces } };
}

export async function fitFunction(task: Task, family: Family): Promise<Proposal | Fault> {
  const { subject, effort } = task;
  const scale = subject.isHomogeneous ? naturalScale(subject.modes.map(({ A }) => A)) : undefined;
  const loop = frameLoop(nominal(subject), scale, effort);
  const all = firstPatches(loop, task, family);
  if (largest(loop.frame.centre) > 0 || !all.some(({ rows }) => loop.shapeOf(rows).cone))
    return noneFound("the origin is not in the region");
  const settled = (pieces: Piece[]): Promise<Proposal | Fault> =>
    settle(task, { kind: "pieces", pieces, ...(scale && { scale }) });
  if (family === "affine" && all.length > MANY_PATCHES) {
    const found = await byIteration(task, loop, all, settled);
    if (found) return found;
  }
  const metric = metricOf(loop);
  let failure: Fault | LimitError = noneFound(
    `no ${family === "common" ? "" : "piecewise "}${family === "affine" ? "affine" : "quadratic"} function was found that falls`,
  );
  let fits = 0;
  for (const radius of subject.isHomogeneous || task.isWholeOnly ? [Infinity] : RADII) {
    let patches = drawnIn(loop, all, radius);
    try {
      for (let round = 0; round <= MAX_REFINEMENTS[family] && fits < MAX_FITS; round++, fits++) {
        if (patches.length > MAX_PATCHES[family])
          throw new LimitError("size", `the function would have more than the limit of ${MAX_PATCHES[family]} pieces`);
        const fit = await fitOn(loop, family, metric, patches, effort);
        if ("blame" in fit) {
          if (fit.failsAtOrigin) return noneFound("no quadratic function was found that falls near the origin");
          patches = refined(loop, metric, patches, fit.blame);
          continue;
        }
        const found = await settled(patches.map((patch, k) => pieceInUnits(loop, patch, fit.forms[k])));
        if (!isFault(found) || subject.isDisturbed) return found;
        failure = found;
        break;
      }
    } catch (error) {
      if (!(error instanceof LimitError) || error.limit !== "size" || effort.used > 1) throw error;
      if (fits === 0) failure = error;
    }
    // Where all the pieces are cones, a smaller box poses the same problem.
    if (family !== "common" && patches.every(({ rows }) => loop.shapeOf(rows).cone)) break;
  }
  if (failure instanceof LimitError) throw failure;
  return failure;
}
