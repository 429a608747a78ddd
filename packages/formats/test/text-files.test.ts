import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { expectSamePoints } from "../../../test-support/near.js";
import { integrator } from "../../../test-support/problems.js";
import { expectRefusal } from "../../../test-support/refusal.js";
import { parsePolyhedron, parseProblem } from "../src/index.js";

describe("problem files", () => {
  test("YAML, and JSON indented by tabs, say the same", () => {
    const yaml =
      "model: {A: [[1]], B: [[1.]]}\r\ncost: {Q: 1, R: 1e0, P: 1}\r\nhorizon: 1\r\nconstraints:\r\n  u: {min: -1, max: +2}\r\n  x: {max: .inf}\r\ndomain: {min: -10, max: 10}";
    expect(parseProblem(yaml)).toEqual(parseProblem(JSON.stringify(integrator, null, "\t")));
  });

  test.each([
    ["# nothing", "the file is empty"],
    ["horizon: 1\nhorizon: 2", "line 2, column 1"],
    ["horizon: 1\n---\nhorizon: 2", "a second document"],
    ["model: {A: [[.nan]], B: [[1]]}", "model.A, row 1, entry 1: must be a finite number, not NaN"],
    ["model: {A: [[NaN]], B: [[1]]}", 'model.A, row 1, entry 1: must be a finite number, not "NaN"'],
    ["model: *absent", "not valid YAML"],
  ])("%j is refused", (text, message) => expectRefusal(() => parseProblem(text), message));
});

describe("cdd files", () => {
  const cdd = (head, rows) =>
    `${head}\nbegin\n${rows.length} ${rows[0].split(" ").length} rational\n${rows.join("\n")}\nend\n`;

  test("linearity makes equalities, before the rows or after them", () => {
    const rows = ["0 1 0", "1/2 -1 -1/3", "0 0 1"];
    for (const text of [cdd("* a comment\nlinearity 1 2", rows), `${cdd("H-representation", rows)}linearity 1 2`]) {
      expectSamePoints(
        parsePolyhedron(text).generators().vertices,
        [
          [0.5, 0],
          [0, 1.5],
        ],
        0,
      );
    }
  });

  test("vertices, rays and lines", () => {
    const set = parsePolyhedron(cdd("V-representation\nlinearity 1 3", ["1 2 0", "0 1 0", "0 0 1"]));
    expect(set.facets()).toEqual({ A: [[-1, 0]], b: [-2], Ae: [], be: [] });
  });

  test("hull means vertices, and nonnegative adds the orthant; but not in a title", () => {
    const corners = ["1 0 0", "1 1 0", "1 0 1"];
    for (const text of [cdd("triangle\nhull", corners), `${cdd("", corners)}hull`, cdd("nonnegative", ["1 -1 -1"])])
      expect(parsePolyhedron(text).volume()).toBe(0.5);
    expect(parsePolyhedron(cdd("hull of a ship, project alpha", ["1 1", "1 -1"])).volume()).toBe(2);
  });

  test("fractions are exact beyond f64", () => {
    const between = (excess) => parsePolyhedron(cdd("", ["-1 1", `${10n ** 30n + excess}/${10n ** 30n} -1`]));
    expect([-1n, 0n, 1n].map((excess) => between(excess).dimension())).toEqual([-1, 0, 1]);
    expect(between(1n).volume() * 1e30).toBeCloseTo(1, 12);
  });

  test("the output of lrs, which has stars for its number of rows", () => {
    expect(
      parsePolyhedron("V-representation\nbegin\n***** 2 rational\n 1 0\n 1 3\nend\n*Totals: vertices=2").volume(),
    ).toBe(3);
  });

  test.each([
    ["begin\n2 2 real\n1 1\nend", "line 4: 2 rows of 2 need 4 numbers"],
    ["begin\n1 2 real\n1 1", 'no "end"'],
    [cdd("", ["1/0 1"]), "divides by zero"],
    [cdd("", ["1 one"]), '"one" is not a finite number'],
    [cdd("linearity 1 5", ["1 1"]), "a row of the linearity list"],
    [cdd("V-representation\nnonnegative", ["1 1"]), "only for an H-representation"],
    [cdd("H-representation\nhull", ["1 1"]), "hull makes the rows vertices"],
    [cdd("cube V-representation", ["1 1"]), "on a line of its own"],
    ...["voronoi", "project 1 1", "eliminate 1 1", "extract", "strict_inequality 1 1"].map((option) => [
      `${cdd("", ["1 1"])}${option}`,
      "not supported",
    ]),
    [cdd("", ["1 1"]).repeat(2), "a second polyhedron"],
    [cdd("V-representation", ["-1 1"]), "a row must start with 1"],
    ["polyhedron: { vertices: [[1]], max: 1 }", "both constraints and generators"],
  ])("%j is refused", (text, message) => expectRefusal(() => parsePolyhedron(text), message));
});

test("a version 1 set file opens as a polyhedron, unless it is damaged or a union", () => {
  const text = readFileSync(new URL("fixtures/set-v1.json", import.meta.url), "utf8");
  const file = JSON.parse(text);
  expect(parsePolyhedron(text).bounds()).toEqual({ min: [-3], max: [3] });
  expectRefusal(() => parsePolyhedron(text.slice(0, -5)), "not a whole set file");
  expectRefusal(() => parsePolyhedron(JSON.stringify({ ...file, version: 2 })), "upgrade Polylaw");
  expectRefusal(
    () => parsePolyhedron(JSON.stringify({ ...file, pieces: [...file.pieces, ...file.pieces] })),
    "a union is not a polyhedron",
  );
});
