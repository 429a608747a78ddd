// The enclosures on which a claim of tracking rests, against exact arithmetic.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list, matrix } from "../../../test-support/arbitraries.js";
import { between } from "../../../test-support/tracking.js";
import { exact, identity } from "../src/logic/ball.js";
import { Cell } from "../src/logic/cell.js";
import { inverseOf } from "../src/logic/guesses.js";
import { Rules } from "../src/logic/rules.js";
import { Enclosure } from "../src/tracking/enclosure.js";
import { dot, encloses, isWithin, minus, product, sum } from "./support/rationals.js";

describe("arithmetic", () => {
  const entry = fc.double({ min: -3, max: 3, noNaN: true });

  test("an enclosure holds the exact run, under any pushes", () => {
    const step = fc.record({ next: matrix(2, 3, entry), push: list(2, entry), share: grid(1, 2) });
    fc.assert(
      fc.property(
        list(8, step),
        grid(1, 8),
        fc.constantFrom(0, 1e-20, 1e-3),
        list(2, entry),
        (steps, t, size, direction) => {
          const cell = new Cell(between(-1, 1));
          let runs = new Enclosure(
            cell,
            [
              [0.1, 0.7],
              [-1 / 3, 0],
              [0, 1],
            ].map(exact),
          );
          let state = runs.centre.map(({ mid }) => dot(mid, [t, 1]));
          for (const { next, push, share } of steps) {
            const own = push.map((each) => size * each);
            runs = runs.image(cell, next.map(exact), [exact(own)], [1, 1e6]);
            state = [...next.map((row, i) => sum(dot(row, state), product(share, own[i]))), 1];
          }
          const errors = [0, 1].map((i) => minus(state[i], dot(runs.centre[i].mid, [t, 1])));
          expect(errors.map((error, i) => isWithin(error, 0, runs.map[i].radius[1]))).toEqual([true, true]);
          expect(isWithin(dot(direction, errors), 0, runs.spread(exact([...direction, 0])))).toBe(true);
        },
      ),
      few(0.5),
    );
  });

  test("a thin ellipsoid stays thin", () => {
    const [cell, axes] = [new Cell(between(-1, 1)), identity(3).slice(0, 2)];
    const pushed = new Enclosure(
      cell,
      [
        [1, 0],
        [1, 0],
        [0, 1],
      ].map(exact),
    ).image(cell, axes, [exact([1, 1])], [1, 1]);
    expect(pushed.image(cell, axes, [], [1, 1]).spread(exact([1, -1, 0]))).toBeLessThan(1e-5);
  });

  test("an inverse is enclosed from a rough guess, and a wrong guess is rejected", () => {
    const M = [
      [2, 1],
      [1, 1],
    ].map(exact);
    const from = (guess) => inverseOf(new Rules({ advice: () => guess }), M);
    const [first, second] = from([1.02, -0.97, -1.01, 2]);
    expect([encloses(first, [1, -1]), encloses(second, [-1, 2]), first.radius[0] < 0.1]).toEqual([true, true, true]);
    expect(() => from([1, 0, 0, 1])).toThrow("too near to singular");
  });
});
