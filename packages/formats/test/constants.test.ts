// Named constants in each notation, and how the keys of a real plant are read.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseProblem, readDocument } from "../src/index.js";
import { matFile } from "./array-files.js";

const CONSTANTS = "constants: { k: 2*m, m: 4, R: 0.5, C: 3, N: 6, T1: 10, e: 7 }\n";
const read = (text, variables = {}) => readDocument(CONSTANTS + text, { readFile: () => matFile(variables) }).value;

test("a name reads as its number does, in each notation", () => {
  const forms = [
    "[[A, B], [-A/B, 1/(A*B)]]",
    "[[A - B, A + B], [max(A, B), exp(-A)]]",
    "[A B; -A/B -B]",
    "[A, B; B, A]",
    "[A B\n    B -A]",
    "[A, B % first\n    B, A]",
    "[[A B] [B A]]",
    "[[A B], [B A]]",
    "[A B]'",
    "[A -B]",
    "[A;B]",
    "diag([A, B])",
    "A*eye(2)",
    "B*[A, 1]",
    "[diag([A, B]) zeros(2,1)]",
    "np.array([[A, B], [1, A^2]])",
    '"[A B; 1 2]"',
    '[["A/B", 1]]',
    "A",
  ];
  const value = fc.integer({ min: 1, max: 999 }).map((own) => own / 8);
  fc.assert(
    fc.property(value, value, fc.boolean(), (a, b, isFlow) => {
      for (const form of forms) {
        const [named, plain] = [
          ["R", "τ_1"],
          [a, b],
        ].map(([A, B]) => {
          const Q = form.replaceAll("A", A).replaceAll("B", B);
          return readDocument(
            `${isFlow ? `cost: { Q: ${Q}, R: 1 }` : `cost:\n  Q: ${Q}`}\nconstants: { R: ${a}, τ_1: ${b} }`,
          ).value.cost;
        });
        expect(named, form).toEqual(plain);
        expect([named.Q].flat(2).every(Number.isFinite), form).toBe(true);
      }
    }),
    { numRuns: 4 },
  );
});

test.each([
  ["horizon: N", { horizon: 6 }],
  ["horizon: { prediction: 2*N, blocks: [m k] }", { horizon: { prediction: 12, blocks: [4, 8] } }],
  ["cost: { Q: e, R: R, P: riccati, du: [R; C] }", { cost: { Q: 7, R: 0.5, P: "riccati", du: [0.5, 3] } }],
  [
    "constraints: { x: { min: [null, -k], max: [parameter, min(k, m)] } }",
    { constraints: { x: { min: [null, -8], max: ["parameter", 4] } } },
  ],
  ["model: { A: -1/(R*m), B: C, C: C, D: R }", { model: { A: [[-0.5]], B: [[3]], C: [[3]], D: [[0.5]] } }],
  ["model: { A: eye(2), B: [1, 0], C: eye(2), D: [k, m] }", { model: { D: [[8], [4]] } }],
  ["model: { sampleTime: R, delay: N }", { model: { sampleTime: 0.5, delay: 6 } }],
  ["model: { sampleTime: T1 ms, delay: 2*T1 }", { model: { sampleTime: 0.01, delay: 20 } }],
  ["model: { time: continuous, delay: 20ms }", { model: { delay: 0.02 } }],
  ["model: { rate: [-x], delay: [20 ms, R] }", { model: { delay: [0.02, 0.5] } }],
  ["model: { time: continuous, delay: [20ms 1e3us] }", { model: { delay: [0.02, 0.001] } }],
  ["model: { time: continuous, delay: [T1 m] }", { model: { delay: [10, 4] } }],
  [
    "setpoint: 5\nmodel: { operatingPoint: { y: 21, u: k } }",
    { setpoint: [5], model: { operatingPoint: { y: [21], u: [8] } } },
  ],
  ["tracking: { outputs: [1] }", { tracking: { outputs: [1] } }],
  ["tracking: { outputs: [1 3] }", { tracking: { outputs: [1, 3] } }],
  ["tracking: { outputs: k }", { tracking: { outputs: ["k"] } }],
  ["tracking: { outputs: [cart angle, 2] }", { tracking: { outputs: ["cart angle", 2] } }],
  [
    "units: { x: [m, N m], u: [null, N m], y: [N m, 'a, b'] }",
    { units: { x: ["m", "N m"], u: [null, "N m"], y: ["N m", "a, b"] } },
  ],
  [
    "model:\n  rate: [k -m*x, # first\n    R,\n  ]\n  outputs: [k]",
    { model: { rate: ["k -m*x", "R"], outputs: ["k"] } },
  ],
  ["model: { num: k, den: [T1; 1] }", { model: { numerator: [8], denominator: [10, 1] } }],
  ["model: { num: [[[k]]], den: [[[1], [1, m]]] }", { model: { numerator: [[[8]]], denominator: [[[1], [1, 4]]] } }],
  [
    "model: { num: [[[1 2], 0], [k, [m]]], den: [1 1] }",
    {
      model: {
        numerator: [
          [[1, 2], [0]],
          [[8], [4]],
        ],
        denominator: [1, 1],
      },
    },
  ],
  [
    "model: { num: [k; m], den: [[[1 1]] [[2 1 0]]] }",
    { model: { numerator: [[[8]], [[4]]], denominator: [[[1, 1]], [[2, 1, 0]]] } },
  ],
  ["model: { num: [[1 2], [3]; 0, [1 2]], den: [1 1] }", undefined],
])("%s", (text, value) => {
  if (value) expect(read(text)).toMatchObject(value);
  else expect(() => parseProblem(`${text}\ncost: { Q: 1, R: 1 }\nhorizon: 1`)).toThrow("model.num");
});

