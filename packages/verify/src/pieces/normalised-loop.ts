// A closed-loop system in normalised coordinates. A state is [t, 1], and a state with its disturbance is [t, s, 1].

import type { Piece } from "@polylaw/controller/internal";
import {
  BoxIndex,
  boxFaces,
  flipBound,
  loosened,
  type Packed,
  pack,
  QuadraticForm,
  rowsIn,
  VertexSpace,
  type WorkLimit,
} from "@polylaw/geometry/internal";
import {
  apply,
  entrywise,
  type Frame,
  filled,
  fromFrame,
  type Inequalities,
  identity,
  largest,
  largestEntry,
  type Matrix,
  scaled,
  subtract,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import { NormalisedSystem } from "@polylaw/systems/internal";
import type { ClosedLoopMode, ClosedLoopSystem } from "../closed-loop-system.js";
import { NormalisedConstraint } from "./constraints.js";
import { coneAround, isRounding, through } from "./origin.js";

export interface Shape extends Packed {
  /** If the set comes within twice the membership tolerance of the origin, its directions from there. */
  readonly cone?: Packed;
}

/** Where one affine map may act. Cells are closed, so on a boundary any of the maps beside it may. */
export interface LoopCell extends Shape {
  /** From [t, s, 1] to the next state. */
  readonly map: Packed;
  /** From [t, s, 1] to what the constraints on the present speak of: the state, any input, and a one. */
  readonly signals: Packed;
  /** Whether the origin is in the cell, and maps to itself. */
  readonly isAtRest: boolean;
  /** The rows of a hybrid plant's mode, as they were before the cell was widened. */
  readonly modeRows?: Packed;
}

const isSameRow = (first: Vector, second: Vector): boolean =>
  first.length === second.length && first.every((entry, j) => entry === second[j]);
const isSameSet = (first: Inequalities, second: Inequalities): boolean =>
  isSameRow(first.b, second.b) && first.A.every((row, i) => isSameRow(row, second.A[i]));

/** The last loop of each system in its domain's normalised coordinates, whose cells a search and its checks share. */
const lastLoops = new WeakMap<ClosedLoopSystem, NormalisedLoop>();

export class NormalisedLoop {
  readonly system: ClosedLoopSystem;
  readonly frame: Frame;
  /** The membership tolerance: how far outside a set a state still counts as inside. */
  readonly reach: number;
  /** One for each of the system's modes. */
  readonly cells: readonly LoopCell[];
  readonly boxIndex: BoxIndex;
  readonly limits: readonly NormalisedConstraint[];
  readonly faces: readonly Packed[];
  /** The states; the states with their disturbances; and the map from the second to the first. */
  readonly plain: VertexSpace;
  readonly lifted: VertexSpace;
  readonly state: Packed;
  private readonly toUnits: Matrix;

  constructor(system: ClosedLoopSystem, frame: Frame, workLimit: WorkLimit) {
    const { states, inputSizes, isHomogeneous } = system;
    const { centre, halfWidth } = frame;
    this.system = system;
    this.frame = frame;
    this.reach = TOLERANCE.domain * Math.sqrt(states);
    this.faces = boxFaces(states);
    this.toUnits = identity(states + 1).map((axis, j) =>
      j < states ? scaled(axis, halfWidth[j]).with(-1, centre[j]) : axis,
    );

    // Far out, a disturbance is as a smaller one nearer in, so on the whole space all smaller ones must be allowed.
    const disturbance = isHomogeneous ? [filled(states), ...system.disturbance] : system.disturbance;
    const none = { A: [], b: [] };
    const twin = frame === system.frame ? lastLoops.get(system) : undefined;
    const modes = twin ? system.modes.slice(0, 1) : system.modes;
    const everywhere = modes.map((mode) => ({ ...mode, region: none }));
    const unconstrained = { ...system, modes: everywhere, disturbance, stateLimits: none, inputLimits: none };
    const scaledSystem = new NormalisedSystem(unconstrained, frame, workLimit.watch);
    const { shift, axes, rows } = scaledSystem.spread;
    const extra = axes[0].length;
    const lift = (row: Vector, onDisturbance: Vector = filled(extra)): Vector =>
      row.toSpliced(states, 0, ...onDisturbance);
    this.state = pack(identity(states + 1).map((axis) => lift(axis)));
    this.plain = new VertexSpace(states, workLimit);
    this.lifted = extra === 0 ? this.plain : new VertexSpace(states + extra, workLimit, 1 + Math.sqrt(states));
    if (extra > 0) this.lifted.narrow(pack(rows.map(flipBound)), this.lifted.whole, TOLERANCE.proof);

    const units = inputSizes.map((size) => size || 1);
    const one = this.state.rows[states];
    const cellOf = ({ law, region }: ClosedLoopMode, k: number): LoopCell => {
      // Where the plant changes mode, the law and the plant may each take either side.
      const own = this.rowsOf(region);
      const [ofLaw, ofPlant] = [own.slice(0, law?.b.length ?? 0), own.slice(law?.b.length ?? 0)];
      const shape = this.shapeOf(law ? [...ofLaw, ...ofPlant.map((row) => loosened(row, this.reach))] : own);
      const cone = shape.cone && coneAround(ofLaw, ofPlant, states);
      const next = scaledSystem.modes[k].map.map((row, i) => lift(row.with(-1, row[states] + shift[i]), axes[i]));
      const inputs = (law?.F ?? []).map((row, i) =>
        lift(scaled([...entrywise(row, halfWidth), apply([row], centre)[0] + (law?.g[i] ?? 0)], 1 / units[i])),
      );
      const [offset, inputOffsets] = [next, inputs].map((map) => map.map((row) => row[states + extra]));
      const isAtRest = !!cone && isRounding(offset, inputOffsets);
      return {
        ...shape,
        cone,
        map: pack([...(isAtRest ? next.map((row) => row.with(-1, 0)) : next), one]),
        signals: pack([...this.state.rows.slice(0, -1), ...inputs, one]),
        isAtRest,
        ...(law && ofPlant.length > 0 && { modeRows: pack(ofPlant) }),
      };
    };
    this.cells = twin?.cells ?? modes.map(cellOf);
    this.boxIndex = new BoxIndex(this.cells, this.plain, this.reach, twin?.boxIndex);
    const withInputs = { centre: [...centre, ...filled(units.length)], halfWidth: [...halfWidth, ...units] };
    this.limits = system.limits.map(
      (limit) => new NormalisedConstraint(limit, limit.isOnNext ? frame : withInputs, this.reach),
    );
    if (frame === system.frame) lastLoops.set(system, this);
  }

  /** @deprecated Use `system`. */
  get subject(): ClosedLoopSystem {
    return this.system;
  }

  /** @deprecated Use `boxIndex`. */
  get atlas(): BoxIndex {
    return this.boxIndex;
  }

  /** Whether some cell's map differs by this much from standing still. */
  movesBy(least: number): boolean {
    return this.cells.some(({ map }) => !(largestEntry(subtract(map.rows, this.state.rows)) < least));
  }

  rowsOf(set: Inequalities): Matrix {
    return rowsIn(set, this.frame);
  }

  indexOf(sets: readonly { readonly rows: Matrix }[]): BoxIndex {
    const packed = sets.map(({ rows }) => pack(rows));
    return new BoxIndex(packed, this.plain, this.reach);
  }

  /** The shape of a set, which is a cell's own if it is that cell's region. */
  shapeOfSet(set: Inequalities, likelyCell: number): Shape {
    const mode = this.system.modes[likelyCell];
    const isCell = mode && (mode.law ?? mode.region).b.length === set.b.length && isSameSet(mode.region, set);
    return isCell ? this.cells[likelyCell] : this.shapeOf(this.rowsOf(set));
  }

  /** A row that passes within twice the membership tolerance of the origin is taken to pass through it. */
  shapeOf(rows: Matrix): Shape {
    const { states } = this.system;
    const holdsOrigin = largest(this.frame.centre) === 0 && rows.every((row) => row[states] <= 2 * this.reach);
    const cone = holdsOrigin ? pack(through(rows, 2 * this.reach), states + 1) : undefined;
    return { rows, table: pack(rows, states + 1).table, cone };
  }

  /** A piece's function, over [t, 1]. */
  formOf({ P, q, r = 0 }: Omit<Piece, "A" | "b">): QuadraticForm {
    const zero = filled(this.system.states);
    return QuadraticForm.of([...zero.map((_, i) => [...(P?.[i] ?? zero), 0]), [...(q ?? zero), r]]).after(this.toUnits);
  }

  inUnits(point: Vector): number[] {
    return fromFrame(this.frame, point.slice(0, this.system.states));
  }
}

/** The system normalised to the box around its domain, or to the scale if it has none. */
export function normaliseLoop(
  system: ClosedLoopSystem,
  scale: Vector | undefined,
  workLimit: WorkLimit,
): NormalisedLoop {
  const { frame = { centre: filled(system.states), halfWidth: scale ?? filled(system.states, 1) } } = system;
  return new NormalisedLoop(system, frame, workLimit);
}
