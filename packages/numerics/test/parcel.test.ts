import fc from "fast-check";
import { expect, test } from "vitest";
import { openParcel, packParcel } from "../src/threads/parcel.js";

const passed = (value) => openParcel(structuredClone(packParcel(value)));

test("a parcel gives what a structured clone does", () => {
  const data = fc.anything({ withTypedArray: true, withMap: true, key: fc.stringMatching(/^[a-z]{0,3}$/) });
  fc.assert(fc.property(data, (value) => void expect(passed(value)).toStrictEqual(structuredClone(value))));
  const long = Array.from({ length: 3000 }, (_, k) => [k / 7, -0, NaN]);
  expect(passed({ long, flat: long.flat() })).toStrictEqual({ long, flat: long.flat() });
});

test("an object that stands twice is still one", () => {
  const region = { b: [1] };
  const { modes, regions } = passed({ modes: [{ law: region }], regions: [{ b: [1] }, region] });
  expect(regions.map((own) => own === modes[0].law)).toEqual([false, true]);
});
