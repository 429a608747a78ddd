// Entry points for a function on a mesh, under a map.
import { at, intAt, integers, List, put, putInt } from "../dense/memory";
import { Tape } from "../formulas/tape";
import { poll } from "../host";
import { LEVEL_MARGIN } from "../tolerances";
import { Fault, MapCheck } from "./map-check";

const POLL_MASK = 1023;

export function createMapCheck(
  tape: Tape,
  points: usize,
  pointCount: i32,
  corners: usize,
  children: usize,
  edges: usize,
  roots: i32,
  rootRows: usize,
  values: usize,
  caps: usize,
  facets: usize,
  facetCount: i32,
  rate: f64,
): MapCheck {
  return new MapCheck(tape, {
    points,
    pointCount,
    corners,
    children,
    edges,
    roots,
    rootRows,
    values,
    caps,
    facets,
    facetCount,
    rate,
  });
}

/** For each cell, writes its lowest fault below its cap, and the cell that its image met there. */
export function findFaults(check: MapCheck, cells: usize, count: i32, faults: usize, culprits: usize): void {
  for (let k = 0; k < count; k++) {
    const cell = intAt(cells, k);
    check.lowestFault(cell, LEVEL_MARGIN * at(check.mesh.caps, cell));
    putInt(faults, k, check.fault);
    putInt(culprits, k, check.culprit);
    if ((k & POLL_MASK) == 0) poll();
  }
}

/** Somewhat lower, and with few digits, so that a cap cannot fall for ever. */
@inline
function roundedDown(level: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(level * (1 - 1e-6)) & ~(((<u64>1) << 40) - 1));
}

/** Lowers the cells' caps until none has a fault. `floors` has each one's least V, and they come in that order. */
export function settleCaps(check: MapCheck, cells: usize, count: i32, floors: usize, nodes: i32): void {
  const caps = check.mesh.caps;
  const met = new List(4);
  const starts = integers(count + 1);
  const lowered = integers(nodes);
  const checked = integers(count);
  for (let clock = 1, isFirst = true, hasChanged = true; hasChanged; isFirst = false) {
    hasChanged = false;
    for (let k = 0; k < count; k++) {
      const cell = intAt(cells, k);
      let isStale = isFirst;
      for (let m = intAt(starts, k); !isStale && m < intAt(starts, k + 1); m++)
        isStale = intAt(lowered, intAt(met.data, m)) >= intAt(checked, k);
      if ((k & POLL_MASK) == 0) poll();
      if (!isStale || (!isFirst && at(caps, cell) == 0)) continue;
      putInt(checked, k, clock);
      const level = roundedDown(check.lowestFault(cell, LEVEL_MARGIN * at(caps, cell)));
      if (check.fault != Fault.None) {
        put(caps, cell, level > at(floors, k) ? level : 0);
        putInt(lowered, cell, clock++);
        hasChanged = true;
      }
      if (!isFirst) continue;
      for (let m = 0; m < check.met.count; m++) store<i32>(met.push(), intAt(check.met.data, m));
      putInt(starts, k + 1, met.count);
    }
  }
}
