import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseProblem } from "../src/index.js";
import { writer } from "./array-files.js";
import { mutations, survives } from "./fuzzing.js";

const fixture = (name) => readFileSync(new URL(`fixtures/arrays/${name}`, import.meta.url));
const REST = "cost: {Q: 1, R: 1}\nhorizon: 2";
const modelOf = (keys, readFile = fixture) => parseProblem(`${REST}\nmodel: {${keys}}`, { readFile }).model;
const plant = {
  A: [
    [1, 0.5, 0],
    [0, 1, 0.25],
    [-0.125, 0, 0.75],
  ],
  B: [
    [0, 1],
    [2, 0],
    [3, -4],
  ],
  C: [[1, 0, 0.5]],
  time: "discrete",
};

describe("files from SciPy, NumPy and Octave", () => {
  const names =
    "plain.mat compressed.mat types.mat struct.mat octave.mat plain.npz compressed.npz columns.npz types.npz";
  test.each(names.split(" "))("%s", (name) => expect(modelOf(`file: ${name}`)).toEqual(plant));

  test("a sample time in the file tells the kind of plant", () => {
    expect(modelOf("file: sampled.mat")).toEqual({ ...plant, sampleTime: 0.1 });
    expect(modelOf("file: sampled.mat, time: continuous")).toEqual({ ...plant, time: "continuous", sampleTime: 0.1 });
    expect(modelOf("file: continuous.mat, sampleTime: 2")).toEqual({ ...plant, time: "continuous", sampleTime: 2 });
    expect(modelOf("file: ratio.mat, sampleTime: 2")).toMatchObject({ C: [[0.5, 1.5]], time: "continuous" });
  });

  test("keys name variables, or replace them", () => {
    expect(modelOf("file: renamed.mat, A: Ad, B: Bd")).toEqual(plant);
    expect(modelOf("file: plain.npz, C: [0 1 0]").C).toEqual([[0, 1, 0]]);
    const read = (text) => parseProblem(text, { readFile: fixture });
    const { cost } = read("model: {file: plain.mat}\ncost: {file: renamed.mat, Q: weights, R: 1, P: zero}\nhorizon: 1");
    expect(cost.Q.map((row, i) => row[i])).toEqual([1, 2, 3]);
    const { mpqp } = read("mpqp: {file: program.npz, H: P, f: q, G: G, w: h, F: [1, 0]}");
    expect(mpqp).toMatchObject({ f: [1, 2], G: [[1, 1]], w: [3], F: [[1], [0]] });
  });

  test.each([
    ["file: continuous.mat", "model.sampleTime: is missing"],
    ["file: continuous.mat, time: discrete", "Ts is 0"],
    ["file: sampled.mat, sampleTime: 0.2", "sampled at Ts = 0.1"],
    ["file: renamed.mat", "both A and Ad"],
    ["file: plain.mat, A: log", "a matrix has two dimensions"],
    ["file: plain.mat, A: absent", "has no variable absent; it holds note (text)"],
    ["file: complex.mat", "A (complex)"],
    ["file: version4.mat", "'-v7'"],
    ["file: object.mat", "ssdata(sys)"],
    ["file: program.npz", "A (a Python object)"],
  ])("%s is refused", (keys, message) => expect(() => modelOf(keys)).toThrow(message));

  test("with no way to read files", () =>
    expect(() => parseProblem(`model: {file: a.mat}\n${REST}`)).toThrow("cannot be opened here"));
});

describe("files as MATLAB lays them out", () => {
  test.each([true, false])("doubles stored as small integers, little-endian: %s", (isLittle) => {
    const { words, element, array, file } = writer(isLittle);
    const small = Buffer.concat([words(0x20002), Buffer.from([5, 6, 0, 0])]);
    const readFile = file(
      array("A", [2, 2], element(5, words(1, 2, 3, 4))),
      element(15, deflateSync(array("B", [2, 1], small))),
    );
    expect(modelOf("file: a.mat", readFile)).toMatchObject({
      A: [
        [1, 3],
        [2, 4],
      ],
      B: [[5], [6]],
    });
  });

  const { words, element, array, file } = writer(true);

  test("an ss object and version 7.3 get a way to save them", () => {
    const object = element(14, element(6, words(17, 0)), element(1, "G"), element(1, "MCOS"), element(1, "ss"));
    expect(() => modelOf("file: a.mat", file(element(15, deflateSync(object))))).toThrow(
      "[A, B, C, D, Ts] = ssdata(G); InputDelay = G.InputDelay; save(",
    );
    expect(() => modelOf("file: a.mat", () => Buffer.from("MATLAB 7.3 MAT-file".padEnd(600)))).toThrow(/7\.3.*'-v7'/);
  });

  test("a vast variable is refused if it is wanted, and otherwise left packed", () => {
    const vast = (name, shape) =>
      element(15, deflateSync(array(name, shape, element(9, Buffer.alloc(7e7))), { level: 1 }));
    const one = (name) => array(name, [1, 1], element(2, [1]));
    expect(modelOf("file: a.mat", file(vast("log", [1, 1]), one("A"), one("B"))).A).toEqual([[1]]);
    expect(() => modelOf("file: a.mat", file(vast("A", [2, 2]), one("B")))).toThrow("past the limit of 64 MiB");
    expect(() => modelOf("file: a.mat", file(array("A", [1e5, 1e5], element(2, [1]))))).toThrow("limit of 2000000");
  });
});

describe("damaged files", () => {
  test.each(["plain.mat", "types.mat", "struct.mat", "object.mat", "types.npz"])("%s is read or refused", (name) =>
    survives(mutations(fixture(name)), (bytes) => modelOf("file: a", () => bytes)),
  );

  test.each(["compressed.mat", "compressed.npz", "plain.npz"])(
    "the checksums of %s let no wrong number through",
    (name) =>
      survives(mutations(fixture(name)), (bytes) => {
        const { A, B } = modelOf("file: a", () => bytes);
        expect({ A, B }).toEqual({ A: plant.A, B: plant.B });
      }),
  );
});
