import { setText } from "@polylaw/formats";
import { type ComputedSet, computeSet, type SetKind, type SetSource } from "@polylaw/mpc";
import { counted } from "@polylaw/numerics";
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

export const handle: Handler = ([kind, path], flags) =>
  withAny(path, flags, async (source, paths) => {
    checkWritable(flags.output, paths);
    const set = await computeSet(kind as SetKind, source as SetSource, flags);
    await writeWhole({ [flags.output]: [setText(set)] });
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
