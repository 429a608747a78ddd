import fc from "fast-check";
import { expect, test } from "vitest";
import { expectRefusal } from "../../../test-support/refusal.js";
import { formatTable, parsePoints } from "../src/index.js";
import { survives } from "./fuzzing.js";

const labels = [
  { name: "position", unit: "m", isStated: true },
  { name: "speed", unit: "m/s", isStated: true },
];
const points = [
  [1.5, -0.25],
  [2000, 4],
];

test.each([
  'a,b\r\n"1.5", -.25\r\n\r\n2e3,+4\r\n',
  "1.5,−0.25\r2000,4",
  "Test points, 2024\n\na,b\n1.5,-0.25\n,\n2000,4\n,,",
  "Run 7 of 12\n1.5,-0.25,\n2000,4,",
  "2024 test; rig 2\na\tb\n1.5\t-0.25\n2000\t4",
  "a\tb\n1,5\t-0,25\n2000\t4",
  "a;b\n1,5;-0,25\n;\n2000;4",
  "1.5;-0.25\n2000;4",
  "sep=;\n1,500;-2,5E-01\n2.000,0;4",
  '"1,5","-0,25"\n2000,4',
  '1.5,-0.25\n"2,000.0",4',
  "# x y\n1.500000e+00 -2.500000e-01\n# later\n   2.0e+03   4",
  "1.5, -0.25\n2000, 4",
  ",0,1\n0,1.5,-0.25\n1,2000,4",
  ",a,b\n0,1.5,-0.25\n1,2000,4",
  "Speed [m/s],position\n-0.25,1.5\n4,2000",
  "step,position (m),speed (m/s),force (N)\n0,1.5,-0.25,3\n1,2000,4,",
  "position,speed\nm,m/s\n1.5,-0.25\n2000,4",
  "time,position,note,speed\n12:00,1.5,start,-0.25\n12:01,2000,,4",
  "run,position,speed\n-,[m],[m/s]\nA,1.5,-0.25\nB,2000,4",
  "speed,position\nm/s,m\n-0.25,1.5\n4,2000",
])("%j", (text) => {
  expect(heard(text)[0]).toEqual(points);
  expect(heard(Buffer.from(`\uFEFF${text}`, "utf16le"))[0]).toEqual(points);
});

test.each([
  ["1,", "line 1: has 1 entry"],
  ["1,0x10", "line 1: entry 2"],
  ["NaN,NaN\n1,2", "line 1: entry 1"],
  ["#N/A,#DIV/0!\n1,2", "line 1: entry 1"],
  ["1,1e999", "line 1: entry 2"],
  ["l.5,2\n1,2", "line 1: entry 1"],
  ["1,oops\na,b\n1,2", "line 1: entry 2"],
  ["1,2\na,b\n3,4", "line 2: entry 1"],
  ["1,5,2,5", "line 1: has 4 entries"],
  ["1;2\n1.234;5", "line 2: 1.234 could have"],
  ["1,234\t5", "line 1: 1,234 could have"],
  ["1,5;2\n1.234;5", "line 2: 1.234 could have"],
  ["1,5;2\n1.5;5", "line 2: 1.5 has another decimal mark"],
  ["position (mm),speed\n1,2", "position is in mm here"],
  ["speed,other\n1,2", "no column for position"],
])("%j is refused", (text, message) => {
  expectRefusal(() => parsePoints(text, labels), message);
});

test("one column with commas needs its separator stated", () => {
  expect(() => parsePoints("0,5\n1,5", 1)).toThrow("sep=;");
  expect(parsePoints("sep=;\n0,5\n1,5", 1)).toEqual([[0.5], [1.5]]);
});

test("names stay text in a spreadsheet, and the table reads back", () => {
  const names = ["=1+1", 'say "a", b', "-x", "@SUM(A1)"];
  const text = formatTable(names, [[1, 2, -3, 4]]);
  expect(text).toBe(`'=1+1,"say ""a"", b",'-x,'@SUM(A1)\n1,2,-3,4`);
  expect(
    parsePoints(
      text,
      names.toReversed().map((name) => ({ name })),
    ),
  ).toEqual([[4, -3, 2, 1]]);
});

