// The sides on which a problem's feasible set has no bound.
import { filled, InfeasibleError, identity, range, scaled, type Vector, type Watch } from "@polylaw/numerics";
import { condense, type Ingredients, rawProgram, remaining } from "@polylaw/optimum/internal";
import { type Mpqp, normalise, openSidesOf, type ParametricProgram, shortestPoint } from "@polylaw/parametric/internal";
import { type Horizon, type ResolvedMplp, type ResolvedMpqp, sizesOf } from "@polylaw/problem/internal";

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

/** Of several modes, it follows the first sequence that leaves a side open, and then takes all that its first step does. */
function openOver(ingredients: Ingredients, horizon: Horizon, watch: Watch): Sides {
  const { modes, layout } = ingredients;
  const closed: Sides = new Array(2 * layout.length).fill(false);
  const openUnder = (sequence: Vector): Sides =>
    openSidesOf(normalise(asQp(condense(ingredients, horizon, sequence))), watch);
  if (modes.length === 1) return openUnder(filled(horizon.prediction));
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
    (sequence.length === horizon.prediction || modes.some((_, mode) => staysOpen([...sequence, mode])));
  return modes.map((_, mode) => (staysOpen([mode]) ? openIfFeasible([mode]) : closed)).reduce(either);
}

export const openSidesOfMpc = (ingredients: Ingredients, horizon: Horizon, watch: Watch): Sides =>
  range(ingredients.problem.timeVarying ? horizon.prediction : 1)
    .map((step) => openOver(ingredients, step > 0 ? remaining(horizon, step) : horizon, watch))
    .reduce(either);
