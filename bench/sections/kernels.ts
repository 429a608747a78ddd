// Each kernel beside its baseline. A kernel's time includes copying its input and its result.
import * as wasm from "@polylaw/kernels";
import { enumerateCone } from "../baselines/enumeration.js";
import { locatePoints } from "../baselines/location.js";
import { maximizeEach } from "../baselines/lp.js";
import { boundDifferences } from "../baselines/lyapunov.js";
import { minimizeOnSimplices, solveQps } from "../baselines/qp.js";
import { buildRegions } from "../baselines/regions.js";
import { short, spread } from "../format.js";
import type { Section } from "../section.js";
import { median, type Rounds, ratios, timeRounds } from "../timing.js";
import { Workloads } from "../workloads.js";

interface Race {
  readonly kernel: string;
  readonly input: string;
  wasm(): unknown;
  baseline(): unknown;
}

function races<Size extends number[], Args extends unknown[]>(
  kernel: string,
  sides: [(...args: Args) => unknown, (...args: Args) => unknown],
  sizes: Size[],
  make: (...size: Size) => [input: string, args: Args],
): Race[] {
  return sizes.map((size) => {
    const [input, args] = make(...size);
    return { kernel, input, wasm: () => sides[0](...args), baseline: () => sides[1](...args) };
  });
}

function kernelRaces(): Race[] {
  const make = new Workloads(1);
  const enumerators: Parameters<typeof races<number[], [wasm.Table]>>[1] = [
    (A) => wasm.enumerateCone(A, { equalities: 0, maxRays: 1e6 }),
    enumerateCone,
  ];
  return [
    ...races(
      "LP",
      [wasm.maximizeEach, maximizeEach],
      [
        [3, 30],
        [6, 60],
        [12, 200],
      ],
      (dimension, rows) => [
        `${dimension} variables, ${rows} rows`,
        [make.halfSpaces(rows, dimension), new Float64Array(dimension), make.directions(1000, dimension)] as const,
      ],
    ),
    ...races(
      "QP",
      [wasm.solveQps, solveQps],
      [
        [4, 16],
        [10, 40],
        [30, 120],
      ],
      (variables, rows) => [`${variables} variables, ${rows} rows`, [make.qps(1000, variables, rows)] as const],
    ),
    ...races("QP on a simplex", [wasm.minimizeOnSimplices, minimizeOnSimplices], [[2], [4], [8]], (dimension) => [
      `${dimension} dimensions`,
      [make.simplices(5000, dimension)] as const,
    ]),
    ...races("Lyapunov difference", [wasm.boundDifferences, boundDifferences], [[2], [4], [6]], (dimension) => [
      `${dimension} dimensions`,
      [make.differences(2000, dimension)] as const,
    ]),
    ...races(
      "Vertex enumeration",
      enumerators,
      [
        [3, 500],
        [6, 60],
      ],
      (dimension, rows) => [`${dimension} dimensions, ${rows} rows`, [make.cone(rows, dimension)] as const],
    ),
    ...races("Vertex enumeration", enumerators, [[8, 50]], (dimension, rows) => [
      `${dimension} dimensions, degenerate`,
      [make.degenerateCone(rows, dimension)] as const,
    ]),
    ...races(
      "Critical region",
      [wasm.buildRegions, buildRegions],
      [
        [2, 10, 40],
        [4, 8, 80],
        [8, 8, 60],
      ],
      (parameters, variables, rows) => [
        `${parameters} parameters, ${variables} variables, ${rows} rows`,
        make.program(500, { parameters, variables, rows }),
      ],
    ),
    ...races(
      "Point location",
      [wasm.locatePoints, locatePoints],
      [
        [2, 8],
        [4, 10],
        [8, 12],
      ],
      (dimension, depth) => [
        `${dimension} dimensions, about ${2 ** depth} regions`,
        [...make.partition(depth, dimension, 1000), 1e-9] as const,
      ],
    ),
  ];
}

export const kernels: Section = {
  name: "kernels",
  title: "Kernels",
  method: `Each wasm kernel runs against its baseline on the same seeded input, on one thread. A baseline is the same algorithm in
TypeScript on \`Float64Array\`, without the guards that only degenerate input needs. A kernel's time includes copying its
input and its result.

A run is 1,000 LPs, 1,000 QPs, 5,000 simplices for a QP, 2,000 for a difference, one cone, 500 regions or 1,000 points.`,
  async measure(sheet) {
    sheet.table("Kernel", "Input", "Wasm, ms", "TypeScript, ms", "Ratio");
    const gains = new Map<string, Rounds[]>();
    for (const race of kernelRaces().filter(({ kernel }) => sheet.wants(kernel))) {
      const [ours, theirs] = await timeRounds([race.wasm, race.baseline]);
      const gain = ratios(theirs, ours);
      sheet.row(race.kernel, race.input, short(median(ours)), short(median(theirs)), spread(gain));
      gains.set(race.kernel, [...(gains.get(race.kernel) ?? []), gain]);
    }
    for (const [kernel, inputs] of gains) {
      const [measured] = inputs.toSorted((a, b) => median(a) - median(b));
      sheet.target({
        path: `Kernel: ${kernel}`,
        against: "TypeScript's time over wasm's, on the worst input",
        atLeast: 3,
        measured,
      });
    }
  },
};
