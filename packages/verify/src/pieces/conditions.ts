// Positivity, decrease, invariance and constraint satisfaction for a piecewise Lyapunov function, or for a set alone.

import type { Piece, Terms } from "@polylaw/controller/internal";
import {
  BoxIndex,
  type Failure,
  oneNorm,
  type Packed,
  pack,
  QuadraticForm,
  type VertexSpace,
  worstExcess,
} from "@polylaw/geometry/internal";
import {
  apply,
  dot,
  filled,
  largest,
  type Matrix,
  PROOF_TOLERANCE,
  range,
  scaled,
  type Vector,
} from "@polylaw/numerics/internal";
import { type Fault, faultOf, firstOf, REASONS, unfit } from "../fault.js";
import { furthestOnEllipsoid } from "./ellipsoid.js";
import { StepInvariance } from "./invariance.js";
import type { NormalisedLoop, Shape } from "./normalised-loop.js";
import { coneAround, depthOf } from "./origin.js";
import { type Step, stepsOf } from "./steps.js";

/** A piece that reaches this far out of the normalised box is not within the domain. */
const OUTSIDE = 1.5;
const MAX_HALVINGS = 80;

interface NormalisedPiece extends Shape {
  readonly form: QuadraticForm;
  /** 1 for a linear function, 2 for a quadratic form, and 0 for any other. */
  readonly degree: number;
  readonly cell?: number;
}

function degreeOf({ P = [], q = [], r = 0 }: Piece): number {
  const isUsed = (entries: Vector): boolean => entries.some((entry) => entry !== 0);
  const [isQuadratic, isLinear] = [P.some(isUsed), isUsed(q)];
  return r !== 0 || isQuadratic === isLinear ? 0 : isLinear ? 1 : 2;
}

/** A piece's cone may leave out a strip as thin as the tolerance only if the other cones hold that strip. */
function withStrips({ plain, reach, system }: NormalisedLoop, pieces: NormalisedPiece[]): NormalisedPiece[] {
  const hasStrip = ({ rows, cone }: Shape): boolean =>
    !!cone && rows.some((row) => depthOf(row) > 0 && depthOf(row) <= 2 * reach);
  if (!pieces.some(hasStrip)) return pieces;
  const all = pieces.flatMap(({ cone }) => cone ?? []);
  const cones = new BoxIndex(all, plain, reach);
  return pieces.map((piece) => {
    const cone = hasStrip(piece) && coneAround(piece.rows, [], system.states);
    return cone && plain.on(cone, 0, () => cones.uncovered(plain)) ? { ...piece, cone } : piece;
  });
}

export class LyapunovConditions {
  readonly loop: NormalisedLoop;
  readonly pieces: readonly NormalisedPiece[];
  readonly boxIndex: BoxIndex;
  /** Whether the pieces are a law's candidates. */
  readonly mayOverlap: boolean;
  private readonly atOrigin: readonly number[];
  private readonly cones: BoxIndex;
  private readonly isGlobal: boolean;

  /** Where pieces may overlap, one that holds the origin with a value there is like any other. */
  constructor(loop: NormalisedLoop, pieces: readonly Piece[], mayOverlap = false) {
    this.loop = loop;
    this.mayOverlap = mayOverlap;
    this.isGlobal = loop.system.isHomogeneous;
    const normalised = pieces.map((piece, k) => {
      const degree = this.isGlobal && piece.b.some((bound) => bound !== 0) ? 0 : degreeOf(piece);
      const { rows, table, cone } = loop.shapeOfSet(piece, k);
      const isConic = !mayOverlap || degree !== 0;
      return { rows, table, cone: isConic ? cone : undefined, form: loop.formOf(piece), degree, cell: piece.cell };
    });
    this.pieces = withStrips(loop, normalised);
    this.boxIndex = new BoxIndex(this.pieces, loop.plain, loop.reach, loop.boxIndex);
    this.atOrigin = range(pieces.length).filter((k) => this.pieces[k].cone);
    const cones = this.atOrigin.map((k) => this.pieces[k].cone as Packed);
    this.cones = new BoxIndex(cones, loop.plain, loop.reach);
  }

