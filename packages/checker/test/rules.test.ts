// Each rule of inference, under answers that are written out here.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { dot } from "../../../test-support/arithmetic.js";
import { exact } from "../src/logic/ball.js";
import { areApart } from "../src/logic/boxes.js";
import { Cell, violated } from "../src/logic/cell.js";
import { showsEmpty } from "../src/logic/combination.js";
import { Union } from "../src/logic/polytopes.js";
import { Rules } from "../src/logic/rules.js";
import { newFinder } from "./support/witnesses.js";

const WRONG = "wrong step";
const span = (low, high) => ({ min: [low], max: [high] });
const [atMost, atLeast] = [(high) => exact([1, -high]), (low) => exact([-1, low])];
const cellOf = (...rows) => new Cell(span(-4, 4), rows);
const answering = (...steps) =>
  new Rules({ bound: () => [], emptiness: () => null, step: () => steps.shift() ?? null });

describe("a combination of rows", () => {
  const both = { rows: [0, 1, 1, 1] };

  test("shows a gap empty, but not a point", () => {
    const shows = (low) => showsEmpty(cellOf(atMost(1), atLeast(low)), both);
    expect([1 + 2 ** -52, 1, 1 - 2 ** -53].map(shows)).toEqual([true, false, false]);
  });

  test("needs a strict row among its own to exclude a point", () => {
    const cell = cellOf(atMost(1), violated(atMost(1)), atLeast(1));
    expect([showsEmpty(cell, both), showsEmpty(cell, { rows: [0, 1, 2, 1] })]).toEqual([true, false]);
    expect(showsEmpty(cellOf(atMost(2), violated(atMost(1))), both)).toBe(false);
    expect(showsEmpty(cell, { rows: [] })).toBe(false);
  });

  test("does not pass over a radius", () =>
    expect(showsEmpty(cellOf(atMost(1), { ...violated(atMost(1)), radius: [0, 1e-300] }), both)).toBe(false));

  test.each([
    { rows: [0, -1] },
    { rows: [1, 0] },
    { rows: [0, NaN] },
    { rows: [0] },
    { rows: [2, 1] },
    { rows: [-1, 1] },
    { rows: [0.5, 1] },
    { rows: [], products: [0, 0, -1] },
    { rows: [], products: [0, 2, 1] },
    { rows: [], products: [0, 0] },
    { rows: [], quadratics: [0, 1] },
    { rows: [], squares: [[1]] },
  ])("is refused as %j", (combination) =>
    expect(() => showsEmpty(cellOf(atMost(5), violated(atMost(0))), combination)).toThrow(WRONG),
  );
});

describe("a combination with quadratics", () => {
  const where = (cell, square, offset) => cell.below([exact([square, 0]), exact([0, offset])]);

  test("shows by a product that a square is under a height, but not that it is under its own", () => {
    const above = (height) => where(cellOf(atMost(1), atLeast(-1)), -1, height);
    const combination = { rows: [], products: [0, 1, 1], quadratics: [0, 1] };
    expect([1 + 2 ** -40, 1].map((height) => showsEmpty(above(height), combination))).toEqual([true, false]);
  });

  test("takes a square as not negative", () => {
    const around = (depth) => cellOf().below([exact([1, -1]), exact([-1, 1 + depth])]);
    const combination = { rows: [], quadratics: [0, 1], squares: [[1, -1]] };
    expect([2 ** -40, 0].map((depth) => showsEmpty(around(depth), combination))).toEqual([true, false]);
  });

  test("never shows empty a cell that holds a point", () => {
    const [entry, multiplier, index] = [grid(2, 2), fc.constantFrom(0.5, 1, 3, 1e9), fc.nat(2)];
    const some = (...parts) => fc.array(fc.tuple(...parts), { maxLength: 2 }).map((all) => all.flat());
    const combinations = fc.record({
      rows: some(index, multiplier),
      products: some(index, index, multiplier),
      quadratics: some(fc.constant(0), multiplier),
      squares: fc.array(list(3, entry), { maxLength: 1 }),
    });
    fc.assert(
      fc.property(
        list(2, entry),
        list(3, list(2, entry)),
        list(2, list(2, entry)),
        combinations,
        (x, A, P, combination) => {
          const rows = A.map((row) => exact([...row, -dot(row, x)]));
          const height = dot(
            P.map((row) => dot(row, x)),
            x,
          );
          const M = [...P.map((row) => [...row, 0]), [0, 0, -height]].map(exact);
          expect(showsEmpty(new Cell({ min: x, max: x }, rows, [], [M]), combination)).toBe(false);
        },
      ),
    );
  });
});

describe("a refutation", () => {
  const refuting =
    (cell, ...steps) =>
    () =>
      answering(...steps).refute(cell, "it is not empty");

  test("needs both sides of a split, and the plane itself", () => {
    const [split, cell] = [{ split: [1, 0] }, cellOf(atMost(0), atLeast(1))];
    const [left, right] = [{ rows: [1, 1, 2, 1] }, { rows: [0, 1, 2, 1] }];
    expect(refuting(cell, split, left, right)).not.toThrow();
    expect(refuting(cell, split, left)).toThrow("it is not empty");
    expect(refuting(cellOf(atMost(0), atLeast(0)), split, left, right)).toThrow(WRONG);
    expect(refuting(cell, { split: [1] })).toThrow(WRONG);
  });

  test("needs each case of a disjunction", () => {
    const either = (low) => new Cell(span(-4, 4), [], [[{ rows: [atMost(-5)] }, { rows: [atLeast(low)] }]]);
    const [cases, own] = [{ cases: 0 }, { rows: [0, 1] }];
    expect(refuting(either(5), cases, own, own)).not.toThrow();
    expect(refuting(either(5), cases, own)).toThrow("it is not empty");
    expect(refuting(either(4), cases, own, own)).toThrow(WRONG);
    for (const index of [1, -1, 0.5]) expect(refuting(either(5), { cases: index })).toThrow(WRONG);
  });

  test("has no set to name", () => expect(refuting(cellOf(), { set: 0 })).toThrow(WRONG));
});

