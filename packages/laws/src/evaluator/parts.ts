// What evaluators of several kinds share.
import { type CodedRegions, packRegions, sharePlanes } from "@polylaw/geometry";
import {
  dot,
  dotSize,
  type Frame,
  filled,
  groupNearRows,
  type Inequalities,
  largest,
  type Matrix,
  range,
  scaled,
  TOLERANCE,
  transpose,
  type Vector,
} from "@polylaw/numerics";
import type { InputBounds } from "@polylaw/problem/internal";
import type { Gain } from "../gain.js";
import { type Arithmetic, cannotHold, LARGEST_SQUARE } from "./arithmetic.js";
import { and, atMost, buffer, finish, less, load, local, plus, product, put, set, table, when } from "./build.js";
import type { Evaluator, Expression, Statement, Store } from "./description.js";

export const ROW = local("row", "index");
export const FOUND = local("found", "index");
export const HEIGHT = local("height", "real");
export const BEST = local("best", "real");
/** A walk along a set's coded rows: its place, the row there, and the largest row so far. */
export const CURSOR = local("cursor", "index");
export const CODE = local("code", "index");
export const WORST = local("worst", "real");

export interface Setting {
  readonly parameters: number;
  readonly inputs: number;
  readonly limits: InputBounds;
  /** False saves the bytes that tell a state outside the domain. A NaN or an infinity is still turned away. */
  readonly domainCheck: boolean;
  readonly numbers: Arithmetic;
  /** Hears of each table of sets that the routine looks a state up in, in order. */
  onTable?(table: SetTable): void;
}

export type SetTree = readonly number[] | { readonly plane: Vector; readonly below: SetTree; readonly above: SetTree };

/**
 * Rows are over [x, 1], before they are rounded. A set's score is the largest of its rows and any floor. Of the sets in
 * the state's leaf, one with the least score is taken, if that is within any limit.
 */
export interface SetTable {
  readonly sets: readonly Matrix[];
  readonly floors?: Vector;
  readonly limit?: number;
  readonly tree: SetTree;
  /** For each set and input, the set whose row of the gain it takes. */
  readonly owners?: Matrix;
}

export const sum = (terms: readonly Expression[]): Expression => terms.reduce((total, term) => plus(total, term));

/** The product of a point with the row of a table that starts `skip` entries after ROW. */
export const rowTimes = (rows: Store, point: readonly Expression[], skip = 0): Expression =>
  sum(point.map((entry, j) => product(load(rows, plus(ROW, skip + j)), entry)));

export const turnAwayUnless = (condition: Expression): Statement => when(condition, [], [finish(-1)]);

export const buffersOf = (parameters: number, inputs: number, memory = 0): Pick<Evaluator, "x" | "u"> => ({
  x: buffer("x", parameters + memory),
  u: buffer("u", inputs + memory),
});

/** The buffers, and what every routine starts and ends with. */
export class Routine {
  readonly x: Store;
  readonly u: Store;
  readonly state: readonly Expression[];
  readonly numbers: Arithmetic;
  readonly onTable: Setting["onTable"];
  private readonly limits: InputBounds;

  /** A law with a memory has longer buffers. The caller copies their last entries from u to x between steps. */
  constructor(
    { parameters, inputs, limits, numbers, onTable }: Setting,
    { x, u }: Pick<Evaluator, "x" | "u"> = buffersOf(parameters, inputs),
  ) {
    [this.onTable, this.x, this.u] = [onTable, x, u];
    this.state = range(parameters).map((j) => load(this.x, j));
    this.limits = limits;
    this.numbers = numbers;
  }

  /** The product of the state with the row of a table that starts `skip` entries after ROW. */
  linearAt(rows: Store, skip = 0): Expression {
    const products = rowTimes(rows, this.state, skip);
    return products.kind === "binary" && this.state.length > 1
      ? { ...products, dot: { store: rows, at: plus(ROW, skip) } }
      : products;
  }

  /** The same for a row [a, b], with its b. */
  affineAt(rows: Store, skip = 0): Expression {
    return plus(this.linearAt(rows, skip), load(rows, plus(ROW, skip + this.state.length)));
  }

  /** Turns away a NaN, and a state outside the box, within which the other precisions are safe. For f64, one far outside. */
  rangeCheck(isTight = false): Statement[] {
    const { state, numbers } = this;
    if (numbers.precision === "f64" && !isTight)
      return [turnAwayUnless(atMost(sum(state.map((entry) => product(entry, entry))), LARGEST_SQUARE))];
    return numbers.box.map(([min, max], j) => turnAwayUnless(and(atMost(min, state[j]), atMost(state[j], max))));
  }

  /** A level is stored as a gain stores it, so that it has one value. */
  private stored(value: number, i: number, sign: 1 | -1): number {
    const { limits, numbers } = this;
    return limits.levels?.[i]?.includes(value)
      ? numbers.factor(value, [], numbers.inputUnits[i])
      : numbers.rounded(value, numbers.inputUnits[i], sign);
  }

