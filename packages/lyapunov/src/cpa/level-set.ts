// The part of a region of attraction on which the mesh's function is at most a level, as polyhedra.
import { setOfRows } from "@polylaw/geometry";
import { findFaults } from "@polylaw/kernels";
import {
  combine,
  type Inequalities,
  InputError,
  identity,
  LimitError,
  type Matrix,
  norm,
  range,
  scaled,
  solveLinear,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { claimOf, isInCore, normsOf, type RegionOfAttraction } from "@polylaw/verify/internal";

const MAX_PIECES = 200_000;
/** With every value from one up, V decreases at this rate whatever the map does. */
const ANY_RATE = 1e100;

/** In the core it is the norm that decreases, so the cells there must be shown to map into the set. */
function checkCore(region: RegionOfAttraction, caps: Float64Array, watch: Watch): void {
  const { framed: normalised, mesh, values, core } = region;
  const norms = normsOf(core.P, mesh.pointsFrom(0));
  const cells = mesh.cells().filter((cell) => caps[cell] > 0 && isInCore(mesh, cell, norms, core));
  const [raised, raisedCaps] = [values.map((value) => value + 1), caps.map((cap) => cap && cap + 1)];
  if (findFaults(claimOf(normalised, mesh, raised, raisedCaps, ANY_RATE), cells, watch.check).faults.some(Boolean))
    throw new InputError(
      "level",
      "is too low: so near the equilibrium, the mesh's level sets need not be invariant; those of the method infinity-norm are",
    );
}

/** A node's simplex, cut to where some heights at its corners are at most zero. */
function pieceOf({ framed, mesh }: RegionOfAttraction, node: number, heights: Vector): Inequalities {
  const corners = mesh.cornersOf(node).map((point) => [...mesh.pointAt(point), 1]);
  const weights: Matrix = transpose(solveLinear(corners, identity(corners.length)));
  const faces = weights.filter((_, k) => heights.some((height, other) => other !== k && height < 0));
  const cut = heights.some((height) => height > 0) ? [combine(heights, weights, corners.length)] : [];
  const { A, b } = setOfRows([...faces.map((row) => scaled(row, -1)), ...cut], framed.frame);
  const shares = A.map((row) => 1 / norm(row));
  return { A: A.map((row, i) => scaled(row, shares[i])), b: b.map((bound, i) => bound * shares[i]) };
}

/** The halves of a simplex that are both whole are joined again. */
export function sublevelSetOf(region: RegionOfAttraction, level: number, watch: Watch): Inequalities[] {
  const { mesh, values } = region;
  if (!(level > 0)) throw new InputError("level", "must be above 0");
  const caps = region.caps.map((cap) => Math.min(cap, level));
  checkCore(region, caps, watch);
  const isWhole = new Uint8Array(mesh.nodeCount);
  for (const node of range(mesh.nodeCount).reverse()) {
    const child = mesh.children[node];
    isWhole[node] = child < 0 ? Number(mesh.greatest(node, values) < caps[node]) : isWhole[child] & isWhole[child + 1];
  }
  const partsOf = (node: number): number[] => {
    const child = mesh.children[node];
    if (isWhole[node] || child < 0) return isWhole[node] || mesh.least(node, values) < caps[node] ? [node] : [];
    return [...partsOf(child), ...partsOf(child + 1)];
  };
  const parts = range(mesh.roots).flatMap(partsOf);
  if (parts.length > MAX_PIECES)
    throw new LimitError("size", `the level set has ${parts.length} pieces, past the limit of ${MAX_PIECES}`);
  const heightsOn = (node: number): number[] =>
    mesh.cornersOf(node).map((point) => (isWhole[node] ? -1 : values[point] - caps[node]));
  return parts.map((node) => pieceOf(region, node, heightsOn(node)));
}
