// A tree of planes over a function's pieces, by which the checker finds those that a cell's image can meet.
import { buildSearchTree, packRegions, type SearchNode, sharePlanes } from "@polylaw/geometry";
import { toTable } from "@polylaw/kernels";
import { entrywise, type Inequalities, type Matrix, scaled, type Vector, type Watch } from "@polylaw/numerics";

/** With fewer pieces, their boxes are enough. */
const LEAST_PIECES = 64;
const LEAF_SIZE = 6;

export type IndexTree = { readonly plane: Vector; readonly below: IndexTree; readonly above: IndexTree } | null;

/** `centres` has a point of each set, and `sizes` bounds them all. */
export async function indexTreeOf(
  sets: readonly Inequalities[],
  centres: Matrix,
  sizes: Vector,
  watch: Watch,
): Promise<IndexTree> {
  if (sets.length < LEAST_PIECES || sizes.length < 3 || sets.some(({ b }) => b.length === 0)) return null;
  const inverse = sizes.map((size) => 1 / size);
  const coded = sharePlanes(packRegions(sets, { centre: scaled(sizes, 0), halfWidth: sizes }));
  const { columns, data } = coded.planes;
  const treeOf = (node: SearchNode): IndexTree => {
    if (!("plane" in node)) return null;
    const plane = [...inverse, -1].map((factor, j) => factor * data[node.plane * columns + j]);
    return { plane, below: treeOf(node.below), above: treeOf(node.above) };
  };
  const scaledCentres = toTable(
    centres.map((centre) => entrywise(inverse, centre)),
    sizes.length,
  );
  return treeOf(await buildSearchTree(coded, scaledCentres, watch, LEAF_SIZE));
}
