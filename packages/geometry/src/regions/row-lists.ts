// What is left to test of a region, once a search tree has placed a point on one side of some planes.

/** Planes a x = bound, as an evaluator holds them. A code is twice a plane's number, plus one for the side above it. */
export interface HeldPlanes {
  /** The same for planes with the very same a. */
  readonly normalOf: ArrayLike<number>;
  readonly bounds: ArrayLike<number>;
}

/** The operations of each thing that an evaluator does. A product a x serves the next plane too, if that has the same a. */
export type Costs = Readonly<Record<"products" | "branches" | "rows" | "entries", number>>;

export interface RowList {
  readonly region: number;
  /** Those with one normal are together. */
  readonly codes: readonly number[];
  /** The operations of testing them all. */
  readonly cost: number;
}

/** The products that it takes to test some rows in turn. */
export function productsOf(codes: readonly number[], { normalOf }: HeldPlanes): number {
  let count = 0;
  for (let i = 0; i < codes.length; i++)
    if (i === 0 || normalOf[codes[i] >> 1] !== normalOf[codes[i - 1] >> 1]) count++;
  return count;
}

/** Some lists, and the operations by which they may grow. */
export interface SpareLeaf {
  readonly lists: RowList[];
  spare: number;
}

/** A list is compared with this many longer ones at most. */
const MOST_COMPARED = 64;

/** Replaces a list by a longer one of its region, where all its leaves can spare the operations. Fewer are then stored. */
export function shareLists(leaves: readonly SpareLeaf[]): void {
  const users = new Map<RowList, SpareLeaf[]>();
  for (const leaf of leaves)
    for (const list of leaf.lists) {
      if (!users.has(list)) users.set(list, []);
      users.get(list)?.push(leaf);
    }
  const kept: RowList[][] = [];
  for (const [list, uses] of [...users].sort(([a], [b]) => b.cost - a.cost)) {
    kept[list.region] ??= [];
    const other = kept[list.region]
      .slice(-MOST_COMPARED)
      .findLast(({ codes }) => list.codes.every((code) => codes.includes(code)));
    if (!other || uses.some(({ spare }) => other.cost - list.cost > spare)) kept[list.region].push(list);
    else
      for (const leaf of uses) {
        leaf.lists[leaf.lists.indexOf(list)] = other;
        leaf.spare -= other.cost - list.cost;
      }
  }
}

/** Makes each list once. */
export class RowLists {
  private readonly known = new Map<string, RowList>();

  constructor(
    private readonly planes: HeldPlanes,
    private readonly costs: Costs,
  ) {}

  of(region: number, codes: readonly number[]): RowList {
    const { normalOf } = this.planes;
    const sorted = codes.toSorted((a, b) => normalOf[a >> 1] - normalOf[b >> 1]);
    return { region, codes: sorted, cost: this.costOf(sorted) };
  }

  /** The list for the points on one side of a plane. */
  within(list: RowList, side: number): RowList {
    const codes = this.openRows(list, side);
    if (codes === list.codes) return list;
    const key = `${list.region} ${codes}`;
    if (!this.known.has(key)) this.known.set(key, { region: list.region, codes, cost: this.costOf(codes) });
    return this.known.get(key) as RowList;
  }

  costWithin(list: RowList, side: number): number {
    const codes = this.openRows(list, side);
    return codes === list.codes ? list.cost : this.costOf(codes);
  }

  private openRows({ codes }: RowList, side: number): readonly number[] {
    for (const code of codes) if (this.implies(side, code)) return codes.filter((own) => !this.implies(side, own));
    return codes;
  }

  /** Both compare the same computed product with a bound, so this holds whatever the rounding. */
  private implies(side: number, code: number): boolean {
    const { normalOf, bounds } = this.planes;
    if (normalOf[side >> 1] !== normalOf[code >> 1] || (side ^ code) & 1) return false;
    return side & 1 ? bounds[side >> 1] >= bounds[code >> 1] : bounds[side >> 1] <= bounds[code >> 1];
  }

  private costOf(codes: readonly number[]): number {
    const { entries, rows, products } = this.costs;
    return entries + rows * codes.length + products * productsOf(codes, this.planes);
  }
}
