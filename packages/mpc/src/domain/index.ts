// From a problem as it is stated to the one that is solved and stored: with no huge bounds, and a bounded feasible set.
import { filled, type Inequalities, intersection, type JobOptions, range, Watch } from "@polylaw/numerics";
import { condense } from "@polylaw/optimum/internal";
import { DEFAULT_MAX_REGIONS, normalise, openSidesOf, type Whitened } from "@polylaw/parametric/internal";
import {
  boxAround,
  canJump,
  delaysOf,
  labelsOf,
  layoutOf,
  NO_BOUND,
  originOf,
  type ResolvedMpc,
  type ResolvedProblem,
  sizesOf,
  slabOf,
  withoutGuarantee,
  withoutHugeConstraints,
  withoutHugeRows,
} from "@polylaw/problem/internal";
import { checkDomain } from "../occupied.js";
import { prepareMpc } from "../solve-mpc.js";
import { type Extent, extentOfGain, extentOfMpc, extentOfProgram } from "./derive.js";
import { type DerivedDomain, describeDomain } from "./describe.js";
import { asQp, openSidesOfMpc, relaxationOf, type Sides } from "./open-sides.js";

export interface DomainOptions extends JobOptions {
  /** Hears of the domain, if any of it was derived, as data and in words. */
  readonly onDomain?: (domain: DerivedDomain, text: string) => void;
}

/** The most that a huge bound of the domain may be, so that f32 holds it. */
const WIDEST = 1e17;

interface Survey {
  readonly open: Sides;
  /** The program's constraints. If they have no variable, the law is one gain. Absent where there are modes or levels. */
  readonly program?: Whitened;
  extent(): Extent;
}

/** An infinite horizon is sought from one step up, so the domain must serve for that. */
function withOneStep(problem: ResolvedMpc): ResolvedMpc {
  const steps = Math.max(...delaysOf(problem).whole) + 1;
  const horizon = { prediction: steps, control: steps, constraints: steps };
  return { ...problem, horizon, constraints: { ...problem.constraints, terminal: "none" } };
}

async function surveyOf(problem: ResolvedProblem, watch: Watch): Promise<Survey> {
  checkDomain(problem.domain, watch);
  if (!("model" in problem)) {
    const program = normalise(relaxationOf(problem));
    return {
      open: openSidesOf(program, watch),
      program,
      extent: () => extentOfProgram(program),
    };
  }
  const finite = problem.horizon === "infinite" ? withOneStep(problem) : withoutGuarantee(problem);
  const { ingredients, horizon } = await prepareMpc(finite, { watch, maxRegions: DEFAULT_MAX_REGIONS });
  return {
    open: openSidesOfMpc(ingredients, horizon, watch),
    program: canJump(problem) ? undefined : normalise(asQp(condense(ingredients, horizon, filled(horizon.prediction)))),
    extent: () => extentOfMpc(ingredients, horizon, problem.horizon === "infinite", watch),
  };
}

/** The entries that no user can be asked to bound: a transfer function's states, and the inputs within a delay. */
function isHidden(problem: ResolvedProblem, entry: number): boolean {
  if (!("model" in problem)) return false;
  const { states, delayed } = layoutOf(problem);
  return entry < states ? !!problem.model.hiddenStates : entry >= delayed.start && entry < delayed.start + delayed.size;
}

/** The next number up, in the second digit of a size. Rounding in the value does not add a digit. */
function roundedUp(value: number, size: number): number {
  const step = 10 ** (Math.floor(Math.log10(size)) - 1);
  return Number((Math.ceil(value / step - 0.01) * step).toPrecision(15));
}

/** Each upper bound, and then each lower one, negated. */
function sidesOf(set: Inequalities, dimension: number): number[] {
  const { min, max } = boxAround(set, dimension);
  return [...max, ...min.map((low) => -low)];
}

/**
 * Drops the huge bounds, and bounds the sides on which the feasible set is open: all of them, or only those of hidden
 * entries. A problem that needs neither is returned as it is.
 */
export async function withDomain(
  stated: ResolvedProblem,
  options: DomainOptions,
  scope: "all" | "hidden",
): Promise<ResolvedProblem> {
  const watch = Watch.over(options);
  const { problem: lighter, fields } = withoutHugeConstraints(stated);
  const domain = withoutHugeRows(stated.domain);
  const noted = fields.length > 0 ? fields : domain === stated.domain ? [] : ["domain"];
  if (noted.length > 0) watch.warn(`${noted.join(", ")}: a bound of 1e15 or more in size is taken as none`);
  const problem = domain === stated.domain ? lighter : { ...lighter, domain };

  const length = "model" in problem ? layoutOf(problem).length : sizesOf(problem).parameters;
  const [given, huge] = [sidesOf(slabOf(domain), length), domain === stated.domain ? [] : hugeSidesOf(stated, length)];
  const mayDerive = (k: number): boolean => scope === "all" || isHidden(problem, k % length);
  if (!given.some((bound, k) => bound === Infinity && (mayDerive(k) || huge[k] < Infinity))) return problem;

  const { open, program, extent } = await surveyOf(problem, watch.withoutWarnings());
  const isOneGain = program?.M.length === 0;
  const sides = range(2 * length).filter((k) => open[k] && (mayDerive(k) || (isOneGain && huge[k] < Infinity)));
  if (sides.length === 0) return problem;
  const rest = "model" in problem ? originOf(problem).parameter : undefined;
  const found = isOneGain && open.every(Boolean) ? extentOfGain(program, rest) : extent();
  const signOf = (k: number): number => (k < length ? 1 : -1);
  const bounds = sides.map((k) => {
    if (!found) return huge[k] < Infinity ? Math.min(huge[k], WIDEST) : NO_BOUND;
    const [centre, half] = [found.centre[k % length], found.halfWidth[k % length]];
    return roundedUp(signOf(k) * centre + half, half);
  });
  const derived = { A: sides.map((k) => filled(length).with(k % length, signOf(k))), b: bounds };

  const box = sidesOf(domain, length).map((bound, k) => {
    const own = bounds[sides.indexOf(k)] ?? bound;
    return own < Infinity ? signOf(k) * own + 0 : null;
  });
  const labels = labelsOf(problem).parameters.slice(0, length);
  const described = {
    min: box.slice(length),
    max: box.slice(0, length),
    derived: range(length).map((j) => sides.includes(j) || sides.includes(length + j)),
    isGuessed: found?.isGuessed ?? true,
    names: labels.map(({ name }) => name),
    units: labels.map(({ unit }) => unit ?? null),
  };
  options.onDomain?.(described, describeDomain(described));
  return { ...problem, domain: intersection(domain, derived) };
}

/** The sides that the domain's rows of one entry give, huge or not. */
function hugeSidesOf({ domain: { A, b } }: ResolvedProblem, length: number): number[] {
  const isBound = (_: unknown, i: number): boolean => A[i].filter(Boolean).length === 1 && b[i] > 0;
  return sidesOf({ A: A.filter(isBound), b: b.filter(isBound) }, length);
}
