// The problem's own QP, solved on the device.
import { apply, checkMatrix, checkVector, dot, InputError, type Size } from "@polylaw/numerics";
import { show } from "@polylaw/problem/internal";
import { checkInequalities } from "../checks.js";
import { Interpreter } from "../evaluator/run.js";
import type { LawKind, Shape } from "../kind.js";
import { describeOnline } from "./evaluator.js";
import type { OnlineLaw } from "./law.js";

export const MAX_ONLINE_VARIABLES = 300;
const MAX_ONLINE_ROWS = 20_000;
const MAX_ITERATIONS = 100_000;
export const MAX_PULL = 1e-7;

function check(law: OnlineLaw, { parameters, inputs }: Shape): void {
  const width: Size = [parameters[0] + 1, "entry of [x; 1]"];
  checkInequalities("law.domain", law.domain, parameters);
  checkVector("law.inside", law.inside, parameters);
  checkMatrix("law.C", law.C, { rows: inputs });
  const variables: Size = [law.C[0].length, "column of C"];
  checkMatrix("law.M", law.M, { columns: variables });
  checkMatrix("law.D", law.D, { rows: [law.M.length, "row of M"], columns: width });
  checkMatrix("law.E", law.E, { rows: inputs, columns: width });
  checkMatrix("law.Y", law.Y, { rows: width, columns: width });
  if (!(variables[0] >= 1 && variables[0] <= MAX_ONLINE_VARIABLES) || law.M.length > MAX_ONLINE_ROWS)
    throw new InputError("law.M", `must have 1 to ${MAX_ONLINE_VARIABLES} columns, and up to ${MAX_ONLINE_ROWS} rows`);
  if (law.M.some((row) => !(Math.abs(Math.hypot(...row) - 1) < 1e-9)))
    throw new InputError("law.M", "must have rows of unit length");
  if (!(typeof law.pull === "number" && law.pull >= 0 && law.pull <= MAX_PULL))
    throw new InputError("law.pull", `must be from 0 to ${MAX_PULL}, not ${show(law.pull)}`);
  if (!(Number.isInteger(law.iterations) && law.iterations >= 1 && law.iterations <= MAX_ITERATIONS))
    throw new InputError("law.iterations", `must be a whole number from 1 to ${MAX_ITERATIONS}`);
  if (law.checksResiduals !== undefined && law.checksResiduals !== true)
    throw new InputError("law.checksResiduals", `must be true, or left out, not ${show(law.checksResiduals)}`);
}

export const online: LawKind<OnlineLaw> = {
  isExact: true,
  words: { cell: ["region"], rule: "The module solves a QP at each state, and holds no regions." },
  check,
  domain: (law) => [law.domain],
  describe: (law, setting) => describeOnline(law, setting),
  answerer(law, setting) {
    const evaluator = describeOnline(law, setting);
    const machine = new Interpreter(evaluator);
    return (points) =>
      points.map((x) => {
        const { status, u } = machine.run(x);
        const [v, p] = [[...machine.read(evaluator.plan)], [...x, 1]];
        return status < 0 ? null : { u, value: dot(v, v) / 2 + dot(apply(law.Y, p), p) };
      });
  },
  backdrop: (law) => [{ sets: [law.domain], name: "a polytope around the domain" }],
};
