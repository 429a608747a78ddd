// Measures every ray against every row, through a tree of boxes round the rays.
import type { Table } from "@polylaw/kernels";
import { dot, grown, TOLERANCE } from "./dense.js";

const { raySlack, rayResidual, separation } = TOLERANCE;
const LEAF_RAYS = 32;
const LEAST_ROWS = 150;
const MAX_DEPTH = 60;

export class RayTree {
  private readonly rays: Table;
  private count = 0;
  /** Each node's first ray, the end of its rays, and the first node that is not below it. */
  private nodes = new Int32Array(0);
  /** The centre of each node's box, and the half-widths. */
  private boxes = new Float64Array(0);

  constructor(rays: Table, rowCount: number) {
    this.rays = rays;
    this.build(0, rays.rows, rowCount < LEAST_ROWS ? 0 : MAX_DEPTH);
  }

  listRows(A: Table): number[][] | null {
    const { nodes, boxes, count } = this;
    const { columns, data } = this.rays;
    const normals = A.data;
    const lists = Array.from({ length: this.rays.rows }, (): number[] => []);
    for (let row = 0, normal = 0; row < A.rows; row++, normal += columns) {
      for (let node = 0; node < count; ) {
        let least = 0;
        for (let j = 0, box = 2 * node * columns; j < columns; j++)
          least += normals[normal + j] * boxes[box + j] - Math.abs(normals[normal + j]) * boxes[box + columns + j];
        const own = 3 * node;
        node = least > separation ? nodes[own + 2] : node + 1;
        if (least > separation || node !== nodes[own + 2]) continue;
        for (let ray = nodes[own], end = nodes[own + 1]; ray < end; ray++) {
          const product = dot(normals, normal, data, ray * columns, columns);
          if (product > raySlack) continue;
          if (!(Math.abs(product) <= rayResidual)) return null;
          lists[ray].push(row);
        }
      }
    }
    return lists;
  }

  private build(from: number, to: number, levels: number): void {
    const { columns, data } = this.rays;
    const node = this.count++;
    if (3 * node === this.nodes.length) {
      this.nodes = grown(this.nodes, 6 * this.count);
      this.boxes = grown(this.boxes, 4 * this.count * columns);
    }
    const centre = 2 * node * columns;
    let axis = 0;
    for (let j = 0; j < columns; j++) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = from * columns + j; k < to * columns; k += columns) {
        if (data[k] < low) low = data[k];
        if (data[k] > high) high = data[k];
      }
      this.boxes[centre + j] = 0.5 * (high + low);
      this.boxes[centre + columns + j] = 0.5 * (high - low);
      if (0.5 * (high - low) > this.boxes[centre + columns + axis]) axis = j;
    }
    if (levels > 0 && to - from > LEAF_RAYS) {
      const level = this.boxes[centre + axis];
      let middle = from;
      for (let ray = from; ray < to; ray++) {
        if (!(data[ray * columns + axis] < level)) continue;
        for (let j = 0; j < columns; j++) {
          const entry = data[ray * columns + j];
          data[ray * columns + j] = data[middle * columns + j];
          data[middle * columns + j] = entry;
        }
        middle++;
      }
      if (middle > from && middle < to) {
        this.build(from, middle, levels - 1);
        this.build(middle, to, levels - 1);
      }
    }
    this.nodes[3 * node] = from;
    this.nodes[3 * node + 1] = to;
    this.nodes[3 * node + 2] = this.count;
  }
}
