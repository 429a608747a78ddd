// Under a hybrid plant, the conditions are convex only within a mode, and on a boundary either mode may act.

import type { VertexSpace } from "@polylaw/geometry/internal";
import { type Matrix, REDUCTION_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import type { Plant, PlantMode } from "../plant.js";
import { cornersOf, distinct, holds, type Polytope, snapped } from "../polytopes.js";
import { type Condition, ConditionTable } from "./conditions.js";

/** At each point, the conditions of all the modes that may act there. */
export function tablesOf(
  plant: Plant,
  conditionsIn: (mode: PlantMode) => Condition[],
): (point: Vector) => ConditionTable {
  const [conditions, tables] = [plant.modes.map(conditionsIn), new Map<string, ConditionTable>()];
  if (conditions.length === 1) {
    const only = new ConditionTable(conditions[0], plant.bounds);
    return () => only;
  }
  return (point) => {
    const acting = plant.modes.flatMap(({ region }, k) =>
      holds(region, point, REDUCTION_TOLERANCE.membership) ? k : [],
    );
    const table =
      tables.get(`${acting}`) ??
      new ConditionTable(
        acting.flatMap((k) => conditions[k]),
        plant.bounds,
      );
    tables.set(`${acting}`, table);
    return table;
  };
}

/** The corners of a polytope's part in each mode. */
export const cornersInModes = (space: VertexSpace, { modes }: Plant, { rows, corners }: Polytope): Matrix =>
  modes.length === 1
    ? corners
    : distinct(modes.flatMap(({ region }) => cornersOf(space, [...rows, ...region]).map(snapped)));
