import { ABOVE, BELOW, type Cell, type CodedRegions, RegionSplitter } from "@polylaw/kernels";

/** Splits cells into halves that each reach a margin past the plane. */
export class WideSplitter {
  private readonly splitter: RegionSplitter;
  /** After the planes come the same moved up, and then moved down, each this many later. With no margin it is zero. */
  private readonly shift: number;

  constructor(regions: CodedRegions, margin: number) {
    const { rows, columns, data } = regions.planes;
    const moves = margin > 0 ? [0, margin, -margin] : [0];
    const all = new Float64Array(moves.length * data.length);
    for (const [copy, move] of moves.entries()) {
      all.set(data, copy * data.length);
      for (let plane = 1; plane <= rows; plane++) all[copy * data.length + plane * columns - 1] += move;
    }
    this.shift = margin > 0 ? rows : 0;
    this.splitter = new RegionSplitter({ ...regions, planes: { rows: moves.length * rows, columns, data: all } });
  }

  /** As `RegionSplitter.sides`. */
  sides(cell: Cell, planes: readonly number[]): Int32Array {
    const { splitter, shift } = this;
    if (shift === 0) return splitter.sides(cell, planes);
    const [below, above] = [1, 2].map((copy) =>
      splitter.sides(
        cell,
        planes.map((plane) => copy * shift + plane),
      ),
    );
    return below.map((side, k) => (side & BELOW) | (above[k] & ABOVE));
  }

  split(cell: Cell, plane: number): [Cell, Cell] {
    const { splitter, shift } = this;
    if (shift === 0) return splitter.split(cell, plane);
    return [splitter.split(cell, shift + plane)[0], splitter.split(cell, 2 * shift + plane)[1]];
  }
}
