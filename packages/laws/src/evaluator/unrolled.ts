// Loops over vectors, which a printer may unroll. Vectors are padded with zeros to a multiple of the width.
import { less, load, local, plus, product, put, set } from "./build.js";
import type { Expression, Local, Statement, Store } from "./description.js";

/** A short vector is unrolled whole, a long one by four, and any other by two. */
const [SHORT, LONG] = [6, 20];
const K = local("k", "index");
/** Nothing sets it. In wasm a local takes two bytes to read, and a constant up to nine. */
export const ZERO = local("zero", "real");

/** A store, or its entries from `start` on. */
export type Slice = Store | { readonly store: Store; readonly start: Expression };

/** A loop's padded length, and the most entries that it covers in one evaluation. */
export interface Extent {
  readonly length: Expression | number;
  readonly turns: number;
}

const placeIn = (slice: Slice): [Store, Expression] =>
  "store" in slice ? [slice.store, plus(slice.start, K)] : [slice, K];
const entryOf = (slice: Slice): Expression => load(...placeIn(slice));

export class Unrolled {
  /** Whether all vectors have one padded length. */
  readonly isWhole: boolean;
  readonly isLong: boolean;
  private readonly width: number;

  /** For vectors of up to `size` entries. */
  constructor(size: number) {
    this.isWhole = size <= SHORT;
    this.isLong = size >= LONG;
    this.width = this.isWhole ? size : this.isLong ? 4 : 2;
  }

  padded(length: number): number {
    return this.isWhole ? this.width : this.width * Math.ceil(length / this.width);
  }

  private loop({ length, turns }: Extent, body: Statement[]): Statement[] {
    const { width, isWhole } = this;
    const condition = less(K, isWhole ? width : length);
    return [set(K, 0), { kind: "while", condition, turns, unroll: width, body: [...body, set(K, plus(K, 1))] }];
  }

  dot(result: Local, first: Slice, second: Slice, extent: Extent): Statement[] {
    return [
      set(result, ZERO),
      ...this.loop(extent, [set(result, plus(result, product(entryOf(first), entryOf(second))))]),
    ];
  }

  /** target += factor * source. */
  addScaled(target: Slice, factor: Local, source: Slice, extent: Extent): Statement[] {
    return this.loop(extent, [put(...placeIn(target), plus(entryOf(target), product(factor, entryOf(source))))]);
  }

  copy(target: Slice, source: Slice, extent: Extent): Statement[] {
    return this.loop(extent, [put(...placeIn(target), entryOf(source))]);
  }

  clear(stores: readonly Store[], extent: Extent): Statement[] {
    return this.loop(
      extent,
      stores.map((store) => put(store, K, ZERO)),
    );
  }
}
