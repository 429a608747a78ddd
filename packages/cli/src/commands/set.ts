import type { Controller } from "@polylaw/controller";
import { setText } from "@polylaw/formats";
import { type ComputedSet, computeSet, resolveForSet, type SetKind, type SetSource } from "@polylaw/mpc/internal";
import { counted, stopPolling } from "@polylaw/numerics/internal";
import { type Labelled, labelsOf, type SystemSpec, stateLabelsOf } from "@polylaw/problem/internal";
import { EXIT, type Handler, type Outcome } from "../outcome.js";
import { withAny } from "../read.js";
import { checkWritable, writeWhole } from "../write.js";

function refusalOf({ kind, pieces, bound, steps, finished }: ComputedSet): Outcome["refusal"] {
  if (finished) return pieces.length === 0 ? { status: EXIT.no, reason: `the ${kind} set is empty` } : undefined;
  const meaning = bound === "outer" ? "it holds the true set" : "it lies within the true set";
  return {
    status: EXIT.limit,
    reason: `stopped at a limit after ${counted(steps, "step")}, with an ${bound} bound: ${meaning}, and need not be invariant`,
  };
}

/** The names and units of the set's coordinates, if its source states any. */
function stateNamesOf(source: unknown, { kind, dimension }: ComputedSet): Labelled {
  const file = source as Labelled & Partial<Controller & SystemSpec>;
  const labels = file.system
    ? stateLabelsOf(file, dimension)
    : labelsOf(file.problem ?? resolveForSet(file, kind)).parameters.slice(0, dimension);
  if (!labels.some(({ isStated, unit }) => isStated || unit)) return {};
  return { names: { x: labels.map(({ name }) => name) }, units: { x: labels.map(({ unit }) => unit ?? "") } };
}

export const handle: Handler = ([kind, path], flags) =>
  withAny(path, flags, async (source, paths) => {
    checkWritable(flags.output, paths);
    const set = await computeSet(kind as SetKind, source as SetSource, flags);
    stopPolling();
    await writeWhole({ [flags.output]: [setText({ ...set, ...stateNamesOf(source, set) })] });
    const { pieces, bound, steps, finished } = set;
    const rows = pieces.reduce((sum, { b }) => sum + b.length, 0);
    const what = bound === "exact" ? `The ${kind} set` : `An ${bound} bound of the ${kind} set`;
    return {
      json: { kind, bound, steps, finished, pieces: pieces.length, rows, files: [flags.output] },
      text: () =>
        `${what} has ${counted(pieces.length, "piece")}, with ${counted(rows, "row")}, after ${counted(steps, "step")}.\nWrote ${flags.output}`,
      refusal: refusalOf(set),
    };
  });
