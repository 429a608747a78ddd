import { InputError } from "@polylaw/numerics";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseNumbers, parsePolyhedron, parseProblem, readDocument } from "../src/index.js";
import { parseNotation } from "../src/notation/parse.js";
import { mutations, survives } from "./fuzzing.js";

const PARTS = {
  A: "[[1, 0.5], [0, 1]]",
  B: "[[0.125], [0.5]]",
  Q: "[[1, 0], [0, 2]]",
  R: "10",
  min: "[-5, null]",
};
function file(changes = {}) {
  const { A, B, Q, R, min } = { ...PARTS, ...changes };
  return `model:\n  A: ${A}\n  B: ${B}\ncost: { Q: ${Q}, R: ${R} }\nhorizon: 3\nconstraints:\n  x:\n    min: ${min}\n`;
}
const clean = parseProblem(file());
function refusalOf(text) {
  try {
    parseProblem(text);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return `${error.line}: ${error.message}`;
  }
  return "accepted";
}

describe("each form gives what the clean file does", () => {
  const forms = {
    A: [
      "[1 0.5; 0 1]",
      "[1, .5; 0, 1];",
      "[1 0; 1/2 1]'",
      "[1 0; 1/2 1].'; % the plant: a cart",
      "[1 0.5;\n      0 1;]  # rows",
      "[1 0.5   % first row\n0 1]",
      "[1 ...\n 0.5; 0 1]",
      "\n    [1\t0.5\n     0\t1]",
      "np.array([[1., 0.5], [0., 1.]])",
      "array([[1. , 0.5],\n       [0. , 1. ]], dtype=float32)",
      "numpy.array([[1, 0], [np.float64(0.5), 1]]).T",
      "[[1.  0.5]\n [0.  1. ]]",
      "[[1.\n 0.5]\n [0.\n 1.]]",
      "[[1 0.5] [0 1]]",
      "eye(2) + [0 2^-1; 0 0]",
      "[[1; 0], [0.5; 1]]",
      "[[1, 1/2], [0, '1']]",
      "\n    - [1 0.5]\n    - [0 1]",
      "|\n    1.0000    0.5000\n         0    1.0000",
      "\n    1.0e+03 *\n\n    0.0010    0.0005\n         0    0.0010",
      "&plant [1 5e-1; −0 +1]",
    ],
    B: [
      "[1/8; .5]",
      "[0.125 0.5]'",
      "[0.125, 0.5]",
      "[0.125 0.5]",
      "np.array([0.125, 0.5])",
      "[1;4]/8",
      "[1 - 7/8; 1-1/2]",
    ],
    Q: [
      "diag([1 2])",
      "np.diag([1, 2])",
      "[1 2]",
      "[1; 2]",
      "[1 0; 0 2]",
      "[eye(1), zeros(1,1); 0 2]",
      "np.diag((1, 2))",
    ],
    R: ["10;", "[10]", "10*eye(1)", "1e1"],
    min: ["[-5 -Inf]", "[−5, −Inf]", "[-5; -inf]", "-[5 Inf]'", "np.array([-5, -np.inf])", "[-5, -.inf]"],
  };
  const cases = Object.entries(forms).flatMap(([key, list]) => list.map((form) => [key, form]));
  test.each(cases)("%s: %j", (key, form) => expect(parseProblem(file({ [key]: form }))).toEqual(clean));
  test.each(cases.filter(([, form]) => !/^[\n|&]|null|'1'/.test(form)))("%s: %j in quotes", (key, form) =>
    expect(parseProblem(file({ [key]: JSON.stringify(form) }))).toEqual(clean),
  );

  test("rows on their own lines within quotes", () =>
    expect(parseProblem(file({ A: '"[1 0.5\n    0 1]"' }))).toEqual(clean));

  test("keys and words in another letter case", () => {
    const text = "Model: {a: 0.5, b: 1, TIME: Continuous, sample_time: 2}\nCost: {q: 1, r: 1, Norm: Inf}\nHORIZON: 3";
    const expected =
      "model: {A: [[0.5]], B: [[1]], time: continuous, sampleTime: 2}\ncost: {Q: 1, R: 1, norm: inf}\nhorizon: 3";
    expect(parseProblem(text)).toEqual(parseProblem(expected));
  });

  test.each([
    ["a byte-order mark", (text) => Buffer.from(`\uFEFF${text}`)],
    ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["UTF-16 with no mark", (text) => Buffer.from(text, "utf16le")],
    ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["Windows-1252", (text) => Buffer.from(text.replace("-5", "\x965").replace("€", "\x80"), "latin1")],
    ["Windows line ends", (text) => text.replaceAll("\n", "\r\n")],
    ["old Macintosh line ends", (text) => text.replaceAll("\n", "\r")],
    ["no-break spaces", (text) => text.replaceAll(" ", "\u00a0")],
  ])("%s", (_, save) => {
    const units = { x: ["µm", "€/°C"] };
    const text = `${file({ A: "[1 0.5\n 0 1]" })}units: { x: [${units.x}] }\n`;
    expect(parseProblem(save(text))).toEqual({ ...clean, units });
  });

  test("flat lists in sets, programs, systems and polyhedra", () => {
    const read = (text) => readDocument(text).value;
    expect(read("mpqp: {H: eye(2), F: [1, 2], G: [1 1], w: 3, S: 4}").mpqp).toEqual({
      H: [
        [1, 0],
        [0, 1],
      ],
      F: [[1], [2]],
      G: [[1, 1]],
      w: [3],
      S: [[4]],
    });
    expect(read("system: {vertices: [[1 2; 3 4], eye(2)], B: [5, 6], K: [7 8]}\nset: {A: [1 2], b: 3}")).toEqual({
      system: {
        vertices: [
          [
            [1, 2],
            [3, 4],
          ],
          [
            [1, 0],
            [0, 1],
          ],
        ],
        B: [[5], [6]],
        K: [[7, 8]],
      },
      set: { A: [[1, 2]], b: [3] },
    });
    expect(parsePolyhedron("polyhedron: {A: [eye(2); -eye(2)], b: ones(4,1)}").volume()).toBeCloseTo(4, 12);
  });

  test("formulas and names are not taken for matrices", () => {
    const system = { states: ["x", "y"], next: ["x/2 - sqrt(2)*y", "max(x", "y)"] };
    const text =
      "system:\n  states: [x, y]\n  next: [x/2 - sqrt(2)*y, max(x, y)]\nequilibrium: [1 - 1, pi/2]\nunits: {x: [m/s, '%']}\nnames: {states: [a; b, c d]}";
    expect(readDocument(text).value).toEqual({
      system,
      equilibrium: ["1 - 1", "pi/2"],
      units: { x: ["m/s", "%"] },
      names: { x: ["a; b", "c d"] },
    });
  });

  test("a flag's numbers", () => expect(parseNumbers("--from", "[1; −2]")).toEqual([1, -2]));
});

