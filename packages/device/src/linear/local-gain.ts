// The gain of a law around one point, found from the law itself, whatever its kind.
import { type AnyController, evaluate } from "@polylaw/controller";
import {
  addScaled,
  dot,
  dotSize,
  filled,
  type Matrix,
  range,
  seededRandom,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import { layoutOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { entriesOf } from "../memory.js";

/** The sizes of the neighbourhoods that are tried, as shares of the domain's half-widths. */
const RADII = [1e-3, 1e-5];
/** The points at which the gain must also give the law. Slopes along the axes alone would pass a law of cones. */
const CHECKS = 16;
const MOST_MISFIT = 1e-5;

/**
 * F, over the law's parameter, with zeros for the signals that the loop does not move. There is none where the law is
 * seen not to be affine: at a constraint's edge, or at the tip of a 1-norm's cones.
 */
export function localGainOf(controller: AnyController, point: Vector, halfWidth: Vector): Matrix | undefined {
  const layout = layoutOf(controller.problem as ResolvedMpc);
  const fedBack = new Set([layout.x, layout.u, layout.delayed, layout.offset].flatMap(entriesOf));
  const random = seededRandom(1);
  for (const radius of RADII) {
    const sizes = halfWidth.map((half, j) => (fedBack.has(j) ? radius * half : 0));
    const axes = sizes.map((size, j) => filled(sizes.length).with(j, size));
    const others = range(CHECKS / 2).map(() => sizes.map((size) => size * (random() - 0.5)));
    const moves = [...axes, ...others, ...others.map((move) => move.map((entry) => -entry))];
    const found = evaluate(controller, [point, ...moves.map((move) => addScaled(point, 1, move))]);
    if (!found.every((own) => own !== null)) continue;
    const changes = found.slice(1).map(({ u }) => addScaled(u, -1, found[0].u));
    const F = transpose(sizes.map((size, j) => changes[j].map((change) => (size > 0 ? change / size : 0))));
    const fits = (move: Vector, k: number): boolean =>
      F.every((row, i) => Math.abs(dot(row, move) - changes[k][i]) <= MOST_MISFIT * dotSize(row, sizes));
    if (moves.every(fits)) return F;
  }
  return undefined;
}
