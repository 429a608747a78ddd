// States at which a module is most likely to be wrong, and what it gives there.
import { type Controller, evaluate, inputSizesOf, prepare } from "@polylaw/controller";
import {
  addScaled,
  combine,
  fittedRegion,
  largest,
  type Matrix,
  seededRandom,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import type { Running } from "./module.js";

const CORNERED_REGIONS = 150;
const CORNER_OFFSETS = [1e-8, 1e-7, 3e-7, 1e-6, 3e-6, 1e-5];

export const toward = (from: Vector, to: Vector, way: number): Vector => addScaled(from, way, addScaled(to, -1, from));

/** States just off some vertices of some regions, where several regions meet. */
export function statesNearVertices(optimum: Controller, random: () => number): Matrix {
  const centres = prepare(optimum).partition.innerPoints();
  const anyCentre = (): Vector => centres[Math.floor(random() * centres.length)];
  return optimum.law.regions.flatMap((region, k) => {
    if (k % Math.ceil(centres.length / CORNERED_REGIONS) !== 0) return [];
    const directions = CORNER_OFFSETS.map(() =>
      combine(
        region.A.map(() => random() ** 4),
        region.A,
      ),
    );
    return fittedRegion(region, centres[k].length)
      .maximize(directions)
      .flatMap((vertex) =>
        vertex.status === "optimal" ? CORNER_OFFSETS.map((way) => toward(vertex.point, anyCentre(), way)) : [],
      );
  });
}

/** For each input, the most that an explicit law's module was seen to differ from its cells, and its size. */
export function sampleExplicit(cells: Controller, module: Running): { errors: Vector; sizes: Vector } {
  const states = statesNearVertices(cells, seededRandom(2));
  const errors = evaluate(cells, states).flatMap((wanted, k) => {
    module.x.set(states[k]);
    return wanted && module.evaluate() >= 0 ? [addScaled(wanted.u, -1, [...module.u])] : [];
  });
  return { errors: transpose(errors, module.u.length).map(largest), sizes: inputSizesOf(cells) };
}
