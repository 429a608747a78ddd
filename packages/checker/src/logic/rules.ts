// The rules of inference. Each is stated in docs/checker.md, with why it is sound.
import {
  type Box,
  combine,
  constant,
  exact,
  identity,
  lowerBound,
  type Matrix,
  multiply,
  negated,
  quadraticLowerBound,
  type Row,
  scaled,
  transpose,
  upperBound,
  zeros,
} from "./ball.js";
import { Cell, violated } from "./cell.js";
import { facesOf, isWithin, rowsOfBox, type Union } from "./polytopes.js";
import { type Combination, type Goal, insist, type Prover, Unproven } from "./prover.js";

const INVALID = "the witness has a wrong step";

function itemAt<Item>(items: readonly Item[], index: number): Item {
  insist(items[index] !== undefined, INVALID);
  return items[index];
}

function multiplierAt(list: readonly number[], at: number): number {
  insist(list[at] > 0, INVALID);
  return list[at];
}

/** A row plus multiples of some of the others, which `pairs` gives. Where those are at most zero, it is at most that row. */
function plusRows(row: Row, others: readonly Row[], pairs: readonly number[]): Row {
  const weights = [1];
  const rows = [row];
  for (let at = 0; at < pairs.length; at += 2) {
    rows.push(itemAt(others, pairs[at]));
    weights.push(multiplierAt(pairs, at + 1));
  }
  return combine(exact(weights), rows);
}

/** The combination is at most zero on the cell, so the cell is empty if it is above zero on all of the box. */
export function showsEmpty(cell: Cell, { rows, products = [], quadratics = [], squares = [] }: Combination): boolean {
  const length = cell.box.min.length + 1;
  const affine = plusRows(exact(zeros(length)), cell.rows, rows);
  if (products.length + quadratics.length + squares.length === 0) {
    const least = lowerBound(affine, cell.box);
    return least > 0 || (least === 0 && rows.some((k, at) => at % 2 === 0 && cell.rows[k].isStrict));
  }
  const lefts = [constant(1, length)];
  const rights = [affine];
  for (let at = 0; at < products.length; at += 3) {
    lefts.push(scaled(itemAt(cell.rows, products[at]), -multiplierAt(products, at + 2)));
    rights.push(itemAt(cell.rows, products[at + 1]));
  }
  for (const square of squares) {
    insist(square.length === length, INVALID);
    lefts.push(negated(exact(square)));
    rights.push(exact(square));
  }
  const M = multiply(transpose(lefts), rights).map((row, i) =>
    plusRows(
      row,
      cell.quadratics.map((own) => own[i]),
      quadratics,
    ),
  );
  return quadraticLowerBound(M, cell.box) > 0;
}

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
    const { min, max } = this.imageOf(cell, identity(size + 1), size);
    const box = {
      min: min.map((low, j) => Math.max(low, cell.box.min[j])),
      max: max.map((high, j) => Math.min(high, cell.box.max[j])),
    };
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

  /** Visits the cell's part in each of some sets. Those hold all its points; or with no fault, all that are in the union. */
  within(cell: Cell, union: Union, fault: string | undefined, visit: (part: Cell, set: number) => void): void {
    const used = new Set<number>();
    const outside = (rest: Cell, untried: readonly number[]): void => {
      for (const k of untried) if (!used.has(k) && !this.isEmpty(rest.with(...union.sets[k].rows))) used.add(k);
    };
    this.cover(cell, union, {
      fault: fault ?? "",
      inside: (k) => used.add(k),
      ...(fault === undefined && { outside }),
    });
    for (const k of used) visit(cell.with(...union.sets[k].rows.filter((row) => !(upperBound(row, cell.box) <= 0))), k);
  }

  /** No point outside a box around the origin may keep to the rows. Such a point is one on a face, divided by s in (0, 1). */
  confine(rows: readonly Row[], { min, max }: Box, entries: number, fault: string): void {
    insist(
      min.slice(0, entries).every((low, j) => low < 0 && max[j] > 0),
      fault,
    );
    const homogeneous = rows.map(({ mid, radius }) => ({ mid: [...mid, 0], radius: [...radius, 0] }));
    for (const face of facesOf({ min: [...min, 0], max: [...max, 1] }, entries))
      this.refute(new Cell(face, homogeneous), fault);
  }

  protected fail(_cell: Cell, { fault }: Goal): void {
    throw new Unproven(fault, true);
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
    for (const row of isWithin(image, box) ? rows : [...rows, ...rowsOfBox(box)]) {
      if (upperBound(row, image) <= 0) continue;
      const mapped = goal.map ? combine(row, goal.map) : row;
      const beyond = kept.with(violated(mapped));
      if (this.isEmpty(beyond)) continue;
      this.prove(beyond, goal, others, image);
      kept = kept.with(mapped);
    }
    goal.inside?.(set);
  }
}
