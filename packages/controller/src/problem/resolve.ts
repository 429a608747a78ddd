import {
  checkMatrix,
  checkSymmetric,
  checkVector,
  checkWeight,
  diagonal,
  filled,
  InputError,
  identity,
  largestEntry,
  type Matrix,
  type Size,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { conform } from "./messages.js";
import { discretePlant, type ResolvedMpc, type ResolvedMpqp, type ResolvedProblem, type SoftSet } from "./resolved.js";
import { mpcSchema, mpqpSchema } from "./schema.js";
import { resolveSet, sizeShownBy } from "./sets.js";
import type { MpcProblem, MpqpProblem, SoftSetSpec, Weight } from "./stated.js";

const MAX_DIMENSION = 100;
const MAX_VARIABLES = 1000;
const MAX_ROWS = 20_000;

function sized(field: string, count: number, each: string, most: number): Size {
  if (count === 0) throw new InputError(field, `is empty, and needs at least one ${each}`);
  if (count > most) throw new InputError(field, `gives ${count} ${each}s, past the limit of ${most}`);
  return [count, each];
}

function checkRowCount(field: string, rows: number): void {
  if (rows > MAX_ROWS)
    throw new InputError(field, `gives ${rows} constraint rows in all, past the limit of ${MAX_ROWS}`);
}

const isMatrix = (weight: Vector | Matrix): weight is Matrix => Array.isArray(weight[0]);

function resolveWeight(field: string, weight: Weight, size: Size, kind: "definite" | "semidefinite"): Matrix {
  if (typeof weight === "number") return checkWeight(field, diagonal(filled(size[0], weight)), kind);
  if (isMatrix(weight)) checkMatrix(field, weight, { rows: size, columns: size });
  else checkVector(field, weight, size);
  return checkWeight(field, isMatrix(weight) ? weight : diagonal(weight), kind);
}

function resolveModel({ A, B, C, time = "discrete", sampleTime }: MpcProblem["model"]): ResolvedMpc["model"] {
  const states = sized("model.A", A.length, "state", MAX_DIMENSION);
  checkMatrix("model.A", A, { columns: states });
  checkMatrix("model.B", B, { rows: states });
  checkMatrix("model.C", C ?? [], { columns: states });
  if (time === "continuous" && sampleTime === undefined)
    throw new InputError("model.sampleTime", "is missing; a continuous plant needs one");
  return { A, B, C: C ?? identity(A.length), time, ...(sampleTime !== undefined && { sampleTime }) };
}

function resolveHorizon(horizon: MpcProblem["horizon"]): ResolvedMpc["horizon"] {
  const {
    prediction,
    control = prediction,
    constraints = prediction,
  } = typeof horizon === "number" ? { prediction: horizon } : horizon;
  for (const [name, steps] of Object.entries({ control, constraints })) {
    if (steps > prediction)
      throw new InputError(`horizon.${name}`, `is ${steps}, above the prediction horizon of ${prediction}`);
  }
  return { prediction, control, constraints };
}

function resolveMpc(problem: MpcProblem): ResolvedMpc {
  const model = resolveModel(problem.model);
  const states: Size = [model.A.length, "state"];
  const inputs = sized("model.B", model.B[0].length, "input", MAX_DIMENSION);
  const outputs = sized("model.C", model.C.length, "output", MAX_DIMENSION);
  if (!Object.values(discretePlant({ model })).every((matrix) => Number.isFinite(largestEntry(matrix)))) {
    throw new InputError("model.sampleTime", "is so long that the sampled plant overflows");
  }
  const { Q, R, P = "riccati" } = problem.cost;
  const cost: ResolvedMpc["cost"] = {
    norm: 2,
    Q: resolveWeight("cost.Q", Q, states, "semidefinite"),
    R: resolveWeight("cost.R", R, inputs, "definite"),
    P: P === "riccati" || P === "lyapunov" ? P : resolveWeight("cost.P", P === "zero" ? 0 : P, states, "semidefinite"),
  };

  const { u = {}, x = {}, y = {}, terminal = "none" } = problem.constraints ?? {};
  const softSet = (field: string, set: SoftSetSpec, size: Size): SoftSet => ({
    ...resolveSet(field, set, size),
    ...(set.soft !== undefined && { soft: set.soft }),
  });
  const constraints = {
    u: resolveSet("constraints.u", u, inputs),
    x: softSet("constraints.x", x, states),
    y: softSet("constraints.y", y, outputs),
    terminal: typeof terminal === "string" ? terminal : resolveSet("constraints.terminal", terminal, states),
  };
  const horizon = resolveHorizon(problem.horizon);
  sized("horizon", horizon.control * inputs[0], "free variable", MAX_VARIABLES);
  checkRowCount(
    "horizon",
    horizon.prediction * constraints.u.b.length +
      horizon.constraints * (constraints.x.b.length + constraints.y.b.length),
  );
  return { model, cost, horizon, constraints, domain: resolveSet("domain", problem.domain ?? x, states) };
}

function resolveMpqp({ mpqp, domain = {} }: MpqpProblem): ResolvedMpqp {
  const variables = sized("mpqp.H", mpqp.H.length, "variable", MAX_VARIABLES);
  const count = (mpqp.F?.[0] ?? mpqp.S?.[0] ?? mpqp.Se?.[0])?.length ?? sizeShownBy(domain) ?? 0;
  const parameters = sized("mpqp.F", count, "parameter", MAX_DIMENSION);
  const { H, f = filled(H.length), F = zeros(H.length, count), G = [], Ge = [] } = mpqp;
  checkRowCount("mpqp.G", G.length + Ge.length);
  const {
    w = filled(G.length),
    S = zeros(G.length, count),
    we = filled(Ge.length),
    Se = zeros(Ge.length, count),
  } = mpqp;
  checkMatrix("mpqp.H", H, { columns: variables });
  checkVector("mpqp.f", f, variables);
  checkMatrix("mpqp.F", F, { rows: variables, columns: parameters });
  for (const [suffix, left, constant, slope] of [
    ["", G, w, S],
    ["e", Ge, we, Se],
  ] as const) {
    const rows: Size = [left.length, `row of G${suffix}`];
    checkMatrix(`mpqp.G${suffix}`, left, { columns: variables });
    checkVector(`mpqp.w${suffix}`, constant, rows);
    checkMatrix(`mpqp.S${suffix}`, slope, { rows, columns: parameters });
  }
  // With equalities, H need only be definite where they hold, which the solver finds out.
  const hessian = Ge.length > 0 ? checkSymmetric("mpqp.H", H) : checkWeight("mpqp.H", H, "definite");
  return { mpqp: { H: hessian, f, F, G, w, S, Ge, we, Se }, domain: resolveSet("domain", domain, parameters) };
}

/** Checks a problem, and fills in its defaults. Resolving the result again changes nothing. */
export function resolveProblem(problem: unknown): ResolvedProblem {
  const isProgram = typeof problem === "object" && problem !== null && "mpqp" in problem;
  return isProgram ? resolveMpqp(conform(mpqpSchema, problem)) : resolveMpc(conform(mpcSchema, problem));
}
