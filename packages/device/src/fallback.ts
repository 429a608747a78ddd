// What gives the input where the law has none: a stabilising gain, or an online law's program, relaxed.
import type { OnlineLaw, RelaxedProgram } from "@polylaw/laws/internal";
import {
  addScaled,
  apply,
  dotSize,
  filled,
  identity,
  LimitError,
  type Matrix,
  multiply,
  PolylawError,
  scaled,
  spectralRadius,
  transpose,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { gatherIngredients, quadraticProgram, rawProgram, sweepBackward } from "@polylaw/optimum/internal";
import { type Mpqp, type Whitened, whiten } from "@polylaw/parametric/internal";
import {
  type Horizon,
  normalFormOf,
  plannedHorizonOf,
  type ResolvedMpc,
  type ResolvedProblem,
  withoutGuarantee,
} from "@polylaw/problem/internal";

/** u = F x + g, over the law's parameter. */
export interface Gain {
  readonly F: Matrix;
  readonly g: Vector;
}

/** Its gain is near that of the infinite horizon. */
const LONG_HORIZON = 300;
/** A mode that no cost sees may stay on the unit circle. */
const MOST_RADIUS = 1 + 1e-7;
/** The relaxed program's iterations, in the law's own. It is solved again each time that a slack is raised. */
const RELAXED_SOLVES = 10;

/** The problem with a quadratic cost, continuous inputs and no terminal set. */
function asQuadratic(problem: ResolvedMpc): ResolvedMpc {
  const { cost, constraints, disturbance: _, ...rest } = withoutGuarantee(problem);
  const { values: __, ...u } = constraints.u;
  const squared = (weight: Matrix): Matrix => (cost.norm === 2 ? weight : multiply(transpose(weight), weight));
  const weights = Object.entries(cost).map(([key, own]) => [key, Array.isArray(own) ? squared(own) : own]);
  const P = cost.P === "auto" && { P: squared(cost.Q) };
  return {
    ...rest,
    cost: { ...Object.fromEntries(weights), norm: 2, ...P },
    constraints: { ...constraints, u, terminal: "none" },
  };
}

async function gainOver(problem: ResolvedMpc, horizon: Horizon, watch: Watch): Promise<Gain | undefined> {
  const own = { ...problem, horizon };
  const { signals, layout, modes, origin } = normalFormOf(own);
  const planned = plannedHorizonOf(own);
  const [K] = sweepBackward(await gatherIngredients(own, watch), planned, filled(planned.prediction)).gains;
  const { length } = signals.moved;
  const closed = multiply(modes[0].next.slice(0, length), [...identity(signals.size), ...K]);
  if (!K.flat().every(Number.isFinite) || spectralRadius(closed.map((row) => row.slice(0, length))) > MOST_RADIUS)
    return undefined;
  const F = K.map((row) => row.slice(0, layout.length));
  return {
    F,
    g: addScaled(
      K.map((row, i) => row[signals.size - 1] + origin.u[i]),
      -1,
      apply(F, origin.parameter),
    ),
  };
}

/** The problem's own gain where no constraint acts, or else that of a long horizon. A plant with modes has none. */
export async function stabilisingGainOf(problem: ResolvedProblem, watch: Watch): Promise<Gain | undefined> {
  if (!("model" in problem) || normalFormOf(problem).modes.length > 1) return undefined;
  const steps = LONG_HORIZON + normalFormOf(problem).delays.lead;
  for (const horizon of [problem.horizon as Horizon, { prediction: steps, control: steps, constraints: 0 }]) {
    try {
      const gain = await gainOver(asQuadratic(problem), horizon, watch);
      if (gain) return gain;
    } catch (error) {
      // Such a cost has no such gain, and the fallback does without.
      if (!(error instanceof PolylawError) || error instanceof LimitError) throw error;
    }
  }
  return undefined;
}

/** Equalities could not be relaxed. */
function withTerminalRows(problem: ResolvedMpc): ResolvedMpc {
  if (problem.constraints.terminal !== "origin") return problem;
  const { x } = normalFormOf(problem).origin;
  const axes = identity(x.length);
  const terminal = { A: [...axes, ...axes.map((axis) => scaled(axis, -1))], b: [...x, ...scaled(x, -1)] };
  return { ...problem, constraints: { ...problem.constraints, terminal } };
}

/**
 * All the program's rows, since those that the law leaves out are redundant only in its domain. A slack relaxes each
 * row in proportion to how much it varies over a box with these half-widths.
 */
export async function programsOf(
  problem: ResolvedProblem,
  law: OnlineLaw,
  halfWidth: Vector,
  watch: Watch,
): Promise<[plain: RelaxedProgram, relaxed?: RelaxedProgram]> {
  const programOf = ({ M, D, C, E, variables }: Whitened, softness?: Vector): RelaxedProgram => {
    const iterations = (softness ? RELAXED_SOLVES : 1) * (law.iterations + variables);
    return { M, D, C, E, softness: softness ?? filled(M.length), iterations };
  };
  if (!("model" in problem)) return [programOf(whiten(rawProgram(problem) as Mpqp))];
  const ingredients = await gatherIngredients(withTerminalRows(problem), watch);
  const horizon = plannedHorizonOf(problem);
  const [program, { rows, hardStateRows }] = quadraticProgram(ingredients, horizon, filled(horizon.prediction));
  const whitened = whiten(program);
  const { sources, rowScales = [] } = whitened;
  const { terminalRows } = ingredients;
  const sizeOf = (row: Vector = []): number => dotSize(row.slice(0, halfWidth.length), halfWidth);
  const softness = sources.map(
    (k, i) =>
      rowScales[i] * (sizeOf(hardStateRows.get(k)) - sizeOf(terminalRows[k - rows.length + terminalRows.length])),
  );
  return [programOf(whitened), softness.some(Boolean) ? programOf(whitened, softness) : undefined];
}
