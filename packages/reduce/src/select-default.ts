// Chooses an exact form when no method or budget is given. It makes only those that could win, in the work allowed.

import type { Controller, DescribeOptions } from "@polylaw/controller";
import { withAdvice } from "@polylaw/mpc/internal";
import { LimitError, Watch, watchedAsync } from "@polylaw/numerics/internal";
import { type ExactName, FAR, type Forecast, forecastsOf } from "./forecast.js";
import {
  type ExportForm,
  errorOf,
  isForm,
  measuresOf,
  type Refusal,
  type Selection,
  type Trial,
  type Tried,
  triedOf,
} from "./form.js";
import type { Source } from "./method.js";
import { METHODS } from "./methods/index.js";
import type { SelectOptions } from "./options.js";
import {
  balanced,
  describePreference,
  explicitIfItFits,
  type Measures,
  MOST_BYTES,
  type Preference,
  preferred,
  smallest,
} from "./preference.js";
import { AGAIN, ExactReducer } from "./trial.js";

interface Search {
  readonly preference: Preference;
  readonly order: readonly ExactName[];
  readonly limits: { readonly work: number; readonly totalWork: number };
  /** A method is left out if its forecast of work is this many times what is left. */
  readonly margin: number;
}

/** How long the plainest forms may go on past the time limit, so that a solved law is not lost for want of one. */
const OVERTIME_SECONDS = 0.5;

/** Clipping seldom fails, and its size tells the others when to give up. */
const FOR_SIZE = {
  order: ["regions", "clip", "lifting", "merge"],
  limits: { work: 4e8, totalWork: 6e8 },
  margin: FAR,
} as const;
/** With the online form to fall back on, the search gets about two seconds. */
const BRIEF = {
  order: ["regions", "merge", "lifting", "clip"],
  limits: { work: 2e8, totalWork: 2e8 },
  margin: 1,
} as const;

function searchFor(hasOnline: boolean, { only, precision = "f64" }: SelectOptions): Search {
  if (only) return { ...FOR_SIZE, preference: smallest };
  if (precision !== "f64") return { ...FOR_SIZE, preference: explicitIfItFits };
  return { ...(hasOnline ? BRIEF : FOR_SIZE), preference: balanced };
}

/** The online form comes before the first explicit one that would be too large, or slower to make. */
function withOnline(order: readonly ExactName[], forecasts: ReturnType<typeof forecastsOf>): ExactName[] {
  const place = order.findIndex((name) => {
    const { bytes = 0, work = 0 } = forecasts[name] ?? {};
    return bytes > MOST_BYTES || work > forecasts.online.work;
  });
  return order.toSpliced(place < 0 ? order.length : place, 0, "online");
}

type Measured = Measures & { form: ExportForm };

function measured(form: ExportForm): Measured {
  return { form, isOnline: form.method === "online", bytes: form.wasm.length, operations: form.operations };
}

const bestOf = (trials: readonly Trial[], preference: Preference): Measured | undefined =>
  preferred(trials.filter(isForm).map(measured), preference);

