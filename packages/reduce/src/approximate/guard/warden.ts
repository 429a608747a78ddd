// What a guard asks of a gain on a cell. On each of V's facets the conditions are convex, so corners are enough.

import { BoxIndex, pack, type VertexSpace } from "@polylaw/geometry/internal";
import { addScaled, dot, identity, type Matrix, scaled, solveQp, type Vector } from "@polylaw/numerics/internal";
import { originOf, type Plant, type PlantMode } from "../plant.js";
import { distinct, inside, polytopeOf, snapped, withUnitNormal } from "../polytopes.js";
import { type Condition, ConditionTable, type Demand, fallingConditions, stayingConditions } from "./conditions.js";
import { heightAt } from "./envelope.js";
import { type Guard, isSloped } from "./guard.js";
import { tablesOf } from "./modes.js";

/** No input at the origin is asked for if the conditions allow that by this share of the input's size. */
const ROOM_TO_REST = 1e-3;
/** A demand this near an input's bound is kept, though clipping would meet it. */
const NEAR_BOUND = 1e-9;

const isOwnBound = ({ onPoint, onInput, rate }: Condition): boolean =>
  onInput.length === 1 && rate === 0 && onPoint.slice(0, -1).every((entry) => entry === 0);

export class Warden {
  /** Whether a cell that holds the origin must give no input there. */
  readonly mustRest: boolean;
  private readonly space: VertexSpace;
  private readonly plant: Plant;
  private readonly tableAt: (point: Vector) => ConditionTable;
  /** Under clipping, all but the input's own bounds. */
  private readonly unclipped: ConditionTable | undefined;
  private readonly planes: Matrix;
  /** The parts whose corners count, and V on each. */
  private readonly atlas: BoxIndex;
  private readonly heights: Matrix;

  /**
   * With `clips`, a single input is clipped to its bounds, so a gain need meet a demand only where the bound would not.
   * On a facet, the bound meets all demands in a convex part, and the corners of that part join the facet's.
   */
  constructor(space: VertexSpace, plant: Plant, { walls, margin, function: V }: Guard, clips = false) {
    this.space = space;
    this.plant = plant;
    this.planes = V?.facets.map(({ plane }) => plane) ?? [];
    const conditionsIn = (mode: PlantMode): Condition[] => [
      ...stayingConditions(plant, margin === undefined ? [] : walls, margin ?? 0, mode),
      ...fallingConditions(plant, this.planes.filter(isSloped), V?.rate ?? 0, mode),
    ];
    const others = conditionsIn(plant.modes[0]).filter((condition) => !isOwnBound(condition));
    const isClipped = clips && plant.inputs === 1 && plant.modes.length === 1;
    this.tableAt = tablesOf(plant, conditionsIn);
    this.unclipped = isClipped ? new ConditionTable(others, plant.bounds) : undefined;
    const facets = (V?.facets ?? [{ plane: scaled(originOf(plant), 0), rows: walls }]).flatMap(({ plane, rows }) =>
      plant.modes.map(({ region }) => ({ plane, rows: [...rows, ...region] })),
    );
    const parts = facets.flatMap(({ plane, rows }) => {
      const saturated = (this.unclipped ? [1, -1] : []).flatMap((sign) => {
        const bound = this.boundToward(sign);
        const met = others
          .filter(({ onInput }) => onInput[0] * sign > 0)
          .map(({ onPoint, rate }) =>
            withUnitNormal(addScaled(addScaled(onPoint, -rate, plane), bound, originOf(plant))),
          );
        const part = bound < Infinity ? polytopeOf(space, [...rows, ...met], 0) : undefined;
        return part ? [part.rows.length > plant.states ? part.rows : [...rows, ...met]] : [];
      });
      return [rows, ...saturated].map((own) => ({ plane, rows: own }));
    });
    this.atlas = new BoxIndex(
      parts.map(({ rows }) => pack(rows)),
      space,
      0,
    );
    this.heights = parts.map(({ plane }) => plane);
    this.mustRest = V?.level === 0 || this.demandsAt(originOf(plant)).every(({ excess }) => excess < -ROOM_TO_REST);
  }

  /** How far the single input may go, up or down. */
  private boundToward(sign: number): number {
    return sign * this.plant.bounds[sign > 0 ? "max" : "min"][0];
  }

  private demandsAt(point: Vector): Demand[] {
    return this.tableAt(point).demandsAt(point, this.planes.length > 0 ? heightAt(this.planes, point) : 0);
  }

  demandsOn(rows: Matrix): Demand[] {
    const { space, atlas, heights, tableAt, unclipped } = this;
    const values = new Map<Vector, number>();
    inside(space, rows, () => {
      for (const k of atlas.near(space.extent()))
        for (const point of space.within(atlas.sets[k], space.whole, 0, () => space.vertices().map(snapped)) ?? [])
          values.set(point, dot(heights[k], point));
    });
    const isLeftToGain = ({ condition: { onInput }, excess }: Demand): boolean =>
      onInput.length === 0 || this.boundToward(onInput[0]) + excess > -NEAR_BOUND;
    return distinct([...values.keys()]).flatMap((point) => {
      const demands = (unclipped ?? tableAt(point)).demandsAt(point, values.get(point));
      return unclipped ? demands.filter(isLeftToGain) : demands;
    });
  }

  /** The nearest input that is allowed at a point. */
  allowed(point: Vector, input: Vector): Vector {
    const demands = this.demandsAt(point).filter(({ condition }) => condition.onInput.length > 0);
    const broken = demands.find(({ condition, excess }) => dot(condition.onInput, input) + excess > 0);
    if (!broken) return input;
    if (input.length === 1) return scaled(broken.condition.onInput, -broken.excess);
    const nearest = solveQp({
      H: identity(input.length),
      f: scaled(input, -1),
      G: demands.map(({ condition }) => condition.onInput),
      w: demands.map(({ excess }) => -excess),
    });
    return nearest.status === "optimal" ? nearest.point : input;
  }
}
