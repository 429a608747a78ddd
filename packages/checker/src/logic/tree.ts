// A binary tree of planes. Its leaves' cells are closed, and together hold every point.
import { type Box, combine, lowerBound, type Matrix, negated, type Row, widened } from "./ball.js";
import type { Cell } from "./cell.js";
import type { Rules } from "./rules.js";

export type Tree<Leaf> = { readonly sides: readonly (readonly [Row, Tree<Leaf>])[] } | { readonly leaf: Leaf };

/** Rounding can take either side of a plane, so each side is wider by the error. */
export const branch = <Leaf>(plane: Row, error: number, below: Tree<Leaf>, above: Tree<Leaf>): Tree<Leaf> => ({
  sides: [
    [widened(plane, error), below],
    [widened(negated(plane), error), above],
  ],
});

export function leavesOf<Leaf>(tree: Tree<Leaf>, rows: readonly Row[] = []): { leaf: Leaf; rows: readonly Row[] }[] {
  return "leaf" in tree ? [{ ...tree, rows }] : tree.sides.flatMap(([row, side]) => leavesOf(side, [...rows, row]));
}

/** Visits each leaf that a point of the cell can reach; or its image, given a map and a box around that. */
export function descend<Leaf>(
  rules: Rules,
  cell: Cell,
  tree: Tree<Leaf>,
  visit: (part: Cell, leaf: Leaf) => void,
  through?: { readonly map: Matrix; readonly image: Box },
): void {
  if ("leaf" in tree) {
    visit(cell, tree.leaf);
    return;
  }
  const reached = tree.sides.flatMap(([row, side]) => {
    if (lowerBound(row, through?.image ?? cell.box) > 0) return [];
    return { side, part: cell.with(through ? combine(row, through.map) : row) };
  });
  const open = reached.filter(({ part }) => reached.length === 1 || !rules.isEmpty(part));
  // If there is only one way on, its row is not needed.
  for (const { side, part } of open) descend(rules, open.length === 1 ? cell : part, side, visit, through);
}
