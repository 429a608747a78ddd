// The law that is to be approximated: from its regions, or from its QP where they are not at hand.

import { type Controller, evaluate, prepare } from "@polylaw/controller";
import { rowsIn } from "@polylaw/geometry";
import type { leastDistanceOf } from "@polylaw/mpc";
import {
  addScaled,
  apply,
  combine,
  dot,
  type Frame,
  filled,
  frameOfBox,
  fromFrame,
  identity,
  largest,
  type Matrix,
  NumericalError,
  portable,
  type QpAnswer,
  REDUCTION_TOLERANCE,
  range,
  runnerOf,
  seededRandom,
  solveQpBatch,
  times,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { inputBoundsOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { centred } from "@polylaw/verify";
import { extremesOf, jointSet } from "../methods/feasible-set.js";
import { leastBy } from "../vectors.js";
import { type Plant, plantOf } from "./plant.js";
import { between, boxAround, holds, middleOf, withUnitNormal } from "./polytopes.js";

const MAX_NEWTON_STEPS = 20;
const POINTS_A_JOB = 250;

export type Program = Awaited<ReturnType<typeof leastDistanceOf>>;
/** It is plain data. */
export type Reference = { readonly controller: Controller } | { readonly program: Program };

export class Optimum {
  readonly reference: Reference;
  readonly plant: Plant;
  /** Rows that hold all over the domain. If it is convex and the regions are known, they are all of its rows. */
  readonly facets: Matrix;

  constructor(reference: Reference, plant: Plant) {
    this.reference = reference;
    this.plant = plant;
    const set = "program" in reference ? reference.program.domain : reference.controller.feasibleSet;
    this.facets = set ? rowsIn(set, plant.frame) : [];
  }

  get hasAllFacets(): boolean {
    return "controller" in this.reference && this.facets.length > 0;
  }

  /** Also gives the box around the domain, in the frame. */
  static of(problem: ResolvedMpc, reference: Reference, rest?: Vector): { optimum: Optimum; box: Frame } {
    const extent = (program: Program): Frame => {
      const { min, max } = boxAround(extremesOf(jointSet(program), program.parameters).map((x) => [...x, 1]));
      return frameOfBox(min, max);
    };
    const around = "program" in reference ? extent(reference.program) : prepare(reference.controller).partition.frame;
    const frame = centred(around);
    const box = {
      centre: around.centre.map((middle, j) => (middle - frame.centre[j]) / frame.halfWidth[j]),
      halfWidth: around.halfWidth.map((half, j) => half / frame.halfWidth[j]),
    };
    const { min, max } = inputBoundsOf(problem);
    const rough = new Optimum(reference, plantOf(problem, frame, filled(min.length, 1)));
    const seen = rough.inputsAt(pointsIn(box, 300, seededRandom(1))).flatMap((input) => (input ? [input] : []));
    const units = min.map((low, i) => {
      const [bound, most] = [largest([low, max[i]]), largest(seen.map((input) => input[i]))];
      return (bound < 10 * most || (bound < Infinity && most < 1e-9 * bound) ? bound : most) || 1;
    });
    return { optimum: new Optimum(reference, plantOf(problem, frame, units, rest)), box };
  }

  /** The point in the user's units, with its one. */
  parameterAt(point: Vector): number[] {
    return [...fromFrame(this.plant.frame, point.slice(0, -1)), 1];
  }

  plansAt({ M, D, variables }: Program, points: Matrix): QpAnswer[] {
    const f = filled(variables);
    const cases = points.map((point) => ({ f, w: apply(D, this.parameterAt(point)) }));
    // Most of a run is spent where no constraint is active, and the plan is zero.
    const bound = cases.filter(({ w }) => w.some((room) => !(room >= 0)));
    const answers = bound.length > 0 ? solveQpBatch({ H: identity(variables), G: M }, bound) : [];
    const free: QpAnswer = { status: "optimal", point: f, value: 0, multipliers: filled(M.length) };
    let next = 0;
    return cases.map((own) => (own === bound[next] ? answers[next++] : free));
  }

  /** Undefined outside the domain. */
  inputsAt(points: Matrix): (Vector | undefined)[] {
    const { reference, plant, facets } = this;
    const asShares = (u: Vector): Vector => u.map((entry, i) => entry / plant.units[i]);
    if (points.length === 0) return [];
    if ("controller" in reference) {
      const states = points.map((point) => this.parameterAt(point).slice(0, -1));
      return evaluate(reference.controller, states).map((found) => (found ? asShares(found.u) : undefined));
    }
    const { C, E } = reference.program;
    return this.plansAt(reference.program, points).map((plan, k) =>
      plan.status === "optimal" && holds(facets, points[k])
        ? asShares(addScaled(apply(C, plan.point), 1, apply(E, this.parameterAt(points[k]))))
        : undefined,
    );
  }

  /** The same, on all the threads at hand. */
  async inputsAtMany(points: Matrix, watch: Watch): Promise<(Vector | undefined)[]> {
    const { reference, plant } = this;
    if ("controller" in reference) return this.inputsAt(points);
    const jobs = range(Math.ceil(points.length / POINTS_A_JOB)).map((k) =>
      points.slice(k * POINTS_A_JOB, (k + 1) * POINTS_A_JOB),
    );
    return (await runnerOf("states compared", inputWorker, { reference, plant }, watch)(jobs)).flat();
  }

  /** The inputs at a cell's corners, each drawn in a little so that it is feasible. */
  atCorners(corners: Matrix): { point: Vector; input: Vector }[] {
    const middle = middleOf(corners);
    const points = corners.map((corner) => between(corner, middle, REDUCTION_TOLERANCE.sampleInset));
    return this.inputsAt(points).flatMap((input, k) => (input ? { point: points[k], input } : []));
  }

  /** For a point outside the domain, the facet that is met on the way to it from one inside. */
  facetBefore(outer: Vector, inner: Vector): Vector | undefined {
    const shareTo = (row: Vector): number => dot(row, inner) / (dot(row, inner) - dot(row, outer));
    const broken = this.facets.filter((row) => dot(row, outer) > 1e-10);
    if (broken.length > 0) return leastBy(broken, shareTo);
    if (!("program" in this.reference)) return undefined;
    const { program } = this.reference;
    let [point, facet]: [Vector, Vector | undefined] = [outer, undefined];
    for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
      const [plan] = this.plansAt(program, [point]);
      if (plan.status === "unresolved" && !facet) {
        if (step > 3) throw new NumericalError("the problem's QP could not be solved at the edge of its domain");
        point = between(inner, point, 1 + 1e-6);
        continue;
      }
      if (plan.status !== "infeasible") break;
      const row = combine(plan.multipliers, times(program.D, -1));
      [facet] = rowsIn({ A: [row.slice(0, -1)], b: [-row[row.length - 1]] }, this.plant.frame).map(withUnitNormal);
      if (dot(facet, inner) >= 0) break;
      point = between(inner, outer, (1 - 1e-6) * shareTo(facet));
    }
    return facet;
  }
}

const inputWorker = portable<{ reference: Reference; plant: Plant }, Matrix, (Vector | undefined)[]>(
  "reduce/inputs",
  ({ reference, plant }) => {
    const optimum = new Optimum(reference, plant);
    return (points) => optimum.inputsAt(points);
  },
);

/** Points that are uniform on a box. */
export function pointsIn(box: Frame, count: number, random: () => number): Matrix {
  const draw = (): Vector => box.centre.map(() => 2 * random() - 1);
  return range(count).map(() => [...fromFrame(box, draw()), 1]);
}
