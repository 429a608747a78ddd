// Numbers as other programs display them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { parseNumbers, parseProblem, readDocument } from "../src/index.js";

const REST = "cost: { Q: 1, R: 1 }\nhorizon: 2\n";
function read(text) {
  const warnings = [];
  return { ...parseProblem(text, { onWarning: (own) => warnings.push(own) }), warnings };
}
const withA = (A) => read(`model:\n  A: ${A}\n  B: [0; 1]\n${REST}`);

test.each([
  "[1.0e-03 *\n\n    1.0000    0.5000\n         0    2.0000]",
  "[\n   1.0e-03 *\n    1.0000    0.5000\n         0    2.0000\n  ]",
  "[A =\n\n   1.0e-03 *\n\n    1.0000    0.5000;\n         0    2.0000];",
  "1.0e-03 *\n\n    [1.0000    0.5000\n         0    2.0000]",
  "[[1.0e-03 *\n    1.0000, 0.5000],\n    [0, 2.0000]]",
  '"[1.0e-03 *\n    1.0000    0.5000\n         0    2.0000]"',
  "1.0e-03 * [1 0.5; 0 2]",
  "\n   1.0e-03 *\n\n  Column 1\n\n    1.0000\n         0\n\n  Column 2\n\n    0.5000\n    2.0000\n",
  "[Columns 1 through 2\n\n    0.0010    0.0005\n         0    0.0020]",
  "\n Column 1:\n\n   1.0000e-03\n            0\n\n Column 2:\n\n   5.0000e-04\n   2.0000e-03",
  "2×2 Matrix{Float64}:\n 0.001  0.0005\n 0.0    0.002",
  "\n    2×2 UpperTriangular{Float64, Matrix{Float64}}:\n     0.001  0.0005\n      ⋅     0.002  # pasted",
  "|\n    2×2 Matrix{Float64}:\n     0.001  0.0005\n     0.0    0.002",
  "[[1.e-03 5.e-04]\n      [0.e+00 2.e-03]]",
  "array([[1.e-03, 5.e-04],\n       [0.e+00, 2.e-03]])",
  "[0.001 0.0005; ... position [m]: it's the 1st, 100%\n      0 0.002]",
  "[0.001, ... gain\n 0.0005\n 0, 0.002]",
  "[0.001 0.0005; ... % one\n 0 ...2nd row\n 0.002]",
])("%j", (text) => {
  const { model, warnings } = withA(text);
  expectNear(
    model.A,
    [
      [0.001, 0.0005],
      [0, 0.002],
    ],
    1e-18,
  );
  expect(warnings).toEqual([]);
});

test("a display within braces ends at its bracket, and Julia's vector is a column", () => {
  expectNear(read(`model: { B: [1.0e-03 *\n\n 0.0500\n 9.9000], A: eye(2) }\n${REST}`).model.B, [5e-5, 0.0099], 1e-18);
  expect(read(`model:\n  B: 2-element Vector{Float64}:\n 0.5\n -1.0\n  A: eye(2)\n${REST}`).model.B).toEqual([
    [0.5],
    [-1],
  ]);
});

test.each([
  ["[1.0e-03 * 1.0000 0.5000; 0 2.0000]", "factor inside its brackets"],
  ["[1 2\n 1.0e-03 *\n 3 4]", "factor inside its brackets"],
  ["Columns 2 through 3\n 1 2\n 3 4", "where column 1 should come"],
  ["Columns 1 through 3\n 1 2\n 3 4", "2 columns under a heading for 3"],
  ["3×3 Matrix{Float64}:\n 1.0 2.0\n 3.0 4.0", "under a heading for 3 by 3"],
  ["9×9 Matrix{Float64}:\n 1.0 … 2.0\n ⋮ ⋱\n 3.0 … 4.0", "left out"],
  ["[[1. ... 2.]\n [3. ... 4.]]", "left out"],
  ["[[1. 2.]\n ...\n [3. 4.]]", "left out"],
])("%j is refused", (text, message) => expect(() => withA(text)).toThrow(message));

