// A tube of a differential equation: where a function on a mesh of time and space is below one. It decreases along
// every solution in the tube, but for a part near the origin that the tube holds with room to spare. So none leaves it.
import { boundRates, type FlowCells, type Tape } from "@polylaw/kernels";
import {
  addScaled,
  dot,
  InputError,
  type Matrix,
  norm,
  PROOF_TOLERANCE,
  range,
  scaled,
  showPoint,
  unit,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { applied, type Flow, hasPeriod, isMultiple, substituted, tapeOf, valueAt } from "@polylaw/systems";
import { MAX_AXES, MAX_CELLS, Mesh } from "./mesh.js";

const { meshMargin } = PROOF_TOLERANCE;

export const MAX_SLABS = 2000;
export const PARTS = [1, 2, 4, 8] as const;
export const LEAF = ".";

/** Time is counted in slabs, which are equal parts of the duration, and each state in the outer radius. */
export interface TubeFunction {
  readonly kind: "tube";
  readonly slabs: number;
  /** The equal parts of each state's range from the origin to that radius. It is a power of two. */
  readonly parts: number;
  readonly tree: string;
  readonly values: Vector;
}

/** The file's radii hold over its duration; or, if it is periodic, over that duration again and again. */
export interface TubeCertificate {
  readonly claim: "finite-time" | "periodic";
  readonly method: string;
  readonly function: TubeFunction;
}

/** Why what holds for the duration is not shown to repeat, if it is not. */
export function whyNotPeriodic({ rate, period, duration }: Flow): string | undefined {
  if (!period) return "it states no period";
  const k = rate.findIndex((formula) => !hasPeriod(formula, period));
  if (k >= 0)
    return `entry ${k + 1} of system.rate is not shown to have the stated period; t must come only within sin, cos or tan, whose angles gain exact multiples of pi in a period`;
  return isMultiple(duration, period) ? undefined : "the duration is not a whole number of periods";
}

/** A differential equation in a tube's coordinates. */
export class NormalisedFlow {
  readonly tape: Tape;
  readonly slabs: number;
  readonly parts: number;
  /** As shares of the outer one. A periodic tube must also end within its start. */
  readonly radii: Readonly<Record<"inner" | "start" | "end", number>>;
  private readonly flow: Flow;

  constructor(flow: Flow, { slabs, parts }: Pick<TubeFunction, "slabs" | "parts">, isPeriodic: boolean) {
    const { outer, inner, start, end } = flow.radii;
    const slab = applied("/", flow.duration, slabs);
    const variables = range(flow.rate.length + 1).map((variable) =>
      applied("*", variable === 0 ? slab : outer, { variable }),
    );
    const rates = flow.rate.map((formula) => applied("*", substituted(formula, variables), applied("/", slab, outer)));
    this.tape = tapeOf(rates, variables.length);
    this.radii = { inner: inner / outer, start: start / outer, end: Math.min(end, isPeriodic ? start : end) / outer };
    [this.flow, this.slabs, this.parts] = [flow, slabs, parts];
  }

  newMesh(): Mesh {
    const breaks = range(2 * this.parts + 1).map((k) => k / this.parts - 1);
    return new Mesh([range(this.slabs + 1), ...this.flow.rate.map(() => breaks)]);
  }

  cellsOf(mesh: Mesh, cells: readonly number[]): FlowCells {
    const size = mesh.axes + 1;
    const corners = new Int32Array(cells.length * size).map((_, k) =>
      mesh.corner(cells[Math.floor(k / size)], k % size),
    );
    return { tape: this.tape, points: mesh.pointsFrom(0), corners };
  }

  showDoubt(mesh: Mesh, { cell, reason }: TubeFault): string {
    const [time, ...z] = mesh.middleOf(cell);
    const { duration, radii } = this.flow;
    return `near the time ${Number(((time * valueAt(duration, [])) / this.slabs).toPrecision(4))} and the state ${showPoint(scaled(z, radii.outer))}, it cannot be ruled out that ${reason}`;
  }
}

/** Each point's distance from the axis of time. */
export function distancesOf(mesh: Mesh): Float64Array {
  return new Float64Array(mesh.pointCount).map((_, k) => {
    let square = 0;
    for (let j = 1; j < mesh.axes; j++) square += mesh.points[k * mesh.axes + j] ** 2;
    return Math.sqrt(square);
  });
}

/** The corners of the part of a simplex on which a function is at most zero. */
function cornersBelow(mesh: Mesh, points: readonly number[], heightOf: (point: number) => number): Matrix {
  const [below, above] = [true, false].map((isBelow) => points.filter((point) => heightOf(point) <= 0 === isBelow));
  return below.flatMap((low) => {
    const from = mesh.pointAt(low);
    const crossings = above.map((high) =>
      addScaled(from, heightOf(low) / (heightOf(low) - heightOf(high)), addScaled(mesh.pointAt(high), -1, from)),
    );
    return [from, ...crossings];
  });
}

/** The direction of some points' mean. */
export const headingOf = (states: Matrix): Vector => unit(states.reduce((sum, z) => addScaled(sum, 1, z)));

export interface TubeFault {
  readonly cell: number;
  readonly reason: string;
}

/** The mesh's cells must share whole faces. */
export function tubeFaults(ode: NormalisedFlow, mesh: Mesh, values: Float64Array, watch: Watch): TubeFault[] {
  const { inner, start, end } = ode.radii;
  const distances = distancesOf(mesh);
  const times = distances.map((_, k) => mesh.points[k * mesh.axes]);
  const [faults, decreasing]: [TubeFault[], number[]] = [[], []];
  const isPast = (points: readonly number[], radius: number): boolean =>
    cornersBelow(mesh, points, (point) => values[point] - 1 - meshMargin).some(
      (corner) => !(norm(corner.slice(1)) < (1 - meshMargin) * radius),
    );
  for (const cell of mesh.cells()) {
    const faceAt = (time: number): number[] => mesh.cornersOf(cell).filter((point) => times[point] === time);
    if (mesh.least(cell, times) === 0 && faceAt(0).length === mesh.axes) {
      const left = cornersBelow(mesh, faceAt(0), (point) => 1 - meshMargin - values[point]).map((corner) =>
        corner.slice(1),
      );
      if (left.some((z) => !(dot(headingOf(left), z) > (1 + meshMargin) * start)))
        faults.push({ cell, reason: "the tube leaves out some of the start" });
    }
    if (mesh.least(cell, values) > 1 + meshMargin) continue;
    const furthest = mesh.greatest(cell, distances);
    if (furthest > 1 - 2 * meshMargin && isPast(mesh.cornersOf(cell), 1))
      faults.push({ cell, reason: "the tube passes the outer radius" });
    if (mesh.greatest(cell, times) === ode.slabs && isPast(faceAt(ode.slabs), end))
      faults.push({ cell, reason: "the tube ends too far out" });
    if (!(furthest <= inner && mesh.greatest(cell, values) < 1 - meshMargin)) decreasing.push(cell);
  }
  const rates = boundRates(ode.cellsOf(mesh, decreasing), values, watch.check);
  for (const [k, cell] of decreasing.entries()) {
    const reason = Number.isNaN(rates[k]) ? "the equation has no value" : "the Lyapunov function does not decrease";
    if (!(rates[k] < 0)) faults.push({ cell, reason });
  }
  return faults;
}

export class Tube {
  private readonly flow: Flow;
  private readonly isPeriodic: boolean;
  private readonly ode: NormalisedFlow;
  private readonly mesh: Mesh;
  private readonly values: Float64Array;

  constructor(flow: Flow, { claim, function: V }: TubeCertificate) {
    if (flow.rate.length >= MAX_AXES)
      throw new InputError("system.states", `are more than a tube's limit of ${MAX_AXES - 1}`);
    [this.flow, this.isPeriodic] = [flow, claim === "periodic"];
    this.ode = new NormalisedFlow(flow, V, this.isPeriodic);
    // The roots take their memory before the tree is read.
    if (Math.min(V.tree.length, MAX_CELLS) < V.slabs * (2 * V.parts) ** flow.rate.length * 2 ** flow.rate.length)
      throw new InputError(
        "certificate.function.tree",
        `is too short for its slabs and parts, or past the limit of ${MAX_CELLS} cells`,
      );
    this.mesh = this.ode.newMesh();
    this.mesh.grow("certificate.function.tree", V.tree, LEAF, false);
    this.values = Float64Array.from(V.values);
    this.mesh.checkValues("certificate.function.values", V.values);
  }

  /** Why the claim could not be shown, if it could not. */
  whyNotProven(watch: Watch): string | undefined {
    const { flow, ode, mesh, values } = this;
    if (!(ode.radii.start < 1)) return "the start is not within the outer radius";
    const reason = this.isPeriodic ? whyNotPeriodic(flow) : undefined;
    if (reason) return reason;
    const torn = mesh.cells().find((cell) => mesh.hasHangingCorner(cell));
    const [fault] = torn === undefined ? tubeFaults(ode, mesh, values, watch) : [{ cell: torn, reason: "V jumps" }];
    return fault && ode.showDoubt(mesh, fault);
  }

  /** At a time and a state. Null outside the tube. */
  valueAt([time, ...state]: Vector): number | null {
    const { flow, ode } = this;
    const share = time / valueAt(flow.duration, []);
    const within = this.isPeriodic && share > 1 + 1e-12 ? share % 1 : share;
    const found = this.mesh.interpolate([within * ode.slabs, ...scaled(state, 1 / flow.radii.outer)], this.values);
    return found && found.value < 1 ? found.value : null;
  }
}
