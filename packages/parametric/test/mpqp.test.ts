import { lawAt, Partition, Polyhedron, quadraticAt } from "@polylaw/geometry";
import {
  apply,
  diagonal,
  InfeasibleError,
  identity,
  LimitError,
  NumericalError,
  range,
  seededRandom,
  times,
  Watch,
  zeros,
} from "@polylaw/numerics";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { polyhedronOf } from "../../../test-support/polyhedra.js";
import { referenceQp } from "../../../test-support/reference-qp.js";
import { audit } from "../src/audit.js";
import { measureFeasibleBox } from "../src/feasible-box.js";
import { solveMpqp, solveRelaxedMpqp } from "../src/index.js";
import { checkCoverage } from "../src/walk.js";
import { whiten } from "../src/whiten.js";

const none = { G: [], S: [] };
const signedAxes = (size) => [...identity(size), ...times(identity(size), -1)];
const box = (size, half) => ({ A: signedAxes(size), b: Array(2 * size).fill(half) });
const volumeOf = (set) => polyhedronOf(set).volume();
const totalVolume = (regions) => regions.reduce((sum, region) => sum + volumeOf(region), 0);

/** The point of the cube [-1, 1] that is nearest to t. */
const nearestInCube = (size) => ({
  parameters: size,
  H: identity(size),
  F: times(identity(size), -1).map((row) => [...row, 0]),
  inequalities: { G: signedAxes(size), S: zeros(2 * size, size).map((row) => [...row, 1]) },
  equalities: none,
  domain: box(size, 2),
});

function online({ H, F, inequalities, equalities }, t, margin = 0) {
  const p = [...t, 1];
  const w = apply(inequalities.S, p).map((bound) => bound + margin);
  return referenceQp({ H, f: apply(F, p), G: inequalities.G, w, Ge: equalities.G, we: apply(equalities.S, p) });
}

function expectOnlineAnswers(program, regions, half) {
  const random = seededRandom(1);
  const partition = new Partition(regions, program.parameters);
  const points = range(40).map(() => range(program.parameters).map(() => half * (2 * random() - 1)));
  partition.locate(points).forEach((index, k) => {
    const reference = online(program, points[k]);
    expect(index >= 0).toBe(reference !== null);
    if (!reference) return;
    const found = [lawAt(regions[index], points[k]), quadraticAt(regions[index].value, points[k])];
    expectNear(found, [reference.z, reference.value], 1e-7);
  });
}

test.each([1, 2, 4])("the nearest point of a cube in %d dimensions has a region for each face", async (size) => {
  const program = nearestInCube(size);
  const { regions, feasibleSet } = await solveMpqp(program);
  expect([regions.length, feasibleSet.b.length]).toEqual([3 ** size, 2 * size]);
  expect(new Set(regions.map(({ b }) => b.length))).toEqual(new Set([2 * size]));
  expectOnlineAnswers(program, regions, 2);
});

test("a limit that is just short of symmetric is not mirrored", async () => {
  const program = nearestInCube(2);
  const upper = 1 + 2 ** -40;
  const S = program.inequalities.S.with(0, [0, 0, upper]);
  const { regions } = await solveMpqp({ ...program, inequalities: { ...program.inequalities, S } });
  const saturated = regions.filter(({ F }) => F[0][0] === 0).map(({ g }) => g[0]);
  expect(new Set(saturated)).toEqual(new Set([upper, -1]));
});

