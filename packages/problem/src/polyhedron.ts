import { Polyhedron } from "@polylaw/geometry";
import { InputError, within } from "@polylaw/numerics";
import { conform } from "./messages.js";
import { polyhedronSchema } from "./schema.js";
import { resolveSet, sizeShownBy } from "./sets.js";

const MAX_DIMENSION = 1000;

/** The polyhedron of a file with the key `polyhedron`: a set, which may have equalities, or generators. */
export function resolvePolyhedron(file: unknown): Polyhedron {
  const { vertices, rays, lines, dimension: stated, ...constraints } = conform(polyhedronSchema, file).polyhedron;
  const generated = vertices ?? rays ?? lines;
  if (generated && Object.keys(constraints).length > 0)
    throw new InputError("polyhedron", "has both constraints and generators; give one or the other");
  const { Ae, be } = constraints;
  const dimension =
    stated ?? sizeShownBy(constraints) ?? (Ae?.[0] ?? vertices?.[0] ?? rays?.[0] ?? lines?.[0])?.length ?? 1;
  if (dimension < 1 || dimension > MAX_DIMENSION)
    throw new InputError("polyhedron", `has ${dimension} coordinates, and must have from 1 to ${MAX_DIMENSION}`);
  if (generated) return within("polyhedron", () => Polyhedron.fromGenerators({ vertices, rays, lines, dimension }));
  const set = resolveSet("polyhedron", constraints, [dimension, "coordinate"]);
  return within("polyhedron", () => Polyhedron.fromConstraints({ ...set, Ae, be, dimension }));
}
