import { type Matrix, norm, TOLERANCE, unit } from "@polylaw/numerics";

/** What some unit rows ask of the last `flat` variables, while the others stay as they are. */
export const flatRows = (M: Matrix, flat: number): Matrix =>
  M.map((row) => row.slice(-flat))
    .filter((row) => norm(row) > TOLERANCE.dependent)
    .map(unit);
