// A polytope that the MPC loop keeps, from QPs alone (Alessio, Bemporad, Lazar and Heemels). With V the optimal cost,
// it holds the states with V <= level, and lies within those with V - x'Qx <= level.

import { absoluteSet } from "@polylaw/controller/internal";
import { Polyhedron } from "@polylaw/geometry";
import {
  addScaled,
  apply,
  congruence,
  definiteness,
  dot,
  filled,
  type Inequalities,
  InfeasibleError,
  InputError,
  identity,
  LimitError,
  largestEntry,
  type Matrix,
  multiply,
  norm,
  scaled,
  showPoint,
  TOLERANCE,
  times,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { gatherIngredients } from "@polylaw/optimum/internal";
import { centredProblem, isHard, normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import type { FoundSet } from "@polylaw/systems";
import { findEscape } from "./invariance.js";
import { OnlineLoop } from "./online-loop.js";

const MAX_ROUNDS = 200;
const MAX_FACETS = 3000;
const HALVINGS = 12;
/** A vertex is looked at from just inside, since it may lie on the feasible set's very edge. */
const INSIDE = 1 - 1e-10;
/** If the loop leaves the polytope, it is fitted closer to the inner set: within these shares of x'Qx. */
const TIGHTER = [1, 0.5, 0.2];

const toPolytope = (rows: Matrix): Polyhedron =>
  Polyhedron.fromConstraints({ A: rows.map((row) => row.slice(0, -1)), b: rows.map((row) => row[row.length - 1]) });
const unitRow = (row: Vector): Vector => scaled(row, 1 / norm(row.slice(0, -1)));

/** A row that the inner set keeps and a point outside it breaks: its tangent, just past where the point's ray leaves it. */
function cutBefore(loop: OnlineLoop, point: Vector): Vector {
  let [low, high] = [0, 1];
  for (let k = 0; k < HALVINGS; k++) {
    const middle = (low + high) / 2;
    const [answer] = loop.solveAt([scaled(point, middle)]);
    if ("cost" in answer && answer.cost <= 1) low = middle;
    else high = middle;
  }
  const t = scaled(point, high);
  const [answer] = loop.solveAt([t]);
  if ("wall" in answer) return unitRow(answer.wall);
  const slope = addScaled(answer.surplusSlope, 2, t);
  return unitRow([...slope, dot(slope, t) + 1 - answer.cost]);
}

/** Cuts a box around the inner set until all its vertices are in the outer one, which is convex. */
async function sandwiched(
  loop: OnlineLoop,
  gap: Matrix,
  start: Matrix,
  watch: Watch,
): Promise<{ rows: Matrix; rounds: number }> {
  let rows = start;
  for (let rounds = 1; rounds <= MAX_ROUNDS && rows.length <= MAX_FACETS; rounds++) {
    const polytope = toPolytope(rows);
    const vertices = times(polytope.generators(watch).vertices, INSIDE);
    const excesses = loop
      .solveAt(vertices)
      .map((answer, k) =>
        "cost" in answer ? answer.cost - dot(apply(gap, vertices[k]), vertices[k]) - 1 : Number.MAX_VALUE,
      );
    const cuts: Vector[] = [];
    for (const k of [...vertices.keys()].sort((a, b) => excesses[b] - excesses[a])) {
      const isCut = cuts.some((cut) => dot(vertices[k], cut) > cut[vertices[k].length]);
      if (excesses[k] > 0 && !isCut) cuts.push(cutBefore(loop, vertices[k]));
    }
    const { A, b, Ae } = polytope.facets(watch);
    if (Ae.length > 0 || cuts.some((cut) => !(cut[cut.length - 1] > TOLERANCE.flat)))
      throw new InfeasibleError("the origin is not strictly inside the feasible set");
    rows = [...A.map((row, i) => unitRow([...row, b[i]])), ...cuts];
    if (cuts.length === 0) return { rows, rounds };
    await watch.pause({ stage: "cuts", done: rounds, total: MAX_ROUNDS });
  }
  throw new LimitError(
    "size",
    `the polytope needs more than the limit of ${MAX_FACETS} facets, or of ${MAX_ROUNDS} rounds of cuts`,
  );
}

function checkSuitable(problem: ResolvedMpc): void {
  const { layout, isPiecewise } = normalFormOf(problem);
  const { cost, disturbance, timeVarying } = problem;
  if (problem.constraints.u.values)
    throw new InputError("constraints.u.values", "a closed-loop set needs continuous inputs");
  const { delay, D = [], f = [] } = { f: undefined, ...problem.model };
  const unsuited = {
    "model.delay": delay,
    "model.D": largestEntry(D),
    "model.f": largestEntry([f]),
    sensors: problem.sensors,
    guarantee: problem.guarantee,
  };
  for (const [field, isGiven] of Object.entries(unsuited))
    if (isGiven) throw new InputError(field, "does not go with a closed-loop set");
  if (isPiecewise || cost.norm !== 2 || cost.S || disturbance || timeVarying || layout.length > layout.states)
    throw new InputError(
      "",
      "a closed-loop set needs a linear plant, the cost x'Qx + u'Ru, no disturbance, and only the state as its parameter",
    );
  if (definiteness(cost.Q) <= TOLERANCE.weight)
    throw new InputError("cost.Q", "must be positive definite, since it makes the room that a closed-loop set fits in");
}

export async function keptPolytope(stated: ResolvedMpc, level: number, watch: Watch): Promise<FoundSet> {
  const problem = centredProblem(stated);
  checkSuitable(problem);
  const { horizon, cost, constraints, domain } = problem;
  if (horizon === "infinite")
    throw new InputError("horizon", "must be finite; solve the problem, and give its controller");
  const loop = new OnlineLoop(await gatherIngredients(problem, watch), horizon, level);
  const states = cost.Q.length;
  const gap = times(congruence(cost.Q, loop.toState), 1 / level);
  // Then a plan that is shifted by a step is feasible, and V falls by x'Qx or more.
  const isSure =
    cost.P === "riccati" &&
    constraints.terminal === "invariant" &&
    horizon.constraints === horizon.prediction &&
    !horizon.blocks &&
    normalFormOf(problem).constraints.every(isHard);

  let rows: Matrix = [...identity(states), ...times(identity(states), -1)].map((axis) => [...axis, 1]);
  let [leaving, steps]: [Vector, number] = [filled(states), 0];
  for (const share of TIGHTER) {
    const fitted = await sandwiched(loop, times(gap, share), rows, watch);
    [rows, steps] = [fitted.rows, steps + fitted.rounds];
    const found = isSure
      ? 0
      : await findEscape(
          loop,
          rows,
          toPolytope(rows)
            .triangulate(watch)
            .map((simplex) => times(simplex, INSIDE)),
          watch,
        );
    if (typeof found !== "number") {
      leaving = found;
      continue;
    }
    const set: Inequalities = {
      A: multiply(
        rows.map((row) => row.slice(0, -1)),
        loop.fromState,
      ),
      b: rows.map((row) => row[states]),
    };
    const [inner, outer] = [set, domain].map((own) => Polyhedron.fromConstraints({ ...own, dimension: states }));
    if (!outer.contains(inner, watch))
      watch.warn("the set reaches outside the domain, where only online MPC has an input");
    return { pieces: [absoluteSet(set, stated)], bound: "exact", steps, finished: true };
  }
  throw new InfeasibleError(
    `at this level the loop leaves the polytope, from the state ${showPoint(addScaled(apply(loop.toState, leaving), 1, normalFormOf(stated).origin.x))}; lower the level, or use terminal: invariant`,
  );
}
