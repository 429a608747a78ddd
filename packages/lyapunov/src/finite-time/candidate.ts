// A tube's function on one mesh: from runs at first, then by the LP or by descent. Where that falls short, it is refined.
import { descendValues } from "@polylaw/kernels";
import { LimitError, type Watch } from "@polylaw/numerics";
import { grown, LEAF, type Mesh, type NormalisedFlow, type TubeFunction, tubeFaults } from "@polylaw/verify/internal";
import { halvingsFor, Refiner, refineEvenly } from "../meshes/refiner.js";
import type { CertifyOptions } from "../method.js";
import { type TubeConstraints, tubeConstraintsOf } from "./constraints.js";
import { rowCountOf, solvedValues } from "./lp.js";
import { risksOf } from "./simulation.js";

/** By the number of states. */
const FIRST_GRID = [16, 8, 4];
const MAX_CELLS = 800_000;
/** HiGHS takes about a second on the first, and a minute on the second. */
const LP_ROWS = { unasked: 6000, asked: 60_000 };
const ITERATIONS = 1500;
/** What posing and checking cost, in iterations. */
const SETTING_UP = 100;
/** The share of what the claim has to spare that goes to each margin. */
const MARGIN = 0.08;
/** The cells that hold this share of all that is missed are refined. */
const BLAMED = 0.9;
/** A coarse mesh spreads what it misses over all of time, which descent is slow to undo. So this much of each start is fresh. */
const FRESH = 0.3;
const DIGITS = 10;

const rounded = (value: number): number => Number(value.toPrecision(DIGITS));

function blamed({ cells }: TubeConstraints, misses: Float64Array): number[] {
  const order = [...cells.keys()].filter((k) => misses[k] > 0).sort((a, b) => misses[b] - misses[a]);
  let left = BLAMED * misses.reduce((sum, miss) => sum + miss, 0);
  const chosen: number[] = [];
  for (const k of order) {
    if (left > 0) chosen.push(cells[k]);
    left -= misses[k];
  }
  return chosen;
}

export class TubeCandidate {
  /** In cells times iterations. */
  work = 0;
  /** The share of the cells that last failed, and what was in doubt on one. */
  failing = 1;
  doubt = "";
  isAtLimit = false;
  readonly mesh: Mesh;
  private readonly ode: NormalisedFlow;
  private readonly spare: number;
  private readonly route: CertifyOptions["route"];
  private readonly watch: Watch;
  private readonly refiner: Refiner;
  private risks: Float64Array = new Float64Array(0);
  private values: Float64Array = new Float64Array(0);

  /** `spare` is one less the largest risk of a run from the start. */
  constructor(ode: NormalisedFlow, spare: number, { route, grid }: CertifyOptions, watch: Watch) {
    const mesh = ode.newMesh();
    refineEvenly(mesh, halvingsFor(grid ?? FIRST_GRID[mesh.axes - 2], mesh, MAX_CELLS, 2 * ode.parts));
    [this.mesh, this.ode, this.spare, this.route, this.watch] = [mesh, ode, spare, route, watch];
    this.refiner = new Refiner(mesh);
  }

  /** A run's risk never rises along it, so with a slope in time it would be a proof on a fine enough mesh. */
  private startValues(): Float64Array {
    const { mesh, ode, spare } = this;
    const known = this.risks.length;
    const [risks, values] = [this.risks, this.values].map((own) =>
      grown(own, mesh.pointCount).subarray(0, mesh.pointCount),
    );
    risks.set(risksOf(ode, mesh.pointsFrom(known), this.watch), known);
    this.risks = risks;
    for (let k = known; k < values.length; k++)
      values[k] = (values[mesh.parents[2 * k]] + values[mesh.parents[2 * k + 1]]) / 2;
    const fresh = known > 0 ? FRESH : 1;
    return values.map((value, k) => {
      const left = 1 - mesh.points[k * mesh.axes] / ode.slabs;
      return fresh * (risks[k] + spare * (1.5 * MARGIN + (1 - 3 * MARGIN) * left)) + (1 - fresh) * value;
    });
  }

  private functionOf(values: Float64Array): TubeFunction {
    const { slabs, parts } = this.ode;
    const { tree, points } = this.mesh.written(() => LEAF);
    return { kind: "tube", slabs, parts, tree, values: points.map((point) => values[point]) };
  }

  /** A proof on the mesh as it is; or else nothing, and the mesh is finer. */
  async advance(): Promise<TubeFunction | undefined> {
    const { mesh, ode, route, watch } = this;
    const start = this.startValues();
    const constraints = tubeConstraintsOf(ode, mesh, this.risks, MARGIN * this.spare);
    const rows = rowCountOf(mesh, constraints);
    if (route === "lp" && rows > LP_ROWS.asked)
      throw new LimitError(
        "size",
        `the LP would need ${rows} rows, and the limit is ${LP_ROWS.asked}; the route trajectories has no LP`,
      );
    const isSolved = route === "lp" || (!route && rows <= LP_ROWS.unasked);
    const solved = isSolved ? (await solvedValues(ode, mesh, constraints, watch))?.map(rounded) : undefined;
    if (solved && tubeFaults(ode, mesh, solved, watch).length === 0) return this.functionOf(solved);

    // Where the LP has no solution, what the descent misses shows which cells to refine.
    const found = descendValues(ode.cellsOf(mesh, constraints.cells), start, constraints, ITERATIONS, watch.check);
    this.work += mesh.cellCount * (found.iterations + SETTING_UP);
    this.values = found.values.map(rounded);
    const faults = tubeFaults(ode, mesh, this.values, watch);
    if (faults.length === 0 && route !== "lp") return this.functionOf(this.values);
    const [[fault], before] = [faults, mesh.cellCount];
    this.failing = faults.length / before;
    this.doubt = fault ? ode.showDoubt(mesh, fault) : "the LP gave no solution";
    for (const cell of [...blamed(constraints, found.misses), ...faults.map((own) => own.cell)])
      if (mesh.cellCount < MAX_CELLS) this.refiner.refine(cell);
    this.isAtLimit = mesh.cellCount === before;
    return undefined;
  }
}
