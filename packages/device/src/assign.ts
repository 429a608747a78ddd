// Writes affine functions into cells, at a precision, and bounds the rounding.
//
// In fixed point a sum is taken in a unit that keeps it under 2^30 whatever integers its cells hold. It is then
// saturated, and brought to the unit of its cell. So nothing can wrap.
import { cannotHold, type Expression, ir, type Precision, type Statement, type Store } from "@polylaw/laws/internal";
import { filled } from "@polylaw/numerics";
import { type Affine, type Cell, localCell, type Sizing, sizeOf } from "./affine.js";

const { forEach, less, load, local, plus, product, set, table, timesWhole, when } = ir;

const ROUNDOFF = { f64: 2 ** -53, f32: 2 ** -24 };
const LARGEST_SUM = { f64: 1e100, f32: 1e24 };
/** In floating point, a signal saturates at this many times its size in the domain, so that nothing overflows. */
const FLOAT_RANGE = 2 ** 20;
const MOST_COUNT = 2 ** 31 - 1;
/** A buffer with more terms than this in one sum is run through in a loop. */
const UNROLLED = 16;

const TOTAL = local("total", "real");
const TERM = local("term", "index");

const powerAbove = (value: number): number => 2 ** Math.ceil(Math.log2(value));

const isCopy = ({ terms, constant }: Affine): boolean => constant === 0 && `${[...terms.values()]}` === "1";

export class Assigner {
  private readonly isFixed: boolean;
  private tables = 0;

  constructor(readonly precision: Precision) {
    this.isFixed = precision === "fixed";
  }

  /** For a new cell whose range is some times its size. */
  sizing(size: number, headroom: number): Sizing {
    return { size, unit: this.isFixed ? powerAbove(headroom * (size || 1)) / 2 ** 31 : 1 };
  }

  /** The stored value nearest to one in the user's units. */
  stored(value: number, unit: number): number {
    if (this.isFixed) return Math.min(Math.max(Math.round(value / unit), -MOST_COUNT), MOST_COUNT) + 0;
    return this.precision === "f32" ? Math.fround(value) : value;
  }

  /** The unit in which a function is summed, for a result in the given one or a coarser. */
  unitOf(row: Affine, least: number): number {
    if (!this.isFixed) return 1;
    const [first] = row.terms.keys();
    if (isCopy(row) && first.unit >= least) return first.unit;
    const full = [...row.terms].reduce((sum, [{ unit }, factor]) => sum + Math.abs(factor) * unit * 2 ** 31, 0);
    return Math.max(least, powerAbove(1.001 * (full + Math.abs(row.constant))) / 2 ** 30);
  }

  /** The most by which a cell is then wrong, with the rounding of the function's own cells. Saturation is left out. */
  errorOf(row: Affine, { unit }: Sizing): number {
    const { precision } = this;
    if (precision !== "fixed") return isCopy(row) ? 0 : 1.01 * (row.terms.size + 3) * ROUNDOFF[precision] * sizeOf(row);
    return isCopy(row) && [...row.terms.keys()][0].unit >= unit
      ? 0
      : (1.5 * row.terms.size + 0.5) * this.unitOf(row, unit);
  }

  /** Statements, and then the function's value in a unit from `unitOf`. */
  sum(row: Affine, unit: number): [Statement[], Expression] {
    const { precision, isFixed } = this;
    if (!(sizeOf(row) < LARGEST_SUM[precision === "f32" ? precision : "f64"]))
      throw cannotHold(precision, "its observer or its prediction over the delay is out of range");
    const [first] = row.terms.keys();
    if (isCopy(row) && first.unit === unit) return [[], first.value];
    const factorOf = (cell: Cell): number =>
      this.stored((row.terms.get(cell) ?? 0) * (isFixed ? cell.unit * 2 ** 32 : 1), unit);
    const cells = [...row.terms.keys()].filter((cell) => factorOf(cell) !== 0);
    const within = new Map<Store | undefined, Cell[]>();
    for (const cell of cells) within.set(cell.place?.store, [...(within.get(cell.place?.store) ?? []), cell]);
    const long = [...within].flatMap(([store, own]) => (store && own.length > UNROLLED ? { store, own } : []));
    const terms = cells
      .filter((cell) => !long.some(({ store }) => store === cell.place?.store))
      .map((cell) => (!isFixed && factorOf(cell) === 1 ? cell.value : product(cell.value, factorOf(cell))));
    const offset: Expression = { kind: "constant", type: "real", value: this.stored(row.constant, unit) };
    const short = [...terms, ...(offset.value !== 0 || terms.length === 0 ? [offset] : [])].reduce((a, b) =>
      plus(a, b),
    );
    if (long.length === 0) return [[], short];
    const loops = long.flatMap(({ store, own }) => {
      const factors = filled(Math.max(...own.map(({ place }) => place?.at ?? 0)) + 1);
      for (const cell of own) factors[cell.place?.at ?? 0] = factorOf(cell);
      const entries = table(`factors${this.tables++}`, "real", factors);
      return forEach(TERM, [0, factors.length], factors.length, [
        set(TOTAL, plus(TOTAL, product(load(entries, TERM), load(store, TERM)))),
      ]);
    });
    return [[set(TOTAL, short), ...loops], TOTAL];
  }

  private assignOne(target: Cell, row: Affine): Statement[] {
    if (isCopy(row) && row.terms.has(target)) return [];
    if (row.terms.size === 0) return [target.write(this.stored(row.constant, target.unit))];
    const unit = this.unitOf(row, target.unit);
    const [steps, value] = this.sum(row, unit);
    const factor = unit / target.unit;
    if (factor === 1) return [...steps, target.write(value)];
    if (factor > 2 ** 24) throw cannotHold(this.precision, "the terms of its observer differ too much in size");
    const most = Math.floor(MOST_COUNT / factor);
    return [
      ...steps,
      ...(value === TOTAL ? [] : [set(TOTAL, value)]),
      when(less(most, TOTAL), [set(TOTAL, most)]),
      when(less(TOTAL, -most), [set(TOTAL, -most)]),
      target.write(timesWhole(TOTAL, factor)),
    ];
  }

  /** All at once: each function sees its cells as they were. */
  assign(targets: readonly Cell[], rows: readonly Affine[]): Statement[] {
    const holders = targets.map((target, j) =>
      rows.slice(j + 1, targets.length).some(({ terms }) => terms.has(target)) ? localCell(`next${j}`, target) : target,
    );
    return [
      ...holders.flatMap((holder, j) => this.assignOne(holder, rows[j])),
      ...targets.flatMap((target, j) => (holders[j] === target ? [] : target.write(holders[j].value))),
    ];
  }

  /** Keeps a cell that the caller or the fallback wrote within what the sums can take. */
  saturate(cell: Cell): Statement[] {
    if (this.isFixed) return [];
    const most = this.stored(FLOAT_RANGE * (cell.size || 1), 1);
    return [when(less(most, cell.value), [cell.write(most)]), when(less(cell.value, -most), [cell.write(-most)])];
  }
}
