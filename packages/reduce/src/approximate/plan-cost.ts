// How much more than the optimal plan the best one costs that starts with a gain's input. That cost is convex in the
// state, so its values at a box's corners bound it from above; and a tangent plane bounds the optimal cost from below.

import {
  addScaled,
  apply,
  combine,
  dot,
  entrywise,
  filled,
  identity,
  type Matrix,
  type QpAnswer,
  REDUCTION_TOLERANCE,
  scaled,
  solveQpBatch,
  times,
  type Vector,
} from "@polylaw/numerics/internal";
import { type Condition, conditionOf } from "./contractive/conditions.js";
import type { Optimum, Program } from "./optimum.js";
import { nextPoint, stageCostAt } from "./plant.js";
import { middleOf } from "./polytopes.js";

const costOf = (plan: QpAnswer): number => (plan.status === "optimal" ? plan.value : Infinity);

/** Costs leave out the unconstrained optimum's, which all plans from a state share. */
export class PlanCosts {
  private readonly optimum: Optimum;
  private readonly program: Program;

  constructor(optimum: Optimum, program: Program) {
    this.optimum = optimum;
    this.program = program;
  }

  /** The best plans that start with given inputs. */
  private plansFrom(points: Matrix, inputs: Matrix): QpAnswer[] {
    const { M, D, C, E, variables } = this.program;
    const { units } = this.optimum.plant;
    const cases = points.map((point, k) => {
      const p = this.optimum.parameterAt(point);
      const first = addScaled(entrywise(inputs[k], units), -1, apply(E, p));
      const sides = [first, scaled(first, -1)].flatMap((side) =>
        addScaled(side, REDUCTION_TOLERANCE.firstInput, units),
      );
      return { f: filled(variables), w: [...apply(D, p), ...sides] };
    });
    return solveQpBatch({ H: identity(variables), G: [...M, ...C, ...times(C, -1)] }, cases);
  }

  /** What a move must keep to if any plan is to start with it, from the weights of a contradiction. */
  private conditionFrom(multipliers: Vector): Condition {
    const { D, E } = this.program;
    const { plant } = this.optimum;
    const { centre, halfWidth } = plant.frame;
    const onFirst = E.map((_, i) => multipliers[D.length + i] - multipliers[D.length + E.length + i]);
    const onState = combine([...scaled(multipliers.slice(0, D.length), -1), ...onFirst], [...D, ...E]);
    const row = [
      ...entrywise(halfWidth, onState),
      dot([...centre, 1], onState),
      ...scaled(entrywise(onFirst, plant.units), -1),
    ];
    return conditionOf({ name: "a plan exists", row }, plant);
  }

  /** The costs, which are infinite where no plan starts so; and the conditions that such inputs break. */
  startingWith(points: Matrix, inputs: Matrix): { costs: Vector; broken: Condition[] } {
    const plans = this.plansFrom(points, inputs);
    const broken = plans.flatMap((plan) => (plan.status === "infeasible" ? this.conditionFrom(plan.multipliers) : []));
    return { costs: plans.map(costOf), broken };
  }

  optimal(points: Matrix): Vector {
    return this.optimum.plansAt(this.program, points).map(costOf);
  }

  /** What the costs leave out. */
  shared(point: Vector): number {
    const p = this.optimum.parameterAt(point);
    return dot(apply(this.program.Y, p), p);
  }

  /**
   * The costs of plans that are one step longer: the input, and then the optimal plan from the next state. What is left
   * out of them is the tangent plane, at the middle, of what `shared` gives, so that they are still convex.
   */
  private longer(points: Matrix, inputs: Matrix, middle: Vector): Vector {
    const { optimum, program } = this;
    const { plant } = optimum;
    const nexts = points.map((point, k) => nextPoint(plant.modes[0], point, inputs[k]));
    const slope = apply(program.Y, optimum.parameterAt(middle));
    return this.optimal(nexts).map((rest, k) => {
      const tangent = 2 * dot(slope, optimum.parameterAt(points[k])) - this.shared(middle);
      return stageCostAt(plant, points[k], inputs[k]) + rest + this.shared(nexts[k]) - tangent;
    });
  }

  /** The most that a plan loses in a cell by starting with an affine input. `costs` are those from its corners. */
  lossBound(corners: Matrix, inputs: Matrix, costs: Vector): number {
    const middle = middleOf(corners);
    const convex = costs.every(Number.isFinite) ? costs : this.longer(corners, inputs, middle);
    return this.excessBound(corners, convex, middle);
  }

  /** The most by which a convex cost, with these values at a cell's corners, is above the optimal one in the cell. */
  private excessBound(corners: Matrix, costs: Vector, middle: Vector): number {
    const { optimum, program } = this;
    const [plan] = optimum.plansAt(program, [middle]);
    const highest = costs.reduce((most, cost) => Math.max(most, cost), 0);
    if (plan.status !== "optimal") return highest;
    const slope = combine(plan.multipliers, program.D, middle.length);
    const below = (corner: Vector): number =>
      plan.value - dot(slope, addScaled(optimum.parameterAt(corner), -1, optimum.parameterAt(middle)));
    return Math.min(
      highest,
      corners.reduce((most, corner, k) => Math.max(most, costs[k] - below(corner)), 0),
    );
  }
}
