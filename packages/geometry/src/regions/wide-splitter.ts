import { ABOVE, BELOW, type Cell, type CodedRegions, RegionSplitter } from "@polylaw/kernels";
import type { Vector } from "@polylaw/numerics";

/**
 * Where a cell may be split: on a plane, or so many margins above or below it. Both halves of a split on a facet list
 * the regions on both sides of it. Beside the facet, only one half does.
 */
export const SPLIT_OFFSETS = [0, 2, -2] as const;
/** The splitter holds each plane at these offsets. */
const HELD: Vector = [0, 1, -1, 3, -3];

/** Splits cells into halves that each reach a margin past the plane. */
export class WideSplitter {
  private readonly splitter: RegionSplitter;
  private readonly planes: number;

  constructor(
    regions: CodedRegions,
    private readonly margin: number,
  ) {
    const { rows, columns, data } = regions.planes;
    const offsets = margin > 0 ? HELD : [0];
    const all = new Float64Array(offsets.length * data.length);
    for (const [copy, offset] of offsets.entries()) {
      all.set(data, copy * data.length);
      for (let plane = 1; plane <= rows; plane++) all[copy * data.length + plane * columns - 1] += offset * margin;
    }
    this.planes = rows;
    this.splitter = new RegionSplitter({ ...regions, planes: { rows: offsets.length * rows, columns, data: all } });
  }

  /** As `RegionSplitter.sides`, for each of `SPLIT_OFFSETS`; or with no margin, for the first. Beside a plane, a side may be missed. */
  sides(cell: Cell, planes: readonly number[]): Int32Array[] {
    if (this.margin === 0) return [this.splitter.sides(cell, planes)];
    const [up, down] = [1, -1].map((offset) =>
      this.splitter.sides(
        cell,
        planes.map((plane) => this.held(plane, offset)),
      ),
    );
    return [up.map((side, k) => (side & BELOW) | (down[k] & ABOVE)), up, down];
  }

  /** No side is missed here. */
  split(cell: Cell, plane: number, offset = 0): [Cell, Cell] {
    const { splitter } = this;
    if (this.margin === 0) return splitter.split(cell, plane);
    return [
      splitter.split(cell, this.held(plane, offset + 1))[0],
      splitter.split(cell, this.held(plane, offset - 1))[1],
    ];
  }

  private held(plane: number, offset: number): number {
    return HELD.indexOf(offset) * this.planes + plane;
  }
}
