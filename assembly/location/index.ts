// The point location kernel's entry points.
import { longestOf } from "./extremes";
import { Splitter } from "./splitter";

export { boundRegions, centreRegions } from "./measure";
export { createBlocks, locatePoints } from "./scan";

export function createSplitter(
  dimension: i32,
  planes: usize,
  codes: usize,
  starts: usize,
  regionCount: i32,
  moreRows: i32,
): Splitter {
  return new Splitter(dimension, planes, codes, starts, longestOf(starts, regionCount) + moreRows);
}

export function classifyRegions(
  splitter: Splitter,
  cell: usize,
  depth: i32,
  regions: usize,
  spared: usize,
  witnesses: usize,
  count: i32,
  candidates: usize,
  candidateCount: i32,
  sides: usize,
  newWitnesses: usize,
): void {
  splitter.classify(cell, depth, regions, spared, witnesses, count, candidates, candidateCount, sides, newWitnesses);
}
