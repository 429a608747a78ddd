// The point location kernel's entry points.
import { longestOf } from "./extremes";
import { Splitter } from "./splitter";

export { boundRegions, centreRegions } from "./measure";
export { createBlocks, locatePoints } from "./scan";
export { classifyRegions } from "./splitter";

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
