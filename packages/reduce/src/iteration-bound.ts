// The most iterations that an online law's solver takes, after Arnström and Axehill. Along one sequence of its choices the
// plan and the multipliers are affine in the state, so each choice is made on a polytope. This visits all those polytopes.
import { LpPolytope, pack, WorkLimit } from "@polylaw/geometry/internal";
import type { OnlineLaw } from "@polylaw/laws/internal";
import {
  addScaled,
  combine,
  dot,
  endsOneSearch,
  entrywise,
  type Frame,
  filled,
  LimitError,
  type Matrix,
  norm,
  scaled,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";

/** As shares of a row's range over the domain: a row is broken past the first, and values within the second may be in either order. */
const [BROKEN, TIED] = [1e-9, 1e-12];
/** A longer sequence is taken to be a cycle among ties. */
const LONGEST = 200;
/** In the units of `WorkLimit`. The most is under a second. */
const WORK = { ofEntry: 10, ofRow: 500, most: 7e8 };
/** A larger program would only use up that work. */
const LARGEST = { variables: 20, parameters: 8 };

/** The active rows, and the plan and the multipliers as rows over [t, 1], where t is the state in its frame. */
interface Iterate {
  readonly active: readonly number[];
  readonly plan: Matrix;
  readonly multipliers: Matrix;
}

/** `direction` is the row plus the others times their weights, and is orthogonal to them. */
function split(row: Vector, others: Matrix): { direction: Vector; weights: Vector } {
  const done: ReturnType<typeof split>[] = [];
  for (const [k, own] of [...others, row].entries()) {
    let [direction, weights] = [[...own], filled(others.length + 1).with(k, 1)];
    for (const earlier of [...done, ...done]) {
      const share = -dot(direction, earlier.direction) / dot(earlier.direction, earlier.direction);
      [direction, weights] = [
        addScaled(direction, share, earlier.direction),
        addScaled(weights, share, earlier.weights),
      ];
    }
    done.push({ direction, weights });
  }
  return done[others.length];
}

/** Where the first is at most the second. */
const atMost = (first: Vector, second: Vector): Vector =>
  scaled(addScaled(first, -1, second), 1 / (norm(first) + norm(second) || 1));

class Search {
  most = 0;

  constructor(
    private readonly law: OnlineLaw,
    private readonly bounds: Matrix,
    private readonly space: LpPolytope,
  ) {}

  private excessOf(row: number, { plan }: Iterate): Vector {
    return addScaled(combine(this.law.M[row], plan), -1, this.bounds[row]);
  }

  private on(rows: Matrix, work: () => void): void {
    this.space.on(pack(rows, this.bounds[0].length), TIED, work);
  }

  /** The iteration of this number ends the solve, or takes the most broken row. */
  choose(iterate: Iterate, iteration: number): void {
    const { law, bounds, space } = this;
    space.charge(WORK.ofEntry * law.M.length * (law.M[0].length + bounds[0].length) * bounds[0].length);
    const inactive = [...law.M.keys()].filter((row) => !iterate.active.includes(row));
    const excesses = inactive.map((row) => this.excessOf(row, iterate));
    const tests: Matrix = excesses.map((excess, k) => {
      const share = scaled(excess, 1 / (norm(bounds[inactive[k]]) || 1));
      return share.with(-1, share[share.length - 1] - BROKEN);
    });
    const broken = space.broken(pack(tests, bounds[0].length), space.whole, 0);
    if (iteration > this.most)
      this.on(broken, () => {
        this.most = iteration;
      });
    const candidates = broken.map((test) => tests.indexOf(test));
    for (const k of candidates) {
      const rivals = candidates.flatMap((other) => (other === k ? [] : [atMost(excesses[other], excesses[k])]));
      space.charge(WORK.ofRow * rivals.length);
      this.on([scaled(tests[k], -1), ...rivals], () =>
        this.raise(inactive[k], filled(bounds[0].length), iterate, iteration),
      );
    }
  }

  /** It raises the multiplier of a row, from `risen`, until the row holds or another multiplier is zero. */
  private raise(row: number, risen: Vector, iterate: Iterate, iteration: number): void {
    const { M } = this.law;
    const { active, plan, multipliers } = iterate;
    if (iteration >= Math.min(this.law.iterations, LONGEST))
      throw new LimitError("iterations", "the solver may not end");
    this.space.charge(WORK.ofRow * (active.length + 2) ** 2);
    const { direction, weights } = split(
      M[row],
      active.map((own) => M[own]),
    );
    const isIndependent = active.length < plan.length && norm(direction) > TOLERANCE.dependent;
    const stops = [
      ...(isIndependent
        ? [{ slot: -1, step: scaled(this.excessOf(row, iterate), 1 / dot(direction, direction)) }]
        : []),
      ...multipliers.flatMap((own, slot) =>
        -weights[slot] > TOLERANCE.dependent ? { slot, step: scaled(own, -1 / weights[slot]) } : [],
      ),
    ];
    for (const { slot, step } of stops) {
      const isFirst = stops.flatMap((other) => (other.slot === slot ? [] : [atMost(step, other.step)]));
      this.on(isFirst, () => {
        const moved = isIndependent ? plan.map((entry, j) => addScaled(entry, -direction[j], step)) : plan;
        const others: Matrix = multipliers.map((entry, j) => addScaled(entry, weights[j], step));
        const own = addScaled(risen, 1, step);
        if (slot < 0)
          this.choose({ active: [...active, row], plan: moved, multipliers: [...others, own] }, iteration + 1);
        else
          this.raise(
            row,
            own,
            { active: active.toSpliced(slot, 1), plan: moved, multipliers: others.toSpliced(slot, 1) },
            iteration + 1,
          );
      });
    }
  }
}

/** At any feasible state, from a cold start, in real arithmetic. Undefined if the search is too long. */
export function iterationBoundOf(law: OnlineLaw, frame: Frame, watch: Watch): number | undefined {
  if (law.M.length === 0) return 1;
  const { length } = frame.centre;
  if (length > LARGEST.parameters || law.C[0].length > LARGEST.variables) return undefined;
  const framed = (row: Vector): Vector => [
    ...entrywise(row.slice(0, -1), frame.halfWidth),
    dot(row, [...frame.centre, 1]),
  ];
  const limit = new WorkLimit(watch, WORK.most);
  const space = new LpPolytope(length, limit);
  const domain = law.domain.A.map((row, i) =>
    atMost(framed([...row, 0]), filled(length + 1).with(-1, law.domain.b[i])),
  );
  const search = new Search(law, law.D.map(framed), space);
  const start = { active: [], plan: law.C[0].map(() => filled(length + 1)), multipliers: [] };
  try {
    space.on(pack(domain, length + 1), TIED, () => search.choose(start, 1));
  } catch (error) {
    if (endsOneSearch(error)) return undefined;
    throw error;
  }
  return search.most;
}
