// A region of attraction of a map: an ellipsoid on which it contracts, and around that a CPA Lyapunov function.
import type { Core, LyapunovCertificate, MeshFunction } from "@polylaw/controller/internal";
import { gaugeRows, type WorkLimit } from "@polylaw/geometry/internal";
import { findFaults, MAP_FAULTS, type MapClaim, type Tape } from "@polylaw/kernels";
import {
  addScaled,
  dot,
  dotSize,
  type Frame,
  fittedRegion,
  fromFrame,
  type Inequalities,
  InputError,
  identity,
  inFrame,
  intersection,
  type Matrix,
  PROOF_TOLERANCE,
  scaled,
  toFrame,
  type Vector,
} from "@polylaw/numerics/internal";
import { applied, type Box, type NonlinearMap, substituted, tapeOf, valuesAt } from "@polylaw/systems";
import { vanishesAtOrigin } from "@polylaw/systems/internal";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Finding, faultOf, unfit } from "../fault.js";
import { normsOf, whyNoContraction } from "./core.js";
import { MAX_AXES, Mesh } from "./mesh.js";

/** A cell's symbol says whether all of it is in the region, none, or the part below its cap. */
export const CELL = { whole: ".", none: "x", capped: "<" } as const;

export const domainBoxOf = ({ limits, states }: ClosedLoopSystem): Box =>
  fittedRegion(intersection(...limits), states).bounds();

function holdsDomain({ min, max }: Box, system: ClosedLoopSystem): boolean {
  const domain = domainBoxOf(system);
  return min.every((low, j) => low <= domain.min[j] && max[j] >= domain.max[j]);
}

/** The set, less all that rounding could add to it when its rows are moved to a centre. */
function drawnIn({ A, b }: Inequalities, centre: Vector): Inequalities {
  const isExact = (row: Vector): boolean => row.filter(Boolean).length === 1 && row.some((own) => Math.abs(own) === 1);
  const roundingOf = (row: Vector, bound: number): number =>
    isExact(row) ? 0 : (row.length + 1) * Number.EPSILON * (dotSize(row, centre) + Math.abs(bound));
  return { A, b: b.map((bound, i) => bound - roundingOf(A[i], bound)) };
}

/** A map in normalised coordinates around an equilibrium. Each of `walls` is a facet of the domain: a row whose product with a state is at most one. */
export class NormalisedMap {
  readonly frame: Frame;
  readonly tape: Tape;
  readonly walls: Matrix;
  private readonly breaks: Matrix;

  private constructor(map: NonlinearMap, frame: Frame, breaks: Matrix, walls: Matrix) {
    const { centre, halfWidth } = frame;
    const states = centre.map((middle, variable) =>
      applied("+", middle, applied("*", halfWidth[variable], { variable })),
    );
    const next = map.next.map((formula, i) =>
      applied("/", applied("-", substituted(formula, states), centre[i]), halfWidth[i]),
    );
    [this.frame, this.tape, this.breaks, this.walls] = [frame, tapeOf(next, centre.length), breaks, walls];
  }

  /** Undefined unless the centre is well inside the box and the domain. */
  static around({ map, limits }: ClosedLoopSystem, { min, max }: Box, centre: Vector): NormalisedMap | undefined {
    const frame = { centre, halfWidth: scaled(addScaled(max, -1, min), 0.5) };
    const [low, high] = [min, max].map((corner) => toFrame(frame, corner));
    const domain = inFrame(drawnIn(intersection(...limits), centre), frame);
    const sides = identity(centre.length).flatMap((axis, j) => [low[j], high[j]].map((end) => scaled(axis, 1 / end)));
    const { edgeDistance } = PROOF_TOLERANCE;
    const isInBox = low.every((end, j) => frame.halfWidth[j] > 0 && end < -edgeDistance && high[j] > edgeDistance);
    if (!isInBox || !domain.b.every((bound) => bound > 0)) return undefined;
    const slanted = gaugeRows(domain).filter(
      (row) => row.reduce((sum, entry, j) => sum + Math.max(entry * low[j], entry * high[j]), 0) > 1 + 1e-13,
    );
    const breaks = low.map((end, j) => [end, 0, high[j]]);
    return new NormalisedMap(map as NonlinearMap, frame, breaks, [...sides, ...slanted]);
  }

  newMesh(): Mesh {
    return new Mesh(this.breaks);
  }
}

export class RegionOfAttraction {
  readonly framed: NormalisedMap;
  readonly mesh: Mesh;
  readonly values: Float64Array;
  readonly caps: Float64Array;
  readonly core: Core;
  /** Cells may overhang it by their rounding. Their images may not, so the region is invariant within it. */
  private readonly domain: Inequalities;

