// The online program that a proof from plans is about, and whether it is that of the file's problem.
import { type AnyController, evaluate, shippedOf } from "@polylaw/controller/internal";
import { signedAxes } from "@polylaw/geometry/internal";
import type { OnlineLaw } from "@polylaw/laws/internal";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  filled,
  fittedRegion,
  largest,
  type Matrix,
  range,
  scaled,
  seededRandom,
  solveLeastDistance,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { type Guarantee, gatherIngredients, quadraticProgram, setOf } from "@polylaw/optimum/internal";
import { whiten } from "@polylaw/parametric/internal";
import { plannedHorizonOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { NARROWER } from "../equality/explicit.js";
import { type Fault, unfit } from "../fault.js";

const NOT_ITS_PROGRAM = "the online law is not the program of the file's problem";
/** The module's own solver is run for about this many multiplications, and at least this often. */
const SOLVER_WORK = 2e6;
const FEWEST_CALLS = 2;
const STATES_TRIED = 200;

type Rows = Pick<OnlineLaw, "domain" | "M" | "D" | "C" | "E">;

/** The problem's own program as a law, from the problem alone. */
export async function optimumAsLaw(
  problem: ResolvedMpc,
  watch: Watch,
): Promise<{ law: OnlineLaw; guarantee?: Guarantee }> {
  const ingredients = await gatherIngredients(problem, watch.withoutWarnings());
  const horizon = plannedHorizonOf(problem);
  const { domain, M, D, C, E, Y, parameters } = whiten(
    quadraticProgram(ingredients, horizon, filled(horizon.prediction))[0],
  );
  const solver = { inside: filled(parameters), pull: 0, iterations: 1, checksResiduals: true } as const;
  return { law: { kind: "online", domain, M, D, C, E, Y, ...solver }, guarantee: ingredients.guarantee };
}

/** Over [x, v, 1]. */
const jointRows = ({ domain, M, D, C }: Rows): Matrix => [
  ...domain.A.map((row, i) => [...row, ...filled(C[0].length), -domain.b[i]]),
  ...M.map((row, i) => scaled(D[i], -1).toSpliced(-1, 0, ...row)),
];

/** Each state's optimal plan, if it has one. */
export function plansAt({ domain, M, D, C }: Rows, states: Matrix): (Vector | undefined)[] {
  const bounds = states.map((x) => apply(D, [...x, 1]));
  const answers = M.length > 0 ? solveLeastDistance(M, C[0].length, bounds) : undefined;
  return states.map((x, k) => {
    const answer = answers?.[k] ?? { status: "optimal", point: filled(C[0].length) };
    return answer.status === "optimal" && domain.A.every((row, i) => dot(row, x) <= domain.b[i])
      ? answer.point
      : undefined;
  });
}

/** Seeded feasible states, from the feasible set's edge inward. */
function statesOf(law: Rows): Matrix {
  const states = law.E[0].length - 1;
  const region = fittedRegion(setOf(jointRows(law)), states + law.C[0].length);
  const random = seededRandom(3);
  const tips = region
    .maximize(signedAxes(states).map((axis) => [...axis, ...filled(law.C[0].length)]))
    .flatMap((tip) => (tip.status === "optimal" ? [tip.point.slice(0, states)] : []));
  const pick = (): Vector => tips[Math.floor(random() * tips.length)];
  const toward = (from: Vector, to: Vector, share: number): Vector => addScaled(scaled(from, 1 - share), share, to);
  const inside = region.inside.slice(0, states);
  return range(tips.length && STATES_TRIED).map((k) =>
    toward(toward(pick(), pick(), random() ** 2), inside, k % 2 ? random() : 1e-3),
  );
}

/** States whose plans, under the first program, can break a row of the second. */
function statesBeyond(inner: Rows, outer: Rows): Matrix {
  const [rows, states] = [jointRows(inner), inner.E[0].length - 1];
  const known = new Set(rows.map(String));
  const others = jointRows(outer).filter((row) => !known.has(`${row}`));
  const region = fittedRegion(setOf(rows), rows[0].length - 1);
  return region.maximize(others.map((row) => row.slice(0, -1))).flatMap((answer, i) => {
    if (answer.status !== "optimal") return [region.inside.slice(0, states)];
    const point = [...answer.point, 1];
    if (dot(others[i], point) <= TOLERANCE.sameOnline * dotSize(others[i], point)) return [];
    return [addScaled(scaled(point, 1 - 1e-8), 1e-8, [...region.inside, 1]).slice(0, states)];
  });
}

/** The two must have the same feasible plans, and give each the same input. The cost of a plan is its length in both. */
export function compareProgram(law: OnlineLaw, optimum: OnlineLaw): Fault | undefined {
  if (law.C[0].length !== optimum.C[0].length) return unfit(NOT_ITS_PROGRAM);
  const isSame = (key: "C" | "E"): boolean =>
    law[key].every((row, i) => largest(addScaled(row, -1, optimum[key][i])) <= TOLERANCE.sameRow * largest(row));
  const beyond = [...statesBeyond(law, optimum), ...statesBeyond(optimum, law)];
  if (beyond.length === 0 && isSame("C") && isSame("E")) return undefined;
  const states = [...beyond, ...statesOf(optimum), ...statesOf(law)];
  const [own, wanted] = [law, optimum].map((each) =>
    plansAt(each, states).map((v, k) => v && addScaled(apply(each.C, v), 1, apply(each.E, [...states[k], 1]))),
  );
  const size = largest(wanted.map((u) => largest(u ?? [])));
  const differs = (first?: Vector, second?: Vector): boolean =>
    first && second ? largest(addScaled(first, -1, second)) > TOLERANCE.law * size : first !== second;
  const state = states.find((_, k) => differs(own[k], wanted[k]));
  return { condition: "cover", reason: NOT_ITS_PROGRAM, state, isCertain: true };
}

/** Runs the module's own solver where it has most to do. No count is proven: the claim assumes that each call succeeds. */
export function checkIterations(file: AnyController, law: OnlineLaw): Fault | undefined {
  const { M, D, C } = law;
  const states = statesOf(law);
  const counts = plansAt(law, states).map((v, k) => {
    const p = [...states[k], 1];
    return v ? M.filter((row, i) => dot(row, v) - dot(D[i], p) > -TOLERANCE.flat * dotSize(D[i], p)).length : -1;
  });
  const workOfCall = (1 + largest(counts)) * (M.length + C[0].length) * (C[0].length + law.inside.length);
  const hardest = [...counts.keys()]
    .filter((k) => counts[k] >= 0)
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, Math.max(FEWEST_CALLS, SOLVER_WORK / workOfCall))
    .map((k) => states[k]);
  const state = hardest.length > 0 ? hardest[evaluate(shippedOf(file), hardest).indexOf(null)] : undefined;
  return state && { condition: "cover", reason: NARROWER, state, isCertain: true };
}