test("JSON, programs and systems take them", () => {
  expect(readDocument('{ "mpqp": { "H": [["2*h"]], "f": "[h]" }, "constants": { "h": 3 } }').value.mpqp).toEqual({
    H: [[6]],
    f: [3],
  });
  expect(readDocument("system: { A: [0 1; -a a/2], constants: { a: 1 } }\ndomain: { max: a }").value).toMatchObject({
    system: {
      A: [
        [0, 1],
        [-1, 0.5],
      ],
    },
    domain: { max: 1 },
  });
});

test("beside a data file, a name is a constant or a variable, and never both", () => {
  expect(read("cost: { file: w, Q: Q, R: R }", { Q: 2 }).cost).toEqual({ Q: 2, R: 0.5 });
  expect(read("model: { file: w, sampleTime: R }", { A: 1, B: 1, C: 2 }).model).toMatchObject({
    C: [[2]],
    sampleTime: 0.5,
  });
  expect(() => read("model: { file: w, sampleTime: R }", { A: 1, B: 1, Ts: 2 })).toThrow("sampleTime is 0.5");
  expect(() => read("cost: { file: w, Q: Q, R: R }", { Q: 2, R: 1 })).toThrow(
    "R is both a constant and a variable of w",
  );
});

test.each([
  ["constants:\n  a: 1\n  b: c\n  c: 2*b", 3, "constants.b: is defined by itself, through c"],
  ["constants:\n  a: 1\n  b: 2*c", 3, "c is not a known name"],
  ["constants: { mass: 1 }\nmodel:\n  A:\n    - [0, 1]\n    - [1/mas, 0]", 5, "did you mean mass?"],
  ["constants: { q: 1 }\ncost: { Q: diag([w, 1]) }", 2, '"w" is not a known constant'],
  ["cost: { Q: diag([w, 1]) }", 1, '"w" is not a number'],
  ["constants: { q: 1 }\ncost: { P: ricatti }", 2, "did you mean riccati?"],
  ["constants: { zero: 1 }\ncost: { P: zero }", 2, "both a constant and a word"],
  ["constants: { a: 1 }\ndomain: { max: a -1 }", 2, "a space on both sides"],
  ["constants: { h: 1 }\nmodel: { sampleTime: 2h }", 2, "h is a constant"],
  ["constants: { a: 1 }\nsystem: { A: a }", 1, "goes inside system"],
  ["model: { delay: 20ms }", 1, "only if the plant is continuous"],
  ["model: { time: continuous, delay: 20 Hz }", 1, "not a rate"],
])("%j is refused at line %i", (text, line, message) =>
  expect(() => readDocument(text)).toThrow(
    expect.objectContaining({ line, message: expect.stringContaining(message) }),
  ),
);
