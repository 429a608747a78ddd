// The rules of inference. Each is stated in docs/checker.md, with why it is sound.
import { type Box, combine, exact, identity, lowerBound, type Matrix, negated, type Row, upperBound } from "./ball.js";
import { cutting, facesOf, intersection, isWithin, rowsOfBox } from "./boxes.js";
import { Cell, violated } from "./cell.js";
import { INVALID, plusRows, showsEmpty } from "./combination.js";
import { Union } from "./polytopes.js";
import { GivenUp, type Goal, insist, type Prover } from "./prover.js";

/** The row over [z, s, 1] that holds where this one does at z / s. */
export const homogeneous = ({ mid, radius }: Row): Row => ({ mid: [...mid, 0], radius: [...radius, 0] });

export class Rules {
  constructor(readonly prover: Prover) {}

  /** Whether the witness shows a cell empty. If it does not, the cell may still be. */
  isEmpty(cell: Cell): boolean {
    const combination = this.prover.emptiness(cell);
    return combination !== null && showsEmpty(cell, combination);
  }

  /** At most the row's value anywhere in the cell. */
  least(cell: Cell, row: Row): number {
    const bound = lowerBound(plusRows(row, cell.rows, this.prover.bound(cell, row)), cell.box);
    insist(Number.isFinite(bound), "a number overflows");
    return bound;
  }

  /** At least the row's value on the cell, and at least zero. */
  excess(cell: Cell, row: Row): number {
    return upperBound(row, cell.box) <= 0 ? 0 : Math.max(0, -this.least(cell, negated(row)));
  }

  /** Numbers that choose among ways that are all sound. */
  advice(question: object, length?: number): readonly number[] {
    const answer = this.prover.advice?.(question) ?? [];
    insist(answer.every(Number.isFinite) && answer.length === (length ?? answer.length), INVALID);
    return answer;
  }

  /** The cell's part within some rows, unless that is shown to be empty. */
  partOf(cell: Cell, rows: Matrix): Cell[] {
    const part = cell.with(...rows);
    return rows.length > 0 && this.isEmpty(part) ? [] : [part];
  }

  /** A box around the cell's image under the first rows of a map. Its other entries are those of the cell's box. */
  imageOf(cell: Cell, map: Matrix, entries: number): Box {
    return {
      min: cell.box.min.map((low, j) => (j < entries ? this.least(cell, map[j]) : low)),
      max: cell.box.max.map((high, j) => (j < entries ? -this.least(cell, negated(map[j])) : high)),
    };
  }

  /** The same points in a smaller box, without the rows that hold on all of it. */
  tightened(cell: Cell): Cell {
    const size = cell.box.min.length;
    const box = intersection(this.imageOf(cell, identity(size + 1), size), cell.box);
    const rows = cell.rows.filter((row) => !(upperBound(row, box) < 0));
    return new Cell(box, rows, cell.disjunctions, cell.quadratics);
  }

  refute(cell: Cell, fault: string): void {
    this.prove(cell, { fault, sets: [] }, [], cell.box);
  }

  /** Each point of the cell must have its image in the union. */
  cover(cell: Cell, union: Union, goal: Omit<Goal, "sets">): void {
    const image = goal.map ? this.imageOf(cell, goal.map, union.states) : cell.box;
    this.prove(cell, { ...goal, sets: union.sets }, union.near(image), image);
  }

  /** Each point of the cell must keep to the rows. */
  keep(cell: Cell, rows: Matrix, fault: string, item?: number): void {
    this.cover(cell, new Union([{ rows, box: cell.box }], cell.box.min.length), { fault, item });
  }

  /** Visits the cell's part in each of some sets. Those hold all its points; or with no fault, all that are in the union. */
  within(cell: Cell, union: Union, fault: string | undefined, visit: (part: Cell, set: number) => void): void {
    const used = new Set<number>();
    const outside = (rest: Cell, untried: readonly number[]): void => {
      for (const k of untried) if (!used.has(k) && !this.isEmpty(rest.with(...union.sets[k].rows))) used.add(k);
    };
    const goal = fault === undefined ? { fault: "", outside } : { fault };
    this.cover(cell, union, { ...goal, inside: (k) => used.add(k) });
    for (const k of used) visit(cell.with(...cutting(union.sets[k].rows, cell.box)), k);
  }

  /** No point outside a box around the origin may keep to the rows. Such a point is one on a face, divided by s in (0, 1). */
  confine(rows: readonly Row[], { min, max }: Box, entries: number, fault: string): void {
    insist(Math.max(...min.slice(0, entries)) < 0 && Math.min(...max.slice(0, entries)) > 0, fault);
    for (const face of facesOf({ min: [...min, 0], max: [...max, 1] }, entries))
      this.refute(new Cell(face, rows.map(homogeneous)), fault);
  }

  protected fail(_cell: Cell, { fault }: Goal): void {
    throw new GivenUp(fault);
  }

  /** `image` is a box around the cell's image. */
  private prove(cell: Cell, goal: Goal, untried: readonly number[], image: Box): void {
    const step = this.prover.step(cell, goal, untried);
    const proveOn = (part: Cell): void => this.prove(part, goal, untried, image);
    if (!step) {
      if (goal.outside) goal.outside(cell, untried);
      else this.fail(cell, goal);
    } else if ("split" in step) {
      insist(step.split.length === cell.box.min.length + 1, INVALID);
      for (const part of [cell.with(exact(step.split)), cell.with(violated(exact(step.split)))])
        if (!this.isEmpty(part)) proveOn(this.tightened(part));
    } else if ("cases" in step) {
      insist(step.cases in cell.disjunctions, INVALID);
      for (const part of cell.cases(step.cases)) proveOn(part);
    } else if ("set" in step) this.subtract(cell, goal, untried, image, step.set);
    else insist(showsEmpty(cell, step), INVALID);
  }

  /** Splits the cell by each row of a set. What keeps to all of them is inside, and the rest needs the other sets. */
  private subtract(cell: Cell, goal: Goal, untried: readonly number[], image: Box, set: number): void {
    insist(untried.includes(set), INVALID);
    const others = untried.filter((k) => k !== set);
    const { rows, box } = goal.sets[set];
    let kept = cell;
    for (const row of cutting(isWithin(image, box) ? rows : [...rows, ...rowsOfBox(box)], image)) {
      const mapped = goal.map ? combine(row, goal.map) : row;
      const beyond = kept.with(violated(mapped));
      if (this.isEmpty(beyond)) continue;
      this.prove(beyond, goal, others, image);
      kept = kept.with(mapped);
    }
    goal.inside?.(set);
  }
}
