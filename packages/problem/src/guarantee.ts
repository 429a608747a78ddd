// What `guarantee: true` can be given for.
import { InputError } from "@polylaw/numerics";
import { delaysOf } from "./delay.js";
import { constantsOf } from "./pinned.js";
import type { ResolvedMpc } from "./resolved.js";
import { isSoft } from "./sets.js";

/** Each feature that it cannot serve, with the reason. */
function obstaclesOf(problem: ResolvedMpc): [what: string | false | undefined, why: string][] {
  const { model, cost, horizon, constraints, tracking, measured, sensors, offsetFree, disturbance } = problem;
  const { u, du, x, y, terminal } = constraints;
  const { lead, lags } = delaysOf(problem);
  const isVariable = [u, du, x, y].some((set) => [set?.min, set?.max].flat().includes("parameter"));
  const ownTerminal = "it makes its own, so leave yours out";
  return [
    [cost.norm !== 2 && `norm: ${cost.norm}`, "its terminal cost is the LQR's"],
    ["modes" in model && "a plant with modes", "its terminal set is for one linear plant"],
    [u.values && "inputs with levels", "no linear gain keeps to them"],
    ["f" in model && "a plant that drifts from its operating point", "give a setpoint"],
    [sensors && "sensors", "it has no bound on the error of an observer's estimate"],
    [offsetFree && "offsetFree", "it has no bound on the error of an observer's estimate"],
    [measured && "a measured disturbance", "a change in one could leave no feasible plan; state it as a disturbance"],
    [isVariable && "a bound that is a parameter", "a change in one could leave no feasible plan"],
    [(tracking?.preview ?? 1) > 1 && "tracking.preview", "its plan steers to one steady state"],
    [problem.timeVarying && "timeVarying", "such a law ends with its horizon"],
    [horizon === "infinite" && "horizon: infinite", "its terminal set already stands for all later steps"],
    [
      horizon !== "infinite" && horizon.blocks && "horizon.blocks",
      "a blocked plan cannot be shifted by a step; use horizon.control",
    ],
    [
      horizon !== "infinite" && horizon.constraints < horizon.prediction && "a shorter horizon.constraints",
      "it keeps the constraints at every step",
    ],
    [(isSoft(x) || isSoft(y)) && "soft constraints", "it keeps every constraint, so make them hard"],
    [cost.P !== "riccati" && "a terminal cost of your own", ownTerminal],
    [terminal !== "none" && terminal !== "invariant" && "a terminal set of your own", ownTerminal],
    [
      lags.some(Boolean) && "a delay that is not the same whole number of samples at each input",
      "the checker has no rules for one",
    ],
    [lead > 0 && disturbance && "both a delay and a disturbance", "the checker has no rules for that"],
    [
      constantsOf(problem.domain).some((value) => value !== undefined) && "a constant in the domain",
      "its margins need room in each direction",
    ],
  ];
}

export function checkGuarantee(problem: ResolvedMpc): ResolvedMpc {
  const [what, why] = (problem.guarantee && obstaclesOf(problem).find(([own]) => own)) || [];
  if (what) throw new InputError("guarantee", `does not go with ${what}: ${why}`);
  return problem;
}

/** Whether the key could be added to a problem as it stands. Tracking's default terminal cost would then give way. */
export function mayGuarantee(problem: ResolvedMpc): boolean {
  const { P } = problem.cost;
  const isDefault = !!problem.tracking && typeof P !== "string" && !P.flat().some(Boolean);
  const own = isDefault ? { ...problem, cost: { ...problem.cost, P: "riccati" as const } } : problem;
  return !problem.guarantee && !obstaclesOf(own).some(([what]) => what);
}

/** The problem as it would be without the key. */
export function withoutGuarantee(problem: ResolvedMpc): ResolvedMpc {
  const { guarantee, ...plain } = problem;
  if (!guarantee) return problem;
  const { cost, tracking } = plain;
  return tracking ? { ...plain, cost: { ...cost, P: cost.Q.map((row) => row.map(() => 0)) } } : plain;
}