describe("degenerate programs", () => {
  test("repeated and scaled rows change nothing", async () => {
    const program = nearestInCube(2);
    const { G, S } = program.inequalities;
    const inequalities = { G: [...G, ...times(G, 1e6), ...G], S: [...S, ...times(S, 1e6), ...S] };
    expect((await solveMpqp({ ...program, inequalities })).regions).toHaveLength(9);
  });

  test("dependent active rows, and neighbours that share part of a facet, leave no gap or overlap", async () => {
    const G = [
      [1, 0, -1],
      [-1, 0, -1],
      [0, 1, -1],
      [0, -1, -1],
      [0.75, 0.64, -1],
      [-0.75, -0.64, -1],
    ];
    const S = [
      [1, 0, -1],
      [-1, 0, -1],
      [0, -1, -1],
      [0, 1, -1],
      [1, 0, -1],
      [-1, 0, -1],
    ];
    const program = {
      parameters: 2,
      H: identity(3),
      F: zeros(3, 3),
      inequalities: { G, S },
      equalities: none,
      domain: box(2, 1.5),
    };
    const { regions } = await solveMpqp(program);
    expectNear(totalVolume(regions), 9);
    expectOnlineAnswers(program, regions, 1.5);
  });

  const withRows = (F, G, w) => ({
    parameters: 2,
    H: identity(3),
    F: F.map((row) => [...row, 0]),
    inequalities: { G, S: w.map((bound) => [0, 0, bound]) },
    equalities: none,
    domain: box(2, 5),
  });

  test("a mirrored set whose rows are independent in only one order is not taken on its twin's word", async () => {
    const [e, d] = [0.0007065594939618732, 6.170432668760541e-9];
    const G = JSON.parse(`[[-1,1,0],[-1,0,0],[-1,${e},0],[0,-1,${d}],[1,-1,0],[1,0,0],[0,1,${-d}],[1,${-e},0]]`);
    const program = withRows(JSON.parse("[[-2,2],[-1,1],[1,-2]]"), G, [3, e, e, 2, 3, e, 2, e]);
    const { regions } = await solveMpqp(program, { watch: Watch.over({ onWarning: () => {} }) });
    expectNear(totalVolume(regions), 100, 1e-7);
  });

  test("a tie that rounding decides, between nearly dependent rows, gives a warning", async () => {
    const G = JSON.parse("[[1,-1e-4,0],[0,1,-1e-5],[-1,0,0],[1,0,0],[-1,1e-4,0],[0,-1,1e-5]]");
    const program = withRows(JSON.parse("[[1,2],[2,2],[0,0]]"), G, [1e-4, 2, 1e-4, 1e-4, 1e-4, 2]);
    const warnings = [];
    await solveMpqp(program, { watch: Watch.over({ onWarning: (message) => warnings.push(message) }) });
    expect(warnings).toContainEqual(expect.stringContaining("so nearly dependent"));
  });

  test("equalities that leave no freedom give one region, with its gain in the parameters' order", async () => {
    const equalities = { G: [[1]], S: [[-1, 1, 0]] };
    const { regions } = await solveMpqp({
      parameters: 2,
      H: [[0]],
      F: zeros(1, 3),
      inequalities: none,
      equalities,
      domain: box(2, 1),
    });
    expect(regions.map(({ F, g }) => [F, g])).toEqual([[[[-1, 1]], [0]]]);
  });

  test("an inequality that an equality makes tight does not cut the domain", async () => {
    const row = { G: [[0.3, 0.7]], S: [[0.1, 0.9, 0]] };
    const program = { ...nearestInCube(2), inequalities: { G: times(row.G, 3), S: times(row.S, 3) }, equalities: row };
    expectNear(totalVolume((await solveMpqp(program)).regions), 16);
  });

  test("a domain that ends at zero but for rounding is measured", async () => {
    const G = [[-1], [1], [0], [-1], [1], [1], [0], [0], [-1]];
    const S = [
      [-1, -1, 1, 0],
      [1, 1, -1, 0],
      [-1, 0, -1, 0],
      [0, 1, 0, 1],
      [-1, -1, -1, 0],
      [1, -1, 1, 0],
      [1, 0, 0, 0],
      [-1, -1, -1, 0],
      [0, -1, 0, 1],
    ];
    const program = {
      parameters: 3,
      H: [[2]],
      F: [[-1, 1, 0, 0]],
      inequalities: { G, S },
      equalities: none,
      domain: box(3, 2),
    };
    expectOnlineAnswers(program, (await solveMpqp(program)).regions, 2);
  });

  const sizes = fc.tuple(...[4, 3, 10].map((max) => fc.noBias(fc.integer({ min: 1, max }))), fc.constantFrom(1, 1, 5));
  const programs = sizes.chain(([variables, parameters, rows, steps]) => {
    const entry = grid(1, steps);
    const bound = fc.tuple(list(parameters, entry), fc.constantFrom(0, 1, 1)).map((parts) => parts.flat());
    const rowsOf = (count, normal) => fc.record({ G: list(count, normal), S: list(count, bound) });
    return fc.record({
      parameters: fc.constant(parameters),
      H: list(variables, fc.constantFrom(1, 1, 2, 100)).map(diagonal),
      F: matrix(variables, parameters + 1, entry),
      inequalities: rowsOf(rows, list(variables, entry)),
      equalities: fc.oneof(
        fc.constant(none),
        rowsOf(
          1,
          list(variables - 1, entry).map((row) => [1, ...row]),
        ),
      ),
      domain: fc.constant(box(parameters, 2)),
    });
  });

  const odd = (rows) => rows.map((row) => row.with(-1, 0));
  const mirrored = programs.map(({ F, inequalities: { G, S }, equalities, ...rest }) => ({
    ...rest,
    F: odd(F),
    inequalities: { G: [...G, ...times(G, -1)], S: [...S, ...times(S, -1).map((row, i) => row.with(-1, S[i].at(-1)))] },
    equalities: { G: equalities.G, S: odd(equalities.S) },
  }));

  test.each([
    ["random", programs],
    ["mirrored", mirrored],
  ])("%s ones agree with quadprog, and their regions fill the shadow of their constraints", async (_, arbitrary) => {
    await fc.assert(
      fc.asyncProperty(arbitrary, async (program) => {
        const { parameters, inequalities, equalities, domain, H } = program;
        const lift = ({ G, S }) => G.map((row, i) => [...S[i].slice(0, -1).map((entry) => -entry), ...row]);
        const feasible = Polyhedron.fromConstraints({
          A: [...lift(inequalities), ...domain.A.map((row) => [...row, ...H.map(() => 0)])],
          b: [...inequalities.S.map((row) => row.at(-1)), ...domain.b],
          Ae: lift(equalities),
          be: equalities.S.map((row) => row.at(-1)),
        }).project(range(parameters));
        if (feasible.volume() < 1e-12) {
          await expect(solveMpqp(program)).rejects.toThrow(InfeasibleError);
          return;
        }
        const { regions, feasibleSet } = await solveMpqp(program);
        expectNear([totalVolume(regions), volumeOf(feasibleSet)], [feasible.volume(), feasible.volume()], 1e-8);
        expectOnlineAnswers(program, regions, 2);
      }),
    );
  });

  test.each(["A", "B", "C"])(
    "relaxed by case %s, they tile that shadow, are feasible, and keep their bound",
    async (kind) => {
      let relaxed = 0;
      await fc.assert(
        fc.asyncProperty(programs, async (program) => {
          const { parameters, H, F, inequalities, equalities } = program;
          const found = await solveRelaxedMpqp(program, { error: H.map(() => 0.3), case: kind }).catch((error) =>
            error instanceof InfeasibleError ? undefined : Promise.reject(error),
          );
          if (!found) return;
          const { regions, feasibleSet, error } = found;
          expectNear(totalVolume(regions), volumeOf(feasibleSet), 1e-7);
          expect(Math.max(...error)).toBeLessThanOrEqual(0.3);
          relaxed += Number(Math.max(...error) > 0.01);
          for (const [k, t] of new Partition(regions, parameters).innerPoints().entries()) {
            const [f, w, we] = [F, inequalities.S, equalities.S].map((rows) => apply(rows, [...t, 1]));
            const [z, best] = [lawAt(regions[k], t), referenceQp({ H, f, G: inequalities.G, w, Ge: equalities.G, we })];
            expect(apply(inequalities.G, z).filter((height, i) => height > w[i] + 1e-7)).toEqual([]);
            expect(z.filter((entry, i) => best && Math.abs(entry - best.z[i]) > error[i] + 1e-7)).toEqual([]);
          }
        }),
        few(1 / 4),
      );
      expect(relaxed).toBeGreaterThan(0);
    },
  );
});