describe("a cover", () => {
  const ofRows = ([low, high]) => ({ rows: [atLeast(low), atMost(high)], box: span(-9, 9) });
  const ofBox = ([low, high]) => ({ rows: [], box: span(low, high) });
  const covering =
    (sets, map = undefined, rules = new Rules(newFinder())) =>
    () =>
      rules.cover(new Cell(span(-1, 1)), new Union(sets, 1), { fault: "a gap", map });

  describe.each([
    ["rows", ofRows],
    ["boxes", ofBox],
  ])("by %s", (_, setOf) => {
    test("may have sets that only touch", () =>
      expect(
        covering(
          [
            [-1, 0.5],
            [0.5, 1],
          ].map(setOf),
        ),
      ).not.toThrow());

    test.each([
      [
        [-1, 0.5],
        [0.5 + 2 ** -53, 1],
      ],
      [[-1 + 2 ** -53, 2]],
      [[-2, 1 - 2 ** -53]],
      [[-0.5, 0.5]],
    ])("has a gap beside %j", (...spans) => expect(covering(spans.map(setOf))).toThrow("a gap"));

    test("is of the cell's image", () => {
      const shifted = (by) => covering([setOf([0, 1])], [exact([0.5, by]), exact([0, 1])]);
      expect(shifted(0.5)).not.toThrow();
      expect(shifted(0.5 + 2 ** -40)).toThrow("a gap");
    });

    test("by one set that holds the cell's box needs no other answer", () =>
      expect(covering([setOf([-1, 1])], undefined, answering({ set: 0 }))).not.toThrow());
  });

  test("may not use a set twice", () =>
    expect(covering([ofRows([-1, 0])], undefined, answering({ set: 0 }, { set: 0 }))).toThrow(WRONG));
});

test("the sets near a box are all that meet it, even at a point", () => {
  const spans = list(2, grid(4, 1)).map((ends) => span(Math.min(...ends), Math.max(...ends)));
  fc.assert(
    fc.property(fc.array(spans, { minLength: 1 }), spans, (boxes, box) => {
      const meets = (own) => Math.max(own.min[0], box.min[0]) <= Math.min(own.max[0], box.max[0]);
      const near = new Union(
        boxes.map((own) => ({ rows: [], box: own })),
        1,
      ).near(box);
      expect(near.toSorted((first, second) => first - second)).toEqual(
        [...boxes.keys()].filter((k) => meets(boxes[k])),
      );
      expect(boxes.map((own) => !areApart(own, box))).toEqual(boxes.map(meets));
    }),
  );
});

test("a witness that stops hides no part of a cell from a visit", () => {
  const visited = [];
  const sets = [atMost(-1), atLeast(1)].map((row) => ({ rows: [row], box: span(-4, 4) }));
  answering().within(cellOf(), new Union(sets, 1), undefined, ({ rows }) => visited.push(rows));
  expect(visited).toEqual([[atMost(-1)], [atLeast(1)]]);
});

test("a visit adds no row that holds on all of the cell's box", () => {
  const visited = [];
  const sets = [{ rows: [atMost(4), atMost(3)], box: span(-4, 4) }];
  answering().within(cellOf(), new Union(sets, 1), undefined, ({ rows }) => visited.push(rows));
  expect(visited).toEqual([[atMost(3)]]);
});

test("a tightened cell keeps the rows that touch its box", () => {
  const rows = [violated(atLeast(4)), atMost(1)];
  expect(answering().tightened(cellOf(...rows, atMost(5))).rows).toEqual(rows);
});

test("an image's box keeps the entries that are not mapped", () => {
  const map = [exact([2, 1, 0]), exact([0, 0, 7])];
  expect(answering().imageOf(new Cell({ min: [-1, -3], max: [1, 3] }), map, 1)).toEqual({ min: [-5, -3], max: [5, 3] });
});

test("a bound that overflows is rejected", () => {
  const rules = new Rules({ bound: () => [0, 1e308] });
  expect(() => rules.least(cellOf(atMost(4)), atMost(0))).toThrow("overflows");
});

test("a set is confined only by a box that holds it, and has the origin inside", () => {
  const confining = (rows, box) => () => new Rules(newFinder()).confine(rows, box, 1, "it is outside");
  expect(confining([atLeast(-1), atMost(1)], span(-2, 2))).not.toThrow();
  for (const rows of [[atLeast(-1)], [atLeast(-3), atMost(1)], [atLeast(5), atMost(6)]])
    expect(confining(rows, span(-2, 2))).toThrow("it is outside");
  // With a face through the origin, the rule would say nothing of that side. It is refused before any question.
  for (const box of [span(0, 2), span(-2, 0), span(1, 2)])
    expect(() => new Rules({ step: () => ({ rows: [0, 1] }) }).confine([], box, 1, "it is outside")).toThrow(
      "it is outside",
    );
});