test("random tables read back in each dialect", () => {
  const entry = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const table = fc.array(fc.tuple(entry, entry, entry), { maxLength: 5 });
  const dialect = fc.constantFrom([",", "."], ["\t", "."], [" ", "."], [";", ","], ["\t", ","], [";", "."]);
  fc.assert(
    fc.property(table, dialect, (rest, [separator, mark]) => {
      const rows = [...rest, [0.5, 1, 2]];
      const text = rows.map((row) => row.map((value) => `${value}`.replace(".", mark)).join(separator)).join("\n");
      expect(parsePoints(`Title\n\n${["a", "b", "c"].join(separator)}\n${text}`)).toEqual(rows);
    }),
  );
});

test("any text is read or refused", () => {
  const pieces = fc.constantFrom(...'",;\t \n.#-e019(', "position", "speed", "sep=", "234");
  const text = fc.array(pieces, { maxLength: 30 }).map((list) => list.join(""));
  for (const columns of [undefined, 1, labels]) survives(text, (own) => parsePoints(own, columns, { onWarning() {} }));
});

function heard(text, columns = labels, options = {}) {
  const warnings = [];
  return [parsePoints(text, columns, { ...options, onWarning: (own) => warnings.push(own) }), warnings];
}

test.each(["pi/4,1/8\n1.5,2", "pi/4;1/8\n1,5;2", "position,speed\npi/4,1/8\n3/2,sqrt(4)", "pi/4 1/8\n1.5 2"])(
  "the formulas of %j are numbers",
  (text) =>
    expect(heard(text)).toEqual([
      [
        [Math.PI / 4, 0.125],
        [1.5, 2],
      ],
      [],
    ]),
);

test.each([
  ["0,1\n1.5,2", 2, "pandas"],
  ["1.5 m,2 m/s\n1.5,2", 1, "is taken as a heading"],
  ["x=1,v=2\n1.5,2", 1, "is taken as a heading"],
  ["gamma(1),erf(0)\n1.5,2", 1, "is taken as a heading"],
  ["3,4\nposition,speed\n1.5,2", 1, '"3,4" is taken as a heading'],
  ["position,speed\ngamma(1),tau\n1.5,2", 1, "is taken as a heading"],
  ["a,b\n1.5,2", 1, "does not name position, speed"],
])("%j gets a warning", (text, count, message) => {
  const [rows, warnings] = heard(
    text,
    labels.map(({ name }) => ({ name, isStated: true })),
  );
  expect([rows.length, rows.at(-1), warnings.join()]).toEqual([count, [1.5, 2], expect.stringContaining(message)]);
});

test.each([
  ["time,position\n0,1", "no column for speed"],
  ["t (s),speed\n0,1", "no column for position"],
  ["step,value\n0,1", "no column for position, speed"],
  ["pos (mm),vel (m/s)\n1,2", "position is in mm here"],
  ["pos,vel\nmm,m/s\n1,2", "position is in mm here"],
  ["[mm],[mm/s]\n1,2", "position is in mm here"],
  ["2024-01-05,2\n1,2", "line 1: entry 1"],
])("%j is refused", (text, message) => expectRefusal(() => heard(text), message));

test("a signal's column of times is passed over, with a warning unless it counts the steps", () => {
  const signal = (...times) =>
    heard(`time,speed,position\n${times.map((time) => `${time},2,1`).join("\n")}`, labels, { period: 0.1 });
  expect(signal(0, 0.1, 0.2)).toEqual([
    [
      [1, 2],
      [1, 2],
      [1, 2],
    ],
    [],
  ]);
  expect([signal(5, 6)[1], signal(0, 10, 25)[1]]).toEqual([
    [],
    [expect.stringContaining("each row is taken as one step")],
  ]);
});