  /** @deprecated Use `boxIndex`. */
  get atlas(): BoxIndex {
    return this.boxIndex;
  }

  /** What must hold of all the pieces together. */
  checkShape(terms: Terms | undefined): Fault | undefined {
    const { plain, boxIndex: modes, reach, system } = this.loop;
    const degrees = new Set(this.atOrigin.map((k) => this.pieces[k].degree));
    const isConic = this.isGlobal || (terms && terms.level === undefined);
    const hasOneDegree = degrees.size === 1 && !degrees.has(0);
    if (isConic && (!hasOneDegree || (this.isGlobal && this.atOrigin.length < this.pieces.length)))
      return unfit(
        `V must be linear, or else a quadratic form, on cones ${this.isGlobal ? "" : "that meet at the origin"}`.trim(),
      );
    if (this.isGlobal) {
      const [gap, unmoved] = [this.boxIndex, modes].map((boxIndex) => boxIndex.uncovered(plain));
      return (gap && this.uncovered(gap, "V")) ?? (unmoved && this.uncovered(unmoved, "the system"));
    }
    if (!this.loop.movesBy(PROOF_TOLERANCE.leastMotion))
      return unfit(
        `a step moves the state by under ${PROOF_TOLERANCE.leastMotion} of the domain's size, which the tolerance would blur`,
      );
    const { centre, halfWidth } = this.loop.frame;
    if (centre.some((own, j) => Number.EPSILON * Math.abs(own) > PROOF_TOLERANCE.guardedShare * halfWidth[j]))
      return unfit("the region is too narrow, beside its distance from the origin, for the checker's rounding");
    const hasRoom = (k: number): boolean | undefined =>
      plain.on(this.pieces[k], -2 * reach, () => {
        const value = this.pieces[k].form.at(plain.extent().middle);
        return isConic || value < (terms?.bound ?? Infinity) || undefined;
      });
    if (!firstOf(isConic ? this.atOrigin : this.pieces.keys(), hasRoom))
      return unfit(`the region has no interior${system.isDisturbed || !isConic ? "" : " at the origin"}`);
    return undefined;
  }

  /** The law must cover the piece. */
  checkCover(piece: number): Fault | undefined {
    const { plain, boxIndex, system } = this.loop;
    if (this.isGlobal) return undefined;
    const gap = plain.on(this.pieces[piece], 0, () => boxIndex.uncovered(plain));
    if (gap) return this.uncovered(gap, system.controller ? "the law" : "the system");
    if (system.isFocused) return undefined;
    const extent = plain.on(this.pieces[piece], 0, () => plain.extent());
    const isInside = extent && [...extent.min, ...extent.max].every((end) => Math.abs(end) < OUTSIDE);
    return isInside ? undefined : unfit(`piece ${piece + 1} is empty, or reaches outside the domain`);
  }

  /** A point of a piece at which V may be at most a level, unless there is none. */
  pointBelow(piece: number, level: number): Vector | undefined {
    const { plain, reach } = this.loop;
    return plain.on(this.pieces[piece], reach, () => plain.refute(this.pieces[piece].form.times(-1).plus(level)))
      ?.point;
  }

  stepsOf(cell: number): { steps: Step[]; isWhole: boolean } {
    const { steps, isWhole } = stepsOf(this.loop, cell, this.boxIndex, ({ piece, middle }) => [
      this.pieces[piece].cell === cell,
      this.pieces[piece].form.at(middle),
    ]);
    return { steps: [...steps, ...this.stepsAtOrigin(cell, steps)], isWhole };
  }