test("any matrix reads back from MATLAB's display, however it is wrapped and bracketed", () => {
  const square = fc.integer({ min: 2, max: 6 }).chain((n) => matrix(n, n, grid(9, 10_000)));
  fc.assert(
    fc.property(
      square,
      fc.integer({ min: 1, max: 6 }),
      fc.integer({ min: -9, max: 9 }),
      fc.nat(2),
      (A, width, power, style) => {
        const blocks = [];
        for (let from = 0; from < A.length; from += width) {
          const to = Math.min(A.length, from + width);
          const rows = A.map((row) =>
            row
              .slice(from, to)
              .map((entry) => entry.toFixed(4).padStart(10))
              .join(""),
          );
          blocks.push(`  ${to > from + 1 ? `Columns ${from + 1} through` : "Column"} ${to}\n\n${rows.join("\n")}`);
        }
        const [factor, body] = [`1.0e${power < 0 ? "-" : "+"}0${Math.abs(power)} *\n\n`, blocks.join("\n\n")];
        const shown = [factor + body, `[${factor}${body}]`, `${factor}[${body}]`][style];
        const own = readDocument(`model:\n  A: ${shown}\n  time: discrete`).value.model.A;
        expectNear(
          own.map((row) => row.map((entry) => entry / 10 ** power)),
          A,
          1e-14,
        );
      },
    ),
  );
});

test.each([
  ["20ms", 0.02],
  ["0.1 ms", 1e-4],
  ["10 µs", 1e-5],
  ["1/8 s", 0.125],
  ["50 Hz", 0.02],
  ["100kHz", 1e-5],
  ["2*pi", 2 * Math.PI],
  ["1e-3", 1e-3],
])("the sample time %s", (text, seconds) => {
  const { model, warnings } = read(`model: { A: 1, B: 1, sampleTime: ${text} }\n${REST}`);
  expect([model.sampleTime, warnings]).toEqual([seconds, []]);
});

test("minutes get a warning, and an unknown unit is refused", () => {
  expect(read(`model: { A: 1, B: 1, Ts: 2 min }\n${REST}`).warnings).toEqual([expect.stringContaining("120 s")]);
  expect(() => read(`model: { A: 1, B: 1, Ts: 2 m }\n${REST}`)).toThrow("m is not a known unit");
});

test.each(["%YAML 1.1\n---\n", ""])(
  "after %j, y, n and on are words in keys and names, and flags elsewhere",
  (start) => {
    const text = `${start}model: { A: eye(2), B: eye(2) }\nnames: { x: [y, n], u: [on, off] }\ntracking: yes\noffsetFree: n`;
    const { names, constraints, tracking, offsetFree } = read(`${text}\nconstraints: { y: { max: 5 } }\n${REST}`);
    expect([names, constraints.y.b, !!tracking, !!offsetFree]).toEqual([
      { x: ["y", "n"], u: ["on", "off"] },
      [5, 5],
      true,
      false,
    ]);
  },
);

test.each([
  ["A: [1 1; 0 1]\n  B: [0,5; 1,0]", true],
  ["A: [1 0.5; 0 1]\n  B: [[0,125], [0,5]]", true],
  ["A: [1,1; 0,1]\n  B: [0,05; 1,5]", true],
  ["A: [1,1; 0,1]\n  B: [0,5; 1,0]", false],
  ["A: [1 1; 0 1]\n  B: [0, 5; 1, 0] # 1,05", false],
  ["A: eye(2)\n  B: [[0,5],[1,0]]", false],
])("%j may have decimal commas: %s", (model, isDoubtful) => {
  const wanted = isDoubtful ? [expect.stringMatching(/^line 3: .*decimal comma/)] : [];
  expect(read(`model:\n  ${model}\n${REST}`).warnings).toEqual(wanted);
});

test("a flag takes formulas, and no dates", () => {
  expect(parseNumbers("--from", "pi/4, -1/8,deg2rad(180),2^-1")).toEqual([Math.PI / 4, -0.125, Math.PI, 0.5]);
  for (const text of ["2024-01-05", "1/0", "(1.5)", "1 2", "pie"])
    expect(() => parseNumbers("--from", text)).toThrow("entry 1");
});
