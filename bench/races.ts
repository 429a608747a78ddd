// Each kernel beside its baseline, on the inputs that are timed. A kernel's time includes copying its input and its result.
import * as wasm from "@polylaw/kernels";
import { enumerateCone } from "./baselines/enumeration.js";
import { encloseBoxes, sumRuns } from "./baselines/formulas.js";
import { locatePoints } from "./baselines/location.js";
import { maximizeEach } from "./baselines/lp.js";
import { boundDifferences } from "./baselines/lyapunov.js";
import { findFaults } from "./baselines/maps.js";
import { PolytopeStack } from "./baselines/polytope-stack.js";
import { minimizeOnSimplices, solveQps } from "./baselines/qp.js";
import { enumerateByQuickhull } from "./baselines/quickhull.js";
import { buildRegions } from "./baselines/regions.js";
import { boundRates, descendValues } from "./baselines/tubes.js";
import { basin, boxes, FLOWS, MAPS, tube } from "./nonlinear-workloads.js";
import { Workloads } from "./workloads.js";

export interface Race {
  readonly kernel: string;
  readonly input: string;
  wasm(): unknown;
  baseline(): unknown;
}

type Sides<Args extends unknown[]> = [wasm: (...args: Args) => unknown, baseline: (...args: Args) => unknown];

const LIMITS = { equalities: 0, maxRays: 1e6 };

function races<Size extends unknown[], Args extends unknown[]>(
  kernel: string,
  sides: Sides<Args>,
  sizes: Size[],
  make: (...size: Size) => [input: string, args: Args],
): Race[] {
  return sizes.map((size) => {
    const [input, args] = make(...size);
    return { kernel, input, wasm: () => sides[0](...args), baseline: () => sides[1](...args) };
  });
}

function raceOfCuts(dimension: number, { box, map, parts }: ReturnType<Workloads["parts"]>): Race {
  const [ours, theirs] = [wasm.PolytopeStack, PolytopeStack].map((Stack) => {
    const stack = new Stack(dimension, 2);
    stack.push(box, map, 0);
    return () => {
      for (const rows of parts) if (stack.push(rows, map, 0)) stack.pop();
    };
  });
  return { kernel: "Polytope cuts", input: `${dimension} dimensions`, wasm: ours, baseline: theirs };
}

/** Against the engine's own JSON, which no TypeScript would beat. */
function racesOfJson(table: wasm.Table): Race[] {
  const rows = wasm.fromTable(table);
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  const text = encoder.encode(JSON.stringify(rows));
  const template = encoder.encode(JSON.stringify(rows.map((row) => row.map(() => 0))).replaceAll("0", "\0"));
  const filler = new wasm.TemplateFiller(template.length);
  const print = (): Uint8Array => {
    filler.template.set(template);
    filler.numbers.set(table.data);
    return filler.fill(template.length);
  };
  const read = (): unknown => {
    const sieve = new wasm.NumberSieve();
    sieve.add(text);
    sieve.end();
    const outline: number[] = JSON.parse(sieve.outline.map((piece) => decoder.decode(piece)).join(""));
    return outline.map((item) => sieve.items[item]);
  };
  const kernel = "Numbers in JSON";
  return [
    { kernel, input: "printing", wasm: print, baseline: () => encoder.encode(JSON.stringify(rows)) },
    { kernel, input: "reading", wasm: read, baseline: () => JSON.parse(decoder.decode(text)) },
  ];
}

export function kernelRaces(): Race[] {
  const make = new Workloads(1);
  const enumerators: Sides<[wasm.Table]> = [(A) => wasm.enumerateCone(A, LIMITS), enumerateCone];
  const basins = Object.entries(MAPS).map(([name, tape]): [string, ReturnType<typeof basin>] => [
    name,
    basin(tape, 10_000),
  ]);
  const tubes = Object.entries(FLOWS).map(([name, tape]): [string, ReturnType<typeof tube>] => [
    name,
    tube(tape, 10_000),
  ]);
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
    ...[2, 4, 6].map((dimension) => raceOfCuts(dimension, make.parts(500, dimension))),
    ...races<number[], [wasm.Table]>(
      "Quickhull",
      [(A) => wasm.enumerateByQuickhull(A, LIMITS), enumerateByQuickhull],
      [
        [3, 2000],
        [5, 200],
        [8, 40],
      ],
      (dimension, rows) => [`${dimension} dimensions, ${rows} rows`, [make.cone(rows, dimension)]],
    ),
    ...races(
      "Double description",
      enumerators,
      [
        [3, 500],
        [6, 60],
      ],
      (dimension, rows) => [`${dimension} dimensions, ${rows} rows`, [make.cone(rows, dimension)] as const],
    ),
    ...races("Double description", enumerators, [[8, 50]], (dimension, rows) => [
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
    ...races("Intervals", [wasm.encloseBoxes, encloseBoxes], Object.entries(MAPS), (name, tape) => [
      name,
      [tape, boxes(tape, 10_000)] as const,
    ]),
    ...races("Runs of a map", [wasm.sumRuns, sumRuns], basins, (name, { claim, cost }) => [
      name,
      [claim.tape, claim.mesh.points, cost] as const,
    ]),
    ...races("Map on a mesh", [wasm.findFaults, findFaults], basins, (name, { claim, cells }) => [
      name,
      [claim, cells] as const,
    ]),
    ...races("Rates in a tube", [wasm.boundRates, boundRates], tubes, (name, { cells, values }) => [
      name,
      [cells, values] as const,
    ]),
    ...races("Descent in a tube", [wasm.descendValues, descendValues], tubes, (name, { cells, values, demands }) => [
      name,
      [cells, values, demands, 20] as const,
    ]),
    ...racesOfJson(make.directions(50_000, 4)),
  ];
}
