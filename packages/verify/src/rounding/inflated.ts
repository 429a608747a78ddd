// An approximation jumps from cell to cell, so its rounding is not taken as an error on one law. Instead each cell is
// widened, any cell that then holds the state may act, and the error is the rounding and clipping of that cell's gain.

import { type AnyController, type Controller, cellsOf, settingOf } from "@polylaw/controller";
import { pack, type WorkLimit } from "@polylaw/geometry/internal";
import { kindOf, type Precision } from "@polylaw/laws/internal";
import { dot, entrywise, norm, type Vector } from "@polylaw/numerics";
import { type ClosedLoopSystem, systemOfController } from "../closed-loop-system.js";
import { NormalisedLaw } from "../equality/normalised-law.js";
import { gainErrorsOf } from "./bound.js";
import { isClipped } from "./loop.js";

/** An evaluator lets a state be two rounding errors outside a cell, and may be wrong by one more. */
const BLURS = 3;

function widened(
  system: ClosedLoopSystem,
  { space, boxIndex, frame, reach }: NormalisedLaw,
  slack: number,
): ClosedLoopSystem {
  const corners = boxIndex.sets.flatMap((cell) => space.verticesOn(cell, 0));
  // Beyond a row that all cells keep to, nothing is claimed.
  const slacks = boxIndex.sets.map(({ rows }) =>
    rows.map((row) => (corners.every((corner) => dot(row, corner) <= reach) ? 0 : slack)),
  );
  const modes = system.modes.map((mode) => {
    const { A, b } = mode.region;
    const own = slacks[mode.lawRegion ?? 0];
    return {
      ...mode,
      region: { A, b: b.map((bound, i) => bound + (own[i] ?? 0) * norm(entrywise(A[i], frame.halfWidth))) },
    };
  });
  const limits = system.limits.map((limit) => {
    const kept = [...limit.A.keys()].filter((i) => !isClipped(limit, limit.A[i]));
    return { ...limit, A: kept.map((i) => limit.A[i]), b: kept.map((i) => limit.b[i]) };
  });
  return { ...system, modes, limits };
}

/** The loop whose cells are widened, and the most by which an input differs from its cell's gain. */
export function inflatedLoopOf(
  controller: AnyController,
  precision: Precision,
  system: ClosedLoopSystem,
  workLimit: WorkLimit,
): { subject: ClosedLoopSystem; error: Vector } {
  const { numbers, limits } = settingOf(controller, { precision });
  const slack = numbers.slack(BLURS);
  const exact = new NormalisedLaw(system.stated as Controller, workLimit);
  const { space, units, gains } = exact;
  // Cells that a kind makes itself are already divided where an input is clipped.
  if (kindOf(controller.law).cells)
    return {
      subject: systemOfController(cellsOf(controller, slack) as Controller),
      error: gainErrorsOf(numbers, limits, units),
    };
  const extents = exact.boxIndex.sets.flatMap(
    (cell, k) => space.on(cell, slack, () => space.extent(pack(gains[k]))) ?? [],
  );
  const error = gainErrorsOf(numbers, limits, units).map((own, i) => {
    const clipped = ({ min, max }: (typeof extents)[number]): number =>
      Math.max(max[i] * units[i] - limits.max[i], limits.min[i] - min[i] * units[i]);
    return own + extents.reduce((most, extent) => Math.max(most, clipped(extent)), 0);
  });
  return { subject: widened(system, exact, slack), error };
}
