// Conversions against Debian's libcdd-tools, lrslib and qhull-bin.
import { execFileSync } from "node:child_process";
import { Polyhedron } from "@polylaw/geometry";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear, expectSamePoints } from "../../../test-support/near.js";
import { parsePolyhedron } from "../src/index.js";

const ask = (program, args, input) => execFileSync(program, args, { input, encoding: "utf8", stdio: "pipe" });
const shapes = (steps) =>
  fc
    .tuple(
      fc.noBias(fc.integer({ min: 2, max: 6 })),
      fc.noBias(fc.integer({ min: 1, max: 16 })),
      fc.constantFrom(...steps),
    )
    .chain(([size, extra, step]) => matrix(size + extra, size, grid(1, step)).map((rows) => ({ rows, step })));

/** Rows that start with 1: as inequalities they hold the origin, and as generators they are points. */
function cddFile(kind, { rows, step }) {
  const lines = rows.map((row) => `1 ${row.map((entry) => `${Math.round(entry * step)}/${step}`).join(" ")}`);
  return `${kind}-representation\nbegin\n${rows.length} ${rows[0].length + 1} rational\n${lines.join("\n")}\nend\n`;
}

const rowCount = (text) =>
  text
    .split(/^begin|^end/m)[1]
    .trim()
    .split("\n").length - 1;

test.each([
  ["cddexec_gmp", ["--rep"]],
  ["lrs", []],
])("vertices and facets agree with %s", (program, args) => {
  const convert = (text) => {
    const output = ask(program, args, text);
    return output.slice(output.search(/^[HV]-representation(?![\s\S]*^[HV]-representation)/m));
  };
  fc.assert(
    fc.property(shapes([1, 3, 1000]), (shape) => {
      const { rows } = shape;
      const byRows = Polyhedron.fromConstraints({
        A: rows.map((row) => row.map((entry) => -entry)),
        b: rows.map(() => 1),
      });
      const theirs = parsePolyhedron(convert(cddFile("H", shape)));
      for (const ours of [byRows, parsePolyhedron(cddFile("H", shape))]) {
        expect([ours.contains(theirs), theirs.contains(ours)]).toEqual([true, true]);
        if (ours.generators().lines.length === 0)
          expectSamePoints(ours.generators().vertices, theirs.generators().vertices, 1e-6);
      }

      const facets = convert(cddFile("V", shape));
      for (const ours of [Polyhedron.fromGenerators({ vertices: rows }), parsePolyhedron(cddFile("V", shape))]) {
        if (ours.dimension() > 0) expect(ours.facets().b.length + ours.facets().be.length).toBe(rowCount(facets));
        expectSamePoints(ours.generators().vertices, parsePolyhedron(facets).generators().vertices);
      }
    }),
  );
});

test("volumes agree with qhull", () => {
  fc.assert(
    fc.property(shapes([1, 1000]), ({ rows }) => {
      const hull = Polyhedron.fromGenerators({ vertices: rows });
      fc.pre(hull.dimension() === rows[0].length);
      const sizes = ask("qconvex", ["FS"], [rows[0].length, rows.length, ...rows.flat()].join("\n"));
      expectNear(hull.volume(), Number(sizes.trim().split(/\s+/).at(-1)));
    }),
  );
});
