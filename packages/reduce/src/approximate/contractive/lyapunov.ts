// Constructs a convex, piecewise affine control Lyapunov function on a contractive polytope. It starts as the gauge of
// a contractive set of the LQR loop, and is raised by a plane at each corner from which no input makes it decrease.

import { type VertexSpace, worstExcess } from "@polylaw/geometry/internal";
import {
  add,
  bestGain,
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
  type Vector,
} from "@polylaw/numerics";
import type { Plant, Setting } from "../plant.js";
import { stageFormOf } from "../plant.js";
import { distinct, type Polytope } from "../polytopes.js";
import { cornersInModes, decreaseConditions, drawnIn, invarianceConditions, tablesOf } from "./conditions.js";
import { type AffinePiece, raised } from "./envelope.js";
import { byMargin, cutDown, KEPT_MARGIN, neededCuts } from "./polytope.js";

const MAX_PLANES = 4000;
const MAX_SWEEPS = 2000;
const MAX_NEWTON_STEPS = 12;
/** Under a disturbance, the shares of the region within which an ultimate bound is sought. */
const CORE_SIZES = [0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55, 0.7, 0.85];

/** Some input makes V(next) <= (1 - decrease) * max(V, level). */
export interface ControlLyapunov {
  readonly pieces: readonly AffinePiece[];
  readonly decrease: number;
  readonly level: number;
}

type Core = { core: Polytope | undefined; margin: number; level: number };

/** A contractive set around the origin; and V's level, if the loop is only ultimately bounded in it. */
function coreOf({ space, plant }: Setting, region: Polytope, margin: number): Core {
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
  return { ...regulatedSetOf(space, plant, regulatorOf(plant).gain, region, 4 * margin), level: 0 };
}

/** Undefined if a disturbance leaves no smaller ultimate bound. `margin` is the one that the region was cut by. */
export function controlLyapunovOn(setting: Setting, region: Polytope, margin: number): ControlLyapunov | undefined {
  const { space, plant } = setting;
  const { core, level, ...inner } = coreOf(setting, region, margin);
  if (!core) return undefined;
  const asked = 0.99 * KEPT_MARGIN * Math.min(level > 0 ? margin : 2 * margin, inner.margin);
  const decrease = KEPT_MARGIN * asked;
  const gauge = core.rows.map((row) => scaled(row, -1 / row[plant.states]).with(-1, 0));
  const floor = level > 0 ? [[...filled(plant.states), level]] : [];
  let pieces = raised(space, region.rows, [], [...floor, ...gauge]);
  for (let sweep = 0; sweep < MAX_SWEEPS && pieces.length <= MAX_PLANES; sweep++) {
    const planes = pieces.map(({ plane }) => plane);
    const sloped = planes.filter((plane) => plane !== floor[0]);
    const [kept, wanted] = [decrease, asked].map((own) =>
      tablesOf(plant, (mode) => [
        ...invarianceConditions(plant, region.rows, KEPT_MARGIN ** 2 * margin, mode),
        ...decreaseConditions(plant, sloped, 1 - own, mode),
      ]),
    );
    const corners = distinct(pieces.flatMap((piece) => cornersInModes(space, plant, piece)));
    space.charge(10 * corners.length * planes.length);
    const cuts = corners.flatMap((point) => {
      const height = worstExcess(planes, point);
      if (!kept(point).contradictionAt(point, height)) return [];
      let plane: Vector | undefined;
      for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
        const found = wanted(point).contradictionAt(point, plane ? dot(plane, point) : height);
        if (!found || found.rate <= 0) break;
        plane = scaled(found.row, 1 / found.rate);
      }
      return plane ? { row: [...plane, -1], point: [...point, height] } : [];
    });
    if (cuts.length === 0) return { pieces, decrease, level };
    const more = neededCuts(space, cuts).map((row) => row.slice(0, -1));
    pieces = raised(space, region.rows, pieces, more);
  }
  throw new LimitError(
    "size",
    `a control Lyapunov function needs more than ${MAX_PLANES} pieces or ${MAX_SWEEPS} steps`,
  );
}

export const holdsOrigin = (rows: Matrix): boolean => rows.every((row) => row[row.length - 1] < 0);

/** The LQR gain of the problem's weights, regularised, as rows over [t, 1]; and what a departure from it costs. */
export function regulatorOf(plant: Plant): { gain: Matrix; weight: Matrix } {
  const { states, inputs, modes } = plant;
  const form = stageFormOf(plant);
  const [ofState, ofInput] = [(row: Vector) => row.slice(0, states), (row: Vector) => row.slice(states + 1)];
  const [next, top, bottom] = [modes[0].next.slice(0, states), form.slice(0, states), form.slice(states + 1)];
  const spare = (size: number): Matrix => times(identity(size), 1e-9 * largestEntry(form));
  const problem = {
    A: next.map(ofState),
    B: next.map(ofInput),
    Q: add(top.map(ofState), spare(states)),
    R: add(bottom.map(ofInput), spare(inputs)),
    S: top.map(ofInput),
  };
  const found = solveRiccati(problem);
  if (!found) throw new InfeasibleError("no linear gain makes the plant stable");
  return { gain: found.K.map((row) => [...row, 0]), weight: bestGain(problem, found.P).weight };
}

function underGain(plant: Plant, gain: Matrix): Plant {
  const move = [...identity(plant.states + 1), ...gain].map((row) => [...row, ...filled(plant.inputs)]);
  return {
    ...plant,
    modes: plant.modes.map((mode) => ({ ...mode, next: multiply(mode.next, move) })),
    moveConstraints: plant.moveConstraints.map(({ name, row }) => ({ name, row: multiply([row], move)[0] })),
  };
}

/** Its margin is half of what the loop's slowest mode allows, or `most` if that is less. */
export function regulatedSetOf(
  space: VertexSpace,
  plant: Plant,
  gain: Matrix,
  region: Polytope,
  most: number,
): { core: Polytope; margin: number } {
  const closed = underGain(plant, gain);
  const A = closed.modes[0].next.slice(0, -1).map((row) => row.slice(0, plant.states));
  const margin = Math.min(0.5 * (1 - spectralRadius(A)), most);
  const core = cutDown(space, closed, region.rows, byMargin(closed, margin), holdsOrigin);
  if (typeof core !== "object")
    throw new LimitError("iterations", "no contractive polytope of the LQR loop was found with few enough facets");
  return { core, margin };
}
