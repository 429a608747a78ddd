// A piecewise affine system in the coordinates of a box around its states, where its sets are unions of cells.
import { Cell, Polyhedron, toCellRows } from "@polylaw/geometry";
import {
  addScaled,
  apply,
  beside,
  combineCleanly,
  dot,
  entrywise,
  extendBasis,
  type Frame,
  filled,
  frameOfBox,
  type Inequalities,
  InputError,
  largest,
  largestEntry,
  type Matrix,
  scaled,
  TOLERANCE,
  times,
  toFrame,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { nextState } from "../plant.js";
import { inputsOf, reachOf, type System, statesOf, toPolyhedron } from "./system.js";

/** The box around some sets, which must be bounded and have an interior. */
export function frameAround(field: string, sets: readonly Inequalities[], dimension: number, watch: Watch): Frame {
  const boxes = sets.map((set) => toPolyhedron(set, dimension).bounds(watch));
  const side = (key: "min" | "max"): number[] =>
    transpose(boxes.map((box) => box[key])).map((values) => values.reduce((a, b) => Math[key](a, b)));
  const frame = frameOfBox(side("min"), side("max"));
  if (!frame.halfWidth.every((half) => half > 0 && half < Infinity)) {
    throw new InputError(field, "must be bounded and have an interior, for the sets of a piecewise affine system");
  }
  return frame;
}

/** The rows [a, b] on x that a x' <= b gives, where x' = map [x; 1]. One that x does not move holds up to the tolerance. */
function pulledBack(rows: Matrix, map: Matrix): Matrix {
  const width = map[0].length;
  return rows.map((row) => {
    const pulled = combineCleanly(row, map, filled(width));
    const normal = pulled.slice(0, -1);
    const bound = row[row.length - 1] - pulled[width - 1];
    return dot(normal, normal) < TOLERANCE.cancelled ** 2
      ? [...filled(width - 1), bound + TOLERANCE.cell]
      : [...normal, bound];
  });
}

const widened = (rows: Matrix, before: number, after: number): Matrix =>
  rows.map((row) => [...filled(before), ...row.slice(0, -1), ...filled(after), row[row.length - 1]]);

export class NormalisedSystem {
  readonly frame: Frame;
  /** For each mode, its region, and the next state as a map of [t; input; 1]. */
  readonly modes: readonly { readonly region: Matrix; readonly map: Matrix }[];
  readonly disturbance: Matrix;
  readonly inputs: number;
  private readonly inputRows: Matrix;
  /** The disturbances are `shift` plus `axes` times s, for s in the solid set `rows`. */
  readonly spread: { readonly shift: Vector; readonly axes: Matrix; readonly rows: Matrix };

  constructor(system: System, frame: Frame, watch: Watch) {
    const states = statesOf(system);
    const inputs = inputsOf(system);
    const input =
      inputs > 0 ? frameAround("constraints.u", [system.inputLimits], inputs, watch) : { centre: [], halfWidth: [] };
    const perUnit = frame.halfWidth.map((half) => 1 / half);
    this.frame = frame;
    this.inputs = inputs;
    this.inputRows = inputs > 0 ? widened(toCellRows(system.inputLimits, input), states, 0) : [];
    this.disturbance = system.disturbance.map((w) => entrywise(w, perUnit));
    this.modes = system.modes.map((mode) => {
      const offset = toFrame(frame, nextState(mode, frame.centre, input.centre));
      const slopes = beside(mode.A, mode.B).map((row, i) =>
        scaled(entrywise(row, [...frame.halfWidth, ...input.halfWidth]), perUnit[i]),
      );
      return { region: toCellRows(mode.region, frame), map: slopes.map((row, i) => [...row, offset[i]]) };
    });

    const [shift] = this.disturbance;
    const offsets = this.disturbance.map((w) => addScaled(w, -1, shift));
    const size = largestEntry(offsets);
    // A disturbance that is far smaller along one axis than another keeps its dimensions only on each axis's own scale.
    const ownUnits = transpose(offsets).map((column) => largest(column) / size || 1);
    const [even, uneven] = [filled(states, 1), ownUnits].map((units) => {
      const points = offsets.map((offset) => offset.map((entry, j) => entry / units[j]));
      return { units, points, basis: extendBasis([], points, TOLERANCE.dependent * size) };
    });
    const { units, points, basis } = uneven.basis.length > even.basis.length ? uneven : even;
    const coordinates = points.map((point) => scaled(apply(basis, point), 1 / size));
    const { A, b } =
      basis.length > 0 ? Polyhedron.fromGenerators({ vertices: coordinates }).facets(watch) : { A: [], b: [] };
    this.spread = {
      shift,
      axes: transpose(
        times(basis, size).map((axis) => entrywise(axis, units)),
        states,
      ),
      rows: A.map((row, i) => [...filled(states), ...row, b[i]]),
    };
  }

  cellsOf(sets: readonly Inequalities[]): Cell[] {
    return sets.flatMap((set) => Cell.from(toCellRows(set, this.frame)) ?? []);
  }

  piecesOf(cells: readonly Cell[]): Inequalities[] {
    return cells.map((cell) => cell.inUnits(this.frame));
  }

  /** The rows within which every disturbance keeps a point within the given ones. */
  tightened(rows: Matrix): Matrix {
    return rows.map((row) => [...row.slice(0, -1), row[row.length - 1] - reachOf(this.disturbance, row)]);
  }

  /** The points that some disturbance carries into a cell. */
  threatenedBy(cell: Cell): Cell[] {
    const { shift, axes, rows } = this.spread;
    const moved = axes.map((axis, i) => [...filled(shift.length).fill(1, i, i + 1), ...axis, shift[i]]);
    const around = Cell.from([...pulledBack(cell.rows, moved), ...rows])?.shadow(shift.length);
    return around ? [around] : [];
  }

  /** The rows on [t; input] under which a mode's undisturbed next state keeps to the given ones. */
  landingIn(mode: number, rows: Matrix): Matrix {
    return pulledBack(rows, this.modes[mode].map);
  }

  /** The states of a cell from which some input makes a mode land in another. */
  sourceOf(target: Cell, mode: number, from: Cell): Cell[] {
    const pairs = Cell.from([
      ...widened(from.rows, 0, this.inputs),
      ...this.inputRows,
      ...this.landingIn(mode, target.rows),
    ]);
    const source = pairs?.shadow(from.centre.length);
    return source ? [source] : [];
  }
}
