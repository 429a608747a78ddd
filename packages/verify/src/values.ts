// A certificate's function at given states. No proof rests on this.

import type { Certificate, CostFunction, PiecesFunction } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import { BoxIndex, worstExcess } from "@polylaw/geometry/internal";
import { apply, dot, largest, scaled, toFrame, type Vector } from "@polylaw/numerics/internal";
import type { ClosedLoopSystem } from "./closed-loop-system.js";
import { gaugeAt } from "./functions/polyhedral.js";
import { trajectoryAt } from "./functions/trajectory.js";
import { Basin } from "./meshes/basin.js";
import { frameLoop } from "./pieces/framed-loop.js";
import { costPieces } from "./pieces/least-cost.js";

type Valuation = (state: Vector) => number | null;

function onPieces(subject: ClosedLoopSystem, V: PiecesFunction | CostFunction, effort: WorkLimit): Valuation {
  const loop = frameLoop(subject, V.kind === "cost" ? undefined : V.scale, effort);
  const [pieces, pick] = V.kind === "cost" ? [costPieces(loop, V), Math.min] : [V.pieces, Math.max];
  const shapes = pieces.map((piece) => loop.shapeOf(loop.rowsOf(piece)));
  const atlas = new BoxIndex(shapes, loop.plain, loop.reach);
  return (x) => {
    const t = toFrame(loop.frame, x);
    const point = [...(subject.isHomogeneous ? scaled(t, 1 / (largest(t) || 1)) : t), 1];
    const values = atlas
      .near({ min: point, max: point })
      .filter((k) => worstExcess(shapes[k].rows, point) <= loop.reach)
      .map((k) => {
        const { P, q, r = 0 } = pieces[k];
        return (P ? dot(apply(P, x), x) : 0) + (q ? dot(q, x) : 0) + r;
      });
    return values.length > 0 ? values.reduce((a, b) => pick(a, b)) : null;
  };
}

/** V, which is null outside the proven region. Where the loop only stays, it is zero inside. */
export function valuationOf(subject: ClosedLoopSystem, certificate: Certificate, effort: WorkLimit): Valuation {
  if (certificate.claim === "stays") return onPieces(subject, { kind: "pieces", pieces: certificate.region }, effort);
  const { function: V, rate, bound = Infinity } = certificate;
  if (V.kind === "mesh") {
    const basin = Basin.of(subject, V);
    return (x) => (typeof basin === "string" ? null : basin.valueAt(x));
  }
  const valueAt: Valuation =
    V.kind === "pieces" || V.kind === "cost"
      ? onPieces(subject, V, effort)
      : V.kind === "trajectory"
        ? (x) => trajectoryAt(subject, V, rate, x)
        : (x) => (V.kind === "quadratic" ? dot(apply(V.P, x), x) : V.kind === "polyhedral" ? gaugeAt(V.P, x) : null);
  return (x) => {
    const value = valueAt(x);
    return value !== null && value <= bound ? value : null;
  };
}
