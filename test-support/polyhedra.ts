import { Polyhedron } from "@polylaw/geometry";

/** Takes the rows of a region or a piece, and leaves its other keys. */
export const polyhedronOf = ({ A, b }) => Polyhedron.fromConstraints({ A, b });
export const verticesOf = (set) => polyhedronOf(set).generators().vertices;
