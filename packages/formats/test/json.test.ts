// The printer and the parser against JavaScript's own.
import { NumberSieve } from "@polylaw/kernels";
import { range, seededRandom } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { joined } from "../src/bytes.js";
import { parsePieces } from "../src/json/parse.js";
import { JsonPrinter } from "../src/json/printer.js";

const printed = (value) => new TextDecoder().decode(joined(new JsonPrinter().file({ value }))).slice(13, -3);
const parsed = (text, windowBytes?) => parsePieces([new TextEncoder().encode(text)], new NumberSieve(windowBytes));

function withNeighbours(value) {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer);
  return [...new Float64Array(BigInt64Array.of(bits - 1n, bits, bits + 1n).buffer)];
}

const random = seededRandom(5);
const count = 500 * Number(process.env.RUNS ?? 60);
const DOUBLES = {
  "powers of two": range(2098).flatMap((k) => withNeighbours(2 ** (k - 1074))),
  "powers of ten": range(632).flatMap((k) => [1, 5, 9.5].flatMap((lead) => withNeighbours(+`${lead}e${k - 323}`))),
  subnormals: range(3000).map((k) => k * Number.MIN_VALUE),
  "whole numbers and halves": range(3000).flatMap((k) => [-k, 2 ** 53 - k, 2 ** 51 + k / 2, 2 ** 49 + k / 8]),
  "short decimals": range(count).map((k) => +`${Math.floor(random() * 10 ** (k % 16))}e${(k % 61) - 35}`),
  "ordinary sizes": range(count).map((k) => (random() - 0.5 + random() / 2 ** 32) * 10 ** ((k % 31) - 8)),
  "random bits": [...new Float64Array(Uint32Array.from(range(2 * count), () => random() * 2 ** 32).buffer)],
  extremes: [0, -0, NaN, Infinity, -Infinity, Number.MAX_VALUE, -Number.MAX_VALUE],
};

test.each(Object.entries(DOUBLES))("%s are printed as JavaScript does, and read back", (_, values) => {
  const text = JSON.stringify(values);
  const [ours, theirs] = [printed(values), text].map((list) => list.split(","));
  expect(theirs.filter((entry, k) => entry !== ours[k])).toEqual([]);
  const read = parsed(text);
  expect(values.filter((value, k) => read[k] !== (Number.isFinite(value) ? value : null))).toEqual([]);
});

test("numbers with any digits are rounded as JavaScript does, ties included", () => {
  const digits = (length) => range(length).map(() => Math.floor(10 * random()));
  const texts = [
    ...range(count).map((k) => `${k % 10}.${digits(1 + (k % 23)).join("")}E${(k % 701) - 350}`),
    ...range(3000).flatMap((k) => [`${2n ** 53n + BigInt(k)}`, `${2 ** 52 + k}.5`, `${2n ** 63n + 512n * BigInt(k)}`]),
    ...["-0", "-0.0e+5", "1e99999999999", "1e-99999999999", `0.${"0".repeat(400)}1e400`, `1${"0".repeat(64)}`],
  ];
  const read = parsed(`[${texts}]`);
  expect(texts.filter((text, k) => !Object.is(read[k], Number(text)))).toEqual([]);
});

const lists = fc.array(fc.array(fc.double()));
const data = fc.array(fc.oneof(fc.jsonValue({ stringUnit: "binary" }), lists, fc.string(), fc.constant('\\"[1]\\')));

test("any data is printed as JavaScript does, and read back wherever the windows end", () => {
  fc.assert(
    fc.property(data, fc.integer({ min: 32, max: 200 }), fc.constantFrom("", "\t", " \r"), (value, window, indent) => {
      expect(printed([value, { absent: undefined }])).toBe(JSON.stringify([value, {}]));
      const text = JSON.stringify(value, null, indent);
      expect(parsed(text, window)).toEqual(JSON.parse(text));
    }),
  );
});

test("just what JavaScript refuses is refused", () => {
  const outcome = (parse, text) => {
    try {
      return parse(text);
    } catch (error) {
      return error.name;
    }
  };
  const tokens = fc.array(fc.constantFrom(...'0112-+.eE ,[]"\\\0'), { maxLength: 6 });
  fc.assert(
    fc.property(tokens, (own) => {
      const text = `[${own.join("")}]`;
      expect(outcome((given) => parsed(given, 32), text)).toEqual(outcome(JSON.parse, text));
    }),
    { numRuns: count / 30 },
  );
  expect(() => parsed("1".repeat(40), 32)).toThrow("too long");
});