describe("the solver's own checks", () => {
  const program = nearestInCube(2);

  async function auditOf(change) {
    const { regions } = await solveMpqp(program);
    const whitened = whiten(program);
    const centres = new Partition(regions, 2).innerPoints();
    const walked = { regions: change(regions), centres, outputSizes: [1, 1], guessRegion: () => 0 };
    audit(whitened, measureFeasibleBox(whitened, Watch.over()), walked);
  }

  test("the audit passes the true law, and rejects a missing region and a wrong gain", async () => {
    await auditOf((regions) => regions);
    await expect(auditOf((regions) => regions.slice(1))).rejects.toThrow("no region holds");
    const shifted = (region) => ({ ...region, g: region.g.map((entry) => entry + 1e-5) });
    await expect(auditOf((regions) => regions.map(shifted))).rejects.toThrow("the online solver");
  });

  test("a gap fails; a step across a sliver is reported, and fails if it is large", () => {
    const warnings = [];
    const check = (outcome, jump) => () =>
      checkCoverage(
        { gap: outcome === "gap" ? [0.5] : undefined, jumps: [jump], outputSizes: [1] },
        { centre: [0], halfWidth: [4] },
        Watch.over({ onWarning: (message) => warnings.push(message) }),
      );
    expect(check("gap", 0)).toThrow("no region was found beside [2]");
    expect(check("covered", 0.1)).toThrow(NumericalError);
    for (const jump of [1e-9, 1e-5]) check("covered", jump)();
    expect(warnings).toEqual([expect.stringContaining("0.000010 of its range")]);
  });
});

describe("limits", () => {
  test("on regions", async () => {
    expect((await solveMpqp(nearestInCube(3), { maxRegions: 27 })).regions).toHaveLength(27);
    await expect(solveMpqp(nearestInCube(3), { maxRegions: 26 })).rejects.toThrow(LimitError);
  });

  test("an abort stops the walk", async () => {
    const controller = new AbortController();
    const watch = Watch.over({ signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) });
    await expect(solveMpqp(nearestInCube(12), { watch })).rejects.toThrow("enough");
  });

  test("a domain so wide that the limits are lost in its rounding is refused", async () => {
    await expect(solveMpqp({ ...nearestInCube(2), domain: box(2, 1e20) })).rejects.toThrow("domain: is too wide");
  });
});
