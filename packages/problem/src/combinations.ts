// Features that make no sense together, or that have no method yet. Each is refused by name.
import { InputError } from "@polylaw/numerics";
import type { Delays } from "./delay.js";
import type { MpcProblem, SoftSetSpec } from "./stated.js";

type Feature =
  | "linear"
  | "quadratic"
  | "hybrid"
  | "tracking"
  | "measured"
  | "disturbance"
  | "timeVarying"
  | "variable"
  | "soft"
  | "blocks"
  | "levels"
  | "onlyLevels"
  | "terminal"
  | "terminalCost";

/** Each feature of a problem that matters here, as a message names it; false if the problem lacks it. */
function featuresOf({ model, cost, horizon, constraints = {}, ...flags }: MpcProblem): Record<Feature, string | false> {
  const { u, du, x, y, terminal } = constraints;
  const sets: SoftSetSpec[] = [u ?? {}, du ?? {}, x ?? {}, y ?? {}];
  const linear = cost.norm !== undefined && cost.norm !== 2;
  return {
    linear: linear && `norm: ${cost.norm}`,
    quadratic: !linear && "norm: 2",
    hybrid: !!model.modes && "a plant with modes",
    tracking: !!flags.tracking && "tracking",
    measured: !!flags.measured && "a measured disturbance",
    disturbance: !!flags.disturbance && "a disturbance",
    timeVarying: !!flags.timeVarying && "timeVarying",
    variable: sets.some(({ min, max }) => [min, max].flat().includes("parameter")) && "a bound that is a parameter",
    soft: sets.some(({ soft }) => soft !== undefined) && "soft constraints",
    blocks: typeof horizon === "object" && !!horizon.blocks && "horizon.blocks",
    levels: !!u?.values?.some((own) => own !== null) && "inputs with levels",
    onlyLevels: !!u?.values?.every((own) => own !== null) && "inputs that all have levels",
    terminal: terminal !== undefined && terminal !== "none" && terminal !== "invariant" && "a terminal set of your own",
    terminalCost: cost.P !== undefined && cost.P !== "riccati" && cost.P !== "auto" && "a terminal cost of your own",
  };
}

const needsGains = ({ cost, constraints }: MpcProblem): string | false =>
  cost.P === "auto" ? "P: auto" : constraints?.terminal === "invariant" && "terminal: invariant";

/** What does not go with a delay that cannot all be predicted over, or with one that is. */
export function checkDelayCombinations(problem: MpcProblem, { lead, lags }: Delays): void {
  const { linear, hybrid, disturbance, variable } = featuresOf(problem);
  const gains = needsGains(problem);
  if (gains && (linear || hybrid) && lags.some(Boolean))
    throw new InputError(
      "model.delay",
      `puts past inputs in the parameter, which does not go with ${gains} under ${linear || hybrid}`,
    );
  if (lead > 0 && disturbance && variable)
    throw new InputError("model.delay", `does not go with both ${disturbance} and ${variable}`);
}

export function checkCombinations(problem: MpcProblem): void {
  const features = featuresOf(problem);
  const { cost, horizon, constraints: { x, y, terminal } = {} } = problem;
  const refuse = (field: string, what: string | false | undefined, others: Feature[], advice = ""): void => {
    const other = others.map((name) => features[name]).find(Boolean);
    if (what && other) throw new InputError(field, `${what} does not go with ${other}${advice}`);
  };
  const equation = (cost.P === "riccati" || cost.P === "lyapunov") && cost.P;
  const byDefault =
    cost.P === undefined && !features.linear && !features.tracking && !problem.guarantee && "the default, riccati,";
  const driven: Feature[] = ["tracking", "measured", "variable"];

  refuse("horizon", horizon === "infinite" && "infinite", [
    "linear",
    "hybrid",
    "levels",
    ...driven,
    "disturbance",
    "timeVarying",
    "soft",
    "terminal",
    "terminalCost",
  ]);
  if (!problem.guarantee) refuse("cost.P", equation || byDefault, ["tracking"], "; give zero or a weight");
  refuse("cost.P", equation || byDefault, ["linear", "hybrid"], "; give auto, zero or a weight");
  refuse("cost.P", cost.P === "auto" && cost.P, ["tracking"], "; give zero or a weight");
  refuse("cost.S", cost.S && "a cross term", ["linear", "tracking"]);
  refuse("constraints.terminal", terminal === "invariant" && terminal, [...driven, "levels"], "; give a set");
  refuse("constraints.terminal", terminal === "origin" && terminal, ["tracking"]);
  refuse("constraints.terminal", terminal === "origin" && terminal, ["onlyLevels"], "; give a set");
  refuse("cost.du", needsGains(problem) && cost.du !== undefined && `a weight on moves, with ${needsGains(problem)},`, [
    "linear",
    "hybrid",
  ]);
  refuse("timeVarying", features.timeVarying, ["blocks"]);
  const hasTail = typeof horizon === "object" && (horizon.control ?? Infinity) < horizon.prediction;
  refuse("timeVarying", features.timeVarying && hasTail && "timeVarying, with a shorter horizon.control,", ["levels"]);
  for (const field of ["measured", "offsetFree", "sensors", "disturbance"] as const)
    refuse(field, !!problem[field] && "it", ["hybrid"]);
  for (const [name, set] of Object.entries({ x, y })) {
    refuse(`constraints.${name}.soft`, set?.soft !== undefined && "a squared slack", ["linear"], "; use softLinear");
    refuse(
      `constraints.${name}.softLinear`,
      set?.softLinear !== undefined && "a linear slack",
      ["quadratic"],
      "; use soft",
    );
  }
  if (problem.offsetFree && !problem.tracking) throw new InputError("offsetFree", "needs tracking");
}