test("a transfer function has the realisation of SciPy's tf2ss", () => {
  const { model } = parseProblem(
    "model: {num: [0 1 3], den: [2 1 4 6], time: discrete}\ncost: {Q: 1, R: 1}\nhorizon: 1",
  );
  expect(model).toEqual({
    A: [
      [-0.5, -2, -3],
      [1, 0, 0],
      [0, 1, 0],
    ],
    B: [[1], [0], [0]],
    C: [[0, 0.5, 1.5]],
    hiddenStates: true,
    time: "discrete",
  });
});

describe("what is ambiguous or wrong is refused, with its line", () => {
  test.each([
    [{ A: "[1, 0.5, 0, 1]" }, "2: model.A: is a flat list of 4"],
    [{ A: "[1 0.5; 0]" }, "2: model.A: rows differ in length"],
    [{ A: "[1 T; 0 1]" }, '2: model.A: "T" is not a number'],
    [{ A: "[1 0,5; 0 1]" }, "2: model.A: parts its entries by both"],
    [{ A: "[1 0.5; 0 1] * eye(2)" }, "2: model.A: * means one thing"],
    [{ A: "[[1. ... 0.5]\n [0. ... 1.]]" }, "2: model.A: has entries left out"],
    [{ A: "[1 0.5\n 0 1]", B: "[1 2 3]" }, "4: model.B: is a flat list of 3"],
    [{ B: "[1; 2; 3]" }, "3: model.B: has 3 rows, but needs 2"],
    [{ B: "[1/0; 1]" }, "3: model.B: 1 / 0 is not a finite"],
    [{ B: "[Inf; 1]" }, "3: model.B, row 1, entry 1: must be a finite"],
    [{ B: "[2^3^2; 1]" }, "a power of a power"],
    [{ Q: "[1 2], norm: 1" }, "4: cost.Q: could be a diagonal or"],
    [{ R: "1, r: 2" }, "4: cost.r: and R would both be"],
    [{ min: "-0,5" }, "8: constraints.x.min:"],
    [{ min: "-1 500" }, "is not one number"],
    [{ min: "[-1e999 0]" }, "is too large"],
  ])("%j", (changes, message) => expect(refusalOf(file(changes))).toContain(message));

  test.each([
    ["numerator: [1], denominator: [1, 2]", "model.time: is missing; write continuous"],
    ["numerator: [1, 1, 1], denominator: [1, 2], time: discrete", "improper"],
    ["numerator: [1], denominator: [0], time: discrete", "all zeros"],
    ["numerator: [1], time: discrete", "model.denominator: is missing"],
    ["numerator: [1], denominator: [1, 2], B: 1, time: discrete", "does not go with"],
  ])("%s", (model, message) =>
    expect(refusalOf(`model: {${model}}\ncost: {Q: 1, R: 1}\nhorizon: 1`)).toContain(message),
  );

  test.each([
    ["names: {x: [a]}", "9: names.x: has 1 entry, but needs 2"],
    ["names: {x: [a, a]}", "must all differ"],
    ['names: {u: ["a\\nb"]}', "one line of text"],
  ])("%s", (labels, message) => expect(refusalOf(file() + labels)).toContain(message));

  const laughs = Array.from({ length: 30 }, (_, k) => `a${k + 1}: &a${k + 1} [*a${k}, *a${k}]`).join("\n");
  test.each([
    ["brackets", `model: ${"[".repeat(1e5)}`, "limit of 50 levels"],
    ["lists", `${"- ".repeat(1e5)}1`, "limit of 50 levels"],
    ["notation", file({ A: `[${"(".repeat(1e5)}1${")".repeat(1e5)}; 1]` }), "limit of 50 levels"],
    ["aliases", `a0: &a0 [1]\n${laughs}`, "the aliases repeat more than"],
    ["an alias within itself", "model: &a [*a]", "no anchor a ends before"],
    ["a vast identity", file({ A: "eye(1e6)" }), "limit of 2000000 numbers"],
    ["many large ones", file({ A: `${"zeros(1000)+".repeat(1000)}1` }), "limit of 2000000 numbers"],
    ["states", file({ A: "eye(101)", B: "ones(101,1)" }), "past the limit of 100"],
    ["length", "#".repeat(20_000_001), "limit of 20000000 characters"],
    ["a MAT file as the problem", Buffer.from("MATLAB 5.0 MAT-file\0\0"), "model: { file"],
  ])("past a limit: %s", (_, text, message) => expect(refusalOf(text)).toContain(message));
});