async function trialsOf(
  optimum: Controller,
  search: Search,
  hasOnline: boolean,
  options: DescribeOptions,
): Promise<Trial[]> {
  const { preference, order, limits, margin } = search;
  const source = { problem: optimum.problem, optimum };
  const watch = Watch.over(options);
  const late = watch.withOvertime(OVERTIME_SECONDS);
  const reducer = new ExactReducer(source, Object.assign(Watch.shared(options), limits));
  const fallback = new ExactReducer(source, Object.assign(Watch.shared(options, late), AGAIN));
  const forecasts = await watchedAsync(late, async () => forecastsOf(optimum, options));
  const trials: Trial[] = [];

  const attempt = async (method: ExactName, forecast: Forecast | undefined): Promise<Trial> => {
    const [best, isOnline] = [bestOf(trials, preference), method === "online"];
    const skipped = (reason: string): Refusal => ({ method, reason, limited: false });
    const whyNot = method === "regions" ? undefined : METHODS[method].whyNot(source.problem);
    if (whyNot || !forecast) return skipped(whyNot ?? "no two regions share a gain");
    const { bytes, operations, work } = forecast;
    const bytesToBeat = best ? preference(best, { isOnline, operations }) : Infinity;
    const time = `${isOnline ? ", as a rule, over" : ""} ${operations} operations`;
    if (bytes >= bytesToBeat)
      return skipped(`it would take at least ${bytes} bytes${bytes > MOST_BYTES ? "" : ` and${time}`}`);
    if (best) watch.check();
    if (method === "regions") return watchedAsync(late, () => fallback.table());
    if (isOnline) return watchedAsync(late, () => fallback.run(method));
    if (work > margin * reducer.allowance) return skipped("it would take too long to make, for a law of this size");
    return reducer.run(method, bytesToBeat);
  };
  for (const method of hasOnline ? withOnline(order, forecasts) : order) {
    try {
      trials.push(await attempt(method, forecasts[method]));
    } catch (error) {
      // A worse form is still of use, so running out of time here does not lose it.
      if (!(error instanceof LimitError && trials.some(isForm))) throw error;
      watch.warn(`the search for a better form ${error.message}`);
      break;
    }
  }
  return trials;
}

/** It compares the chosen form with the best of the other kind. */
function reasonFor(form: ExportForm, trials: readonly Trial[], preference: Preference): string {
  const isOnline = form.method === "online";
  const others = trials.filter(({ method }) => (method === "online") !== isOnline);
  const own = `it takes ${form.wasm.length} bytes and ${form.operations} operations`;
  const alternative = bestOf(others, preference);
  if (alternative)
    return `${own}, against ${alternative.bytes} and ${alternative.operations} for the ${isOnline ? "best explicit" : "online"} form`;
  const { reason } = (others[0] ?? {}) as Partial<Refusal>;
  if (!reason) return own;
  const other = isOnline ? "a table of regions" : "the online form";
  return `${own}, and ${other} ${reason.startsWith("it would") ? reason.slice("it ".length) : `failed: ${reason}`}`;
}

async function onlineAlone(source: Source, options: SelectOptions): Promise<Selection> {
  const { problem, stopped } = source;
  const form = await new ExactReducer(source, Object.assign(Watch.shared(options), AGAIN)).run("online");
  if (!isForm(form)) throw stopped ? await withAdvice(stopped, problem, options, form.reason) : errorOf(form);
  const isForProof = "guarantee" in problem && !options.only && (!stopped || stopped instanceof LimitError);
  const cause = stopped ? `the explicit solver gave up: ${stopped.message.split("; ")[0]}` : "it was asked for";
  const reason = isForProof ? "its guarantee is proven exactly, with no regions" : cause;
  return { form, tried: [triedOf(form)], reason };
}

export async function selectByDefault(source: Source, options: SelectOptions): Promise<Selection> {
  const { problem, optimum } = source;
  if (!optimum) return onlineAlone(source, options);
  const whyNotOnline = METHODS.online.whyNot(problem);
  const hasOnline = !options.only && !whyNotOnline;
  const search = searchFor(hasOnline, options);
  const trials = await trialsOf(optimum, search, hasOnline, options);
  const { form } = bestOf(trials, search.preference) ?? {};
  if (!form) throw errorOf(trials.find(({ method }) => method === "regions") as Refusal);
  const reason = options.only
    ? "it was asked for"
    : whyNotOnline
      ? `the online form does not apply: ${whyNotOnline}`
      : reasonFor(form, trials, search.preference);
  return { form, tried: trials.map(measuresOf), reason, rule: describePreference(search.preference) };
}

/** The smallest exact explicit form of a controller. */
export async function smallestExplicit(
  optimum: Controller,
  options: DescribeOptions,
): Promise<{ form: ExportForm; chosen: Tried; tried: (Tried | Refusal)[] }> {
  const job = Object.assign(Watch.shared(options), { only: "explicit" as const });
  const { form, tried } = await selectByDefault({ problem: optimum.problem, optimum }, job);
  return { form, chosen: triedOf(form), tried };
}
