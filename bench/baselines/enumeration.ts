import type { ConeGenerators, Table } from "@polylaw/kernels";
import { copyRow, dot, grown, multiply, TOLERANCE } from "./dense.js";
import { RowBasis } from "./row-basis.js";
import { normalise, simplexRay, spanRows } from "./simplex-start.js";

const { separation, rayResidual, raySlack } = TOLERANCE;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function countCommon(sets: Int32Array, start: number, other: Int32Array, words: number): number {
  let count = 0;
  for (let w = 0; w < words; w++) count += countBits(sets[start + w] & other[w]);
  return count;
}

/** The double description method, on the cone A y >= 0. */
class DoubleDescription {
  count = 0;
  rays = new Float64Array(0);
  /** For each ray, the bits of the rows that it lies on. */
  sets = new Int32Array(0);
  products = new Float64Array(0);
  readonly basis: RowBasis;
  readonly words: number;
  private readonly A: Table;
  private readonly cut: number[] = [];
  private near = new Int32Array(0);
  private nearest = new Int32Array(0);
  /** The sets of the `near` rays, keeping only the words that a cut ray uses. */
  private nearSets = new Int32Array(0);
  private nearCount = 0;
  private readonly usedWords: number[] = [];
  private readonly cutSet: Int32Array;
  private readonly common: Int32Array;

  constructor(A: Table) {
    this.A = A;
    this.words = Math.ceil(A.rows / 32);
    this.basis = new RowBasis(A.columns);
    this.cutSet = new Int32Array(this.words);
    this.common = new Int32Array(this.words);
  }

  run(): void {
    const { A, basis } = this;
    spanRows(basis, A);
    this.startFromSimplex();
    for (let row = 0; row < A.rows; row++) {
      if (basis.find(row) >= 0) continue;
      this.classify(row);
      if (this.cut.length === 0) continue;
      this.gatherNear();
      for (const ray of this.cut) this.joinNeighbours(ray, row);
      for (const ray of this.cut.reverse()) {
        const last = --this.count;
        copyRow(this.rays, ray * A.columns, this.rays, last * A.columns, A.columns);
        for (let w = 0; w < this.words; w++) this.sets[ray * this.words + w] = this.sets[last * this.words + w];
      }
    }
  }

  private startFromSimplex(): void {
    const { size, count, labels } = this.basis;
    for (let i = 0; i < count; i++) {
      const ray = this.newRay();
      simplexRay(this.basis, i, this.rays, ray * size);
      for (let k = 0; k < count; k++) if (k !== i) this.mark(ray, labels[k]);
    }
  }

  private newRay(): number {
    if (this.count === this.products.length) {
      const capacity = 64 + 2 * this.count;
      this.rays = grown(this.rays, capacity * this.A.columns);
      this.products = grown(this.products, capacity);
      this.sets = grown(this.sets, capacity * this.words);
      this.nearSets = grown(this.nearSets, capacity * this.words);
      this.near = grown(this.near, capacity);
      this.nearest = grown(this.nearest, capacity);
    }
    return this.count++;
  }

  private mark(ray: number, row: number): void {
    this.sets[ray * this.words + (row >> 5)] |= 1 << row;
  }

  private classify(row: number): void {
    const { A, products, count } = this;
    multiply(products, this.rays, count, A.data.subarray(row * A.columns, (row + 1) * A.columns));
    this.cut.length = 0;
    for (let ray = 0; ray < count; ray++) {
      if (products[ray] < -separation) this.cut.push(ray);
      else if (products[ray] <= separation) this.mark(ray, row);
    }
  }

  /** Neighbours share rank - 2 rows, so only rays that share as many with the cut rays together can matter. */
  private gatherNear(): void {
    const { sets, words, usedWords, near, nearSets, common: union } = this;
    usedWords.length = 0;
    for (let w = 0; w < words; w++) {
      let word = 0;
      for (const ray of this.cut) word |= sets[ray * words + w];
      if (word) union[usedWords.push(w) - 1] = word;
    }
    const used = usedWords.length;
    let found = 0;
    for (let ray = 0; ray < this.count; ray++) {
      for (let w = 0; w < used; w++) nearSets[found * used + w] = sets[ray * words + usedWords[w]];
      if (countCommon(nearSets, found * used, union, used) >= this.basis.count - 2) near[found++] = ray;
    }
    this.nearCount = found;
  }

  private joinNeighbours(cutRay: number, row: number): void {
    const { near, nearest, nearSets, nearCount, cutSet, usedWords } = this;
    const used = usedWords.length;
    const needed = this.basis.count - 2;
    for (let w = 0; w < used; w++) cutSet[w] = this.sets[cutRay * this.words + usedWords[w]];
    let count = 0;
    for (let i = 0; i < nearCount; i++)
      if (countCommon(nearSets, i * used, cutSet, used) >= needed) nearest[count++] = i;
    const simple = countCommon(cutSet, 0, cutSet, used) === needed + 1;
    for (let i = 0; i < count; i++) {
      const keptRay = near[nearest[i]];
      if (this.products[keptRay] > separation && (simple || this.sharesEdge(cutRay, i, count)))
        this.addRay(cutRay, keptRay, row);
    }
  }

  /** Two rays share an edge if no third lies on all the rows that they share. */
  private sharesEdge(cutRay: number, candidate: number, count: number): boolean {
    const { nearest, nearSets, common } = this;
    const used = this.usedWords.length;
    for (let w = 0; w < used; w++) common[w] = nearSets[nearest[candidate] * used + w] & this.cutSet[w];
    for (let i = 0; i < count; i++) {
      let w = 0;
      while (w < used && (common[w] & ~nearSets[nearest[i] * used + w]) === 0) w++;
      if (w === used && i !== candidate && this.near[nearest[i]] !== cutRay) return false;
    }
    return true;
  }

  private addRay(cutRay: number, keptRay: number, row: number): void {
    const ray = this.newRay();
    const { rays, sets, words, products } = this;
    const size = this.A.columns;
    for (let j = 0; j < size; j++)
      rays[ray * size + j] = products[keptRay] * rays[cutRay * size + j] - products[cutRay] * rays[keptRay * size + j];
    for (let w = 0; w < words; w++) sets[ray * words + w] = sets[cutRay * words + w] & sets[keptRay * words + w];
    normalise(rays, ray * size, size);
    this.mark(ray, row);
  }
}

/** Enumerates a cone with no equalities, and checks each ray against each row. */
export function enumerateCone(A: Table): ConeGenerators | "in-doubt" {
  const cone = new DoubleDescription(A);
  cone.run();
  const { rays, sets, words, count, basis } = cone;
  const { columns } = A;
  const incidence: number[][] = [];
  for (let ray = 0; ray < count; ray++) {
    const rows: number[] = [];
    for (let row = 0; row < A.rows; row++) {
      const product = dot(A.data, row * columns, rays, ray * columns, columns);
      const isOn = (sets[ray * words + (row >> 5)] >>> row) & 1;
      if (isOn ? Math.abs(product) > rayResidual : product <= raySlack) return "in-doubt";
      if (isOn) rows.push(row);
    }
    incidence.push(rows);
  }
  return {
    lines: { rows: columns - basis.count, columns, data: basis.Q.slice(basis.count * columns) },
    rays: { rows: count, columns, data: rays.slice(0, count * columns) },
    incidence,
  };
}
