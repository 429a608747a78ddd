import { largest } from "@polylaw/numerics";
import { approximate, clearDenominators, type Fraction, quotient } from "./cones/integers.js";
import type { Description } from "./description.js";
import { Polyhedron } from "./polyhedron.js";

/** Homogeneous rows of fractions, laid out as in a `Description`. */
export interface ExactDescription extends Pick<Description, "kind" | "dimension" | "linear"> {
  readonly rows: readonly (readonly Fraction[])[];
}

/** A polyhedron whose conversions treat its numbers as exact, however many digits they have. */
export function exactPolyhedron({ rows, ...shape }: ExactDescription): Polyhedron {
  const exactRows = rows.map(clearDenominators);
  const roundedRows = rows.map((row, i) => {
    const values = row.map(({ numerator, denominator }) => quotient(numerator, denominator));
    return largest(values) < 1e150 && largest(values) > 1e-150 ? values : approximate(exactRows[i]);
  });
  return Polyhedron.fromDescription({ ...shape, rows: roundedRows, exactRows });
}
