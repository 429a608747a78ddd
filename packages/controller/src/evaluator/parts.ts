// What evaluators of several kinds share.

import type { Partition } from "@polylaw/geometry";
import { packRegions, sharePlanes } from "@polylaw/geometry";
import { dot, type Frame, type Inequalities, type Matrix, range, type Vector } from "@polylaw/numerics";
import type { InputLimits } from "../input-limits.js";
import type { Gain } from "../reduced/laws.js";
import { atMost, buffer, finish, less, load, local, plus, product, put, set, table, when } from "./build.js";
import type { Evaluator, Expression, Statement, Store } from "./description.js";

/** Past this, a state's products could overflow. */
const LARGEST_SQUARE = 1e100;

export const ROW = local("row", "index");
export const FOUND = local("found", "index");
export const HEIGHT = local("height", "real");
export const BEST = local("best", "real");

export interface Setting {
  readonly parameters: number;
  readonly inputs: number;
  readonly limits: InputLimits;
  /** False saves the bytes that tell a state outside the domain. A NaN or an infinity is still turned away. */
  readonly domainCheck: boolean;
}

export const sum = (terms: readonly Expression[]): Expression => terms.reduce((total, term) => plus(total, term));

/** The product of a point with the row of a table that starts `skip` entries after ROW. */
export const rowTimes = (rows: Store, point: readonly Expression[], skip = 0): Expression =>
  sum(point.map((entry, j) => product(load(rows, plus(ROW, skip + j)), entry)));

/** The same, plus the entry that follows the row. */
export const affineAt = (rows: Store, point: readonly Expression[], skip = 0): Expression =>
  plus(rowTimes(rows, point, skip), load(rows, plus(ROW, skip + point.length)));

export const turnAwayUnless = (condition: Expression): Statement => when(condition, [], [finish(-1)]);

export const finiteTest = (state: readonly Expression[]): Statement =>
  turnAwayUnless(atMost(sum(state.map((entry) => product(entry, entry))), LARGEST_SQUARE));

/** The buffers, and what every routine starts and ends with. */
export class Routine {
  readonly x: Store;
  readonly u: Store;
  readonly state: readonly Expression[];
  private readonly limits: InputLimits;

  constructor({ parameters, inputs, limits }: Setting) {
    this.x = buffer("x", parameters);
    this.u = buffer("u", inputs);
    this.state = range(parameters).map((j) => load(this.x, j));
    this.limits = limits;
  }

  /** The steps must write all of u, or else return -1 before they write any. */
  around(
    steps: readonly Statement[],
    result: Expression | number,
    clip: Omit<InputLimits, "fallback"> = this.limits,
  ): Evaluator {
    const { x, u, limits } = this;
    const clamps = range(u.length).flatMap((i) => {
      const within = (bound: number): number => Math.min(Math.max(bound, limits.min[i]), limits.max[i]);
      const [min, max] = [within(clip.min[i]), within(clip.max[i])];
      return [
        ...(min > -Infinity ? [when(less(load(u, i), min), [put(u, i, min)])] : []),
        ...(max < Infinity ? [when(less(max, load(u, i)), [put(u, i, max)])] : []),
      ];
    });
    const fallback = limits.fallback.map((value, i) => put(u, i, value));
    return { x, u, body: [...fallback, ...steps, ...clamps, finish(result)] };
  }

  /** Writes some inputs by the gain whose number is FOUND. Gains that repeat are stored once, if that is smaller. */
  applyGain(name: string, gains: readonly Gain[], inputs: Vector): Statement[] {
    const all = gains.map(({ F, g }) => F.flatMap((row, i) => [...row, g[i]]));
    const numbers = new Map<string, number>();
    const distinct = all.filter((own) => !numbers.has(`${own}`) && numbers.set(`${own}`, numbers.size));
    const [size, width] = [all[0].length, this.state.length + 1];
    const isShared = 8 * size * (all.length - distinct.length) > 2 * all.length + 8;
    const rows = table(`${name}Gains`, "real", (isShared ? distinct : all).flat());
    const numberOf = table(
      `${name}GainOf`,
      "index",
      all.map((own) => numbers.get(`${own}`) ?? 0),
    );
    return [
      set(ROW, product(isShared ? load(numberOf, FOUND) : FOUND, size)),
      ...inputs.map((input, i) => put(this.u, input, affineAt(rows, this.state, i * width))),
    ];
  }
}

/** The box around a domain, and how far outside it a state counts as inside. */
export type Scale = Pick<Partition, "frame" | "tolerance">;

/** Each plane once, as [a, b] for which a x + b is the distance above it in the frame; and each set's rows as twice a plane's number, plus one if it is turned. */
export function codeSets(sets: readonly Inequalities[], frame: Frame): { planes: Matrix; codes: Matrix } {
  const { planes, codes, starts } = sharePlanes(packRegions(sets, frame));
  const { rows, columns, data } = planes;
  return {
    planes: range(rows).map((plane) => {
      const a = frame.halfWidth.map((half, j) => data[plane * columns + j] / half);
      return [...a, -data[plane * columns + a.length] - dot(a, frame.centre)];
    }),
    codes: sets.map((_, k) => [...codes.subarray(starts[k], starts[k + 1])]),
  };
}
