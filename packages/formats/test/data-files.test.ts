// What a data file says of time, of D and of which matrices belong together holds, whether or not they are named.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseProblem, readDocument } from "../src/index.js";
import { matFile, npzFile } from "./array-files.js";

const [A, B, C] = [
  [
    [0, 1],
    [0, 0],
  ],
  [[0], [1]],
  [[1, 0]],
];
const [Ad, Bd] = [
  [
    [1, 0.5],
    [0, 1],
  ],
  [[0.125], [0.5]],
];
const continuous = { A, B, time: "continuous", sampleTime: 0.5 };
const discrete = { A: Ad, B: Bd, time: "discrete" };
const sampled = { ...discrete, sampleTime: 0.5 };

function read(bytes, keys) {
  const warnings = [];
  const text = `model: { file: data, ${keys} }\ncost: { Q: 1, R: 1 }\nhorizon: 2`;
  const { A, B, time, sampleTime } = parseProblem(text, {
    readFile: () => bytes,
    onWarning: (own) => warnings.push(own),
  }).model;
  return { A, B, time, sampleTime, ...(warnings.length > 0 && { warnings }) };
}

describe.each([matFile, npzFile])("%o", (write) => {
  describe.each(["", "A: A, ", "B: B, ", "A: A, B: B, "])("with the names %j", (names) => {
    test.each([
      [{ A, B, Ts: 0 }, "sampleTime: 0.5", continuous],
      [{ A, B, dt: false }, "sampleTime: 500 ms", continuous],
      [{ A, B, Ts: 0.5 }, "time: continuous", continuous],
      [{ A: Ad, B: Bd, dt: 0.5 }, "", sampled],
      [{ A: Ad, B: Bd, dt: true }, "", discrete],
      [{ A: Ad, B: Bd, dt: true }, "sampleTime: 0.5", sampled],
      [{ A: Ad, B: Bd, Ts: -1 }, "", discrete],
      [{ A, B, Ad, Bd, Ts: 0.5 }, "time: continuous", continuous],
      [{ A: Ad, B: Bd, Bd: B }, "", discrete],
    ])("%j and %j", (variables, keys, model) => expect(read(write(variables), names + keys)).toEqual(model));

    test.each([
      [{ A, B, Ts: 0 }, "", "sampleTime: is missing"],
      [{ A, B, Ts: 0 }, "time: discrete", "Ts is 0"],
      [{ A, B, dt: true }, "time: continuous, sampleTime: 1", "dt is True"],
      [{ A, B, Ts: -1 }, "time: continuous, sampleTime: 1", "Ts is -1"],
      [{ A, B, dt: true }, "sampleTime: dt", "no time"],
      [{ A, B, Ts: 0.5 }, "sampleTime: 1/4", "sampled at Ts = 0.5"],
      [{ A, B, Ad, Bd, Ts: 0.5 }, "", "both A and Ad"],
    ])("%j and %j is refused", (variables, keys, message) =>
      expect(() => read(write(variables), names + keys)).toThrow(message),
    );
  });

  test.each([
    [{ A, B, Ad, Bd }, "A: Ad", discrete],
    [{ A, B, Ad, Bd }, "B: Bd", discrete],
    [{ A, B, Ad, Bd, Ts: 0 }, "A: Ad", discrete],
    [{ A, B, Ad, Bd, Ts: 0.5 }, "time: discrete", sampled],
    [{ A, B, A_d: Ad, B_d: Bd, dt: 0.5 }, "A: A_d", sampled],
    [{ Ac: A, Bc: B, A: Ad, B: Bd, Ts: 0.5 }, "", sampled],
    [{ Ac: A, Bc: B, A: Ad, B: Bd, Ts: 0.5 }, "time: continuous", continuous],
    [{ A1: A, B1: B, A2: Ad, B2: Bd }, "A: A2", discrete],
    [{ Phi: Ad, Gamma: Bd, Ts: 0.5 }, "A: Phi, B: Gamma", sampled],
    [{ F: A, G: B, Ts: 0 }, "A: F, B: G, sampleTime: 0.5", continuous],
    [{ A: Ad, Bu: Bd }, "B: Bu", discrete],
    [{ A: Ad, B: Bd, C, D: 2, Cz: C }, "C: Cz", discrete],
  ])("%j and %j", (variables, keys, model) => expect(read(write(variables), keys)).toEqual(model));

  test.each([
    [{ A, B, Ad }, "A: Ad", "has no B that goes with Ad"],
    [{ A, B, Phi: Ad }, "A: Phi", "has no B that goes with Phi"],
    [{ Ac: A, Bc: B, Ad, Bd }, "A: Ac", "write time: continuous"],
    [{ A, B, InternalDelay: 1 }, "", "InternalDelay is not zero"],
    [{ A, B, OutputDelay: [[1], [2]] }, "", "OutputDelay differs between outputs"],
    [{ A, B, InputDelay: -1 }, "", "InputDelay must be times from 0"],
    [{ A, B, Ad, Bd, InputDelay: 1 }, "A: Ad", "InputDelay goes with A"],
  ])("%j and %j is refused", (variables, keys, message) => expect(() => read(write(variables), keys)).toThrow(message));

  test.each([
    [{ A, B, Ad, Bd }, "A: Ad, B: B", "B goes with A, and Ad with Bd"],
    [{ A, B, Ad, Bd }, "A: A, time: discrete", "suggest that it is continuous"],
    [{ A, B, delay: 2 }, "", "write delay: delay"],
    [{ A, B, H: C, D: 2 }, "C: H", "D is taken as the D that goes with H"],
    [{ A, B, OutputDelay: 1 }, "", "moved to the inputs"],
    [{ A, B, OutputDelay: 1 }, "delay: 0", "passed over"],
    [{ Ac: A, Bc: B }, "A: Ac", "if it is continuous"],
  ])("%j and %j gets a warning", (variables, keys, message) =>
    expect(read(write(variables), keys).warnings).toEqual([expect.stringContaining(message)]),
  );

  test.each([
    [{ A, B, C, D: 2 }, "", { D: [[2]] }],
    [{ A, B, C, D: 2 }, "C: C", { D: [[2]] }],
    [{ A, B, C, D: 2 }, "D: 0", { D: [[0]] }],
    [{ A, B, C, D: 0, InputDelay: 0 }, "", {}],
    [{ A, B, C, D: 2, Cz: C }, "C: Cz", {}],
    [{ A, B, Ad, Bd, C, D: 2 }, "A: Ad", { D: [[2]] }],
    [{ Ad, Bd, Cd: C, Dd: 2, input_delay: 3 }, "A: Ad", { D: [[2]], delay: 3 }],
    [{ A, B: A, C, D: [[1, 2]], InputDelay: [[0], [4]] }, "", { D: [[1, 2]], delay: [0, 4] }],
    [{ A, B, InputDelay: 4 }, "delay: 1", { delay: 1 }],
    [{ A, B, Ts: 0, theta: 4 }, "delay: theta", { delay: 4 }],
    [{ A, B, Ts: 0 }, "delay: 20 ms", { delay: 0.02 }],
    [{ num: 1, den: [[1, 1]], InputDelay: 1, OutputDelay: 2, ioDelay: 4 }, "", { delay: 7 }],
  ])("%j and %j gives %j", (variables, keys, wanted) => {
    const { D, delay } = readDocument(`model: { file: data, ${keys} }`, { readFile: () => write(variables) }).value
      .model;
    expect({ D, delay }).toEqual(wanted);
  });
});

