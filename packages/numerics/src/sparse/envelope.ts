// A sparse positive definite matrix, stored by rows from their first entry, in an order that keeps the rows short.
import { range } from "../matrix.js";

/** A variable in more than this share of the groups would tie the whole order together, so it goes last. */
const CROWDED = 0.5;

/** Breadth first from a far variable, reversed (Cuthill and McKee). */
function orderOf(size: number, groups: readonly (readonly number[])[]): number[] {
  const groupsOf = range(size).map((): number[] => []);
  for (const [g, group] of groups.entries()) for (const variable of group) groupsOf[variable].push(g);
  const crowded = range(size).filter((variable) => groupsOf[variable].length > CROWDED * groups.length);
  const sweep = (starts: readonly number[]): number[] => {
    const [order, seen, done] = [[] as number[], new Set(crowded), new Uint8Array(groups.length)];
    const reach = (variable: number): void => {
      if (!seen.has(variable)) order.push(variable);
      seen.add(variable);
    };
    let next = 0;
    for (const start of starts) {
      for (reach(start); next < order.length; next++) {
        for (const g of groupsOf[order[next]]) {
          if (!done[g]) groups[g].forEach(reach);
          done[g] = 1;
        }
      }
    }
    return order.reverse();
  };
  return [...sweep(sweep(range(size))), ...crowded];
}

export class Envelope {
  /** The multiplications of one factorisation, roughly. */
  readonly work: number;
  private readonly place: Int32Array;
  private readonly first: Int32Array;
  /** Entry (i, j) is at origin[i] + j. */
  private readonly origin: Float64Array;
  private readonly length: number;
  private entries = new Float64Array(0);

  /** Entries may be non-zero only between the variables of one group. */
  constructor(size: number, groups: readonly (readonly number[])[]) {
    this.place = new Int32Array(size);
    for (const [position, variable] of orderOf(size, groups).entries()) this.place[variable] = position;
    this.first = Int32Array.from(range(size));
    for (const group of groups) {
      const least = group.reduce((low, variable) => Math.min(low, this.place[variable]), size);
      for (const variable of group)
        this.first[this.place[variable]] = Math.min(this.first[this.place[variable]], least);
    }
    this.origin = new Float64Array(size);
    let [length, work] = [0, 0];
    this.first.forEach((first, i) => {
      this.origin[i] = length - first;
      length += i - first + 1;
      work += (i - first) ** 2 / 2;
    });
    [this.length, this.work] = [length, work];
  }

  clear(): void {
    this.entries = this.entries.length > 0 ? this.entries.fill(0) : new Float64Array(this.length);
  }

  /** Adds to an entry and its mirror image. */
  add(a: number, b: number, value: number): void {
    const i = this.place[a];
    const j = this.place[b];
    this.entries[i > j ? this.origin[i] + j : this.origin[j] + i] += value;
  }

  /** Cholesky's method, in place. A pivot that is lost in rounding is made huge, which holds its variable still. */
  factor(): void {
    const { entries, first, origin } = this;
    for (let i = 0; i < first.length; i++) {
      const row = origin[i] | 0;
      for (let j = first[i]; j <= i; j++) {
        const other = origin[j] | 0;
        let sum = entries[row + j];
        for (let k = Math.max(first[i], first[j]); k < j; k++) sum -= entries[row + k] * entries[other + k];
        entries[row + j] = j < i ? sum / entries[other + j] : sum > 1e-15 * entries[row + i] ? Math.sqrt(sum) : 1e100;
      }
    }
  }

  solve(right: Float64Array): Float64Array {
    const { entries, first, origin, place } = this;
    const x = new Float64Array(right.length);
    for (let variable = 0; variable < x.length; variable++) x[place[variable]] = right[variable];
    for (let i = 0; i < x.length; i++) {
      for (let k = first[i]; k < i; k++) x[i] -= entries[origin[i] + k] * x[k];
      x[i] /= entries[origin[i] + i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      x[i] /= entries[origin[i] + i];
      for (let k = first[i]; k < i; k++) x[k] -= entries[origin[i] + k] * x[i];
    }
    return Float64Array.from(place, (position) => x[position]);
  }
}
