// The multipliers that the checker asks for in a proof from plans. Each question is one LP over a cell.
import type { Matrix as Balls, Cell, Prover, Row } from "@polylaw/checker/internal";
import { inscribeBall, maximizeEach, type Table, toHalfSpaces, toTable } from "@polylaw/kernels";
import {
  addScaled,
  apply,
  countWork,
  dot,
  dotSize,
  entrywise,
  type Frame,
  filled,
  frameOfBox,
  fromFrame,
  identity,
  norm,
  scaled,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";

/** A row that is above zero by this share of its terms is so in fact, and not by rounding. */
const CLEARLY = 1e-9;

/** A cell in the frame of its box, and in the entries that its rows use. The box's own rows come last. */
interface Framed {
  readonly frame: Frame;
  readonly used: readonly number[];
  readonly lengths: Vector;
  readonly halfSpaces: Table;
  readonly start: Vector;
}

function framed({ box, rows }: Cell): Framed {
  const frame = frameOfBox(box.min, box.max);
  const used = [...box.min.keys()].filter((j) => rows.some(({ mid }) => mid[j] !== 0));
  const A = rows.map(({ mid }) => used.map((j) => mid[j] * frame.halfWidth[j]));
  const lengths = A.map((row) => norm(row) || Infinity);
  const b = rows.map(({ mid }, i) =>
    lengths[i] < Infinity ? -(mid[mid.length - 1] + dot(frame.centre, mid)) / lengths[i] : 1,
  );
  const sides = identity(used.length).flatMap((axis) => [axis, scaled(axis, -1)]);
  const normals = A.map((row, i) => scaled(row, 1 / lengths[i]));
  const halfSpaces = toHalfSpaces([...normals, ...sides], [...b, ...filled(sides.length, 1)], used.length);
  return { frame, used, lengths, halfSpaces, start: inscribeBall(halfSpaces, 1).centre };
}

export class PlanProver implements Prover {
  /** The point of the last answer, if the row that it was for is clearly broken there. */
  counterexample: Vector | undefined;
  private readonly cells = new WeakMap<Cell, Framed>();

  bound(cell: Cell, { mid }: Row): readonly number[] {
    if (!this.cells.has(cell)) this.cells.set(cell, framed(cell));
    const { frame, used, lengths, halfSpaces, start } = this.cells.get(cell) as Framed;
    countWork(halfSpaces.rows * used.length * used.length);
    const slope = scaled(entrywise(mid.slice(0, -1), frame.halfWidth), -1);
    const objective = used.map((j) => slope[j]);
    const length = norm(objective);
    const [climb] =
      length > 0 ? maximizeEach(halfSpaces, start, toTable([scaled(objective, 1 / length)], used.length)) : [];
    const corner = slope.map((entry, j) => (climb?.point ?? start)[used.indexOf(j)] ?? Math.sign(entry));
    const point = [...fromFrame(frame, corner), 1];
    const holds = (row: Row): boolean => dot(row.mid, point) <= CLEARLY * dotSize(row.mid, point);
    const isBroken = dot(mid, point) < -1e3 * CLEARLY * dotSize(mid, point) && cell.rows.every(holds);
    this.counterexample = isBroken ? point : undefined;
    return (climb?.held ?? []).flatMap((row, k) => {
      const multiplier = (climb.multipliers[k] * length) / lengths[row];
      return multiplier > 0 ? [row, multiplier] : [];
    });
  }

  /** The entries of S, such that S'MS is about the identity, by Gram and Schmidt's method. */
  advice(question: object): Vector {
    const M = (question as { definite: Balls }).definite.map(({ mid }) => mid);
    const inner = (first: Vector, second: Vector): number => dot(first, apply(M, second));
    const columns: Vector[] = [];
    for (const axis of identity(M.length)) {
      const column = columns.reduce((own, other) => addScaled(own, -inner(own, other), other), axis);
      const factor = inner(column, column) ** -0.5;
      // A matrix that is not definite has no such S.
      if (!Number.isFinite(factor)) return filled(M.length ** 2);
      columns.push(scaled(column, factor));
    }
    return transpose(columns).flat();
  }

  emptiness(): null {
    return null;
  }

  step(): null {
    return null;
  }
}
