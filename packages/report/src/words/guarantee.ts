// What is said of `guarantee`, and of a proof from plans.
import type { PlanFunction } from "@polylaw/controller/internal";
import { apply, dotSize, identity, largest, type Matrix, showPoint, transpose, type Vector } from "@polylaw/numerics";
import { mayGuarantee, normalFormOf, type ResolvedMpc, type ResolvedProblem } from "@polylaw/problem/internal";
import { type PlanCertificate, type Proven, roundedUp, type Verdict } from "@polylaw/verify/internal";

/** An error at rest that is under this share of its terms is only rounding. */
const NO_OFFSET = 1e-7;

type Box = NonNullable<Proven["setpoints"]>;

/** To four digits of each side's width. */
export function roundedInward({ min, max }: Box): Box {
  const inward = (side: Vector, sign: number): number[] =>
    side.map((bound, j) => {
      const step = 10 ** (Math.floor(Math.log10(max[j] - min[j])) - 3);
      return Number((sign * Math.floor((sign * bound) / step + 1e-9) * step).toPrecision(15)) + 0;
    });
  return { min: inward(min, -1), max: inward(max, 1) };
}

export function showSetpoints(box: Box): string {
  const { min, max } = roundedInward(box);
  return min.length > 1 ? `from ${showPoint(min)} to ${showPoint(max)}` : `from ${min[0]} to ${max[0]}`;
}

/** Whether the tracked outputs equal the references at each steady state. */
function isOffsetFree(problem: ResolvedMpc, steady: Matrix): boolean {
  const { signals } = normalFormOf(problem);
  const errors = signals.held(signals.deviation).map((row) => row.slice(0, -1));
  const columns = transpose([...steady, ...identity(steady[0].length)]);
  return columns.every((column) =>
    apply(errors, column).every((error, i) => Math.abs(error) <= NO_OFFSET * (1 + dotSize(errors[i], column))),
  );
}

/** The end of a sentence on a tracking loop that keeps its constraints. */
export function showSettling({ function: V, target }: PlanCertificate, setpoints: Box, problem: ResolvedMpc): string {
  const goal = isOffsetFree(problem, V.steady ?? [])
    ? "whose output is that reference"
    : "of least cost, whose output may differ from it";
  const within = roundedUp(largest(target?.b ?? []));
  return `under any change of reference within the domain. While the reference stays at a value ${showSetpoints(setpoints)}, each state settles to within ${within} of the steady state ${goal}`;
}

export function describePlanMethod(method: string, { idle, region }: PlanFunction): string {
  if (idle) return `Method: ${method}. That part is the states from which no constraint ever acts.`;
  const part = region
    ? "That part is the states whose plan ends in the LQR's invariant set"
    : "Each plan, shifted by a step, is still feasible";
  return `Method: ${method}. ${part}.`;
}

/** Names the key where a proof falls short of the whole domain, and the problem could take it. */
export function adviseGuarantee(problem: ResolvedProblem, verdict: Verdict): string[] {
  const claims = verdict.outcome === "proven" ? [verdict, ...(verdict.rounded ? [verdict.rounded] : [])] : [undefined];
  const isWhole = claims.every((own) => own?.claim && own.claim !== "stays" && !own.partial);
  return isWhole || !("model" in problem) || !mayGuarantee(problem)
    ? []
    : [
        "With guarantee: true, a terminal set and margins would prove all of a smaller feasible domain, rounding included, if the constraints have room for them.",
      ];
}
