// Squaring the circle. If an ellipsoid E maps into b E, a polytope between (b / c) E and E maps into c times itself.

import type { Piece } from "@polylaw/controller/internal";
import { QuadraticForm } from "@polylaw/geometry/internal";
import { addScaled, diagonal, filled, type Matrix, multiply, unit } from "@polylaw/numerics";
import { type Fault, largestPush, normaliseLoop } from "@polylaw/verify/internal";
import { bestTerms } from "../best-terms.js";
import { pieceInUnits, trimmed } from "../cells.js";
import { fitFunction } from "../fit/search.js";
import { commonQuadratic, matricesOf, naturalScale } from "../linear.js";
import { isFault, type Method, nominal, noneFound, type Outcome, type Task, unlessHomogeneous } from "../method.js";
import { inscribedPolytope } from "../polytopes/inscribed.js";
import { polyhedralProposal } from "../polytopes/terms.js";
import { quadraticRate } from "./quadratic.js";

/** b / c, where by default c is the root of b; or why there is no room between the ellipsoids. */
function shareFor(contraction: number, rate: number | undefined): number | Fault {
  if (contraction < (rate ?? 1)) return contraction / (rate ?? Math.sqrt(contraction));
  return noneFound(`the ellipsoid shrinks by ${Number(contraction.toPrecision(6))}, which is not below ${rate ?? 1}`);
}

async function squareLinear({ system, options, watch }: Task): Promise<Outcome> {
  const given = system.ellipsoids?.[0];
  const P = given ?? (await commonQuadratic(matricesOf(system), watch));
  if (!P) return noneFound("no ellipsoid was found that every mode shrinks");
  // An ellipsoid of our own can be as large as the disturbance needs.
  const push = given ? largestPush(P, system) : 0;
  const share = shareFor(Math.sqrt(quadraticRate(system, P)) + push, options.rate);
  if (typeof share !== "number") return share;
  return polyhedralProposal(system, inscribedPolytope(P, share, watch), { rate: options.rate, level: given && 1 });
}

/** Cones with definite forms that decrease: the user's, or else one form for all, or else one for each. */
async function ellipsoidsOnCones(task: Task): Promise<Outcome> {
  const { modes, ellipsoids } = task.system;
  const free = { ...task, system: { ...nominal(task.system), limits: [] } };
  const scale = naturalScale(modes.map(({ A }) => A));
  const pieces = ellipsoids && modes.map(({ region }, cell) => ({ ...region, P: ellipsoids[cell], cell }));
  if (pieces) return bestTerms(free, { kind: "pieces", pieces, scale });
  const common = await fitFunction(free, "common");
  return isFault(common) ? fitFunction(free, "ellipsoids") : common;
}

async function squareOnCones(task: Task): Promise<Outcome> {
  const { system, options, workLimit, watch } = task;
  const found = await ellipsoidsOnCones(task);
  if (isFault(found) || found.function.kind !== "pieces") return found;
  const share = shareFor(Math.sqrt(found.rate), options.rate);
  if (typeof share !== "number") return share;
  const { pieces, scale = filled(system.states, 1) } = found.function;
  const loop = normaliseLoop(nominal(system), scale, workLimit);
  const facets = pieces.flatMap(({ P = [], cell, ...cone }): Piece[] => {
    const G: Matrix = multiply(inscribedPolytope(P, share, watch), diagonal(scale)).map((row) => [...row, 0]);
    return G.flatMap((own) => {
      const halfSpaces = G.filter((other) => other !== own).map((other) => unit(addScaled(other, -1, own)));
      const rows = trimmed(loop, [...loop.rowsOf(cone), ...halfSpaces], true);
      return rows ? pieceInUnits(loop, { rows, cell }, QuadraticForm.affine(own).M) : [];
    });
  });
  return bestTerms(task, { kind: "pieces", pieces: facets, scale });
}

export const squaring: Method = {
  whyNot: unlessHomogeneous,
  propose: (task) => (task.system.piecewise ? squareOnCones(task) : squareLinear(task)),
};