describe("at random", () => {
  const entry = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const matrices = fc
    .tuple(fc.integer({ min: 2, max: 5 }), fc.integer({ min: 1, max: 5 }))
    .chain(([height, width]) =>
      fc.array(fc.array(entry, { minLength: width, maxLength: width }), { minLength: height, maxLength: height }),
    );
  const styles = [
    (rows) => `[${rows.map((row) => row.join(" ")).join("; ")}]`,
    (rows) => `[${rows.map((row) => row.join(",")).join(";\n")}];`,
    (rows) => `[${rows.map((row) => row.join("  ")).join("\n")}]`,
    (rows) => `[${rows[0].map((_, j) => rows.map((row) => row[j]).join(" ")).join(";")}]'`,
    (rows) => `[${rows.map((row) => `[${row.join(" ")}]`).join("\n ")}]`,
    (rows) => `np.array(${JSON.stringify(rows)})`,
  ];

  test("a printed matrix reads back to the last bit", () =>
    fc.assert(
      fc.property(matrices, fc.constantFrom(...styles), (rows, print) => {
        expect(readDocument(`model:\n  B: ${print(rows)}\nhorizon: 1`).value).toEqual({
          model: { B: rows },
          horizon: 1,
        });
      }),
    ));

  test("any text is read or refused", () => {
    const pieces = [
      ..."[]();,'\n \t-+*/^.%#:{}\"&|10",
      "...",
      "eye(",
      "np.array(",
      "diag(",
      "Inf",
      ".T",
      "1e",
      "- ",
      "zeros(",
    ];
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((list) => list.join(""));
    survives(text, parseNotation);
    survives(text, (A) => parseProblem(file({ A })));
    survives(mutations(Buffer.from(file({ A: "[1 .5; 0 1]'", Q: "np.diag([1, 2])" }))), parseProblem);
  });
});