  private constructor(normalised: NormalisedMap, { tree, values, caps, core }: MeshFunction, domain: Inequalities) {
    const mesh = normalised.newMesh();
    const cells = mesh.grow("certificate.function.tree", tree, Object.values(CELL).join(""), true);
    let capped = 0;
    [this.framed, this.mesh, this.core, this.domain] = [normalised, mesh, core, domain];
    this.values = Float64Array.from(values);
    this.caps = new Float64Array(mesh.nodeCount);
    for (const [cell, symbol] of cells)
      this.caps[cell] = symbol === CELL.whole ? Infinity : symbol === CELL.capped ? caps[capped++] : 0;
    if (capped !== caps.length)
      throw new InputError("certificate.function.caps", `needs ${capped} numbers: one for each capped cell`);
    mesh.checkValues("certificate.function.values", values);
  }

  /** A string says why the function is of no use for this system. */
  static of(system: ClosedLoopSystem, V: MeshFunction): RegionOfAttraction | string {
    if (!system.map || system.isDisturbed || system.states > MAX_AXES)
      return `a function on a mesh needs the formulas of a map, with no disturbance and up to ${MAX_AXES} states`;
    const normalised = NormalisedMap.around(system, V, V.centre);
    return normalised
      ? new RegionOfAttraction(normalised, V, intersection(...system.limits))
      : "the function's centre is not well inside its box and the domain";
  }

  /** Null outside the region. */
  valueAt(state: Vector): number | null {
    if (this.domain.A.some((row, i) => dot(row, state) > this.domain.b[i])) return null;
    const z = toFrame(this.framed.frame, state);
    const [size] = normsOf(this.core.P, Float64Array.from(z));
    if (size <= this.core.radius) return size;
    const found = this.mesh.interpolate(z, this.values);
    return found && found.value < this.caps[found.cell] ? found.value : null;
  }
}

/** Whether the core holds all of a cell, so that nothing more need be asked of it. */
export const isInCore = (mesh: Mesh, cell: number, norms: ArrayLike<number>, { radius }: Core): boolean =>
  mesh.greatest(cell, norms) <= (1 - PROOF_TOLERANCE.meshMargin) * radius;

export const claimOf = (
  { tape, walls }: NormalisedMap,
  mesh: Mesh,
  values: Float64Array,
  caps: Float64Array,
  rate: number,
): MapClaim => ({
  tape,
  mesh: mesh.packed,
  values: values.subarray(0, mesh.pointCount),
  caps: caps.subarray(0, mesh.nodeCount),
  walls: walls.flat(),
  rate,
});

export function checkRegionOfAttraction(
  system: ClosedLoopSystem,
  V: MeshFunction,
  { claim, rate, bound }: LyapunovCertificate,
  { watch }: WorkLimit,
): Finding {
  if (claim !== "converges" || bound !== undefined)
    return unfit("a function on a mesh only shows convergence, and has no bound");
  const region = RegionOfAttraction.of(system, V);
  if (typeof region === "string") return unfit(region);
  const { framed: normalised, mesh, values, caps, core } = region;
  const reason =
    core.contraction > rate
      ? "the core's contraction is above the rate"
      : whyNoContraction(normalised.tape, normalised.walls, core);
  if (reason) return unfit(reason);
  if (!V.centre.some(Boolean) && !system.map?.next.every(vanishesAtOrigin))
    return faultOf("fall", { reason: "the system does not rest at the origin", state: V.centre, isCertain: true });

  // In the core V is the norm. That is convex, so it is below the mesh's function if it is so at the corners.
  const norms = normsOf(core.P, mesh.pointsFrom(0));
  const spare = values.map((value, k) => value - (1 + PROOF_TOLERANCE.equilibriumOffset) * norms[k]);
  const held = mesh.cells().filter((cell) => caps[cell] > 0);
  const stateIn = (cell: number): Vector => fromFrame(normalised.frame, mesh.middleOf(cell));
  const low = held.find((cell) => !(mesh.least(cell, spare) >= 0));
  if (low !== undefined) return { condition: "positive", reason: "V is below the core's norm", state: stateIn(low) };

  const cells = held.filter((cell) => !isInCore(mesh, cell, norms, core));
  const { faults } = findFaults(claimOf(normalised, mesh, values, caps, rate), cells, watch.check);
  const failing = cells.filter((_, k) => faults[k] > 0);
  if (failing.length === 0)
    return { isWhole: holdsDomain(V, system) && mesh.cells().every((cell) => caps[cell] === Infinity) };
  for (const state of failing.slice(0, 1000).map(stateIn)) {
    const [value, next] = [state, valuesAt((system.map as NonlinearMap).next, state)].map((x) => region.valueAt(x));
    if (value !== null && (next === null || next > (1 + PROOF_TOLERANCE.meshMargin) * rate * value))
      return faultOf(next === null ? "stay" : "fall", { state, isCertain: true });
  }
  const [fault, state] = [MAP_FAULTS[faults[cells.indexOf(failing[0])]], stateIn(failing[0])];
  return fault === "undefined"
    ? { condition: "form", reason: "the map has no value", state }
    : faultOf(fault === "leaves" ? "stay" : "fall", { state });
}
