// A continuous piecewise affine (CPA) Lyapunov candidate on a mesh, and the largest region of attraction that it proves.

import type { MeshFunction } from "@polylaw/controller/internal";
import { findFaults, type MapClaim, settleCaps, sumRuns } from "@polylaw/kernels";
import type { Watch } from "@polylaw/numerics";
import type { Box } from "@polylaw/systems";
import { CELL, claimOf, grown, isInCore, type Mesh, normsOf } from "@polylaw/verify";
import type { Centre } from "./equilibrium.js";

const MAX_STEPS = 50_000;
const DIGITS = 7;

export interface Region {
  /** Its volume, in normalised coordinates; and that of the states whose runs converge. Both are estimates. */
  readonly volume: number;
  readonly attractedVolume: number;
  readonly function: MeshFunction;
}

export const roundedValue = (value: number): number => Number(value.toPrecision(DIGITS));

/** Far out, V is large and decreases by a small share of itself. */
export const rateOf = ({ core, decay }: Centre): number =>
  1 - Math.min(0.5 * (1 - core.contraction), Math.max(1e-6, 1e-3 * (1 - decay)));

export class CpaCandidate {
  readonly centre: Centre;
  readonly mesh: Mesh;
  /** Infinite at a point whose run does not converge. */
  values = new Float64Array(0);
  norms = new Float64Array(0);
  private known = 0;
  readonly watch: Watch;

  constructor(centre: Centre, watch: Watch) {
    this.centre = centre;
    this.mesh = centre.normalised.newMesh();
    this.watch = watch;
  }

  /** Gives each new point the cost of its run, scaled to be above the core's norm. */
  followRuns(): void {
    const { mesh, known } = this;
    const { normalised, core, Q, decay } = this.centre;
    const points = mesh.pointsFrom(known);
    const steps = Math.min(MAX_STEPS, Math.ceil(500 + 40 / (1 - decay)));
    const cost = { P: core.P.flat(), Q: Q.flat(), walls: normalised.walls.flat(), radius: core.radius, steps };
    const factor = 1.01 / Math.sqrt(1 - decay * decay);
    [this.values, this.norms] = [this.values, this.norms].map((own) => grown(own, mesh.pointCount));
    const sums = sumRuns(normalised.tape, points, cost, this.watch.check).map((sum) => roundedValue(factor * sum));
    this.values.set(sums, known);
    this.norms.set(normsOf(core.P, points), known);
    this.known = mesh.pointCount;
  }

  /** Whether the runs from all of a cell's corners converge. */
  converges(cell: number): boolean {
    return this.mesh.greatest(cell, this.values) < Infinity;
  }

  isInCore(cell: number): boolean {
    return isInCore(this.mesh, cell, this.norms, this.centre.core);
  }

  private claim(): MapClaim {
    const { mesh } = this;
    const caps = new Float64Array(mesh.nodeCount);
    for (const cell of mesh.cells()) caps[cell] = this.converges(cell) ? Infinity : 0;
    return claimOf(this.centre.normalised, mesh, this.values, caps, rateOf(this.centre));
  }

  faultsOf(cells: readonly number[]): ReturnType<typeof findFaults> {
    return findFaults(this.claim(), cells, this.watch.check);
  }

  region({ min, max }: Box): Region {
    const { mesh, values } = this;
    const { normalised, core } = this.centre;
    const all = mesh.cells();
    const floors = new Float64Array(mesh.nodeCount);
    for (const cell of all) floors[cell] = mesh.least(cell, values);
    const asked = all
      .filter((cell) => this.converges(cell) && !this.isInCore(cell))
      .sort((a, b) => floors[a] - floors[b]);
    const askedFloors = asked.map((cell) => floors[cell]);
    const caps = settleCaps(this.claim(), asked, askedFloors, this.watch.check);
    const volumeBelow = (capOf: (cell: number) => number): number =>
      all.reduce((sum, cell) => {
        let below = 0;
        for (let k = 0; k <= mesh.axes; k++) below += Number(values[mesh.corner(cell, k)] < capOf(cell));
        return sum + (mesh.volumes[cell] * below) / (mesh.axes + 1);
      }, 0);
    const isUsed = new Uint8Array(mesh.pointCount);
    for (const cell of all) for (let k = 0; k <= mesh.axes && caps[cell] > 0; k++) isUsed[mesh.corner(cell, k)] = 1;
    const { tree, points, cells } = mesh.written((cell) =>
      caps[cell] === 0 ? CELL.none : caps[cell] < Infinity ? CELL.capped : CELL.whole,
    );
    return {
      volume: volumeBelow((cell) => caps[cell]),
      attractedVolume: volumeBelow(() => Infinity),
      function: {
        kind: "mesh",
        min,
        max,
        centre: normalised.frame.centre,
        core,
        tree,
        values: points.map((point) => (isUsed[point] ? values[point] : 0)),
        caps: cells.map((cell) => caps[cell]).filter((cap) => cap > 0 && cap < Infinity),
      },
    };
  }
}
