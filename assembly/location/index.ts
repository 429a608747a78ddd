// The point location kernel's entry points.
import { Splitter } from "./splitter";

export { boundRegions, centreRegions } from "./measure";
export { locatePoints } from "./scan";

export function createSplitter(dimension: i32, planes: usize, codes: usize, starts: usize): Splitter {
  return new Splitter(dimension, planes, codes, starts);
}

export function classifyRegions(
  splitter: Splitter,
  cell: usize,
  depth: i32,
  regions: usize,
  witnesses: usize,
  count: i32,
  candidates: usize,
  candidateCount: i32,
  sides: usize,
  newWitnesses: usize,
): void {
  splitter.classify(cell, depth, regions, witnesses, count, candidates, candidateCount, sides, newWitnesses);
}