  /** Any piece at the origin holds a thin cell there, to the tolerance. These steps hold the cell's other directions. */
  private stepsAtOrigin(cell: number, steps: readonly Step[]): Step[] {
    const { plain, cells, system } = this.loop;
    const { cone } = cells[cell];
    if (!cone || this.isGlobal || system.isDisturbed) return [];
    const among = steps.map(({ piece }) => this.atOrigin.indexOf(piece)).filter((k) => k >= 0);
    const isOpen = (): boolean => !!this.cones.uncovered(plain, plain.whole, { among });
    const middle = filled(system.states + 1).with(-1, 1);
    const missing = (piece: number, k: number): Step[] => {
      if (!plain.on(this.cones.sets[k], 0, isOpen)) return [];
      among.push(k);
      return [{ cell, piece, middle }];
    };
    return plain.on(cone, 0, () => (isOpen() ? this.atOrigin.flatMap(missing) : [])) ?? [];
  }

  /** V must be positive on the piece, and the level sets that the terms name must lie where they should. */
  checkValues(index: number, { bound, level, target }: Terms): Fault | undefined {
    const { plain, faces, reach, limits } = this.loop;
    const piece = this.pieces[index];
    const { cone, form } = piece;
    const negated = form.times(-1);
    const fault = (condition: Fault["condition"], failure: Failure | undefined, reason: string): Fault | undefined =>
      failure && this.faultAt(condition, reason, failure, form);
    const onPiece = (test: () => Failure | undefined): Failure | undefined => plain.on(piece, reach, test);
    const onCone = (test: () => Failure | undefined): Failure | undefined =>
      cone && plain.on(cone, reach, () => firstOf(faces, (face) => plain.on(face, 0, test)));
    const breaks = (rows: Matrix, height: number): Failure | undefined =>
      firstOf(rows, (row) => {
        if (this.isGlobal) return onCone(() => this.escapesOnCone(piece, row, height));
        const furthest = cone && piece.degree === 2 ? furthestOnEllipsoid(form, row, height) : undefined;
        if (furthest === "inside") return undefined;
        if (furthest && worstExcess(piece.rows, furthest) <= 0)
          return { point: furthest, isCertain: dot(row, furthest) > 0 };
        return onPiece(() => plain.refute(QuadraticForm.affine(row), [negated.plus(height)]));
      });

    let negative: Failure | undefined;
    if (cone && (this.isGlobal || level === undefined)) {
      const onRay = negated.isNegativeDefinite(faces.length / 2) ? undefined : onCone(() => plain.refute(negated));
      negative = onRay && { ...onRay, point: this.broughtIn(onRay.point, [piece]) };
    } else if (level === undefined) negative = onPiece(() => plain.refute(negated));
    return (
      fault("positive", negative, REASONS.positive) ??
      fault("target", target && breaks(this.loop.rowsOf(target), level ?? 0), REASONS.target) ??
      firstOf(this.isGlobal ? limits : [], ({ rows, name }) =>
        fault("limit", breaks(rows, bound ?? Number.MAX_VALUE), `the region breaks ${name}`),
      )
    );
  }

  /** From the step's states, the hard constraints must hold and the next state must be in the region. */
  checkStay(step: Step, terms?: Terms, isInductive: boolean = this.mayOverlap): Fault | undefined {
    if (this.isGlobal) return undefined;
    const { form } = this.pieces[step.piece];
    const outsideCones = terms && terms.level === undefined ? this.leavesCones(step) : undefined;
    if (outsideCones) return this.faultAt("stay", REASONS.stay, { point: outsideCones, isCertain: true }, form);
    const invariance = new StepInvariance(this, step, terms);
    return isInductive ? invariance.checkInductive() : invariance.check();
  }

