// The dual active-set method of Goldfarb and Idnani on min |v|^2 / 2, with no square root. An iteration raises the
// multiplier of a broken row; or, as a correction, it moves v onto the active rows. Either stops where a multiplier is zero.
import { TOLERANCE } from "@polylaw/numerics";
import type { Arithmetic } from "./arithmetic.js";
import {
  and,
  atMost,
  buffer,
  forEach,
  leaveLoop,
  less,
  load,
  local,
  minus,
  negate,
  plus,
  product,
  put,
  quotient,
  repeatWhile,
  set,
  when,
} from "./build.js";
import type { Expression, Statement, Store } from "./description.js";
import { type Adopt, BOUND, COUNT, Factor, J, SQUARE, SUM } from "./factor.js";
import { BEST, FOUND, HEIGHT, turnAwayUnless } from "./parts.js";
import { type Extent, type Slice, Unrolled, ZERO } from "./unrolled.js";

/**
 * A row that is within `dependent` of the active ones' span depends on them. The next two limit the active rows' squared
 * condition number. Up to `accurate` one projection is enough, and up to `correctable` one correction mends its error.
 * A guessed row's multiplier starts as `tiny`, and not zero, so that the one that falls fastest leaves first.
 */
const LIMITS = {
  f64: { dependent: TOLERANCE.dependent, accurate: 300, correctable: 1e7, tiny: 1e-200 },
  f32: { dependent: 2e-5, accurate: 2, correctable: 1e4, tiny: 1e-30 },
};

export const [USED, GUESSED, ITERATION] = ["used", "guessed", "iteration"].map((name) => local(name, "index"));
const [PASS, LEAVING, CORRECTIONS] = ["pass", "leaving", "corrections"].map((name) => local(name, "index"));
/** A solve ends with this set if its active rows were ever too ill-conditioned for one projection. */
export const IS_REFINED = local("isRefined", "index");
const HAS_DRIFTED = local("hasDrifted", "index");
/** A long direction is zero from SPAN on, and its product with a row from SHARED on. */
const [SPAN, SHARED] = ["span", "shared"].map((name) => local(name, "index"));
/** RISEN is the entering row's multiplier. A smaller weight than NOISE is taken for zero. */
const [STEP, RISEN, NOISE] = ["step", "risen", "noise"].map((name) => local(name, "real"));

/** The rows of a program, of order one. The active ones are in the slots before COUNT, and the entering one in that. */
export interface ActiveSet {
  /** Leaves FOUND at -1 if no row is broken. Or else it puts one in slot COUNT, and its excess in BEST. */
  readonly choose: readonly Statement[];
  /** After `select`, the row in a slot is `scale` times the entries of `row`, which are zero past `length`. */
  inSlot(slot: Expression): { select: Statement[]; row: Slice; length: Expression | number; scale?: Expression };
  swap(first: Expression, second: Expression): Statement[];
  /** Leaves the excess of the row in slot J in HEIGHT. Without it there are no corrections. */
  excess?(visits: number): Statement[];
}

/** What one routine needs: the statements for a correction, if it makes any, and whether it puts off projections for one. */
interface Variant {
  readonly excess: Statement[] | undefined;
  readonly defers: boolean;
}

/** The first are for a correction, and are absent from a routine that makes none. */
const either = (correcting: Statement[] | undefined, entering: Statement[]): Statement[] =>
  correcting ? [when(CORRECTIONS, correcting, entering)] : entering;

export class Solver {
  /** Its entries from USED on are zero. */
  readonly v: Store;
  readonly vectors: Unrolled;
  /** By slot. */
  readonly multipliers: Store;
  /** The entering row, plus the active ones times their weights. It is free once a solve has ended. */
  readonly direction: Store;
  private readonly weights: Store;
  private readonly factor: Factor;
  private readonly huge: number;
  private readonly limits: (typeof LIMITS)["f64" | "f32"];
  /** Whether a second projection is put off in favour of one correction. That pays where rows are long and seldom accurate. */
  private readonly prefersCorrection: boolean;

  /** `turns` is the most iterations in one evaluation. */
  constructor(
    private readonly size: number,
    readonly turns: number,
    { precision, huge }: Arithmetic,
    adopt: Adopt = (store) => store,
  ) {
    this.huge = huge;
    this.limits = precision === "f64" ? LIMITS.f64 : LIMITS.f32;
    this.vectors = new Unrolled(size);
    this.prefersCorrection = precision === "f32" && this.vectors.isLong;
    this.factor = new Factor(size, this.vectors, adopt);
    [this.v, this.direction, this.multipliers, this.weights] = ["v", "direction", "multipliers", "weights"].map(
      (name) => adopt(buffer(name, this.vectors.padded(size))),
    );
  }

  /** Of a loop that one evaluation reaches `visits` times at most. */
  extent(length: Expression | number, visits = this.turns): Extent {
    return { length, turns: visits * this.v.length };
  }

  private eachSlot(visits: number, body: Statement[]): Statement[] {
    return forEach(J, [0, COUNT], visits * this.size, body);
  }

