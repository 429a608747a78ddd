// Interpolation between two invariant polytopes, by a small program on the device.
import { apply, checkMatrix, InputError, type Vector } from "@polylaw/numerics";
import { type ResolvedMpc, show } from "@polylaw/problem/internal";
import type { Evaluator } from "../evaluator/description.js";
import { interpreted } from "../evaluator/run.js";
import type { LawKind, LawSetting, Shape } from "../kind.js";
import { describeInterpolation } from "./evaluator.js";
import { type InterpolatedLaw, SCHEMES, unitSet, whyNoGauges } from "./law.js";

const MAX_FACETS = 5000;

function check(law: InterpolatedLaw, { problem, parameters, inputs }: Shape): void {
  const reason = whyNoGauges(problem);
  if (reason) throw new InputError("law.kind", `cannot be interpolation: ${reason}`);
  if (!SCHEMES.includes(law.scheme))
    throw new InputError("law.scheme", `must be one of ${SCHEMES.join(", ")}, not ${show(law.scheme)}`);
  if (!(typeof law.rate === "number" && law.rate > 0 && law.rate < 1))
    throw new InputError("law.rate", `must be above 0 and below 1, not ${show(law.rate)}`);
  for (const name of ["outer", "inner"] as const) {
    checkMatrix(`law.${name}`, law[name], { columns: parameters });
    if (law[name].length === 0 || law[name].length > MAX_FACETS)
      throw new InputError(`law.${name}`, `must have 1 to ${MAX_FACETS} rows`);
  }
  checkMatrix("law.K", law.K, { rows: inputs, columns: parameters });
  checkMatrix("law.T", law.T, { rows: inputs, columns: inputs });
}

const describe = (law: InterpolatedLaw, setting: LawSetting): Evaluator =>
  describeInterpolation(law, setting.problem as ResolvedMpc, setting);

export const interpolation: LawKind<InterpolatedLaw> = {
  isExact: false,
  words: {
    cell: ["polytope"],
    rule: "In the inner polytope the law is one gain. In the rest of the outer one it solves a small program.",
  },
  check,
  domain: (law) => [unitSet(law.outer)],
  describe,
  answerer: (law, setting) => interpreted(describe(law, setting)),
  memory: ({ scheme }) => Number(scheme === "memory"),
  backdrop: (law) =>
    (["outer", "inner"] as const).map((key) => ({ sets: [unitSet(law[key])], name: `${key} polytope` })),
  lyapunov: ({ outer, inner, scheme }) => ({
    valueAt(x: Vector): number | null {
      const [out, within] = [outer, inner].map((rows) => Math.max(...apply(rows, x)));
      return out > 1 ? null : scheme === "outer" ? out : within <= 1 ? within : 1 + (within - 1) / (within - out);
    },
    meaning:
      scheme === "outer"
        ? "V is the outer polytope's gauge."
        : "Up to 1, V is the inner polytope's gauge. Beyond, it is 1 plus the weight of the outer polytope.",
  }),
  facts: ({ scheme }) => ({ scheme }),
};
