// The critical region kernel's entry points.
import { wordsFor } from "../dense/bits";
import { List, offset, putInt } from "../dense/memory";
import { CriticalRegion, Shape } from "./critical-region";
import { Explorer } from "./explorer";
import { Program } from "./program";
import { RegionBuilder } from "./region-builder";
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

export function setFlatCost(program: Program, flat: i32, cost: usize, weight: f64): void {
  program.flat = flat;
  program.flatCost = cost;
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
  return new Explorer(new RegionBuilder(program, new RegionWriter(program, outputs, C, E, Y, centre, halfWidth)));
}

export function seedExplorer(explorer: Explorer, point: usize): bool {
  return explorer.seed(point);
}

export function askExplorer(explorer: Explorer, point: usize): i32 {
  return explorer.regionAt(point);
}

/** After `askExplorer` has found a region: the address of its variables, as affine functions. */
export function askedVariables(explorer: Explorer): usize {
  return explorer.builder.cache.region.solution.V;
}

export function takeTasks(explorer: Explorer, tasks: usize, most: i32): i32 {
  return explorer.take(tasks, most);
}

export function performTasks(explorer: Explorer, tasks: usize, count: i32): void {
  const builder = explorer.builder;
  builder.findings.count = builder.writer.regions.count = 0;
  for (let k = 0; k < count; k++) builder.perform(offset(tasks, k * (wordsFor(builder.program.constraints) + 1)));
}

/** Returns room for findings of a length, which `absorbFindings` then reads. */
export function roomForFindings(explorer: Explorer, length: i32): usize {
  explorer.builder.findings.count = 0;
  return explorer.builder.findings.extend(length);
}

/** Returns how many sets now wait to be taken, or -1 after a gap. */
export function absorbFindings(explorer: Explorer): i32 {
  const graph = explorer.graph;
  const findings = explorer.builder.findings;
  for (let record = findings.data; record < findings.record(findings.count);) record = graph.absorb(record);
  return graph.gap ? -1 : graph.sets.entries.count - explorer.taken;
}

function putList(report: usize, index: i32, list: List): void {
  putInt(report, index, <i32>list.data);
  putInt(report, index + 1, list.count);
}

/** Writes ten i32 that locate the walk's lists and figures. */
export function reportExplorer(explorer: Explorer, report: usize): void {
  const graph = explorer.graph;
  putList(report, 0, explorer.builder.writer.regions);
  putList(report, 2, explorer.builder.findings);
  putList(report, 4, graph.boundary.rows);
  putList(report, 6, graph.costPieces);
  putInt(report, 8, <i32>graph.gap);
  putInt(report, 9, <i32>graph.outputFigures);
}
