// The constraints that invariance and the Lyapunov function's decrease put on a cell's gain. On each of the function's
// pieces they are convex, so they are imposed at the vertices alone.

import { BoxIndex, pack, type VertexSpace, worstExcess } from "@polylaw/geometry/internal";
import {
  addScaled,
  dot,
  identity,
  type Matrix,
  REDUCTION_TOLERANCE,
  scaled,
  solveQp,
  type Vector,
} from "@polylaw/numerics/internal";
import { originOf, type Plant, type PlantMode } from "../plant.js";
import { distinct, inside, polytopeOf, snapped, withUnitNormal } from "../polytopes.js";
import {
  type Condition,
  ConditionTable,
  decreaseConditions,
  invarianceConditions,
  type PointConstraint,
  tablesOf,
} from "./conditions.js";
import { type ContractiveSet, isSloped } from "./set.js";

const isOwnBound = ({ onPoint, onInput, rate }: Condition): boolean =>
  onInput.length === 1 && rate === 0 && onPoint.slice(0, -1).every((entry) => entry === 0);

export class InvarianceConstraints {
  /** Whether a cell that holds the origin must give no input there. */
  readonly mustBeZero: boolean;
  private readonly space: VertexSpace;
  private readonly plant: Plant;
  private readonly tableAt: (point: Vector) => ConditionTable;
  /** Under clipping, all but the input's own bounds. */
  private readonly unclipped: ConditionTable | undefined;
  private readonly planes: Matrix;
  /** The parts whose corners count, and V on each. */
  private readonly index: BoxIndex;
  private readonly heights: Matrix;

  /**
   * With `clips`, a single input is clipped to its bounds, so a constraint binds the gain only where the bound fails it.
   * On a piece, the bound meets all of them in a convex part, and the corners of that part join the piece's.
   */
  constructor(space: VertexSpace, plant: Plant, { facets, margin, function: V }: ContractiveSet, clips = false) {
    this.space = space;
    this.plant = plant;
    this.planes = V?.pieces.map(({ plane }) => plane) ?? [];
    const conditionsIn = (mode: PlantMode): Condition[] => [
      ...invarianceConditions(plant, margin === undefined ? [] : facets, margin ?? 0, mode),
      ...decreaseConditions(plant, this.planes.filter(isSloped), V?.rate ?? 0, mode),
    ];
    const others = conditionsIn(plant.modes[0]).filter((condition) => !isOwnBound(condition));
    const isClipped = clips && plant.inputs === 1 && plant.modes.length === 1;
    this.tableAt = tablesOf(plant, conditionsIn);
    this.unclipped = isClipped ? new ConditionTable(others, plant.bounds) : undefined;
    const pieces = (V?.pieces ?? [{ plane: scaled(originOf(plant), 0), rows: facets }]).flatMap(({ plane, rows }) =>
      plant.modes.map(({ region }) => ({ plane, rows: [...rows, ...region] })),
    );
    const parts = pieces.flatMap(({ plane, rows }) => {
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
    const sets = parts.map(({ rows }) => pack(rows));
    this.index = new BoxIndex(sets, space, 0);
    this.heights = parts.map(({ plane }) => plane);
    this.mustBeZero =
      V?.level === 0 ||
      this.constraintsAt(originOf(plant)).every(({ excess }) => excess < -REDUCTION_TOLERANCE.zeroInputSlack);
  }

  /** How far the single input may go, up or down. */
  private boundToward(sign: number): number {
    return sign * this.plant.bounds[sign > 0 ? "max" : "min"][0];
  }

  private constraintsAt(point: Vector): PointConstraint[] {
    return this.tableAt(point).constraintsAt(point, this.planes.length > 0 ? worstExcess(this.planes, point) : 0);
  }

  constraintsOn(rows: Matrix): PointConstraint[] {
    const { space, index, heights, tableAt, unclipped } = this;
    const values = new Map<Vector, number>();
    inside(space, rows, () => {
      for (const k of index.near(space.extent()))
        for (const point of space.within(index.sets[k], space.whole, 0, () => space.vertices().map(snapped)) ?? [])
          values.set(point, dot(heights[k], point));
    });
    const isLeftToGain = ({ condition: { onInput }, excess }: PointConstraint): boolean =>
      onInput.length === 0 || this.boundToward(onInput[0]) + excess > -REDUCTION_TOLERANCE.inputBound;
    return distinct([...values.keys()]).flatMap((point) => {
      const constraints = (unclipped ?? tableAt(point)).constraintsAt(point, values.get(point));
      return unclipped ? constraints.filter(isLeftToGain) : constraints;
    });
  }

  /** The nearest input that is allowed at a point. */
  allowed(point: Vector, input: Vector): Vector {
    const constraints = this.constraintsAt(point).filter(({ condition }) => condition.onInput.length > 0);
    const broken = constraints.find(({ condition, excess }) => dot(condition.onInput, input) + excess > 0);
    if (!broken) return input;
    if (input.length === 1) return scaled(broken.condition.onInput, -broken.excess);
    const nearest = solveQp({
      H: identity(input.length),
      f: scaled(input, -1),
      G: constraints.map(({ condition }) => condition.onInput),
      w: constraints.map(({ excess }) => -excess),
    });
    return nearest.status === "optimal" ? nearest.point : input;
  }
}
