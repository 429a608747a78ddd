// Where the loop is homogeneous, what holds on the faces of a box around the origin holds inside it, by scaling.
import { type Box, isZeroAt, lowerBound, negated, type Row, sizesOf, upperBound, widened } from "../logic/ball.js";
import type { Case, Cell } from "../logic/cell.js";
import { areApart, rowsOfBox } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import type { Loop } from "../model/loop.js";
import { FAULTS } from "./obligations.js";

export const failsOn = (rows: readonly Row[], box: Box): boolean => rows.some((row) => lowerBound(row, box) > 0);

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
  const inputSizes = law?.min.map(() => 0) ?? loop.ownGain.map((row) => upperBound(row, box));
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
  const max = [...sizes.slice(0, plant.states + plant.disturbances), ...inputSizes];
  const signals = { min: max.map((size) => -size), max };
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

/** Visits parts of a cell that hold all its points that are not in the interior of a box. */
export function outsideOf(
  rules: Rules,
  cell: Cell,
  box: Box | undefined,
  states: number,
  visit: (part: Cell) => void,
): void {
  if (!box || areApart(cell.box, box) || rules.isEmpty(cell.with(...rowsOfBox(box, states)))) {
    visit(cell);
    return;
  }
  let rest = cell;
  for (const row of rowsOfBox(box, states)) {
    const part = rest.with(negated(row));
    if (!rules.isEmpty(part)) visit(rules.tightened(part));
    rest = rest.with(row);
  }
}
