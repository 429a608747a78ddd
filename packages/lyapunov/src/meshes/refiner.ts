// Halves cells of a mesh by its rule, and as many others as it takes for neighbours still to share whole faces.
import { LimitError } from "@polylaw/numerics";
import { grown, MAX_CELLS, MAX_HALVINGS, type Mesh } from "@polylaw/verify";

const BYTES_A_CELL = 600;

/** The halvings of each side that give at least `grid` cells across a state's range, from the roots' `across`. It throws if that is too many. */
export function halvingsFor(grid: number, { roots, axes }: Mesh, most = MAX_CELLS, across = 2): number {
  const halvings = Math.max(0, Math.ceil(Math.log2(grid / across)));
  const cells = roots * 2 ** (halvings * axes);
  if (cells > most)
    throw new LimitError(
      "size",
      `a grid of ${grid} would need ${cells.toPrecision(3)} cells and about ${Number(((cells * BYTES_A_CELL) / 1e9).toPrecision(2))} GB, and the limit is ${most} cells`,
    );
  return halvings;
}

/** Halves every side of every cell that is chosen, some times over. */
export function refineEvenly(mesh: Mesh, halvings: number, isChosen: (cell: number) => boolean = () => true): void {
  for (let node = 0; node < mesh.nodeCount; node++)
    if (mesh.children[node] < 0 && mesh.depths[node] < halvings * mesh.axes && isChosen(node)) mesh.split(node);
}

export class Refiner {
  private readonly mesh: Mesh;
  /** The cells at each point, as a list through their corners' places. Those that were split since are dropped when met. */
  private heads = new Int32Array(0);
  private links = new Int32Array(0);

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    for (const cell of mesh.cells()) this.enlist(cell);
  }

  private enlist(cell: number): void {
    const { mesh } = this;
    const size = mesh.axes + 1;
    this.heads = grown(this.heads, mesh.pointCount);
    this.links = grown(this.links, mesh.nodeCount * size + 1);
    for (let k = 0; k < size; k++) {
      const point = mesh.corner(cell, k);
      this.links[cell * size + k + 1] = this.heads[point];
      this.heads[point] = cell * size + k + 1;
    }
  }

  private cellsOn(first: number, second: number): number[] {
    const { mesh, heads, links } = this;
    const cells: number[] = [];
    for (let [before, place] = [0, heads[first]]; place > 0; place = links[place]) {
      const cell = Math.floor((place - 1) / (mesh.axes + 1));
      if (mesh.children[cell] < 0) {
        for (let k = 0; k <= mesh.axes; k++) if (mesh.corner(cell, k) === second) cells.push(cell);
        before = place;
      } else if (before > 0) links[before] = links[place];
      else heads[first] = links[place];
    }
    return cells;
  }

  /** It leaves a cell that is already split, or nearly as small as any may be. */
  refine(cell: number): void {
    const { mesh } = this;
    if (mesh.children[cell] < 0 && mesh.depths[cell] < (MAX_HALVINGS - 2) * mesh.axes) this.halve(cell);
  }

  private halve(cell: number): void {
    const { mesh } = this;
    const endsOf = (own: number): number[] => [mesh.corner(own, 0), mesh.corner(own, mesh.farCorner(own))];
    const [first, second] = endsOf(cell);
    const isCoarser = (own: number): boolean => endsOf(own).some((end) => end !== first && end !== second);
    let around = this.cellsOn(first, second);
    for (; around.some(isCoarser); around = this.cellsOn(first, second)) this.halve(around.find(isCoarser) as number);
    for (const own of around) {
      const child = mesh.split(own);
      this.enlist(child);
      this.enlist(child + 1);
    }
  }
}
