import { BoxIndex, pack, VertexSpace, WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import { Watch } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";

const REACH = 1e-9;
const number = fc.integer({ min: -8, max: 8 }).map((entry) => entry / 8);
const row = fc.tuple(number, number, number);
const rows = fc.array(row, { minLength: 1, maxLength: 4 });
const SQUARE = [1, -1].flatMap((sign) => [
  [sign, 0, -1],
  [0, sign, -1],
]);
const setsOf = fc.array(
  rows.map((own) => pack([...own, ...SQUARE])),
  { maxLength: 30, size: "max" },
);

test("an atlas misses no set that an image meets, and none that holds a point", () => {
  const space = new VertexSpace(2, new WorkLimit(Watch.over()));
  fc.assert(
    fc.property(setsOf, rows, fc.tuple(row, row), row, (sets, own, next, [x, y]) => {
      const atlas = new BoxIndex(sets, space, REACH);
      const map = pack([...next, [0, 0, 1]]);
      space.within(pack([...own, ...SQUARE]), space.whole, 0, () => {
        const met = [...sets.keys()].filter((k) => space.within(sets[k], map, REACH, () => true));
        expect([...atlas.meeting(space, map, REACH)]).toEqual(expect.arrayContaining(met));
      });
      const least = Math.min(...sets.map((set) => worstExcess(set.rows, [x, y, 1])));
      const holder = atlas.holder([x, y, 1]);
      expect(holder && worstExcess(holder.rows, [x, y, 1]) + 0).toBe(least <= 0 ? least + 0 : undefined);
    }),
  );
});

test("it leaves out a set whose box meets the image, if one of its rows does not", () => {
  const space = new VertexSpace(2, new WorkLimit(Watch.over()));
  const [upper, lower] = [1, -1].map((sign) => pack([[-sign, -sign, 0.5], ...SQUARE]));
  const atlas = new BoxIndex([upper, lower], space, REACH);
  expect(space.within(lower, space.whole, 0, () => [...atlas.meeting(space, space.whole, REACH)])).toEqual([1]);
});
