import {
  checkMatrix,
  filled,
  type Inequalities,
  InputError,
  intersection,
  largestEntry,
  range,
  type Size,
} from "@polylaw/numerics";
import { checkCombinations } from "./combinations.js";
import { inputMatrix, layoutOf, type ParameterLayout } from "./layout.js";
import { discreteModes } from "./plant.js";
import { resolveCost } from "./resolve-cost.js";
import { resolveModel, resolveOffsetFree } from "./resolve-model.js";
import type { Horizon, ResolvedMpc } from "./resolved.js";
import { resolveDisturbance, resolveLimits, resolveSet } from "./sets.js";
import { checkRowCount, MAX_VARIABLES, sized } from "./sizes.js";
import { type DomainSpec, type HorizonSpec, type MpcProblem, PARTS, type Part } from "./stated.js";

function resolveHorizon(horizon: number | HorizonSpec): Horizon {
  const spec: HorizonSpec = typeof horizon === "number" ? { prediction: horizon } : horizon;
  const { prediction, blocks, constraints = prediction } = spec;
  const blocked = blocks?.reduce((sum, length) => sum + length);
  const { control = blocked ?? prediction } = spec;
  if (blocks && blocked !== control)
    throw new InputError("horizon.blocks", `add up to ${blocked}, and the control horizon is ${control}`);
  for (const [name, steps] of Object.entries({ [blocks ? "blocks" : "control"]: control, constraints })) {
    if (steps > prediction)
      throw new InputError(`horizon.${name}`, `is ${steps}, above the prediction horizon of ${prediction}`);
  }
  return { prediction, control, constraints, ...(blocks && { blocks }) };
}

/** Unless the domain limits the whole parameter, a part that it leaves out keeps to that part's constraints. */
function resolveDomain(
  spec: DomainSpec,
  layout: ParameterLayout,
  { x, u, y }: ResolvedMpc["constraints"],
): Inequalities {
  const present = PARTS.filter((part) => layout[part].size > 0);
  const each = present.length === 1 ? "state" : `entry of [${present.join(", ")}]`;
  const isWhole = [spec.min, spec.max, spec.A, spec.b].some((key) => key !== undefined);
  const defaults: Partial<Record<Part, Inequalities>> = isWhole ? {} : { x, u, reference: y };
  const parts = PARTS.flatMap((part) => {
    const { start, size, samples } = layout[part];
    const given = spec[part];
    if (given && size === 0)
      throw new InputError(`domain.${part}`, `is not a part of this law's parameter, which is [${present.join(", ")}]`);
    const rows = given ? resolveSet(`domain.${part}`, given, [size, "entry"]) : size > 0 && defaults[part];
    if (!rows) return [];
    return range(samples).map((k) => ({
      A: rows.A.map((row) => filled(layout.length).toSpliced(start + k * size, size, ...row)),
      b: rows.b,
    }));
  });
  return intersection(resolveSet("domain", spec, [layout.length, each]), ...parts);
}

function checkSize(
  { horizon, constraints, cost, tracking, measured }: Omit<ResolvedMpc, "domain">,
  layout: ParameterLayout,
): void {
  sized(tracking ? "tracking" : "measured", layout.length, "parameter");
  if (horizon === "infinite") return;
  const { prediction, control, blocks } = horizon;
  for (const [name, part] of Object.entries({ tracking, measured })) {
    if (part && part.preview > prediction + 1)
      throw new InputError(
        `${name}.preview`,
        `is ${part.preview}, and reaches past the prediction horizon of ${prediction}`,
      );
  }
  const costRows = cost.norm === 2 ? 0 : cost.Q.length + cost.R.length;
  const variables = (blocks?.length ?? control) * layout.inputs + prediction * (cost.norm === "inf" ? 2 : costRows);
  sized("horizon", variables, "free variable", MAX_VARIABLES);
  const { u, du, x, y } = constraints;
  const eachStep = u.b.length + (du?.b.length ?? 0) + layout.bounds.size + 2 * costRows;
  checkRowCount("horizon", prediction * eachStep + horizon.constraints * (x.b.length + y.b.length));
}

export function resolveMpc(problem: MpcProblem): ResolvedMpc {
  checkCombinations(problem);
  const { tracking, measured, offsetFree, disturbance, timeVarying } = problem;
  const model = resolveModel(problem.model);
  const B = inputMatrix(model);
  const [states, inputs]: Size[] = [
    [B.length, "state"],
    [B[0].length, "input"],
  ];
  const outputs = sized("model.C", model.C.length, "output");
  if (measured) {
    checkMatrix("measured.B", measured.B, { rows: states });
    sized("measured.B", measured.B[0].length, "disturbance");
  }
  const { u = {}, du, x = {}, y = {}, terminal = "none" } = problem.constraints ?? {};
  const resolved: Omit<ResolvedMpc, "domain"> = {
    model,
    ...(tracking && { tracking: { preview: (tracking === true ? 1 : tracking.preview) ?? 1 } }),
    ...(measured && { measured: { B: measured.B, preview: measured.preview ?? 1 } }),
    ...(offsetFree && { offsetFree: resolveOffsetFree(offsetFree === true ? {} : offsetFree, model) }),
    ...(disturbance && { disturbance: resolveDisturbance(disturbance, states) }),
    ...(timeVarying && { timeVarying }),
    cost: resolveCost(problem, tracking ? outputs : states, inputs),
    horizon: problem.horizon === "infinite" ? problem.horizon : resolveHorizon(problem.horizon),
    constraints: {
      u: resolveLimits("constraints.u", u, inputs),
      ...(du && { du: resolveLimits("constraints.du", du, inputs) }),
      x: resolveLimits("constraints.x", x, states),
      y: resolveLimits("constraints.y", y, outputs),
      terminal: typeof terminal === "string" ? terminal : resolveSet("constraints.terminal", terminal, states),
    },
  };
  if (!discreteModes(resolved).every(({ A, B }) => Number.isFinite(largestEntry([...A, ...B])))) {
    throw new InputError("model.sampleTime", "is so long that the sampled plant overflows");
  }
  const layout = layoutOf(resolved);
  checkSize(resolved, layout);
  return { ...resolved, domain: resolveDomain(problem.domain ?? {}, layout, resolved.constraints) };
}
