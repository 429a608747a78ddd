import { quadraticAt } from "@polylaw/geometry";
import { dot, type Matrix, TOLERANCE, type Vector } from "@polylaw/numerics";
import type { MpqpSolution } from "../program.js";

const MOST_TRIED = 200;

function costAt({ regions }: MpqpSolution, x: Vector): number {
  const region = regions.find(({ A, b }) => A.every((row, i) => dot(row, x) <= b[i]));
  return region ? quadraticAt(region.value, x) : Infinity;
}

/** Parameters at which a leaf's optimum is not unique, and no other leaf costs less. */
export function whereCheapest(leaves: readonly MpqpSolution[]): Matrix {
  const seen = leaves.flatMap((leaf) => (leaf.nonUniqueAt ?? []).map((x) => ({ leaf, x })));
  const stride = Math.ceil(seen.length / MOST_TRIED);
  return seen.flatMap(({ leaf, x }, k) => {
    if (k % stride !== 0) return [];
    const cost = costAt(leaf, x);
    return leaves.some((other) => costAt(other, x) < cost - TOLERANCE.residual * Math.abs(cost)) ? [] : [x];
  });
}
