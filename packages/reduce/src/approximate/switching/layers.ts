// Boundary layers. Near a state constraint, the distance from it may shrink only by a factor in each step, which keeps
// the gain low there. Further away the constraint is as it was.
import { rowsIn } from "@polylaw/geometry";
import type { StagedProgram } from "@polylaw/mpc";
import { addScaled, type Matrix, scaled, type Vector } from "@polylaw/numerics";
import type { Context } from "../context.js";
import { hasRoom } from "../polytopes.js";

export interface Zone {
  readonly rows: Matrix;
  readonly program: StagedProgram;
}

/** `layer` is a share of each constraint's bound. A hard one must be met in one step, so its layer is inside alone. */
export function zonesOf({ space, plant }: Context, whole: Zone, layer: number, pole: number): Zone[] {
  const { variables, limits } = whole.program;
  return limits.reduce<Zone[]>(
    (zones, { rows, present, weight }, limit) => {
      if (!present) return zones;
      const bound = -present[present.length - 1];
      const below = (offset: number): Vector =>
        rowsIn({ A: [present.slice(variables, -1)], b: [bound + offset] }, plant.frame)[0];
      const width = layer * Math.abs(bound);
      const [near, far] = [below(-width), below(weight === undefined ? 0 : width)];
      const gentle = {
        ...limits[limit],
        rows: rows.map((row, step) => addScaled(row, -pole, rows[step - 1] ?? present)),
      };
      return zones
        .flatMap(({ rows: own, program }) => [
          { rows: [...own, near], program },
          {
            rows: [...own, scaled(near, -1), far],
            program: { ...program, limits: program.limits.with(limit, gentle) },
          },
          { rows: [...own, scaled(far, -1)], program },
        ])
        .filter((zone) => hasRoom(space, zone.rows));
    },
    [whole],
  );
}
