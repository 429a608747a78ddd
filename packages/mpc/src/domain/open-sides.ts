// The sides on which a problem's feasible set has no bound.
import { filled, InfeasibleError, identity, range, scaled, type Vector, type Watch } from "@polylaw/numerics";
import { type Ingredients, rawProgram, remaining, treeOf } from "@polylaw/optimum/internal";
import { type Mpqp, normalise, openSidesOf, type ParametricProgram, shortestPoint } from "@polylaw/parametric/internal";
import { canJump, type Horizon, type ResolvedMplp, type ResolvedMpqp, sizesOf } from "@polylaw/problem/internal";

/** For each entry's upper side, and then for each lower one. */
export type Sides = readonly boolean[];

export const asQp = (program: ParametricProgram): Mpqp =>
  "H" in program ? program : shortestPoint(program, program.c.length);

const either = (first: Sides, second: Sides): Sides => first.map((isOpen, k) => isOpen || second[k]);

/** The constraints of a raw program, in which each binary variable is between 0 and 1. */
export function relaxationOf(problem: ResolvedMpqp | ResolvedMplp): Mpqp {
  const { f, binary } = "mpqp" in problem ? problem.mpqp : problem.mplp;
  const program = rawProgram(problem);
  if (!binary) return asQp(program);
  const [{ G, S }, axes, none] = [program.inequalities, identity(f.length), filled(sizesOf(problem).parameters + 1)];
  const inequalities = {
    G: [...G, ...binary.flatMap((j) => [axes[j], scaled(axes[j], -1)])],
    S: [...S, ...binary.flatMap(() => [none.with(-1, 1), none])],
  };
  return shortestPoint({ ...program, inequalities }, f.length);
}

/** Where some whole sequence of modes and levels leaves a side open, all count that its first step does. */
function openOver(ingredients: Ingredients, horizon: Horizon, watch: Watch): Sides {
  const [{ problem, layout }, { depth, options, program }] = [ingredients, treeOf(ingredients, horizon)];
  const closed: Sides = new Array(2 * layout.length).fill(false);
  const openUnder = (sequence: Vector): Sides => openSidesOf(normalise(asQp(program(sequence))), watch);
  if (!canJump(problem)) return openUnder(filled(horizon.prediction));
  const openIfFeasible = (sequence: Vector): Sides => {
    try {
      return openUnder(sequence);
    } catch (error) {
      if (error instanceof InfeasibleError) return closed;
      throw error;
    }
  };
  const staysOpen = (sequence: Vector): boolean =>
    openIfFeasible(sequence).includes(true) &&
    (sequence.length === depth || range(options[sequence.length]).some((choice) => staysOpen([...sequence, choice])));
  return range(options[0])
    .map((choice) => (staysOpen([choice]) ? openIfFeasible([choice]) : closed))
    .reduce(either);
}

export const openSidesOfMpc = (ingredients: Ingredients, horizon: Horizon, watch: Watch): Sides =>
  range(ingredients.problem.timeVarying ? horizon.prediction : 1)
    .map((step) => openOver(ingredients, step > 0 ? remaining(horizon, step) : horizon, watch))
    .reduce(either);
