import fc from "fast-check";

export const list = (length, entry) => fc.array(entry, { minLength: length, maxLength: length });
export const matrix = (rows, columns, entry) => list(rows, list(columns, entry));

/** Multiples of 1 / steps from -most to most. Few steps make ties common. */
export const grid = (most, steps) =>
  fc.noBias(fc.integer({ min: -most * steps, max: most * steps })).map((k) => k / steps);

export const sometimes = (value) => fc.option(value, { nil: undefined, freq: 2 });

/** A share of the usual runs, for a slow property. */
export const few = (share) => ({ numRuns: Math.ceil(share * (fc.readConfigureGlobal().numRuns ?? 100)) });