  /** Bounds are rounded inward, and equal ones to the nearest. */
  private withinLimits(value: number, i: number): number {
    const { limits, numbers } = this;
    if (limits.min[i] === limits.max[i]) return numbers.factor(limits.min[i], [], numbers.inputUnits[i]);
    const [min, max] = [this.stored(limits.min[i], i, 1), this.stored(limits.max[i], i, -1)];
    if (min > max) throw cannotHold(numbers.precision, `it has no number between the bounds of input ${i + 1}`);
    return Math.min(Math.max(value, min), max);
  }

  clamps(clip: Omit<InputBounds, "fallback"> = this.limits): Statement[] {
    const { u, numbers } = this;
    return range(numbers.inputUnits.length).flatMap((i) => {
      const [min, max] = [this.stored(clip.min[i], i, 1), this.stored(clip.max[i], i, -1)].map((bound) =>
        this.withinLimits(bound, i),
      );
      return [
        ...(min > -numbers.huge ? [when(less(load(u, i), min), [put(u, i, min)])] : []),
        ...(max < numbers.huge ? [when(less(max, load(u, i)), [put(u, i, max)])] : []),
      ];
    });
  }

  /** The admissible input nearest the operating point's, as it is stored. */
  get rest(): Vector {
    return this.limits.fallback.map((value, i) => this.withinLimits(this.stored(value, i, 1), i));
  }

  /** The steps must write all of u, or else return -1 before they write any. So must those of any extension. */
  around(
    steps: readonly Statement[],
    result: Expression | number,
    { clip, extension }: { clip?: Omit<InputBounds, "fallback">; extension?: readonly Statement[] } = {},
  ): Evaluator {
    const { x, u, numbers } = this;
    const { precision, stateUnits, inputUnits } = numbers;
    const clamps = this.clamps(clip);
    const [ofStates, ofInputs] = [stateUnits, inputUnits].map((units) => [
      ...units.map((unit) => 1 / unit),
      ...filled(x.length - stateUnits.length, 1),
    ]);
    return {
      precision,
      scales: { x: ofStates, u: ofInputs },
      x,
      u,
      body: [...this.rest.map((value, i) => put(u, i, value)), ...steps, ...clamps, finish(result)],
      ...(extension && { extension: [...extension, ...clamps, finish(0)] }),
    };
  }

  /** Writes some inputs by the gain whose number is FOUND. Gains that repeat are stored once, if that is smaller. */
  applyGain(name: string, gains: readonly Gain[], inputs: Vector): Statement[] {
    const all = gains.map(({ F, g }) =>
      F.flatMap((row, i) => this.numbers.stored([...row, g[i]], this.numbers.inputUnits[inputs[i]])),
    );
    const numbers = new Map<string, number>();
    const distinct = all.filter((own) => !numbers.has(`${own}`) && numbers.set(`${own}`, numbers.size));
    const [size, width] = [all[0].length, this.state.length + 1];
    const isShared =
      (this.numbers.precision === "f64" ? 8 : 4) * size * (all.length - distinct.length) > 2 * all.length + 8;
    const rows = table(`${name}Gains`, "real", (isShared ? distinct : all).flat());
    const numberOf = table(
      `${name}GainOf`,
      "index",
      all.map((own) => numbers.get(`${own}`) ?? 0),
    );
    return [
      set(ROW, product(isShared ? load(numberOf, FOUND) : FOUND, size)),
      ...inputs.map((input, i) => put(this.u, input, this.affineAt(rows, i * width))),
    ];
  }
}

/** A plane of a frame as a row [a, b], for which a x + b is the distance above it in that frame. */
export function planeInUnits({ columns, data }: CodedRegions["planes"], plane: number, frame: Frame): Vector {
  const a = frame.halfWidth.map((half, j) => data[plane * columns + j] / half);
  const offset = -data[plane * columns + a.length] - dot(a, frame.centre);
  // A plane through the origin must still pass through it, or the law would not be homogeneous there.
  return [...a, Math.abs(offset) <= 4 * a.length * Number.EPSILON * dotSize(a, frame.centre) ? 0 : offset];
}

/** The rows that some codes stand for. */
export const decoded = (planes: Matrix, codes: Iterable<number>): Matrix =>
  Array.from(codes, (code) => scaled(planes[code >> 1], code & 1 ? -1 : 1));

/** Each plane once; and each set's rows as twice a plane's number, plus one if it is turned. */
export function codeSets(sets: readonly Inequalities[], frame: Frame): { planes: Matrix; codes: Matrix } {
  const { planes, codes, starts } = sharePlanes(packRegions(sets, frame));
  return {
    planes: range(planes.rows).map((plane) => planeInUnits(planes, plane, frame)),
    codes: sets.map((_, k) => [...codes.subarray(starts[k], starts[k + 1])]),
  };
}

/** Entry 2 i is for row i, and 2 i + 1 for its opposite. Those that are equal but for rounding have one number. */
export function groupSides(rows: Matrix): Int32Array {
  const sizes = transpose(rows).map((column) => largest(column) || 1);
  const sides = rows.flatMap((row) => [1, -1].flatMap((sign) => row.map((entry, j) => (sign * entry) / sizes[j])));
  return groupNearRows(sides, sizes.length, TOLERANCE.cancelled);
}
