// An online law equals the optimum on a region if it does at the vertices, and if each row that has a multiplier at one
// of them is tight at all: the means of the vertices' solutions then meet the optimality conditions in between.
import { evaluate, prepare, type ReducedController, restOf } from "@polylaw/controller/internal";
import { toTable } from "@polylaw/kernels";
import { type OnlineLaw, storedProgram } from "@polylaw/laws/internal";
import {
  apply,
  dot,
  dotSize,
  filled,
  fittedRegion,
  fromFrame,
  groupNearRows,
  largest,
  type Matrix,
  norm,
  PROOF_TOLERANCE,
  range,
  scaled,
  solveLeastDistance,
  TOLERANCE,
  toFrame,
  type Vector,
} from "@polylaw/numerics/internal";
import { slabOf } from "@polylaw/problem/internal";
import { type Fault, firstOf, unfit } from "../fault.js";
import { DIFFERS, NARROWER, WIDER } from "./explicit.js";
import type { NormalisedLaw } from "./normalised-law.js";

/** The module's own solver is run for about this many multiplications, and at least this often. */
const SOLVER_WORK = 2e6;
const FEWEST_CALLS = 10;

/** A degenerate vertex comes from the kernel several times, and at almost one place. */
export function distinctPoints(points: Matrix): Matrix {
  if (points.length === 0) return [];
  const { data, columns } = toTable(points, points[0].length);
  return [...new Set(groupNearRows(data, columns, TOLERANCE.sameRow))].map((k) => points[k]);
}

/** Solves at a region's vertices with only some rows. Unless that shows a fault or settles it, it gives the rows that are tight at all. */
function compareAt(
  law: NormalisedLaw,
  { M, C, D, E }: OnlineLaw,
  { points, gains, rows }: { points: Matrix; gains: Matrix; rows: readonly number[] },
): Fault | { readonly tight: readonly number[] } | undefined {
  const { space, reach, units } = law;
  const size = C[0].length;
  const bounds = points.map((point) => apply(D, point));
  const chosen = <Entry>(all: readonly Entry[]): Entry[] => rows.map((i) => all[i]);
  const answers = solveLeastDistance(chosen(M), size, bounds.map(chosen));
  space.charge(points.length * (300 + size * (M.length + size)));
  const [active, loose] = [new Set<number>(), new Set<number>()];
  for (const [k, answer] of answers.entries()) {
    if (answer.status !== "optimal") return law.faultAt(points[k], NARROWER, answer.status === "infeasible");
    const { point: v, multipliers } = answer;
    const differs = (gain: Vector, i: number): boolean =>
      !(Math.abs((dot(C[i], v) + dot(E[i], points[k])) / units[i] - dot(gain, points[k])) <= TOLERANCE.sameOnline);
    if (gains.some(differs)) return law.faultAt(points[k], DIFFERS);
    const allowed = TOLERANCE.sameOnline * norm(v);
    for (const [j, i] of rows.entries()) if (multipliers[j] > allowed) active.add(i);
    for (const [i, row] of M.entries()) {
      const slack = bounds[k][i] - dot(row, v);
      if (Math.abs(slack) <= allowed + reach * norm(D[i])) continue;
      if (slack < 0) return law.faultAt(points[k], DIFFERS, false);
      loose.add(i);
    }
  }
  return [...active].some((row) => loose.has(row)) ? { tight: rows.filter((row) => !loose.has(row)) } : undefined;
}

function checkRegion(law: NormalisedLaw, online: OnlineLaw, region: number): Fault | undefined {
  const { space, boxIndex, reach } = law;
  const points = distinctPoints(space.verticesOn(boxIndex.sets[region], -reach / 4));
  const gains = law.gains[region];
  const first = compareAt(law, online, { points, gains, rows: range(online.M.length) });
  if (!first || !("tight" in first)) return first;
  // Dependent rows leave the multipliers open, and the solver may have put one on a row that is tight at one vertex only.
  const second = compareAt(law, online, { points, gains, rows: first.tight });
  return second && law.faultAt(points[0], DIFFERS, false);
}