  /** From the step's states, V must decrease into every piece in which the next state can lie. */
  checkFall(step: Step, { rate, bound, level }: Terms): Fault | undefined {
    const { lifted, state, cells, system } = this.loop;
    const cell = cells[step.cell];
    const piece = this.pieces[step.piece];
    const before = piece.form.after(state.rows);
    const beyond = bound === undefined || this.isGlobal ? [] : [before.times(-1).plus(bound)];
    const test = (target: number, isOnRays: boolean): Fault | undefined => {
      const after = this.pieces[target].form.after(cell.map.rows);
      const excuses = isOnRays ? [] : [...(level === undefined ? [] : [after.plus(-rate * level)]), ...beyond];
      const failure = lifted.refute(after.minus(before, rate), excuses);
      if (!failure) return undefined;
      const point = isOnRays
        ? this.broughtIn(failure.point, [cell, piece], state, [this.pieces[target], cell.map])
        : failure.point;
      const isCertain = failure.isCertain && !(isOnRays && level !== undefined && after.at(point) <= rate * level);
      return { ...this.faultAt("fall", REASONS.fall, { point, isCertain }, piece.form), nextValue: after.at(point) };
    };

    const isConic = !!(cell.cone && piece.cone) && (this.isGlobal || level === undefined);
    if (isConic && level === undefined && (!cell.isAtRest || system.isDisturbed)) return this.restless(step);
    const isDefinite = (target: number): boolean =>
      level === undefined &&
      this.pieces[target].form.after(cell.map.rows).minus(before, rate).isNegativeDefinite(system.states);
    const onRays = isConic ? this.atOrigin : [];
    return (
      this.onRays(step, onRays.length === 1 && isDefinite(onRays[0]) ? [] : onRays, (target) => test(target, true)) ??
      this.onLandings(step, isConic && level === undefined, (target) => test(target, false), beyond)
    );
  }

  /** Visits the directions from the origin, on the faces of the box, in which a step leads into each of some pieces. */
  onRays<Result>(
    step: Step,
    targets: readonly number[],
    visit: (target: number) => Result | undefined,
  ): Result | undefined {
    const { lifted, state, reach, faces, cells } = this.loop;
    const { cone, map } = cells[step.cell];
    const own = this.pieces[step.piece].cone;
    if (!cone || !own || targets.length === 0) return undefined;
    const slack = this.slackOnImage(step);
    return lifted.within(pack([...cone.rows, ...own.rows], state.rows.length), state, reach, () =>
      firstOf(faces, (face) =>
        lifted.within(face, state, 0, () =>
          firstOf(targets, (target) =>
            lifted.within(this.pieces[target].cone as Packed, map, slack, () => visit(target)),
          ),
        ),
      ),
    );
  }

  /** Visits the states from which a step leads into each piece, but those at the origin if the rays have done them. */
  onLandings<Result>(
    step: Step,
    isConic: boolean,
    visit: (target: number) => Result | undefined,
    beyond: readonly QuadraticForm[] = [],
  ): Result | undefined {
    const { lifted, reach, cells } = this.loop;
    const { map } = cells[step.cell];
    if (isConic && this.atOrigin.length === this.pieces.length) return undefined;
    const slack = this.slackOnImage(step);
    return this.onStep(step, reach, beyond, () =>
      firstOf(this.isGlobal ? this.pieces.keys() : this.boxIndex.meeting(lifted, map, reach), (target) =>
        isConic && this.pieces[target].cone
          ? undefined
          : lifted.within(this.pieces[target], map, slack, () => visit(target)),
      ),
    );
  }

  /** Cones that fill the space may leave gaps, which widen with the distance from the origin. */
  private slackOnImage({ cell }: Step): number {
    const { reach, cells, system } = this.loop;
    // No entry of a state in the space is as large as four times the dimension.
    return this.isGlobal ? reach * Math.max(1, 4 * system.states * largest(cells[cell].map.rows.map(oneNorm))) : reach;
  }

