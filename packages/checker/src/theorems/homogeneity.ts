// Where the loop is homogeneous, what holds on the faces of a box around the origin holds inside it, by scaling.
import { type Box, isZero, isZeroAt, lowerBound, type Matrix, upperBound, widened } from "../logic/ball.js";
import { areApart, centredBox, failsOn, rowsOfBox, sizesOf } from "../logic/boxes.js";
import { beyond, type Case, type Cell } from "../logic/cell.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Loop } from "../model/loop.js";
import { vector } from "../model/read.js";
import { FAULTS } from "./obligations.js";

/** A box around the origin, and a factor by which the loop's image of it fits it. */
export interface Core {
  readonly box: Box;
  readonly growth: number;
}

/** 1 or 2 for a homogeneous function of that degree, and otherwise 0. */
export function degreeOf(M: Matrix): number {
  const last = M[M.length - 1];
  return isZero(last) ? 2 : Number(M.slice(0, -1).every(isZero) && isZeroAt(last));
}

/** Whether a case holds nowhere on the box; or on a cone's part of it; or is not seen to do either. */
function shapeOf(own: Case, box: Box): "empty" | "conic" | "other" {
  if (failsOn(own.rows, box)) return "empty";
  const holds = (each: Case): boolean => each.rows.every((row) => upperBound(row, box) < 0) && !each.disjunctions;
  const open = (own.disjunctions ?? []).filter((cases) => !cases.some(holds));
  const shapes = open.map((cases) => cases.map((each) => shapeOf(each, box)));
  if (shapes.some((cases) => cases.every((shape) => shape === "empty"))) return "empty";
  const isConic = own.rows.every((row) => isZeroAt(row) || upperBound(row, box) < 0);
  return isConic && !shapes.flat().includes("other") ? "conic" : "other";
}

/** Shows that each move that can act in the box is linear, on a cone. Gives a factor by which its image fits the box. */
export function growthOn(loop: Loop, box: Box): number {
  const { plant, law, regions } = loop;
  const mayAct = (own: Case): boolean => {
    const shape = shapeOf(own, box);
    insist(shape !== "other", FAULTS.origin);
    return shape === "conic";
  };
  const sizes = sizesOf(box);
  const inputSizes = loop.ownGain.map((row) => upperBound(row, box));
  for (const block of law?.blocks ?? [])
    for (const [k, gain] of block.gains.entries()) {
      const choice = block.choice(k);
      if (failsOn(choice.implied ?? [], box) || !mayAct(choice)) continue;
      for (const [i, input] of block.inputs.entries()) {
        const [min, max] = [law?.min[input], law?.max[input]] as number[];
        const [rest, low, high] = [plant.restInputs[input], lowerBound(gain[i], box), upperBound(gain[i], box)];
        const isConic = (min === rest || min <= low) && (max === rest || high <= max);
        // Of the gains in the ball, this speaks of the one that gives the operating input at the origin.
        insist(gain[i].mid.at(-1) === rest && isConic, FAULTS.origin);
        inputSizes[input] = Math.max(inputSizes[input], upperBound(widened(gain[i], rest), box));
      }
    }
  const signals = centredBox([...sizes.slice(0, plant.states + plant.disturbances), ...inputSizes]);
  let growth = 1;
  for (const [mode, { next }] of plant.modes.entries()) {
    if (!mayAct({ rows: regions[mode] })) continue;
    for (const [j, row] of next.entries()) {
      insist(isZeroAt(row), FAULTS.origin);
      growth = Math.max(growth, upperBound(row, signals) / sizes[j]);
    }
  }
  // Twice as much covers the rounding of the quotients.
  return 2 * growth;
}

export function coreOf(loop: Loop, given: unknown): Core {
  const sizes = vector("core", given, loop.space.states);
  insist(Math.min(...sizes) > 0, FAULTS.origin);
  const box = loop.space.around(sizes);
  return { box, growth: growthOn(loop, box) };
}

/** Parts of a cell that hold all its points that are not in the interior of any core. Only states are in such a loop. */
export function* outsideOf(rules: Rules, cell: Cell, core: Core | undefined): Generator<Cell> {
  const rows = core && !areApart(cell.box, core.box) ? rowsOfBox(core.box) : undefined;
  if (!rows || rules.isEmpty(cell.with(...rows))) yield cell;
  else for (const part of beyond(rows).flatMap((own) => rules.partOf(cell, own))) yield rules.tightened(part);
}
