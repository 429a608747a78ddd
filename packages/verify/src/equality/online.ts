// An online law equals the optimum on a region if it does at the vertices, and if each row that has a multiplier at one
// of them is tight at all: the means of the vertices' solutions then meet the optimality conditions in between.
import { evaluate, prepare, type ReducedController } from "@polylaw/controller";
import { toTable } from "@polylaw/kernels";
import type { OnlineLaw } from "@polylaw/laws";
import {
  apply,
  dot,
  filled,
  fittedRegion,
  groupNearRows,
  type Matrix,
  norm,
  range,
  scaled,
  solveLeastDistance,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { type Fault, firstOf, unfit } from "../fault.js";
import { DIFFERS, NARROWER, WIDER } from "./explicit.js";
import type { NormalisedLaw } from "./normalised-law.js";

/** The module's own solver is run at the centres of this many regions. */
const TRIED_CENTRES = 10;

/** A degenerate vertex comes from the kernel several times, and at almost one place. */
export function distinctPoints(points: Matrix): Matrix {
  return points.length === 0
    ? []
    : [...new Set(groupNearRows(toTable(points, points[0].length).data, points[0].length, TOLERANCE.sameRow))].map(
        (k) => points[k],
      );
}

const overFrame = (law: NormalisedLaw, rows: Matrix): Matrix =>
  rows.map((row) => law.affine(row.slice(0, -1), row[row.length - 1]));

/** Solves at a region's vertices with only some rows. Unless that shows a fault or settles it, it gives the rows that are tight at all. */
function compareAt(
  law: NormalisedLaw,
  { M, C }: OnlineLaw,
  [D, E]: readonly Matrix[],
  { points, gains, rows }: { points: Matrix; gains: Matrix; rows: readonly number[] },
): Fault | { readonly tight: readonly number[] } | undefined {
  const { space, reach, units } = law;
  const size = C[0].length;
  const bounds = points.map((point) => apply(D, point));
  const answers = solveLeastDistance(
    rows.map((i) => M[i]),
    size,
    bounds.map((w) => rows.map((i) => w[i])),
  );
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

function checkRegion(
  law: NormalisedLaw,
  online: OnlineLaw,
  normalised: readonly Matrix[],
  region: number,
): Fault | undefined {
  const { space, boxIndex, reach } = law;
  const points = distinctPoints(
    space.within(boxIndex.sets[region], space.whole, -reach / 4, () => space.vertices()) ?? [],
  );
  const gains = law.gains[region];
  const first = compareAt(law, online, normalised, { points, gains, rows: range(online.M.length) });
  if (!first || !("tight" in first)) return first;
  // Dependent rows leave the multipliers open, and the solver may have put one on a row that is tight at one vertex only.
  const second = compareAt(law, online, normalised, { points, gains, rows: first.tight });
  return second && law.faultAt(points[0], DIFFERS, false);
}

/** The states that have a solution must be within the feasible set, and that within the regions. */
function checkDomain(law: NormalisedLaw, { M, C, domain }: OnlineLaw, D: Matrix): Fault | undefined {
  const { space, boxIndex, reach, optimum } = law;
  if (!optimum.feasibleSet) return unfit("an online law needs the controller's feasibleSet");
  const [own, hull] = [domain, optimum.feasibleSet].map((set) => law.packed(set));
  const gap = space.within(hull, space.whole, 0, () => boxIndex.uncovered(space, space.whole) ?? null);
  if (gap !== null) return unfit("feasibleSet is not the union of the regions");
  const cutOff = firstOf(boxIndex.sets, (region) =>
    space.within(region, space.whole, 0, () =>
      firstOf(space.broken(own, space.whole, reach), (row) =>
        space.vertices().find((point) => dot(row, point) > reach),
      ),
    ),
  );
  if (cutOff) return law.faultAt(cutOff, NARROWER);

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

/** Where the optimum rests at the origin, an offset there, however small, would end convergence. */
function checkOrigin({ optimum, origin, units }: NormalisedLaw, controller: ReducedController): Fault | undefined {
  const state = filled(origin.length - 1);
  const [[wanted], [own]] = [optimum, controller].map((each) => evaluate(each, [state]));
  const isOff = (input: number, i: number): boolean =>
    input === 0 && !(Math.abs(own?.u[i] ?? NaN) <= TOLERANCE.proof * units[i]);
  return wanted?.u.some(isOff) ? { condition: "cover", reason: DIFFERS, state, isCertain: true } : undefined;
}

export function checkOnline(law: NormalisedLaw, controller: ReducedController, online: OnlineLaw): Fault | undefined {
  const normalised = [online.D, online.E].map((rows) => overFrame(law, rows));
  if (!normalised.flat(2).every(Number.isFinite)) return unfit("the online law's numbers overflow");
  const all = prepare(law.optimum).partition.innerPoints();
  const centres = all.filter((_, k) => k % Math.ceil(all.length / TRIED_CENTRES) === 0);
  const unsolved = (): Vector | undefined => centres[evaluate(controller, centres).indexOf(null)];
  const fault =
    firstOf(all.keys(), (region) => checkRegion(law, online, normalised, region)) ??
    checkDomain(law, online, normalised[0]) ??
    checkOrigin(law, controller);
  const state = fault ? undefined : unsolved();
  return state ? { condition: "cover", reason: NARROWER, state, isCertain: true } : fault;
}
