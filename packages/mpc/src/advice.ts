// What would help where the explicit solver stops. A smaller problem is named only after it has been solved.

import {
  counted,
  dot,
  fittedRegion,
  isTimeLimit,
  type JobOptions,
  LimitError,
  NumericalError,
  PolylawError,
  range,
  unwatched,
  Watch,
  watchedAsync,
} from "@polylaw/numerics/internal";
import { lawOf, rawLawOf } from "@polylaw/optimum/internal";
import { RegionLimitError } from "@polylaw/parametric/internal";
import {
  type Problem,
  type ResolvedMpc,
  type ResolvedProblem,
  resolveProblem,
  sizesOf,
} from "@polylaw/problem/internal";
import { onlineProgramOf, whyNoQp } from "./online-program.js";
import { prepareMpc } from "./solve-mpc.js";

/** For each kind of change. */
const TRIAL = { regions: 5000, seconds: 1 };
/** How long the advice may go on past the time limit. */
const OVERTIME_SECONDS = 0.4;
const LENGTHS = [1, 2, 3, 4, 6, 8, 12, 16, 24];
const SHRINKINGS = [64, 16, 8, 4, 2];

interface Change {
  readonly text: string;
  readonly problem: Problem;
}

/** From the fewest moves to the most. */
function movesOf(problem: ResolvedMpc): Change[][] {
  const { horizon, model } = problem;
  const shorter = (most: number): number[] => LENGTHS.filter((steps) => steps < most);
  const predictions = shorter(horizon === "infinite" ? Infinity : horizon.prediction).map((steps) => ({
    text: `horizon: ${steps}`,
    problem: { ...problem, horizon: steps },
  }));
  // The sequences of modes grow with the prediction horizon, however few the moves.
  if (horizon === "infinite" || ("modes" in model && model.modes.length > 1)) return [predictions];
  const { prediction, control, constraints, blocks } = horizon;
  const counts = shorter(blocks?.length ?? control);
  const controls = counts.map((moves) => ({
    text: `horizon.control: ${moves}`,
    problem: { ...problem, horizon: { prediction, constraints, control: moves } },
  }));
  const blockings = counts.slice(1).map((moves) => {
    const lengths = range(moves).map((k) => (k < moves - 1 ? 1 : control - k));
    return {
      text: `horizon.blocks: [${lengths.join(", ")}]`,
      problem: { ...problem, horizon: { prediction, constraints, blocks: lengths } },
    };
  });
  return [controls, blockings, predictions];
}

/** The domain shrinks toward the origin if it holds that, and otherwise toward a point inside it. */
function domainsOf(problem: ResolvedProblem): Change[] {
  const { A, b } = problem.domain;
  const { parameters } = sizesOf(problem);
  const centre = b.every((bound) => bound >= 0) ? [] : fittedRegion(problem.domain, parameters).inside;
  const offsets = A.map((row) => dot(centre, row));
  return (A.length > 0 ? SHRINKINGS : []).map((factor) => ({
    text: `a domain 1/${factor} as wide`,
    problem: { ...problem, domain: { A, b: b.map((bound, i) => offsets[i] + (bound - offsets[i]) / factor) } },
  }));
}

async function regionsOf(stated: Problem, watch: Watch, maxRegions: number): Promise<number> {
  const [problem, job] = [resolveProblem(stated), { watch, maxRegions }];
  if (!("model" in problem)) return (await rawLawOf(problem, job)).law.regions.length;
  const { ingredients, horizon } = await prepareMpc(problem, job);
  return (await lawOf(ingredients, horizon, job)).law.regions.length;
}

/** Runs a trial under a limit of its own, and with no warnings. */
function tried<Result>({ signal, secondsLeft }: Watch, trial: (own: Watch) => Promise<Result>): Promise<Result> {
  const maxSeconds = Math.min(TRIAL.seconds, secondsLeft);
  const own = unwatched(() => Watch.over({ signal, maxSeconds, onWarning: () => {} }));
  return watchedAsync(own, () => trial(own));
}

/** The last of some ever larger problems that is solved within the limits of a trial. */
async function mildestOf(changes: readonly Change[], own: Watch, maxRegions: number): Promise<string | undefined> {
  let mildest: string | undefined;
  for (const { text, problem } of changes) {
    try {
      mildest = `${text} (${counted(await regionsOf(problem, own, Math.min(maxRegions, TRIAL.regions)), "region")})`;
    } catch (error) {
      if (!(error instanceof PolylawError)) throw error;
      if (error instanceof LimitError) break;
    }
  }
  return mildest;
}

async function hasOnlineForm(problem: ResolvedProblem, watch: Watch): Promise<boolean> {
  if (whyNoQp(problem) || ("model" in problem && problem.horizon === "infinite")) return false;
  try {
    await tried(watch, (own) => onlineProgramOf(problem, own));
    return true;
  } catch (error) {
    if (error instanceof PolylawError) return false;
    throw error;
  }
}

const isTooLarge = (error: unknown): error is LimitError =>
  error instanceof RegionLimitError || (error instanceof LimitError && error.limit === "regions");

const noneIfLate = (error: unknown): Promise<undefined> | undefined =>
  isTimeLimit(error) ? undefined : Promise.reject(error);

const ONLINE = "The online form, in f64 or f32, needs no regions: build --form online";

/** The same error, with a way on if it is one that the regions caused. `onlineFailure` says why the online form is none. */
export async function withAdvice(
  error: unknown,
  stated: Problem,
  options: JobOptions & { readonly maxRegions?: number },
  onlineFailure?: string,
): Promise<unknown> {
  if (!isTooLarge(error) && !isTimeLimit(error) && !(error instanceof NumericalError)) return error;
  const watch = Watch.over(options).withOvertime(OVERTIME_SECONDS);
  const advise = (): Promise<Error> => advised(error, resolveProblem(stated), watch, options.maxRegions, onlineFailure);
  return watchedAsync(watch, advise).catch((failure: unknown) =>
    isTimeLimit(failure) ? error : Promise.reject(failure),
  );
}

async function advised(
  error: LimitError | NumericalError,
  problem: ResolvedProblem,
  watch: Watch,
  maxRegions = Infinity,
  onlineFailure?: string,
): Promise<Error> {
  const isOnline = !onlineFailure && (await hasOnlineForm(problem, watch));
  const online = isOnline ? ONLINE : onlineFailure && `The online form failed too: ${onlineFailure}`;
  if (!(error instanceof LimitError)) return online ? new NumericalError(`${error.message}. ${online}`) : error;
  if (error.limit === "seconds") return new LimitError(error.limit, error.reason, { advice: online });

  // From another thread it comes as a plain `LimitError`.
  const size = error instanceof RegionLimitError ? await error.estimate?.().catch(noneIfLate) : undefined;
  const solved: string[] = [];
  for (const changes of [...("model" in problem ? movesOf(problem) : []), domainsOf(problem)]) {
    const mildest = await tried(watch, (own) => mildestOf(changes, own, maxRegions));
    if (mildest) solved.push(mildest);
  }
  // Trials that the time limit cut short show nothing.
  if (solved.length === 0 && !isOnline) watch.check();
  const advice = [
    size && `Sampling puts it at ${Number(size.regions.toPrecision(2))} regions or more`,
    online,
    solved.length > 0
      ? `It is solved with ${solved.join(", or with ")}`
      : !isOnline &&
        "No shorter horizon or smaller domain that was tried is small enough; try fewer states or constraints",
  ];
  return new LimitError(error.limit, error.reason, {
    advice: advice.filter(Boolean).join(". "),
    isHopeless: size?.isStorable === false,
  });
}
