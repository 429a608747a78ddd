// The decrease check under an error so small that it is not worth a dimension of its own. The next state is taken without the
// error, each piece that the error could bring it into is a successor, and V there is raised by all that the error can add.

import type { Piece, Terms } from "@polylaw/controller/internal";
import { formSize, pack, type QuadraticForm } from "@polylaw/geometry/internal";
import { addScaled, dot, largest, type Matrix, multiply, norm, range, TOLERANCE, type Vector } from "@polylaw/numerics";
import { type Fault, faultOf, firstOf, REASONS } from "../fault.js";
import { LyapunovConditions } from "../pieces/conditions.js";
import type { NormalisedLoop } from "../pieces/normalised-loop.js";
import type { Step } from "../pieces/steps.js";

const SHARES = range(16).map((k) => 2 ** -k);

export class RoundedConditions extends LyapunovConditions {
  /** The most that the error moves each coordinate, and the part of it that the loop's maps hold as an offset. */
  private readonly errorRadius: Vector;
  private readonly shift: Vector;

  constructor(loop: NormalisedLoop, pieces: readonly Piece[]) {
    super(loop, pieces);
    const { disturbance } = loop.system;
    const { halfWidth } = loop.frame;
    this.shift = halfWidth.map((half, j) => disturbance[0][j] / half);
    // A tiny offset may be dropped twice: by the loop, and here.
    this.errorRadius = halfWidth.map((half, j) => largest(disturbance.map((w) => w[j])) / half + 2 * TOLERANCE.proof);
  }

  private bareMap(cell: number): Matrix {
    const { map } = this.loop.cells[cell];
    const states = this.shift.length;
    return map.rows.map((row, i) => {
      const offset = row[row.length - 1] - (this.shift[i] ?? 0);
      return [...row.slice(0, states), i < states && Math.abs(offset) <= TOLERANCE.proof ? 0 : offset];
    });
  }

  /**
   * For definite forms, V(y + e) <= (1 + s) V(y) + (1 + 1/s) V(e). If (1 + s)^2 V(y) is below rate V(x), then V falls
   * wherever its next value is above the level that this gives.
   */
  private leastLevel(before: QuadraticForm, target: QuadraticForm, map: Matrix, rate: number): number | undefined {
    const states = this.shift.length;
    if (map.slice(0, states).some((row) => row[states] !== 0) || !target.times(-1).isNegativeDefinite(states))
      return undefined;
    const after = target.after(map);
    const excess = (own: number): QuadraticForm => after.times((1 + own) ** 2).minus(before, rate);
    const share = SHARES.find((own) => excess(own).isNegativeDefinite(states));
    return share && ((1 + 1 / share) ** 2 * formSize(target.M, this.errorRadius)) / rate;
  }

  override checkFall({ cell, piece }: Step, { rate, bound, level = 0 }: Terms): Fault | undefined {
    const { errorRadius, pieces, loop } = this;
    const { plain, reach, cells } = loop;
    const map = pack(this.bareMap(cell));
    const { form: before, degree, cone } = pieces[piece];
    const beyond = bound === undefined ? [] : [before.times(-1).plus(bound)];
    const checkSuccessor = (target: number): Fault | undefined => {
      const { form } = pieces[target];
      const least =
        cone && degree === 2 && pieces[target].degree === 2 ? this.leastLevel(before, form, map.rows, rate) : undefined;
      if (least !== undefined)
        return level > least ? undefined : faultOf("fall", { isCertain: true, value: 0, nextValue: rate * least });
      const { min, max } = plain.extent(pack(multiply(form.M, map.rows)));
      const slopes = max.map((high, j) => Math.max(high, -min[j]));
      const after = form.after(map.rows).plus(2 * dot(errorRadius, slopes) + formSize(form.M, errorRadius));
      const failure = plain.refute(after.minus(before, rate), [after.plus(-rate * level), ...beyond]);
      return failure && { ...this.faultAt("fall", REASONS.fall, failure, before), nextValue: after.at(failure.point) };
    };
    const checkSuccessors = (): Fault | undefined => {
      const { min, max } = plain.extent(map);
      if (beyond.some((form) => form.at(plain.extent().middle) < 0 && !plain.refute(form))) return undefined;
      const box = { min: addScaled(min, -1, [...errorRadius, 0]), max: addScaled(max, 1, [...errorRadius, 0]) };
      return firstOf(this.boxIndex.near(box), (target) =>
        plain.within(pieces[target], map, reach + norm(errorRadius), () => checkSuccessor(target)),
      );
    };
    return plain.on(cells[cell], 0, () => plain.on(pieces[piece], reach, checkSuccessors));
  }
}
