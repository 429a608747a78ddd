// The set points at which a loop under `guarantee` is proven to settle.
import {
  addScaled,
  dot,
  dotSize,
  fittedRegion,
  identity,
  intersection,
  type Matrix,
  multiply,
  NumericalError,
  scaled,
  zeros,
} from "@polylaw/numerics";
import { type Guarantee, setOf } from "@polylaw/optimum/internal";
import type { Box } from "@polylaw/systems";
import { type OnlineLoop, raised } from "@polylaw/verify/internal";

/** A set point need leave no more than this share of a constraint's room. */
const MOST_SPARE = 0.3;
/** And it leaves at least this share, which is above the tolerance of an LP. */
const LEAST_SPARE = 1e-6;

/** A box of references whose steady states keep the constraints, with room for the solver's error. */
export function referencesOf(loop: OnlineLoop, { blend, interior }: Guarantee): Box {
  const { states, moved, variables, slacks } = loop;
  const count = states - moved;
  const axes = identity(count + 1);
  const atRest: Matrix = [
    ...zeros(moved, count + 1),
    ...axes.slice(0, count),
    ...zeros(variables, count + 1),
    axes[count],
  ];
  const steady = loop.rows.flatMap((row, i) => {
    if (row.slice(0, moved).some(Boolean)) return [];
    const room =
      -row[row.length - 1] -
      dot(
        row.slice(states, -1),
        interior.map((own) => own[states]),
      );
    const spare = Math.min(MOST_SPARE * room, (2.2 * slacks[i]) / blend + LEAST_SPARE * room);
    return [raised(multiply([row], atRest)[0], spare)];
  });
  const { A, b } = intersection(loop.references, setOf(steady));
  const region = fittedRegion({ A, b }, count);
  if (region.kind !== "solid")
    throw new NumericalError("no reference in the domain has a steady state within the constraints");

  // The set's own box is shrunk until it fits, and each side is then pushed out as far as it goes.
  const { min, max } = region.bounds();
  const { inside } = region;
  const sides = [addScaled(min, -1, inside), addScaled(max, -1, inside)];
  const rooms = b.map((bound, i) => bound - dot(A[i], inside));
  const reachOf = (row: readonly number[]): number =>
    row.reduce((sum, entry, j) => sum + entry * sides[Number(entry > 0)][j], 0);
  const share = Math.min(1, ...A.map((row, i) => rooms[i] / reachOf(row)));
  [sides[0], sides[1]] = sides.map((side) => scaled(side, share));
  for (const j of inside.keys())
    for (const [side, sign] of [-1, 1].entries()) {
      const facing = A.flatMap((row, i) =>
        sign * row[j] > (LEAST_SPARE * dotSize(row, sides[1])) / sides[1][j]
          ? (rooms[i] - reachOf(row)) / (sign * row[j])
          : [],
      );
      sides[side][j] += sign * Math.max(0, Math.min(...facing));
    }
  return { min: addScaled(inside, 1, sides[0]), max: addScaled(inside, 1, sides[1]) };
}
