// Measures the feasible set by LPs over the variables and the parameters together.
import { Polyhedron } from "@polylaw/geometry";
import {
  addScaled,
  combine,
  complement,
  dot,
  dotSize,
  extendBasis,
  type Frame,
  filled,
  fittedRegion,
  frameOfBox,
  type Inequalities,
  InfeasibleError,
  InputError,
  identity,
  LinearRegion,
  largest,
  type Matrix,
  median,
  NumericalError,
  range,
  scaled,
  TOLERANCE,
  times,
  toFrame,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { Whitened } from "./whiten.js";

export interface FeasibleBox {
  readonly frame: Frame;
  /** Feasible points, in the frame's coordinates, whose hull has an interior. */
  readonly corners: Matrix;
}

/** A random point of the hull of some points. */
export function mixture(points: Matrix, random: () => number): number[] {
  const weights = points.map(() => Math.log(1 - random()) ** 2);
  return combine(scaled(weights, 1 / weights.reduce((sum, weight) => sum + weight)), points);
}

const MAX_PASSES = 5;

const infeasible = (): InfeasibleError => new InfeasibleError("the problem is infeasible at every point of the domain");
const flat = (): InfeasibleError =>
  new InfeasibleError("the problem is infeasible almost everywhere: its feasible set has no interior");
const unresolved = (): NumericalError =>
  new NumericalError("the feasible set is too ill-conditioned to measure; try a shorter horizon or a smaller domain");

/** A first guess: how far each parameter can go before it moves some row by a typical bound. */
function guessFrame({ D, domain, parameters }: Whitened, watch: Watch): Frame {
  const region = fittedRegion(domain, parameters);
  if (region.kind === "empty") throw infeasible();
  if (region.kind === "thin") {
    const dimension = Polyhedron.fromConstraints({ ...domain, dimension: parameters }).dimension(watch);
    if (dimension < parameters) throw dimension < 0 ? infeasible() : flat();
  }
  const { min, max } = region.bounds();
  // Rounding must not pass for a typical bound.
  const centre = range(parameters).map((j) => {
    const nearest = Math.min(Math.max(0, min[j] || 0), Number.isNaN(max[j]) ? Infinity : max[j]);
    return Math.abs(nearest) <= Number.EPSILON * Math.abs(region.inside[j]) ? 0 : nearest;
  });
  const p = [...centre, 1];
  const bounds = D.filter((row) => Math.abs(dot(p, row)) > TOLERANCE.cancelled * dotSize(p, row)).map((row) =>
    Math.abs(dot(p, row)),
  );
  const typical = bounds.length > 0 ? median(bounds) : Infinity;
  const halfWidth = range(parameters).map((j) => {
    const slope = largest(D.map((row) => row[j]));
    const guess = Math.min(typical / slope, (max[j] - min[j]) / 2 || Infinity);
    return guess < Infinity ? guess : 1 / (slope || 1);
  });
  return { centre, halfWidth };
}

/** Finds feasible parameters that are extreme in given directions. */
class Shadow {
  private readonly region: LinearRegion;
  private readonly variables: number;

  constructor({ M, D, domain, variables, parameters }: Whitened, { centre, halfWidth }: Frame) {
    const lifted: Inequalities = {
      A: [
        ...M.map((row, i) => [...row, ...scaled(D[i].slice(0, -1), -1)]),
        ...domain.A.map((row) => [...filled(variables), ...row]),
      ],
      b: [...D.map((row) => row[parameters]), ...domain.b],
    };
    const travel = largest(D.map((row) => dotSize(halfWidth, row))) || largest(lifted.b) || 1;
    const frame = {
      centre: [...filled(variables), ...centre],
      halfWidth: [...filled(variables, travel), ...halfWidth],
    };
    this.region = new LinearRegion(lifted, variables + parameters, frame);
    this.variables = variables;
    if (this.region.kind === "empty") throw infeasible();
  }

  /** The furthest point along each direction, and then against each. */
  extremes(directions: Matrix): (Vector | "unbounded" | "unresolved")[] {
    const objectives = [...directions, ...times(directions, -1)].map((row) => [...filled(this.variables), ...row]);
    return this.region.maximize(objectives).map((answer) => {
      if (answer.status === "optimal") return answer.point.slice(this.variables);
      return answer.status === "unbounded" ? "unbounded" : "unresolved";
    });
  }
}

/** Adds extreme points until they span the whole space. */
function spanningCorners(shadow: Shadow, frame: Frame, found: Matrix): Matrix {
  const dimension = frame.centre.length;
  const corners = found.map((point) => toFrame(frame, point));
  const span = (threshold: number): Matrix =>
    extendBasis(
      [],
      corners.map((corner) => addScaled(corner, -1, corners[0])),
      threshold,
    );
  for (let round = 0; round < dimension; round++) {
    const missing = complement(span(1e-3), dimension);
    if (missing.length === 0) return corners;
    for (const point of shadow.extremes(missing.map((row) => row.map((entry, j) => entry / frame.halfWidth[j])))) {
      if (typeof point === "string") throw unresolved();
      corners.push(toFrame(frame, point));
    }
  }
  if (span(TOLERANCE.flat).length < dimension) throw flat();
  return corners;
}

/** A centre that is zero but for rounding is zero, so that a symmetric program stays so to the last bit. */
function boxOfExtremes(points: Matrix): Frame {
  const parameters = points.length / 2;
  const { centre, halfWidth } = frameOfBox(
    range(parameters).map((j) => points[parameters + j][j]),
    range(parameters).map((j) => points[j][j]),
  );
  const isCentred = centre.every((middle, j) => Math.abs(middle) <= TOLERANCE.sameRow * halfWidth[j]);
  return { centre: isCentred ? filled(parameters) : centre, halfWidth };
}

/** For each parameter's upper side, and then each lower one: whether the feasible set has no bound there. */
export function openSidesOf(program: Whitened, watch: Watch): boolean[] {
  let frame = guessFrame(program, watch);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    watch.check();
    const extremes = new Shadow(program, frame).extremes(identity(program.parameters));
    if (extremes.includes("unbounded") || !extremes.includes("unresolved"))
      return extremes.map((point) => typeof point === "string");
    frame = { centre: frame.centre, halfWidth: scaled(frame.halfWidth, 64) };
  }
  throw unresolved();
}

