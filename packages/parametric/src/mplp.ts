// A multiparametric LP. Of its optima the law takes the shortest, which is unique and continuous in the parameter.
import { convexUnion, type Region } from "@polylaw/geometry";
import { dotSize, filled, frameOfBox, identity, subtract, TOLERANCE, type Vector, zeros } from "@polylaw/numerics";
import type { Mplp, MpqpOptions, MpqpSolution } from "./program.js";
import { shortestPoint } from "./shortest-point.js";
import { explore } from "./solve.js";

function withCostApart({ A, b, F, g }: Region): Region {
  const [q, r] = [F[F.length - 1], g[g.length - 1]];
  return { A, b, F: F.slice(0, -1), g: g.slice(0, -1), value: { P: zeros(q.length, q.length), q, r } };
}

/** Whether two laws agree over a box, but for rounding. */
function sameLaw(first: Region, second: Region, extent: Vector, sizes: Vector): boolean {
  return subtract(first.F, second.F).every(
    (row, i) => dotSize(row, extent) + Math.abs(first.g[i] - second.g[i]) <= TOLERANCE.sameRow * sizes[i],
  );
}

export async function solveMplp(program: Mplp, options: MpqpOptions = {}): Promise<MpqpSolution> {
  const { c, parameters, d = filled(parameters + 1) } = program;
  const { C, E } = program.output ?? { C: identity(c.length), E: zeros(c.length, parameters + 1) };
  const output = { C: [...C, c], E: [...E, d] };
  const found = await explore({ ...shortestPoint(program, c.length), output }, options, true);
  const { centres, costPieces, outputSizes, feasibleSet, box } = found;

  // Ties among variables that are not outputs cut a piece of the cost into regions with one law. These are joined.
  const groups: number[][] = [];
  for (const [k, piece] of costPieces.entries()) {
    groups[piece] ??= [];
    groups[piece].push(k);
  }
  const extent = box.max.map((high, j) => Math.max(high, -box.min[j]));
  const regions = groups.flatMap((group) => {
    const members = group.map((k) => found.regions[k]);
    if (members.length === 1 || !members.every((member) => sameLaw(member, members[0], extent, outputSizes)))
      return members;
    const inner = group.map((k) => centres[k]);
    return { ...members[0], ...convexUnion(members, inner, frameOfBox(box.min, box.max)) };
  });
  return { regions: regions.map(withCostApart), feasibleSet, box };
}
