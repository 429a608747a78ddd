// The critical region kernel's entry points.
import { wordsFor } from "../dense/bits";
import { offset, putInt } from "../dense/memory";
import { Atlas } from "./atlas";
import { CriticalRegion, Shape } from "./critical-region";
import { Explorer, Progress } from "./explorer";
import { Program } from "./program";
import { RegionWriter } from "./region-writer";

export function createProgram(
  variables: i32,
  parameters: i32,
  constraints: i32,
  M: usize,
  D: usize,
  domain: usize,
  domainRows: i32,
): Program {
  return new Program(variables, parameters, constraints, M, D, domain, domainRows);
}

export function setLinearCost(program: Program, cost: usize, weight: f64): void {
  program.cost = cost;
  program.costWeight = weight;
}

/** Builds the region of each active set. Writes, for each, constraints + domainRows + 1 i32: its facets' sources, then -1. */
export function buildRegions(program: Program, sets: usize, count: i32, shapes: usize, sources: usize): void {
  const region = new CriticalRegion(program);
  for (let k = 0; k < count; k++, sources += 4 * (program.constraints + program.domainRows + 1)) {
    const shape = region.build(offset(sets, k * wordsFor(program.constraints)));
    const facetCount = shape == Shape.Full ? region.facetCount : 0;
    putInt(shapes, k, shape);
    for (let i = 0; i < facetCount; i++) putInt(sources, i, region.source(i));
    putInt(sources, facetCount, -1);
  }
}

export function createExplorer(
  program: Program,
  outputs: i32,
  C: usize,
  E: usize,
  Y: usize,
  centre: usize,
  halfWidth: usize,
): Explorer {
  return new Explorer(new Atlas(program, new RegionWriter(program, outputs, C, E, Y, centre, halfWidth)));
}

export function seedExplorer(explorer: Explorer, point: usize): bool {
  return explorer.seed(point);
}

export function askExplorer(explorer: Explorer, point: usize): i32 {
  return explorer.regionAt(point);
}

export function advanceExplorer(explorer: Explorer, steps: i32): Progress {
  return explorer.advance(steps);
}

/** Writes eight i32 that locate the regions found since the last call, the walls, and the state of the walk. */
export function drainExplorer(explorer: Explorer, report: usize): void {
  const writer = explorer.atlas.writer;
  putInt(report, 0, <i32>writer.regions.data);
  putInt(report, 1, writer.regions.count);
  putInt(report, 2, <i32>writer.walls.data);
  putInt(report, 3, writer.walls.count);
  putInt(report, 4, explorer.atlas.sets.entries.count - explorer.examined);
  putInt(report, 5, <i32>explorer.cover.point);
  putInt(report, 6, <i32>explorer.cover.jumps);
  putInt(report, 7, <i32>writer.outputSizes);
  writer.regions.count = 0;
}