  /** Makes the direction the row in slot COUNT. */
  private takeRow(rows: ActiveSet, visits: number): Statement[] {
    const { select, row, length, scale } = rows.inSlot(COUNT);
    return [
      ...select,
      this.vectors.isWhole ? set(USED, this.size) : when(less(USED, length), [set(USED, length)]),
      ...(this.vectors.isLong ? [set(SPAN, length)] : []),
      set(SUM, scale ?? 1),
      ...this.vectors.addScaled(this.direction, SUM, row, this.extent(length, visits)),
    ];
  }

  /** Gives the factor each active row's product with the direction. */
  private multiply(rows: ActiveSet, visits: number): Statement[] {
    const { vectors, direction } = this;
    const { select, row, length, scale } = rows.inSlot(J);
    return this.eachSlot(visits, [
      ...select,
      ...(vectors.isLong ? [set(SHARED, length), when(less(SPAN, SHARED), [set(SHARED, SPAN)])] : []),
      ...vectors.dot(SUM, row, direction, this.extent(vectors.isLong ? SHARED : length, visits * this.size)),
      put(this.factor.given, J, scale ? product(SUM, scale) : SUM),
    ]);
  }

  /** Adds the factor's result to the weights, and to the direction. BOUND / SQUARE is the squared condition number. */
  private combine(rows: ActiveSet, visits: number): Statement[] {
    const { vectors, direction, weights, factor } = this;
    const { select, row, length, scale } = rows.inSlot(J);
    const change = load(factor.result, J);
    return [
      set(BOUND, 1),
      ...(vectors.isLong ? [set(SPAN, USED)] : []),
      ...this.eachSlot(visits, [
        ...select,
        set(SUM, plus(load(weights, J), change)),
        put(weights, J, SUM),
        set(BOUND, plus(BOUND, product(SUM, SUM))),
        set(SUM, scale ? product(change, scale) : change),
        ...vectors.addScaled(direction, SUM, row, this.extent(length, visits * this.size)),
      ]),
      ...vectors.dot(SQUARE, direction, direction, this.extent(USED, visits)),
    ];
  }

  /** No more rows are independent than they have variables. */
  private get hasRoom(): Expression {
    const isWithinSize = less(COUNT, this.size);
    return this.vectors.isWhole ? isWithinSize : and(isWithinSize, less(COUNT, USED));
  }

  private isWorseThan(limit: number): Expression {
    return less(product(SQUARE, limit), BOUND);
  }

  /** The direction is orthogonal to the active rows; or, in a correction, its products with them are their excesses. */
  private findDirection(rows: ActiveSet, { excess, defers }: Variant): Statement[] {
    const { vectors, direction, weights, factor, turns, limits } = this;
    const isInaccurate = this.isWorseThan(limits.accurate);
    const excesses = excess && this.eachSlot(turns, [...excess, put(factor.given, J, negate(HEIGHT))]);
    return [
      ...vectors.clear([direction, weights], this.extent(direction.length)),
      ...either(excesses, this.takeRow(rows, turns)),
      ...forEach(PASS, [0, 2], 2 * turns, [
        ...either(excess && [], this.multiply(rows, 2 * turns)),
        ...factor.apply(USED, 2 * turns),
        ...this.combine(rows, 2 * turns),
        ...either(excess && [leaveLoop], []),
        when(defers ? this.isWorseThan(limits.correctable) : isInaccurate, [set(IS_REFINED, 1)]),
        when(IS_REFINED, [], [...(defers ? [when(isInaccurate, [set(HAS_DRIFTED, 1)])] : []), leaveLoop]),
      ]),
    ];
  }

  /** STEP is how far to go: until the entering row holds or the correction is whole, or the multiplier of LEAVING is zero. */
  private measureStep({ excess }: Variant): Statement[] {
    const { multipliers, limits } = this;
    const isIndependent = and(less(limits.dependent ** 2, SQUARE), this.hasRoom);
    return [
      ...either(excess && [set(NOISE, ZERO), set(STEP, 1)], [
        ...(excess ? [set(NOISE, limits.dependent)] : []),
        when(isIndependent, [set(STEP, quotient(BEST, SQUARE))], [set(STEP, this.huge), set(SQUARE, ZERO)]),
      ]),
      set(LEAVING, -1),
      ...this.eachSlot(this.turns, [
        set(SUM, negate(load(this.weights, J))),
        when(less(load(multipliers, J), product(STEP, SUM)), [
          when(less(excess ? NOISE : limits.dependent, SUM), [
            set(STEP, quotient(load(multipliers, J), SUM)),
            set(LEAVING, J),
          ]),
        ]),
      ]),
      ...either(excess && [when(less(STEP, ZERO), [set(STEP, ZERO)])], []),
    ];
  }