export function measureFeasibleBox(program: Whitened, watch: Watch): FeasibleBox {
  const { parameters } = program;
  let frame = guessFrame(program, watch);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    watch.check();
    const shadow = new Shadow(program, frame);
    const extremes = shadow.extremes(identity(parameters));
    const open = extremes.indexOf("unbounded");
    if (open >= 0) {
      const side = `${open < parameters ? "upper" : "lower"} bound on entry ${(open % parameters) + 1}`;
      throw new InputError(
        "domain",
        `the feasible set is unbounded, with no ${side}; give a domain that bounds it, such as { min: -10, max: 10 }`,
      );
    }
    const points = extremes.filter((point) => typeof point !== "string");
    if (points.length < extremes.length) {
      frame = { centre: frame.centre, halfWidth: scaled(frame.halfWidth, 64) };
      continue;
    }
    const box = boxOfExtremes(points);
    const reach = Math.max(1, ...points.map((point) => largest(toFrame(frame, point))));
    const shares = box.halfWidth.map((half, j) => half / frame.halfWidth[j] / reach);
    if (
      box.halfWidth.some(
        (half, j) => shares[j] <= TOLERANCE.cancelled || half <= TOLERANCE.cancelled * Math.abs(box.centre[j]),
      )
    )
      throw flat();
    if (shares.every((share) => share > TOLERANCE.narrowSide))
      return { frame: box, corners: spanningCorners(shadow, box, points) };
    frame = box;
  }
  throw unresolved();
}
