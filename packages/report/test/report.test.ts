import { readdirSync, readFileSync } from "node:fs";
import { Polyhedron } from "@polylaw/geometry";
import { solve } from "@polylaw/mpc";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { doubleIntegrator, FIXTURES } from "../../../test-support/problems.js";
import { LIGHT, LIMIT, RUNS } from "../src/drawing/colours.js";
import { report } from "../src/index.js";

const stored = (name) => JSON.parse(readFileSync(`${FIXTURES}/${name}`, "utf8"));
const named = ({ pictures }, name) => pictures.find((picture) => picture.name === name)?.svg;

/** The polygons of a picture's cells, read back from its text into the axes' units. */
function cellsIn(svg) {
  const [width, height, ranges] = /<rect width="(\d+)" height="(\d+)"[^>]*data-ranges="(.*?)"/.exec(svg).slice(1);
  const [left, right, bottom, top] = ranges.split(" ").map(Number);
  const groups = [...svg.matchAll(/<g class="cells".*?<\/g>/g)].join("");
  return [...groups.matchAll(/ d="M(.*?)Z"/g)].map(([, path]) =>
    [...path.matchAll(/(\S+) (\S+)/g)].map(([, x, y]) => [
      left + ((right - left) * x) / width,
      top - ((top - bottom) * y) / height,
    ]),
  );
}

const areaOf = (corners) =>
  Math.abs(corners.reduce((sum, [x, y], k) => sum + x * corners.at(k - 1)[1] - y * corners.at(k - 1)[0], 0)) / 2;
const areaIn = (svg) => cellsIn(svg).reduce((sum, cell) => sum + areaOf(cell), 0);

test.each(readdirSync(FIXTURES).filter((name) => name.endsWith(".json")))("%s is drawn", async (name) => {
  const file = stored(name);
  const drawn = await report(file);
  expect(drawn.pictures.length).toBeGreaterThan(0);
  for (const { svg } of drawn.pictures) expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  // A proof of tracking has its boxes instead, and a guarantee covers the whole domain.
  const isOfTracking = file.certificate?.claim === "tracks";
  const isDrawn = "certificate" in file && !isOfTracking && !file.problem?.guarantee;
  if (isOfTracking) expect(named(drawn, "setpoints")).toBeDefined();
  expect(named(drawn, "proof") !== undefined).toBe(isDrawn || file.format === "polylaw/certificate");
});

test("the partition has each region once, and covers the feasible set", async () => {
  const controller = await solve({ ...doubleIntegrator, horizon: 4 });
  const svg = named(await report(controller), "partition");
  expect(cellsIn(svg)).toHaveLength(controller.law.regions.length);
  expect(areaIn(svg) / Polyhedron.fromConstraints(controller.feasibleSet).volume()).toBeCloseTo(1, 3);
});

test("a slice of a cross-polytope has the area that its height gives", () =>
  fc.assert(
    fc.asyncProperty(
      list(
        2,
        grid(1, 8).map((entry) => 0.4 * entry),
      ),
      fc.constantFrom(1e-4, 1, 1e5),
      async ([a, b], size) => {
        const A = Array.from({ length: 16 }, (_, k) => [1, 2, 4, 8].map((bit) => (k & bit ? 1 : -1)));
        const set = { dimension: 4, pieces: [{ A, b: A.map(() => size) }] };
        const drawn = await report(set, { axes: [2, 4], at: [a * size, 0, b * size, 0] });
        expect(areaIn(named(drawn, "set")) / size ** 2).toBeCloseTo(2 * (1 - Math.abs(a) - Math.abs(b)) ** 2, 3);
      },
    ),
    { numRuns: 25 },
  ));

test.each([
  [
    {
      vertices: [
        [0, 0],
        [1, 2],
      ],
    },
    'class="shadow"',
  ],
  [
    {
      vertices: [[0, 0]],
      rays: [
        [1, 0],
        [1, 1],
      ],
    },
    "It is unbounded",
  ],
  [{ vertices: [[1], [3]] }, "1 piece"],
  [{ dimension: 2 }, "The set is empty"],
])("the polyhedron %j", async (generators, text) => {
  const svg = named(await report(Polyhedron.fromGenerators(generators)), "set");
  expect(svg).toContain(text);
  expect(svg).not.toMatch(/NaN|Infinity/);
});

test("a certificate that no longer holds is not drawn as a proof", async () => {
  const file = stored("controller-v1-certified.json");
  expect((await report(file)).html).toMatch(/<strong>About [\d.]+% proven/);
  const changed = stored("controller-v1-certified.json");
  changed.problem.model.A = file.problem.model.A.map((row) => row.map((entry) => 3 * entry));
  const drawn = await report(changed);
  expect(drawn.html).toContain("<strong>Refuted");
  expect(named(drawn, "proof")).toBeUndefined();
});

test.each([
  [null, {}, /a report is of/],
  [{ pieces: [] }, {}, /dimension/],
  [stored("controller-v1-mpqp.json"), { axes: [1, 1] }, /axes/],
  [stored("controller-v1-mpqp.json"), { axes: [1, "speed"] }, /axes/],
  [stored("controller-v1-mpqp.json"), { at: [1] }, /^at: /],
])("bad input %# is refused", async (subject, options, message) => {
  await expect(report(subject, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

// Protanopia and deuteranopia in linear RGB, after Viénot, Brettel and Mollon.
test.each([[[0.1124, 0.8876, 0.004]], [[0.2928, 0.7072, -0.0223]]])(
  "colours stay apart without one kind of cone",
  ([red, green, blue]) => {
    const seen = (colour) => {
      const [r, g, b] = colour.match(/\w\w/g).map((pair) => (Number.parseInt(pair, 16) / 255) ** 2.2);
      return [red * r + green * g, b + blue * (r - g)].map((value) => 255 * Math.max(0, value) ** (1 / 2.2));
    };
    const nearest = (colours) =>
      Math.min(
        ...colours.map(seen).flatMap(([a, b], k, all) => all.slice(0, k).map(([c, d]) => Math.hypot(a - c, b - d))),
      );
    expect(nearest([...RUNS, LIMIT])).toBeGreaterThan(25);
    expect(nearest(LIGHT)).toBeGreaterThan(25);
    expect(nearest(["#cc4400", "#3f6f00", "#5f8f00"])).toBeLessThan(25);
  },
);
