import { expect } from "vitest";

/** Numbers, or nested lists of them, that agree to within the tolerance times the larger of 1 and the expected size. */
export function expectNear(actual, expected, tolerance = 1e-10) {
  const [got, want] = [actual, expected].map((value) => [value].flat(Infinity));
  // Null would subtract as zero.
  const isNear = (value, i) =>
    value === want[i] ||
    (value !== null && want[i] !== null && Math.abs(value - want[i]) <= tolerance * Math.max(1, Math.abs(want[i])));
  if (got.length !== want.length || !got.every(isNear)) expect(actual).toEqual(expected);
}

const hasTwinIn = (points, tolerance) => (point) =>
  points.some((other) => point.every((entry, j) => Math.abs(entry - other[j]) <= tolerance));

/** Each point of either list is near a point of the other. */
export function expectSamePoints(actual, expected, tolerance = 1e-9) {
  const strays = (points, others) => points.filter((point) => !hasTwinIn(others, tolerance)(point));
  expect({ extra: strays(actual, expected), missing: strays(expected, actual) }).toEqual({ extra: [], missing: [] });
}
