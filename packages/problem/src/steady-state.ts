// The steady state at which some signals have given values, by Newton's method. On a linear plant it takes one step.
import {
  add,
  addScaled,
  apply,
  columnScales,
  congruence,
  diagonal,
  dot,
  dotSize,
  eliminate,
  entrywise,
  filled,
  type Inequalities,
  identity,
  largest,
  largestEntry,
  type Matrix,
  multiply,
  norm,
  scaled,
  solveQp,
  TOLERANCE,
  times,
  transpose,
  type Vector,
} from "@polylaw/numerics";

const MAX_STEPS = 100;
const MAX_HALVINGS = 40;
/** The weight of what only breaks ties. */
const SLIGHT = 1e-8;

/** Some functions of z = [x; u] at a point, and their Jacobian. */
export interface Tangent {
  readonly values: Vector;
  readonly slopes: Matrix;
}

export interface SteadyProblem {
  readonly states: number;
  /** `drift` is the state's rate or increment, and `signals` is [x; u; y]. */
  tangentsAt(z: Vector): { readonly drift: Tangent; readonly signals: Tangent };
  /** For each signal, the value that it must have, if any. */
  readonly wanted: readonly (number | null)[];
  /** Over the signals. */
  readonly admissible: Inequalities;
  /** Where the states are many, the input is nearest to the first guess's. */
  readonly guesses: readonly Vector[];
}

/** To meet the wanted values, with or without the constraints; or to come as near as the constraints allow. */
type Aim = "free" | "admissible" | "nearest";

const isDefined = ({ values, slopes }: Tangent): boolean => Number.isFinite(largest(values) + largestEntry(slopes));
const joined = (first: Tangent, second: Tangent): Tangent => ({
  values: [...first.values, ...second.values],
  slopes: [...first.slopes, ...second.slopes],
});

/** Whether each value is at most the rounding of its terms. */
const isSlight = ({ values, slopes }: Tangent, z: Vector, share: number): boolean =>
  values.every((value, i) => value <= share * dotSize(slopes[i], z.map(Math.abs)));
export const vanishes = ({ values, slopes }: Tangent, z: Vector): boolean =>
  isSlight({ values: values.map(Math.abs), slopes }, z, TOLERANCE.sameRow);

interface Conditions {
  readonly drift: Tangent;
  /** How far each signal is from its wanted value, and each constraint's row from its bound. */
  readonly misses: Tangent;
  readonly excesses: Tangent;
}

function conditionsAt({ tangentsAt, wanted, admissible }: SteadyProblem, z: Vector): Conditions | undefined {
  const { drift, signals } = tangentsAt(z);
  if (!isDefined(drift) || !isDefined(signals)) return undefined;
  return {
    drift,
    misses: {
      values: wanted.flatMap((value, i) => (value === null ? [] : signals.values[i] - value)),
      slopes: signals.slopes.filter((_, i) => wanted[i] !== null),
    },
    excesses: {
      values: admissible.A.map((row, i) => dot(row, signals.values) - admissible.b[i]),
      slopes: multiply(admissible.A, signals.slopes),
    },
  };
}