  private takeStep(rows: ActiveSet, { excess }: Variant): Statement[] {
    const { v, vectors, direction, multipliers, weights, factor, turns } = this;
    const next = plus(J, 1);
    const enter = [put(multipliers, COUNT, RISEN), ...factor.append(weights, turns)];
    // The entering row moves up too, and a correction has none.
    const last = excess ? minus(COUNT, less(0, CORRECTIONS)) : COUNT;
    const drop = [
      ...forEach(J, [LEAVING, last], turns * this.size, rows.swap(J, next)),
      ...factor.remove(LEAVING, put(multipliers, J, load(multipliers, next)), turns),
    ];
    return [
      set(SUM, negate(STEP)),
      when(less(ZERO, SQUARE), vectors.addScaled(v, SUM, direction, this.extent(USED))),
      set(BEST, minus(BEST, product(STEP, SQUARE))),
      set(RISEN, plus(RISEN, STEP)),
      ...vectors.addScaled(multipliers, STEP, weights, this.extent(USED)),
      when(less(LEAVING, 0), either(excess && [set(CORRECTIONS, minus(CORRECTIONS, 1))], enter), drop),
    ];
  }

  /**
   * Makes the unit rows in the slots before GUESSED active, with no multiplier, but for those that are nearly dependent.
   * So v = 0 is optimal for some other bounds, whatever the rows are, and a correction leads from there to the real ones.
   */
  private loadGuess(rows: ActiveSet, { defers }: Variant): Statement[] {
    const { size, vectors, direction, factor, limits } = this;
    const inaccurate = defers ? [set(HAS_DRIFTED, 1)] : [set(IS_REFINED, 1), set(CORRECTIONS, 2)];
    return [
      set(CORRECTIONS, less(0, GUESSED)),
      repeatWhile(less(COUNT, GUESSED), size, [
        ...vectors.clear([direction], this.extent(USED, size)),
        ...this.takeRow(rows, size),
        ...this.multiply(rows, size),
        set(SQUARE, 1),
        ...factor.apply(USED, size, SQUARE),
        ...vectors.dot(BOUND, factor.result, factor.result, this.extent(USED, size)),
        set(BOUND, plus(BOUND, 1)),
        when(
          and(less(BOUND, product(SQUARE, limits.correctable)), this.hasRoom),
          [
            when(this.isWorseThan(limits.accurate), inaccurate),
            put(this.multipliers, COUNT, limits.tiny),
            ...factor.append(factor.result, size),
          ],
          [set(GUESSED, minus(GUESSED, 1)), ...rows.swap(COUNT, GUESSED)],
        ),
      ]),
    ];
  }

  /**
   * Solves from v = 0, in a routine that counts ITERATION up from zero and returns -1 past the limit. FOUND ends at -1
   * just if the program has a solution. In one evaluation, this is reached `visits` times at most. A warm solve starts
   * from GUESSED rows, which are no more than the variables, and only one solve of an evaluation may have any.
   */
  solve(rows: ActiveSet, visits: number, { isWarm = false } = {}): Statement[] {
    const { v, vectors, direction, turns, huge, multipliers, factor } = this;
    const defers = this.prefersCorrection && rows.excess !== undefined;
    const variant = { defers, excess: defers || isWarm ? rows.excess?.(turns) : undefined };
    const correct = [set(CORRECTIONS, 1), set(HAS_DRIFTED, 0), set(IS_REFINED, 1)];
    const finish = defers ? when(HAS_DRIFTED, correct, [leaveLoop]) : leaveLoop;
    const choose = when(less(LEAVING, 0), [...rows.choose, when(less(FOUND, 0), [finish]), set(RISEN, ZERO)]);
    const step = [...this.measureStep(variant), when(less(STEP, huge), this.takeStep(rows, variant), [leaveLoop])];
    // A nearly dependent row may seem broken only because v has drifted.
    const isDoubtful = and(and(HAS_DRIFTED, IS_REFINED), atMost(RISEN, ZERO));
    return [
      ...vectors.clear([v, multipliers, factor.given, ...(isWarm ? [direction] : [])], this.extent(v.length, visits)),
      ...[COUNT, USED, IS_REFINED, ...(defers ? [HAS_DRIFTED, CORRECTIONS] : [])].map((own) => set(own, 0)),
      ...(isWarm ? this.loadGuess(rows, variant) : []),
      set(LEAVING, -1),
      repeatWhile(1, turns, [
        turnAwayUnless(less(ITERATION, turns)),
        set(ITERATION, plus(ITERATION, 1)),
        ...either(variant.excess && [], [choose]),
        ...this.findDirection(rows, variant),
        ...(defers ? [when(isDoubtful, correct, step)] : step),
      ]),
    ];
  }

  /**
   * Where there is no solution, some rows add up, with positive weights, to 0 <= -BEST. This visits the slot J of each of
   * those, with its weight in SUM.
   */
  eachConflictingRow(visits: number, body: readonly Statement[]): Statement[] {
    return forEach(J, [0, plus(COUNT, 1)], visits * (this.size + 1), [
      when(less(J, COUNT), [set(SUM, load(this.weights, J))], [set(SUM, 1)]),
      when(less(this.limits.dependent, SUM), [...body]),
    ]);
  }
}
