// The optimum's regions in the frame, and which of them a cell meets.

import { BoxIndex, pack, rowsIn, type VertexSpace } from "@polylaw/geometry/internal";
import type { GainRegion } from "@polylaw/laws/internal";
import { type Matrix, REDUCTION_TOLERANCE } from "@polylaw/numerics/internal";
import { gainInFrame, type Plant } from "./plant.js";
import { distinct, inside, snapped } from "./polytopes.js";

export class FramedRegions {
  readonly index: BoxIndex;
  readonly gains: readonly Matrix[];
  private readonly space: VertexSpace;

  constructor(space: VertexSpace, plant: Plant, regions: readonly GainRegion[]) {
    this.space = space;
    const sets = regions.map((region) => pack(rowsIn(region, plant.frame), plant.states + 1));
    this.index = new BoxIndex(sets, space, 0);
    this.gains = regions.map((region) => gainInFrame(region, plant));
  }

  /** Visits each region's part of a cell, which is then the space's polytope. */
  partsOf<Result>(rows: Matrix, visit: (region: number, corners: Matrix) => Result): Result[] {
    const { space, index } = this;
    const onPart = (region: number): Result[] =>
      space.within(index.sets[region], space.whole, -REDUCTION_TOLERANCE.overlapRadius, () => true)
        ? (space.within(index.sets[region], space.whole, 0, () => [
            visit(region, distinct(space.vertices().map(snapped))),
          ]) ?? [])
        : [];
    return inside(space, rows, () => index.near(space.extent()).flatMap(onPart)) ?? [];
  }
}
