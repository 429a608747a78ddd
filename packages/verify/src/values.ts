// A certificate's function at given states. No proof rests on this.

import type { Certificate, CostFunction, PiecesFunction } from "@polylaw/controller/internal";
import { BoxIndex, type WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import { addScaled, apply, dot, largest, scaled, toFrame, type Vector } from "@polylaw/numerics";
import type { ClosedLoopSystem } from "./closed-loop-system.js";
import { gaugeAt } from "./functions/polyhedral.js";
import { trajectoryAt } from "./functions/trajectory.js";
import { RegionOfAttraction } from "./meshes/region-of-attraction.js";
import { costPieces } from "./pieces/least-cost.js";
import { normaliseLoop } from "./pieces/normalised-loop.js";

type Valuation = (state: Vector) => number | null;

function onPieces(system: ClosedLoopSystem, V: PiecesFunction | CostFunction, workLimit: WorkLimit): Valuation {
  const loop = normaliseLoop(system, V.kind === "cost" ? undefined : V.scale, workLimit);
  const [pieces, pick] = V.kind === "cost" ? [costPieces(loop, V), Math.min] : [V.pieces, Math.max];
  const shapes = pieces.map((piece) => loop.shapeOf(loop.rowsOf(piece)));
  const boxIndex = new BoxIndex(shapes, loop.plain, loop.reach);
  return (x) => {
    const t = toFrame(loop.frame, x);
    const point = [...(system.isHomogeneous ? scaled(t, 1 / (largest(t) || 1)) : t), 1];
    const values = boxIndex
      .near({ min: point, max: point })
      .filter((k) => worstExcess(shapes[k].rows, point) <= loop.reach)
      .map((k) => {
        const { P, q, r = 0 } = pieces[k];
        return (P ? dot(apply(P, x), x) : 0) + (q ? dot(q, x) : 0) + r;
      });
    return values.length > 0 ? values.reduce((a, b) => pick(a, b)) : null;
  };
}

/** V at an absolute state, which is null outside the certified set. For a claim of invariance alone, it is zero inside. */
export function valuationOf(system: ClosedLoopSystem, certificate: Certificate, workLimit: WorkLimit): Valuation {
  const [valueAt, { origin }] = [centredValuationOf(system, certificate, workLimit), system];
  return origin ? (x) => valueAt(addScaled(x, -1, origin)) : valueAt;
}

/** The same, at the system's own deviations. */
export function centredValuationOf(
  system: ClosedLoopSystem,
  certificate: Certificate,
  workLimit: WorkLimit,
): Valuation {
  if (certificate.claim === "stays") return onPieces(system, { kind: "pieces", pieces: certificate.region }, workLimit);
  const { function: V, rate, bound = Infinity } = certificate;
  if (V.kind === "mesh") {
    const region = RegionOfAttraction.of(system, V);
    return (x) => (typeof region === "string" ? null : region.valueAt(x));
  }
  const valueAt: Valuation =
    V.kind === "pieces" || V.kind === "cost"
      ? onPieces(system, V, workLimit)
      : V.kind === "trajectory"
        ? (x) => trajectoryAt(system, V, rate, x)
        : (x) => (V.kind === "quadratic" ? dot(apply(V.P, x), x) : V.kind === "polyhedral" ? gaugeAt(V.P, x) : null);
  return (x) => {
    const value = valueAt(x);
    return value !== null && value <= bound ? value : null;
  };
}
