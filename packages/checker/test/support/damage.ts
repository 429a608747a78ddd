import fc from "fast-check";
import { changed, parentAt } from "../../../../test-support/changes.js";

const pathsIn = (value, path) => [
  path,
  ...(typeof value === "object" && value
    ? Object.keys(value).flatMap((key) => pathsIn(value[key], [...path, key]))
    : []),
];

const JUNK = [undefined, null, true, "1", "NaN", [], {}, [[]], [null], 0, -1, 0.5, 1, 2 ** 32, 1e308, -1e308, 5e-324];
const CHANGES = [
  ...JUNK.map((junk) => () => junk),
  ...[-1, 1e-9, 0.5, 1 + 1e-7, 2, 1e9].map((factor) => (own) => (typeof own === "number" ? factor * own : [own])),
  (own) => (Array.isArray(own) ? own.slice(1) : { own }),
  (own) => (Array.isArray(own) ? [...own, ...own] : `${own}`),
];

/** Copies of a JSON value, each with one part replaced. */
export const damaged = (value) =>
  fc
    .noBias(fc.tuple(fc.constantFrom(...pathsIn(value, []).slice(1)), fc.constantFrom(...CHANGES)))
    .map(([path, change]) =>
      changed(value, (copy) => {
        parentAt(copy, path)[path.at(-1)] = change(parentAt(copy, path)[path.at(-1)]);
      }),
    );