// biome-ignore format: matrices
test.each([
  ["transfer.mat", "", { numerator: [[[1, 2], [0]], [[3], [4, 5]]], denominator: [[[1, 3, 2], [1]], [[8, 1], [1, 6]]], delay: [2, 5], time: "continuous" }],
  ["transfer.mat", "num: one.num, den: one.den", { numerator: [0, 2], denominator: [10, 1] }],
  ["transfer.mat", "num: cube.num, den: cube.den", { numerator: [[[1, 2], [3, 4], [5, 6]], [[7, 8], [9, 10], [11, 12]]], denominator: [1, 3, 2] }],
  ["transfer.npz", "", { numerator: [[[1, 2], [3, 4], [5, 6]], [[7, 8], [9, 10], [11, 12]]], denominator: [1, 3, 2] }],
  ["transfer.npz", "num: rows", { numerator: [[[0, 1, 3]], [[0, 0, -2]]] }],
  ["direct.mat", "", { D: [[0, 1]] }],
  ["transfer.npz", "num: ragged", "pad the polynomials"],
  ["transfer.mat", "num: gains", "one polynomial or a gain"],
  ["transfer.mat", "num: words", "must be a row of real numbers"],
  ["transfer.mat", "num: uneven.num, den: uneven.den", "uneven.IODelay differs between outputs"],
])("SciPy's %s with %j", (name, keys, wanted) => {
  const readFile = () => readFileSync(new URL(`fixtures/arrays/${name}`, import.meta.url));
  const model = () => readDocument(`model: { file: data, ${keys} }`, { readFile }).value.model;
  if (typeof wanted === "string") expect(model).toThrow(wanted);
  else expect(model()).toMatchObject(wanted);
});

test("None is a continuous plant, as in SciPy", () => {
  const bytes = npzFile({ A, B, dt: null });
  for (const keys of ["sampleTime: 0.5", "time: continuous, sampleTime: 0.5", "A: A, B: B, sampleTime: 0.5"])
    expect(read(bytes, keys)).toEqual(continuous);
  expect(() => read(bytes, "time: discrete")).toThrow("dt is None");
});

test("each struct has its own time, and the advice works when followed", () => {
  const structs = matFile({ sysc: { A, B, Ts: 0 }, sysd: { A: Ad, B: Bd, Ts: 0.5 } });
  expect(read(structs, "A: sysd.A, B: sysd.B")).toEqual(sampled);
  const advised = (bytes, pattern) => {
    try {
      read(bytes, "");
    } catch ({ message }) {
      return read(bytes, `${pattern.exec(message)[0]}, sampleTime: 0.5`);
    }
  };
  expect(advised(structs, /A: \S+$/)).toEqual(continuous);
  for (const twins of [matFile({ A, B, Ad, Bd }), matFile({ plant: { A, B, Ad, Bd } })]) {
    expect(advised(twins, /A: \S+/)).toEqual(sampled);
    expect(advised(twins, /time: \w+/)).toEqual(continuous);
  }
});

test("a continuous plant is not taken for a system's map, or for a discrete mode", () => {
  const readFile = () => matFile({ A, B, Ts: 0 });
  expect(() => readDocument("system: { file: data }", { readFile })).toThrow("a system is a discrete map");
  const modes = "modes: [{ file: data, A: A, B: B, region: {} }]";
  expect(() => readDocument(`model: { ${modes} }`, { readFile })).toThrow("write time: continuous in model");
  expect(readDocument(`model: { time: continuous, ${modes} }`, { readFile }).value.model.modes[0].A).toEqual(A);
});
