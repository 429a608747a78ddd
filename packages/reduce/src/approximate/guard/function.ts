// Constructs a convex, piecewise affine control Lyapunov function on a contractive polytope. It starts as the gauge of
// a small set that the LQR loop shrinks, and is raised by a plane at each corner from which no input makes it fall.

import type { ResolvedMpc } from "@polylaw/controller";
import {
  add,
  congruence,
  dot,
  filled,
  InfeasibleError,
  identity,
  LimitError,
  largestEntry,
  type Matrix,
  multiply,
  scaled,
  solveRiccati,
  spectralRadius,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { Space } from "@polylaw/verify";
import type { Plant } from "../plant.js";
import { distinct, type Polytope } from "../polytopes.js";
import { drawnIn, fallingConditions, stayingConditions } from "./conditions.js";
import { byMargin, cutDown, KEPT_MARGIN, neededCuts } from "./contractive.js";
import { type Facet, heightAt, raised } from "./envelope.js";
import { cornersInModes, tablesOf } from "./modes.js";

const MAX_PLANES = 4000;
const MAX_SWEEPS = 2000;
const MAX_NEWTON_STEPS = 12;
/** Under a disturbance, the shares of the region within which a set to end in is sought. */
const CORE_SIZES = [0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55, 0.7, 0.85];

/** Some input makes V(next) <= (1 - fall) * max(V, level). */
export interface ControlFunction {
  readonly facets: readonly Facet[];
  readonly fall: number;
  readonly level: number;
}

/** The LQR gain of the problem's weights, with a little weight on every state, as rows over [t, 1]. */
function regulatorOf({ states, inputs, modes, costSignals }: Plant, { norm, Q, R }: ResolvedMpc["cost"]): Matrix {
  const form = [Q, R]
    .map((weight, k) => congruence(norm === 2 ? weight : multiply(transpose(weight), weight), costSignals[k]))
    .reduce(add);
  const [ofState, ofInput] = [(row: Vector) => row.slice(0, states), (row: Vector) => row.slice(states + 1)];
  const [next, top, bottom] = [modes[0].next.slice(0, states), form.slice(0, states), form.slice(states + 1)];
  const spare = (size: number): Matrix => times(identity(size), 1e-9 * largestEntry(form));
  const found = solveRiccati({
    A: next.map(ofState),
    B: next.map(ofInput),
    Q: add(top.map(ofState), spare(states)),
    R: add(bottom.map(ofInput), spare(inputs)),
  });
  if (!found) throw new InfeasibleError("no linear gain makes the plant stable");
  return found.K.map((row) => [...row, 0]);
}

function underGain(plant: Plant, gain: Matrix): Plant {
  const move = [...identity(plant.states + 1), ...gain].map((row) => [...row, ...filled(plant.inputs)]);
  return {
    ...plant,
    modes: plant.modes.map((mode) => ({ ...mode, next: multiply(mode.next, move) })),
    moveLimits: plant.moveLimits.map(({ name, row }) => ({ name, row: multiply([row], move)[0] })),
  };
}

/** A set around the origin that the loop can shrink by the margin; and V's level, if the loop can only end in it. */
function coreOf(
  space: Space,
  plant: Plant,
  cost: ResolvedMpc["cost"],
  region: Polytope,
  margin: number,
): { core: Polytope | undefined; margin: number; level: number } {
  const holdsOrigin = (rows: Matrix): boolean => rows.every((row) => row[plant.states] < 0);
  if (plant.disturbance.length > 0) {
    for (const size of CORE_SIZES) {
      const start = region.rows.map((row) => drawnIn(plant, row, 1 - size));
      const core = cutDown(space, plant, start, byMargin(plant, margin), holdsOrigin);
      if (typeof core === "object") return { core, margin, level: 1 };
    }
    return { core: undefined, margin, level: 1 };
  }
  // No one gain serves all the modes, so V starts as the region's own gauge.
  if (plant.modes.length > 1) return { core: region, margin, level: 0 };
  const closed = underGain(plant, regulatorOf(plant, cost));
  const A = closed.modes[0].next.slice(0, -1).map((row) => row.slice(0, plant.states));
  const own = Math.min(0.5 * (1 - spectralRadius(A)), 4 * margin);
  const core = cutDown(space, closed, region.rows, byMargin(closed, own), holdsOrigin);
  if (typeof core !== "object")
    throw new LimitError("iterations", "no polytope of few enough facets was found that the LQR loop shrinks");
  return { core, margin: own, level: 0 };
}

/** Undefined if a disturbance leaves no smaller set to end in. `margin` is the one that the region was cut by. */
export function controlFunctionOn(
  space: Space,
  plant: Plant,
  cost: ResolvedMpc["cost"],
  region: Polytope,
  margin: number,
): ControlFunction | undefined {
  const { core, level, ...inner } = coreOf(space, plant, cost, region, margin);
  if (!core) return undefined;
  const asked = 0.99 * KEPT_MARGIN * Math.min(level > 0 ? margin : 2 * margin, inner.margin);
  const fall = KEPT_MARGIN * asked;
  const gauge = core.rows.map((row) => scaled(row, -1 / row[plant.states]).with(-1, 0));
  const floor = level > 0 ? [[...filled(plant.states), level]] : [];
  let facets = raised(space, region.rows, [], [...floor, ...gauge]);
  for (let sweep = 0; sweep < MAX_SWEEPS && facets.length <= MAX_PLANES; sweep++) {
    const planes = facets.map(({ plane }) => plane);
    const sloped = planes.filter((plane) => plane !== floor[0]);
    const [kept, wanted] = [fall, asked].map((own) =>
      tablesOf(plant, (mode) => [
        ...stayingConditions(plant, region.rows, KEPT_MARGIN ** 2 * margin, mode),
        ...fallingConditions(plant, sloped, 1 - own, mode),
      ]),
    );
    const corners = distinct(facets.flatMap((facet) => cornersInModes(space, plant, facet)));
    space.charge(10 * corners.length * planes.length);
    const cuts = corners.flatMap((point) => {
      const height = heightAt(planes, point);
      if (!kept(point).contradictionAt(point, height)) return [];
      let plane: Vector | undefined;
      for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
        const found = wanted(point).contradictionAt(point, plane ? dot(plane, point) : height);
        if (!found || found.rate <= 0) break;
        plane = scaled(found.row, 1 / found.rate);
      }
      return plane ? { row: [...plane, -1], point: [...point, height] } : [];
    });
    if (cuts.length === 0) return { facets, fall, level };
    const more = neededCuts(cuts).map((row) => row.slice(0, -1));
    facets = raised(space, region.rows, facets, more);
  }
  throw new LimitError(
    "size",
    `a control Lyapunov function needs more than ${MAX_PLANES} pieces or ${MAX_SWEEPS} steps`,
  );
}
