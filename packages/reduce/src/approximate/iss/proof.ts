// The optimal cost as the certificate's function, and the boxes in which the checker finds that it does not decrease.

import { type Controller, type Piece, prepare } from "@polylaw/controller/internal";
import { rowsIn, WorkLimit } from "@polylaw/geometry/internal";
import { toFrame, type Vector, type Watch } from "@polylaw/numerics";
import { type ClosedLoopSystem, conditionsOf, firstOf, normaliseLoop } from "@polylaw/verify/internal";
import { DECREASE, INVARIANCE } from "../contractive/conditions.js";
import type { Violation } from "../gain.js";
import { originOf, type Plant } from "../plant.js";
import { holds } from "../polytopes.js";

/** The slowest decrease that passes. */
const RATE = { converges: 1 - 1e-6, ends: 0.9999 };

/** At the origin, the terms that are only rounding are left out. */
export function piecesOfCost({ problem, law }: Controller, plant: Plant): Piece[] {
  const isQuadratic = "model" in problem && problem.cost.norm === 2;
  return law.regions.map(({ A, b, value: { P, q, r } }) => {
    const isAtOrigin = holds(rowsIn({ A, b }, plant.frame), originOf(plant), 4e-9);
    return { A, b, ...(isQuadratic ? { P } : { q }), ...(!isAtOrigin && { q, r }) };
  });
}

/** For each cell that fails, a point inside it and what it fails. */
export async function violationsOf(
  system: ClosedLoopSystem,
  pieces: readonly Piece[],
  level: number | undefined,
  plant: Plant,
  watch: Watch,
): Promise<{ inner: Vector; violation: Violation }[]> {
  const examination = conditionsOf(normaliseLoop(system, undefined, new WorkLimit(watch)), { kind: "pieces", pieces });
  const terms = level === undefined ? { rate: RATE.converges } : { rate: RATE.ends, level };
  const inners = prepare(system.controller as Controller).partition.innerPoints();
  const found: { inner: Vector; violation: Violation }[] = [];
  for (const [cell, { lawRegion = 0 }] of system.modes.entries()) {
    const fault = firstOf(
      examination.stepsOf(cell).steps,
      (step) => examination.checkStay(step, terms) ?? examination.checkFall(step, terms),
    );
    const inner = [...toFrame(plant.frame, inners[lawRegion]), 1];
    const condition =
      fault?.condition === "fall" ? DECREASE : fault?.condition === "stay" ? INVARIANCE : "the constraints hold";
    if (fault) found.push({ inner, violation: { condition, excess: 1 } });
    await watch.pause({ stage: "cells checked", done: cell, total: system.modes.length });
  }
  return found;
}
