// Chooses a form by one method, or within a budget.
import { InfeasibleError, Watch } from "@polylaw/numerics";
import { APPROXIMATION_NAMES, isApproximation } from "./approximate/index.js";
import { Approximator } from "./approximate/trial.js";
import {
  budgetOf,
  choose,
  DEFAULT_KEEP,
  describeBudget,
  describeChoice,
  hasBudget,
  type Size,
  shareOfBudget,
  tieBreakerOf,
} from "./budget.js";
import { type ExactName, FAR, type Forecast, forecastsOf } from "./forecast.js";
import { errorOf, isForm, measuresOf, type Selection, type Trial } from "./form.js";
import type { Source } from "./method.js";
import { METHOD_NAMES, METHODS, type MethodName } from "./methods/index.js";
import type { SelectOptions } from "./options.js";
import { ExactReducer } from "./trial.js";

/** About a minute for a method that was asked for, and half of that for each of several. */
const LIMITS = { method: { work: 2.5e9, totalWork: 3e9 }, budget: { work: 1.2e9, totalWork: 1.5e9 } };
/** A form that cannot fit is still made, to show its size, unless it is past both of these. */
const SHOWN = { bytes: 64_000, timesBudget: 2 };

/** `forecast` is for the fewest bits that the budget may choose. */
function whyHopeless({ bytes, work }: Forecast, budget: Size): string | undefined {
  if (bytes > Math.max(SHOWN.bytes, SHOWN.timesBudget * budget.bytes)) return `it would take at least ${bytes} bytes`;
  return work > FAR * LIMITS.budget.work ? "it would take too long to make, for a law of this size" : undefined;
}

async function exactTrials(source: Source, reducer: ExactReducer, options: SelectOptions): Promise<Trial[]> {
  const { optimum, problem } = source;
  const { method, only, precision = "f32", domainCheck } = options;
  const forecasts = optimum && hasBudget(options) ? forecastsOf(optimum, { precision, domainCheck }) : undefined;
  const whySkipped = (name: ExactName): string | undefined => {
    if (name === "online" || (name !== "regions" && METHODS[name].whyNot(problem))) return undefined;
    if (!optimum) return "the explicit law is too large to compute";
    const forecast = forecasts?.[name] ?? forecasts?.regions;
    return forecast && whyHopeless(forecast, budgetOf(options));
  };
  const names: ExactName[] = method
    ? [method as MethodName]
    : [...(optimum ? ["regions" as const] : []), ...METHOD_NAMES];
  const trials: Trial[] = [];
  for (const name of names.filter((own) => !only || (own === "online") === (only === "online"))) {
    const reason = whySkipped(name);
    if (reason) trials.push({ method: name, reason, limited: true });
    else trials.push(await (name === "regions" ? reducer.table() : reducer.afresh().run(name)));
  }
  return trials;
}

/** Under a budget: the exact forms, the approximations, and then each in fewer bits, until something fits. */
async function trialsOf(source: Source, options: SelectOptions): Promise<Trial[]> {
  const { method, precision, only, keep = DEFAULT_KEEP } = options;
  const reducer = new ExactReducer(
    source,
    Object.assign(Watch.shared(options), method ? LIMITS.method : LIMITS.budget),
  );
  const trials = isApproximation(method) ? [] : await exactTrials(source, reducer, options);
  if (!hasBudget(options))
    return isApproximation(method) ? [await new Approximator(source, options).run(method)] : trials;

  const most = budgetOf(options);
  const isSettled = (): boolean => !!choose(trials.filter(isForm), most, keep);
  const approximator = new Approximator(source, options, { ...most, keep, triesAll: !method });
  // An interpolating law solves a program, but not the problem's own, so it is of neither kind.
  const allowed = APPROXIMATION_NAMES.filter((name) => !only || (only === "explicit" && name !== "interpolate"));
  const names = isApproximation(method) ? [method] : allowed;
  for (const name of isSettled() ? [] : names) trials.push(await approximator.run(name));
  if (precision || isSettled()) return trials;
  // Fewer bits save bytes, and no operations.
  const forms = trials.filter(isForm).filter(({ operations }) => operations <= most.operations);
  // Fixed point is no smaller than f32, and asks more of the user, so it is only for what f32 cannot hold.
  for (const form of forms.filter(({ exact }) => exact)) {
    const single = await reducer.coarser(form, "f32");
    trials.push(single, ...(isForm(single) || single.limited ? [] : [await reducer.coarser(form, "fixed")]));
  }
  for (const name of isSettled() ? [] : names)
    if (forms.some((form) => form.method === name && form.domainKept >= keep))
      trials.push(await approximator.run(name, "f32"));
  return trials;
}

function whyNothing(tried: Selection["tried"], options: SelectOptions, keep: number): Error {
  const [{ method, only }, [first], most] = [options, tried, budgetOf(options)];
  if ((method || only === "online") && "reason" in first) return errorOf(first);
  const sized = tried.filter((own) => "bytes" in own).sort((a, b) => shareOfBudget(a, most) - shareOfBudget(b, most));
  const nearest = sized.find(({ domainKept }) => domainKept >= keep);
  const kept = Math.floor(100 * Math.max(...sized.map(({ domainKept }) => domainKept)));
  const describe = (size: Size): string =>
    most.operations === Infinity
      ? `the smallest size reached is ${size.bytes} bytes`
      : `the nearest reached is ${describeBudget(size)}`;
  const reached = nearest
    ? `${describe(nearest)}, by ${nearest.method} in ${nearest.precision}`
    : sized.length > 0
      ? `no more than ${kept}% of the domain could be kept, and ${100 * keep}% must be`
      : "no method gave a controller";
  return new InfeasibleError(hasBudget(options) ? `nothing fits in ${describeBudget(most)}: ${reached}` : reached);
}

export async function selectAsAsked(source: Source, options: SelectOptions): Promise<Selection> {
  const { keep = hasBudget(options) ? DEFAULT_KEEP : 0 } = options;
  const most = budgetOf(options);
  const trials = await trialsOf(source, options);
  const [form, tried] = [choose(trials.filter(isForm), most, keep), trials.map(measuresOf)];
  if (!form) {
    options.onReport?.({ tried, compared: !!source.optimum });
    throw whyNothing(tried, options, keep);
  }
  if (!hasBudget(options)) return { form, tried, reason: "it was asked for" };
  const best = form.exact
    ? `it is the ${tieBreakerOf(most) === "bytes" ? "smallest" : "quickest"} exact form`
    : "it is the nearest to the optimum";
  const reason = `${best} within ${describeBudget(most)}`;
  return { form, tried, reason, rule: describeChoice(most, keep), lawBudget: most };
}
