// Constraint satisfaction and positive invariance, from the states of one step.

import type { Terms } from "@polylaw/controller/internal";
import type { QuadraticForm } from "@polylaw/geometry/internal";
import { PROOF_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import { type Fault, firstOf, REASONS } from "../fault.js";
import type { LyapunovConditions } from "./conditions.js";
import type { Step } from "./steps.js";

const { touching } = PROOF_TOLERANCE;
const BLURRED = ", whose bound is too small beside the domain for the checker's rounding";

/** A successor *overshoots* if it is outside the region by more than rounding, but within the membership tolerance. */
export class StepInvariance {
  private readonly conditions: LyapunovConditions;
  private readonly step: Step;
  private readonly terms: Terms | undefined;
  /** Negative at the states beyond the bound. */
  private readonly beyond: readonly QuadraticForm[];

  constructor(conditions: LyapunovConditions, step: Step, terms: Terms | undefined) {
    const { pieces, loop } = conditions;
    const bound = terms?.bound;
    [this.conditions, this.step, this.terms] = [conditions, step, terms];
    this.beyond = bound === undefined ? [] : [pieces[step.piece].form.after(loop.state.rows).times(-1).plus(bound)];
  }

  /** To the membership tolerance, from the states within a slack of the step's piece. */
  check(slack: number = touching): Fault | undefined {
    return this.conditions.onStep(this.step, slack, this.beyond, () => this.violation() ?? this.escape());
  }

  /** The same, and the conditions must hold again from each successor that overshoots. */
  checkInductive(): Fault | undefined {
    const { lifted, boxIndex, cells, reach } = this.conditions.loop;
    const met: number[] = [];
    const fault = this.onStep(() => {
      const overshoots = !!this.landingOutside({ slack: touching });
      if (overshoots) met.push(...boxIndex.meeting(lifted, cells[this.step.cell].map, reach));
      return this.violation() ?? (overshoots ? this.escape() : undefined);
    });
    const stray = (cell: number): Vector | undefined =>
      this.conditions.mayOverlap ? this.strayIntoCandidate(cell) : this.strayIntoCell(cell);
    return fault ?? this.leaving(firstOf(met, stray));
  }

  private onStep<Result>(work: () => Result | undefined): Result | undefined {
    return this.conditions.onStep(this.step, touching, this.beyond, work);
  }

  /** Works on the step's states whose successors are within a slack of a cell. */
  private onLanding<Result>(cell: number, slack: number, work: () => Result | undefined): Result | undefined {
    const { lifted, cells } = this.conditions.loop;
    return this.onStep(() => lifted.within(cells[cell], cells[this.step.cell].map, slack, work));
  }

  /** Of the present polytope, a state within the bound whose successor is in no piece. `unless` may let a part off. */
  private landingOutside(
    choice: { slack?: number; among?: readonly number[] } = {},
    unless?: () => Vector | undefined,
  ): Vector | undefined {
    const { lifted, cells } = this.conditions.loop;
    const [beyond] = this.beyond;
    const excuse = unless ?? (beyond && ((): Vector | undefined => lifted.refute(beyond)?.point));
    return this.conditions.boxIndex.uncovered(lifted, cells[this.step.cell].map, { ...choice, excuse });
  }

  private leaving(point: Vector | undefined): Fault | undefined {
    const { conditions, beyond, step } = this;
    if (!point) return undefined;
    const isCertain = beyond.every((each) => each.at(point) >= 0);
    return conditions.faultAt("stay", REASONS.stay, { point, isCertain }, conditions.pieces[step.piece].form);
  }

  private escape(): Fault | undefined {
    return this.leaving(this.landingOutside());
  }

  private violation(): Fault | undefined {
    const { conditions, step } = this;
    const { lifted, limits, cells, state, reach } = conditions.loop;
    const { map, signals, modeRows } = cells[step.cell];
    return firstOf(limits, (limit) => {
      const find = (slack?: number): ReturnType<typeof limit.violation> =>
        limit.violation(lifted, limit.isOnNext ? map : signals, this.beyond, slack);
      let failure = find();
      // Where a cell is widened past its mode, no finer tolerance than that widening means anything.
      if (failure && modeRows) failure = lifted.within(modeRows, state, 0, () => find()) ?? find(reach);
      const reason = `the loop breaks ${limit.name}${failure?.isBlurred ? BLURRED : ""}`;
      return failure && conditions.faultAt("limit", reason, failure, conditions.pieces[step.piece].form);
    });
  }

  /** A state that overshoots into a cell, away from that cell's own steps, to where the conditions fail. */
  private strayIntoCell(cell: number): Vector | undefined {
    const { conditions, step, terms } = this;
    const { lifted, reach, cells } = conditions.loop;
    const awayFrom = (among: readonly number[]): Vector | undefined =>
      this.onLanding(cell, 0, () => this.landingOutside({ slack: touching }, () => this.landingOutside({ among })));
    if (!awayFrom([])) return undefined;
    const checked = conditions.stepsOf(cell).steps.map(({ piece }) => piece);
    if (!awayFrom(checked)) return undefined;
    const holdsFrom = (piece: number): boolean => {
      const next = { ...step, cell, piece };
      return !new StepInvariance(conditions, next, terms).check(reach) && !(terms && conditions.checkFall(next, terms));
    };
    const near = this.onLanding(cell, 0, () => conditions.boxIndex.meeting(lifted, cells[step.cell].map, reach)) ?? [];
    return awayFrom([...checked, ...Array.from(near).filter((piece) => !checked.includes(piece) && holdsFrom(piece))]);
  }

  /** A candidate acts up to the tolerance outside its region. From there too, it must land within that tolerance. */
  private strayIntoCandidate(cell: number): Vector | undefined {
    const { conditions, step, terms } = this;
    const { lifted, state, reach, cells, system } = conditions.loop;
    const point = this.onLanding(cell, reach, () => this.landingOutside({ slack: touching }));
    if (!point) return undefined;
    const next = new StepInvariance(conditions, { ...step, cell, piece: system.modes[cell].lawRegion ?? 0 }, terms);
    const options = { slack: touching, excuse: () => next.landingOutside() };
    return (
      lifted.within(cells[cell], state, reach, () => conditions.boxIndex.uncovered(lifted, state, options)) && point
    );
  }
}