/** The step that the tangents ask for. Its freedom goes to the aim, by a QP. */
function stepFrom(
  problem: SteadyProblem,
  z: Vector,
  { drift, misses, excesses }: Conditions,
  aim: Aim,
): Vector | undefined {
  const equations = aim === "nearest" ? drift : joined(drift, misses);
  const units = columnScales(joined(drift, misses).slopes, z.length);
  const { particular, nullSpace, freedom, conditions } = eliminate(
    equations.slopes.map((row) => entrywise(row, units)),
    equations.values.map((value) => [-value]),
    { variables: z.length, parameters: 1 },
  );
  const step = entrywise(particular.flat(), units);
  if (freedom === 0 || conditions.length > 0) return step;
  const free = multiply(diagonal(units), nullSpace);
  const ofInputs = {
    values: addScaled(addScaled(z, -1, problem.guesses[0]), 1, step).slice(problem.states),
    slopes: free.slice(problem.states),
  };
  const after = ({ values, slopes }: Tangent): Tangent => ({
    values: addScaled(values, 1, apply(slopes, step)),
    slopes: multiply(slopes, free),
  });
  const [cost, rows] = [aim === "nearest" ? after(misses) : ofInputs, after(excesses)];
  const H = congruence(identity(cost.values.length), cost.slopes);
  const answer = solveQp({
    H: add(H, times(identity(freedom), SLIGHT * (largestEntry(H) || 1))),
    f: apply(transpose(cost.slopes), cost.values),
    G: aim === "free" ? [] : rows.slopes,
    w: aim === "free" ? [] : scaled(rows.values, -1),
  });
  return answer.status === "optimal" ? addScaled(step, 1, apply(free, answer.point)) : undefined;
}

function iterated(problem: SteadyProblem, start: Vector, aim: Aim): Vector | undefined {
  let [z, now] = [start, conditionsAt(problem, start)];
  for (let steps = 0; now && steps < MAX_STEPS; steps++) {
    const step = stepFrom(problem, z, now, aim);
    if (!step) return undefined;
    const lengths = joined(now.drift, now.misses).slopes.map((row) => norm(row) || 1);
    const errorOf = (own: Conditions): number =>
      norm(joined(own.drift, own.misses).values.map((value, i) => value / lengths[i]));
    const most = aim === "free" && !vanishes(joined(now.drift, now.misses), z) ? errorOf(now) : Infinity;
    let [next, then]: [Vector, Conditions | undefined] = [z, undefined];
    for (let halvings = 0; halvings < MAX_HALVINGS && !(then && errorOf(then) < most); halvings++) {
      // What cancels is zero.
      next = addScaled(z, 0.5 ** halvings, step).map((entry, j) =>
        Math.abs(entry) <= TOLERANCE.cancelled * Math.abs(z[j]) ? 0 : entry,
      );
      then = conditionsAt(problem, next);
    }
    const isStill = next.every((entry, j) => Math.abs(entry - z[j]) <= TOLERANCE.cancelled * Math.abs(entry));
    [z, now] = [next, then];
    if (isStill) break;
  }
  const noise = TOLERANCE.cancelled * largest(z);
  const cleaned = z.map((entry) => (Math.abs(entry) <= noise ? 0 : entry));
  return [cleaned, z].find((own) => meets(problem, own, aim));
}

function meets(problem: SteadyProblem, z: Vector, aim: Aim): boolean {
  const own = conditionsAt(problem, z);
  return (
    !!own &&
    vanishes(aim === "nearest" ? own.drift : joined(own.drift, own.misses), z) &&
    (aim === "free" || isSlight(own.excesses, z, TOLERANCE.residual))
  );
}

/** An admissible steady state with the wanted values, as [x; u]. A first guess that is one is kept as it is. */
export function steadyStateOf(problem: SteadyProblem): Vector | undefined {
  const { guesses } = problem;
  if (meets(problem, guesses[0], "admissible")) return guesses[0];
  for (const guess of guesses) {
    const free = iterated(problem, guess, "free");
    const found = free && meets(problem, free, "admissible") ? free : iterated(problem, free ?? guess, "admissible");
    if (found) return found;
  }
  return undefined;
}

/** The admissible steady state whose signals are nearest to the wanted values, with that distance. */
export function nearestSteadyStateOf(problem: SteadyProblem): { signals: Vector; distance: number } | undefined {
  const found = problem.guesses.flatMap((guess) => {
    const z = iterated(problem, guess, "nearest");
    if (!z) return [];
    return {
      signals: problem.tangentsAt(z).signals.values,
      distance: norm(conditionsAt(problem, z)?.misses.values ?? filled(1, NaN)),
    };
  });
  return found.sort((first, second) => first.distance - second.distance)[0];
}