/** The states that have a solution must be within the feasible set, and that within the regions. */
function checkDomain(law: NormalisedLaw, { M, C, D, domain }: OnlineLaw): Fault | undefined {
  const { space, boxIndex, reach, optimum } = law;
  if (!optimum.feasibleSet) return unfit("an online law needs the controller's feasibleSet");
  const [own, hull] = [domain, optimum.feasibleSet].map((set) => law.packed(set));
  const gap = space.on(hull, 0, () => boxIndex.uncovered(space) ?? null);
  if (gap !== null) return unfit("feasibleSet is not the union of the regions");
  const cutOff = firstOf(boxIndex.sets, (region) =>
    space.on(region, 0, () =>
      firstOf(space.broken(own, space.whole, reach), (row) =>
        space.vertices().find((point) => dot(row, point) > reach),
      ),
    ),
  );
  if (cutOff) {
    // A region's sharp corner may reach out of the problem's domain, where there is no optimum to differ from.
    const isStated = law.packed(slabOf(optimum.problem.domain)).rows.every((row) => dot(row, cutOff) <= reach);
    return law.faultAt(cutOff, NARROWER, isStated);
  }

  const none = filled(C[0].length);
  const rows = [...own.rows.map((row) => [...none, ...row]), ...M.map((row, i) => [...row, ...scaled(D[i], -1)])];
  const joint = { A: rows.map((row) => row.slice(0, -1)), b: rows.map((row) => -row[row.length - 1]) };
  const answers = fittedRegion(joint, rows[0].length - 1).maximize(
    hull.rows.map((row) => [...none, ...row.slice(0, -1)]),
  );
  return firstOf(answers.entries(), ([i, answer]) => {
    if (answer.status !== "optimal") return unfit("the online law's domain could not be measured");
    const point = [...answer.point.slice(none.length), 1];
    return dot(hull.rows[i], point) > reach ? law.faultAt(point, WIDER) : undefined;
  });
}

/** Where the optimum rests at the origin, an offset there would end convergence. An operating point is met only to rounding. */
function checkOrigin(
  { optimum, origin, units }: NormalisedLaw,
  controller: ReducedController,
  { E }: OnlineLaw,
): Fault | undefined {
  const rest = restOf(optimum.problem);
  const state = rest?.parameter ?? filled(origin.length - 1);
  const [[wanted], [own]] = [optimum, controller].map((each) => evaluate(each, [state]));
  const isOff = (input: number, i: number): boolean => {
    const held = rest?.u[i] ?? 0;
    const rounding = rest
      ? PROOF_TOLERANCE.missedPoint * (dotSize(E[i], [...state.map(Math.abs), 1]) + Math.abs(held))
      : 0;
    const miss = Math.abs((own?.u[i] ?? NaN) - held);
    return Math.abs(input - held) <= rounding && !(miss <= rounding + PROOF_TOLERANCE.offsetNoise * units[i]);
  };
  return wanted?.u.some(isOff) ? { condition: "cover", reason: DIFFERS, state, isCertain: true } : undefined;
}

/** The state toward which the solver pulls must be near, or a pull could cross the whole domain. */
function checkPull({ optimum }: NormalisedLaw, { inside }: OnlineLaw): Fault | undefined {
  const isNear = largest(toFrame(prepare(optimum).partition.frame, inside)) <= 1 + TOLERANCE.domain;
  return isNear ? undefined : unfit("the online law's state `inside` is outside the box around its domain");
}

/**
 * Runs the module's own solver, which may run out of iterations. Each active row takes one, so the regions with most come
 * first. No count is proven: the claim assumes that each call succeeds.
 */
function checkSolver(law: NormalisedLaw, controller: ReducedController, online: OnlineLaw): Fault | undefined {
  const { M, C, D } = online;
  const { space, boxIndex, frame, reach } = law;
  const middles = boxIndex.sets.map((set) => space.on(set, 0, () => space.extent().middle));
  const regions = [...middles.keys()].filter((k) => middles[k]);
  const bounds = regions.map((k) => apply(D, middles[k] as Vector));
  const counts = solveLeastDistance(M, C[0].length, bounds).map((answer) =>
    answer.status === "optimal" ? answer.multipliers.filter((own) => own > 0).length : 0,
  );
  const hardest = [...counts.keys()].sort((a, b) => counts[b] - counts[a]).map((k) => regions[k]);
  const workOfCall = (1 + largest(counts)) * (M.length + C[0].length) * (C[0].length + frame.centre.length);
  const calls = Math.max(FEWEST_CALLS, Math.floor(SOLVER_WORK / workOfCall));
  const points = hardest.slice(0, calls).map((k) => middles[k] as Vector);
  for (const k of hardest) if (points.length < calls) points.push(...space.verticesOn(boxIndex.sets[k], -reach));
  const states = points.slice(0, calls).map((point) => fromFrame(frame, point.slice(0, -1)));
  const state = states[evaluate(controller, states).indexOf(null)];
  return state && { condition: "cover", reason: NARROWER, state, isCertain: true };
}

export function checkOnline(law: NormalisedLaw, controller: ReducedController, given: OnlineLaw): Fault | undefined {
  const framed = (rows: Matrix): Matrix => rows.map((row) => law.affine(row.slice(0, -1), row[row.length - 1]));
  if (![given.D, given.E].flatMap(framed).flat().every(Number.isFinite))
    return unfit("the online law's numbers overflow");
  const stored = storedProgram(given);
  const online = { ...stored, D: framed(stored.D), E: framed(stored.E) };
  return (
    firstOf(law.gains.keys(), (region) => checkRegion(law, online, region)) ??
    checkDomain(law, online) ??
    checkPull(law, online) ??
    checkOrigin(law, controller, given) ??
    checkSolver(law, controller, online)
  );
}
