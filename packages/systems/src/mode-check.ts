import { Polyhedron } from "@polylaw/geometry";
import {
  dot,
  dotSize,
  type Inequalities,
  InputError,
  showPoint,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics";

/** A point well inside a set, or null if it has no more room than rounding would make. */
function witnessIn(set: Polyhedron, watch: Watch): Vector | null {
  if (set.dimension(watch) < set.ambientDimension) return null;
  const { centre } = set.chebyshevCentre(watch) ?? { centre: [] };
  const { A, b } = set.facets(watch);
  return A.every((row, i) => b[i] - dot(row, centre) > TOLERANCE.sameRow * dotSize(row, centre)) ? centre : null;
}

/** Refuses regions whose interiors overlap, or that leave out part of one of the named sets. */
export function checkModes(
  field: string,
  regions: readonly Inequalities[],
  { covering, dimension, watch }: { covering: Record<string, Inequalities>; dimension: number; watch: Watch },
): void {
  const polyhedron = ({ A, b }: Inequalities): Polyhedron => Polyhedron.fromConstraints({ A, b, dimension });
  const modes = regions.map(polyhedron);
  for (const [name, rows] of Object.entries(covering)) {
    const set = polyhedron(rows);
    modes.forEach((mode, i) => {
      for (let j = 0; j < i; j++) {
        const shared = witnessIn(mode.intersect(modes[j]).intersect(set), watch);
        if (shared)
          throw new InputError(field, `modes ${j + 1} and ${i + 1} overlap: both hold the state ${showPoint(shared)}`);
      }
    });
    for (const piece of set.difference(modes, watch)) {
      const left = witnessIn(piece, watch);
      if (left) throw new InputError(field, `no mode holds the state ${showPoint(left)}, which ${name} allows`);
    }
  }
}
