// The optimum of a program, or of a tree of them, at one parameter. It needs no regions.
import {
  addScaled,
  apply,
  diagonal,
  dot,
  dotSize,
  filled,
  formSizes,
  InfeasibleError,
  type Matrix,
  NumericalError,
  norm,
  range,
  scaled,
  solveQp,
  TOLERANCE,
  type Vector,
  type Watch,
  zeros,
} from "@polylaw/numerics/internal";
import { type Branching, optionsAt } from "./branching.js";
import { typicalBound } from "./linear-cost.js";
import type { Mpqp, ParametricProgram } from "./program.js";
import { type Normalised, normalise } from "./whiten.js";

export interface Point {
  readonly parameter: Vector;
  /** The typical size of each entry of the parameter. */
  readonly sizes: Vector;
  /** Each inequality may be passed by this share of its terms, at those sizes. */
  readonly tolerance: number;
}

export interface PointOptimum {
  readonly z: Vector;
  readonly value: number;
  /** The most that rounding may have changed the value. */
  readonly noise: number;
}

const MAX_PROXIMAL_STEPS = 200;
/** The first weight on a step along the flat directions, and the least, as shares of their natural one. */
const PROXIMAL_WEIGHT = { first: 1e-2, least: 1e-6 };

/** The program as a QP in z alone. */
function fixedAt(program: ParametricProgram, { parameter, sizes, tolerance }: Point): Mpqp {
  const [p, reach] = [parameter, sizes].map((own) => [...own, 1]);
  const column = (rows: Matrix, share = 0): Matrix => rows.map((row) => [dot(row, p) + share * dotSize(row, reach)]);
  const { inequalities, equalities } = program;
  const cost =
    "H" in program
      ? { H: program.H, F: column(program.F), Y: [[program.Y ? dot(apply(program.Y, p), p) : 0]] }
      : {
          H: zeros(program.c.length, program.c.length),
          F: program.c.map((entry) => [entry]),
          Y: [[program.d ? dot(program.d, p) : 0]],
        };
  return {
    ...cost,
    parameters: 0,
    inequalities: { G: inequalities.G, S: column(inequalities.S, tolerance) },
    equalities: { G: equalities.G, S: column(equalities.S) },
    domain: { A: [], b: [] },
  };
}

/** By the proximal point method, whose steps are definite QPs. With no flat direction, the first is the last. */
function minimiser({ variables, M, D, flatCost }: Normalised): Vector | undefined {
  const curved = variables - flatCost.length;
  const [w, slope] = [D.flat(), [...filled(curved), ...flatCost.flat()]];
  const natural = norm(slope) / typicalBound(D) || 1;
  let last: Vector = filled(variables);
  for (let step = 0; step < MAX_PROXIMAL_STEPS; step++) {
    const weight = natural * Math.max(PROXIMAL_WEIGHT.first / 2 ** step, PROXIMAL_WEIGHT.least);
    const onFlat = (point: Vector): Vector => point.map((entry, j) => (j < curved ? 0 : entry));
    const H = diagonal(range(variables).map((j) => (j < curved ? 1 : weight)));
    const answer = solveQp({ H, f: addScaled(slope, -weight, onFlat(last)), G: M, w });
    if (answer.status === "infeasible") return undefined;
    if (answer.status === "unresolved") break;
    const { point } = answer;
    const residual = weight * norm(onFlat(addScaled(point, -1, last)));
    if (residual <= TOLERANCE.sameRow * (norm(slope) + natural * norm(point))) return point;
    last = point;
  }
  throw new NumericalError("the program is too ill-conditioned to solve at this parameter");
}

/** Undefined if the program is infeasible there. Its domain is not asked. Of several optima, it gives any. */
export function solveAt(program: ParametricProgram, point: Point): PointOptimum | undefined {
  const fixed = fixedAt(program, point);
  let normalised: Normalised;
  try {
    normalised = normalise(fixed);
  } catch (error) {
    if (error instanceof InfeasibleError) return undefined;
    throw error;
  }
  const found = normalised.domain.b.every((bound) => bound >= 0) ? minimiser(normalised) : undefined;
  if (!found) return undefined;
  const z = addScaled(apply(normalised.C, found), 1, normalised.E.flat());
  const { H, F, Y = [[0]] } = fixed;
  const reach = [...point.sizes, 1];
  const terms =
    "H" in program
      ? formSizes(program.Y ?? [], [reach])[0]
      : dotSize(program.c, z) + typicalBound(normalised.D) * norm(normalised.flatCost.flat());
  const value = dot(addScaled(scaled(apply(H, z), 0.5), 1, F.flat()), z) + Y[0][0];
  return { z, value, noise: TOLERANCE.sameRow * terms };
}

/** The cheapest leaf. A tie goes to the earlier one. */
export async function solveTreeAt(
  tree: Branching,
  point: Point,
  watch: Watch,
): Promise<(PointOptimum & { readonly choices: readonly number[] }) | undefined> {
  let best: Awaited<ReturnType<typeof solveTreeAt>>;
  const total = range(tree.depth).reduce((product, k) => product * optionsAt(tree, k), 1);
  let done = 0;
  const visit = async (choices: readonly number[]): Promise<void> => {
    if (choices.length === tree.depth) {
      const own = solveAt(tree.program(choices), point);
      if (own && !(best && best.value <= own.value)) best = { ...own, choices };
      await watch.pause({ stage: "sequences", done: ++done, total });
      return;
    }
    const count = optionsAt(tree, choices.length);
    if (count > 1 && !solveAt(tree.program(choices), point)) return;
    for (let option = 0; option < count; option++) await visit([...choices, option]);
  };
  await visit([]);
  return best;
}
