// Each kernel beside its baseline. A kernel's time includes copying its input and its result.
import * as wasm from "@polylaw/kernels";
import { enumerateCone } from "./baselines/enumeration.js";
import { locatePoints } from "./baselines/location.js";
import { maximizeEach } from "./baselines/lp.js";
import { boundDifferences } from "./baselines/lyapunov.js";
import { minimizeOnSimplices, solveQps } from "./baselines/qp.js";
import { buildRegions } from "./baselines/regions.js";
import { Workloads } from "./workloads.js";

export interface Race {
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

export function kernelRaces(): Race[] {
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