  /** Near the origin no fixed tolerance will do, so there the step's directions must lead into the pieces' cones. */
  private leavesCones(step: Step): Vector | undefined {
    const { plain, faces, cells, system } = this.loop;
    const [cell, piece] = [cells[step.cell], this.pieces[step.piece]];
    if (!cell.cone || !piece.cone || system.isDisturbed || this.cones.sets.some(({ rows }) => rows.length === 0))
      return undefined;
    const among = range(this.atOrigin.length);
    const point = plain.on(pack([...cell.cone.rows, ...piece.cone.rows], system.states + 1), 0, () =>
      firstOf(faces, (face) => plain.on(face, 0, () => this.cones.uncovered(plain, cell.map, { among }))),
    );
    return point && this.broughtIn(point, [cell, piece]);
  }

  /** It is not certain of a cell that only comes near the origin. */
  protected restless({ cell }: Step): Fault {
    const state = filled(this.loop.system.states);
    const isCertain = this.loop.cells[cell].rows.every((row) => depthOf(row) >= -PROOF_TOLERANCE.rowNoise);
    return faultOf("fall", { reason: "the loop does not rest at the origin", state, isCertain, value: 0 });
  }

  /** Works on a step's states, with its piece widened by a slack, unless they all lie beyond the bound. */
  onStep<Result>(
    step: Step,
    slack: number,
    beyond: readonly QuadraticForm[],
    work: () => Result | undefined,
  ): Result | undefined {
    const { lifted, state, cells } = this.loop;
    return lifted.within(cells[step.cell], state, 0, () =>
      lifted.within(this.pieces[step.piece], state, slack, () =>
        beyond.some((form) => form.at(lifted.extent().middle) < 0 && !lifted.refute(form)) ? undefined : work(),
      ),
    );
  }

  /** On a cone's part of a face: a point on whose ray V reaches the height only outside the row. */
  private escapesOnCone({ form, degree }: NormalisedPiece, row: Vector, height: number): Failure | undefined {
    const space: VertexSpace = this.loop.plain;
    const room = -row[row.length - 1];
    const outward = row.with(-1, 0);
    if (!(room > 0)) return { point: outward.map(() => 0).with(-1, 1), isCertain: room < 0 };
    const share = scaled(outward, 1 / room);
    const used = degree === 1 ? QuadraticForm.affine(share) : QuadraticForm.of([[1]]).after([share]);
    const failure = space.on(pack([scaled(outward, -1)]), 0, () => space.refute(used.minus(form, 1 / height)));
    return failure && { ...failure, point: scaled(failure.point, 1 / dot(share, failure.point)).with(-1, 1) };
  }

  /** A point of some cones, moved toward the origin until it is within the sets that they belong to. */
  private broughtIn(
    point: Vector,
    sets: readonly Shape[],
    map = this.loop.plain.whole,
    next?: [Shape, Packed],
  ): Vector {
    // A row that has the origin strictly inside comes to hold with no tolerance.
    const isIn = (z: Vector, { rows }: Shape, through: Packed): boolean => {
      const image = apply(through.rows, z);
      return rows.every(
        (row) => dot(row, image) <= (depthOf(row) > PROOF_TOLERANCE.rowNoise ? 0 : 4 * this.loop.reach),
      );
    };
    const holds = (z: Vector): boolean => sets.every((set) => isIn(z, set, map)) && (!next || isIn(z, ...next));
    let moved = point;
    for (let halvings = 0; halvings < MAX_HALVINGS && !holds(moved); halvings++) moved = scaled(moved, 0.5).with(-1, 1);
    return moved;
  }

  faultAt(condition: Fault["condition"], reason: string, { point, isCertain }: Failure, form: QuadraticForm): Fault {
    const value = form.at([...point.slice(0, this.loop.system.states), 1]);
    return { condition, reason, state: this.loop.inUnits(point), isCertain, value };
  }

  private uncovered(point: Vector, what: string): Fault {
    const reason = `${what} is not defined at a state of the region`;
    return { condition: "cover", reason, state: this.loop.inUnits(point), isCertain: true };
  }
}
