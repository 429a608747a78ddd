// How a module chooses a gain, as the hypotheses that hold wherever it chooses each.
import { constant, difference, type Matrix, type Row, widened } from "../logic/ball.js";
import type { Case, Disjunction } from "../logic/cell.js";
import { branch, leavesOf, type Tree } from "../logic/tree.js";
import { expect, type Group, group, list, matrix, number, vector } from "./read.js";
import type { Rounding } from "./rounding.js";
import type { Space } from "./space.js";

/** The most rows that may be made to compare one table's sets. */
const MAX_COMPARISONS = 2 ** 21;

/** A gain for each box of a k-d tree. */
export function boxChoices(root: unknown, space: Space, rounding: Rounding): { gain: Group; choice: Case }[] {
  const treeOf = (value: unknown): Tree<Group> => {
    const node = group("law.tree", value);
    if (!("axis" in node)) return { leaf: node };
    const axis = number("axis", node.axis);
    expect(axis in rounding.stateUnits, "law.tree has no such axis");
    const plane = space.centred(widened(space.axes[axis], number("at", node.at)));
    const error = rounding.errorOf(plane, 4 * rounding.stateUnits[axis]);
    return branch(plane, error, treeOf(node.below), treeOf(node.above));
  };
  return leavesOf(treeOf(root)).map(({ leaf, rows }) => ({ gain: leaf, choice: { rows } }));
}

/** The highest piece of a lifting is chosen. */
export function liftedChoice(heights: readonly Row[], errors: readonly number[], own: number): Case {
  const highest = widened(heights[own], -errors[own]);
  const rivals = heights.flatMap((height, k) => (k === own ? [] : widened(height, errors[k])));
  return { rows: rivals.map((height) => difference(height, highest)) };
}

/**
 * Sets under a search tree, with the module's own numbers. A set's score is the largest of its rows and its floor.
 * Of the sets that the state's leaf lists, one with the least score is chosen, if that is at most the limit.
 */
export class SetTable {
  /** Each set's rows, and then its floor, if it has one. */
  readonly terms: readonly (readonly Row[])[];
  readonly floors: readonly number[];
  /** For each set, the witness's bound on the least score in each leaf that lists it. */
  readonly scores: readonly number[];
  readonly limit: number;
  readonly tree: Tree<readonly number[]>;
  /** The most by which a computed score is wrong. */
  readonly error: number;
  private comparisons = 0;
  private readonly leaves: { leaf: readonly number[]; rows: readonly Row[] }[][];

  /** It stands for the file's `stated` sets. Either it `chooses` a gain, or it only tests the domain. */
  constructor(
    table: Group,
    readonly stated: readonly Matrix[],
    readonly chooses: boolean,
    space: Space,
    rounding: Rounding,
  ) {
    const [unit, count] = [number("unit", table.unit), stated.length];
    this.scores = vector("scores", table.scores, count);
    const rowOf = (value: unknown): Row => space.centred(space.row(vector("a plane", value, space.states + 1)));
    const sets = list("sets", table.sets, count).map((rows) => matrix("sets", rows).map(rowOf));
    this.floors = table.floors === undefined ? [] : vector("floors", table.floors, count);
    this.terms = sets.map((rows, k) =>
      k in this.floors ? [...rows, constant(this.floors[k], space.axes.length)] : rows,
    );
    this.limit = table.limit === undefined ? Infinity : number("limit", table.limit);
    this.error = sets.flat().reduce((most, row) => Math.max(most, rounding.errorOf(row, unit)), 0);
    const treeOf = (value: unknown): Tree<readonly number[]> => {
      if (Array.isArray(value)) return { leaf: vector("a leaf", value) };
      const { plane, below, above } = group("tree", value);
      return branch(rowOf(plane), rounding.errorOf(rowOf(plane), unit), treeOf(below), treeOf(above));
    };
    this.tree = treeOf(table.tree);
    this.leaves = sets.map(() => []);
    for (const own of leavesOf(this.tree))
      for (const k of own.leaf) {
        expect(k in sets && this.leaves[k].at(-1) !== own, "a leaf lists a set twice, or no such set");
        this.leaves[k].push(own);
      }
  }

  /** The rows that hold where a set's score is at most a level. */
  below(set: number, level: number): Row[] {
    return this.terms[set].map((term) => widened(term, level));
  }

  choice(set: number): Case {
    const [lowered, score] = [this.below(set, 2 * this.error), this.scores[set]];
    const beats = (rival: number): Disjunction => {
      // A set with a higher floor comes later, and loses a tie. So it is not chosen when the rival is below that floor.
      const losesTie = this.floors[set] > 0 && rival < set;
      const terms = losesTie ? this.terms[rival].slice(0, -1) : this.terms[rival];
      this.comparisons += terms.length * (lowered.length + 1);
      if (this.comparisons > MAX_COMPARISONS) throw new RangeError("a table has too many sets in its leaves");
      // In the first case that holds, each earlier term is below the set's score. So the cases hardly overlap.
      const low = terms.map((term) => widened(term, score));
      return terms.map((term, j) => ({ rows: lowered.map((own) => difference(own, term)), implied: low.slice(0, j) }));
    };
    const inLeaves = this.leaves[set].map(({ leaf, rows }): Case => {
      let disjunctions: Disjunction[] | undefined;
      return {
        rows,
        get disjunctions(): Disjunction[] {
          disjunctions ??= leaf.filter((k) => k !== set).map(beats);
          return disjunctions;
        },
      };
    });
    return { rows: [], disjunctions: [inLeaves], implied: lowered.map((row) => widened(row, score)) };
  }
}
