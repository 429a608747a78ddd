// The constraints under `guarantee`. Each step is tightened by what a disturbance and the rounding can add under the
// LQR's gain (Chisci, Rossiter and Zappa), and the steps go on until the rest are implied. Those make the terminal set.
import {
  addScaled,
  combineCleanly,
  dot,
  dotSize,
  type Frame,
  filled,
  fittedRegion,
  InfeasibleError,
  InputError,
  identity,
  LimitError,
  type LinearRegion,
  largest,
  type Matrix,
  norm,
  range,
  scaled,
  type Vector,
} from "@polylaw/numerics";
import { type ConstrainedSignal, centredProblem, type NormalForm, type ResolvedMpc } from "@polylaw/problem/internal";
import { reachOf } from "@polylaw/systems";
import { admissibleRows, setOf } from "./admissible-rows.js";
import type { Lifted } from "./lifted.js";

/** Each input may be wrong by this share of half its range, which f32 and fixed point seldom pass. */
const INPUT_ERROR = 1e-3;
/** What the online solver in f32 may get wrong: of a row's distance, and of its terms for each variable. */
const SOLVER_ERROR = { tight: 2.5e-6, term: 2.2e-7, otherTerms: 30 };
/** In f64 it is mostly the solver's pull. */
const SHARE_OF_F32 = { f32: 1, f64: 1e-3 };
/** The share of a constraint's room that pays for that error at rest. In f32, set points must leave as much. */
const SPARE = { regulation: 0.5, tracking: 0.15 };
/** The least blend that outweighs the solver's residual in f32. */
const LEAST_BLEND = 4e-6;
/** A steady state keeps this share of each constraint's room, or the terminal set would never close. */
const CLEARANCE = 0.005;
/** A row has come to rest when it is within this share of its terms. */
const SETTLED = 1e-5;
const MAX_STEPS = 50_000;
const MOST_BOUNDING_STEPS = 2000;

/** Over z. It must not be positive. */
export interface GuaranteedRow {
  readonly row: Vector;
  readonly name: ConstrainedSignal | "domain";
  /** A row on the steady state has none that is finite. */
  readonly step: number;
  /** Its constraint under the LQR's gain, over s. */
  readonly ofState: Vector;
}

export interface Tightened {
  readonly rows: readonly GuaranteedRow[];
  /** The next plan that the margins allow for is the shifted one, moved this share of the way to `interior`. */
  readonly blend: number;
  /** Over z, the plan that steers to a steady state deep within the constraints. */
  readonly interior: Matrix;
}

const raised = (row: Vector, margin: number): Vector => row.with(-1, row[row.length - 1] + margin);
const nameOf = (name: GuaranteedRow["name"]): string => (name === "domain" ? "the domain" : `constraints.${name}`);
const short = (value: number): number => Number(value.toPrecision(3));

interface Limit extends GuaranteedRow {
  readonly isOnNext: boolean;
  /** For a row on the move, its terms in the inputs. */
  readonly ofInputs: Vector;
}

export class Tightening {
  private readonly limits: Limit[];
  private readonly domain: Matrix;
  private readonly frame: Frame;
  /** The size of each entry of z; and of each term that it brings to a row in absolute units. */
  private readonly sizes: Vector;
  private readonly termSizes: Vector;
  /** The error in each input that the margins allow for. */
  readonly errors: Vector;

  constructor(
    private readonly problem: ResolvedMpc,
    private readonly form: NormalForm,
    limits: Record<ConstrainedSignal, Matrix>,
    private readonly lifted: Lifted,
    /** The coarsest precision of the online solver that the margins allow for. */
    private readonly precision: keyof typeof SHARE_OF_F32,
  ) {
    const { signals, origin } = form;
    const { variables, stage } = lifted;
    const domain = signals.excess(
      centredProblem(problem).domain,
      identity(signals.u[0].length).slice(0, signals.size - 1),
    );
    const isMoved = (row: Vector): boolean => largest(row.slice(0, signals.moved.length)) > 0;
    if (domain.some((row) => isMoved(row) && largest(row.slice(signals.moved.length, signals.size - 1)) > 0))
      throw new InputError("guarantee", "does not go with a row of the domain that ties the state to the reference");
    const onPlan = (row: Vector): Vector => combineCleanly(row, stage, filled(stage[0].length));
    const all = Object.entries({ ...limits, domain: domain.filter(isMoved) }).flatMap(([name, rows]) =>
      rows.map((row) => {
        const isOnNext = name === "domain" || (name !== "u" && name !== "du" && !signals.feedsThrough(row));
        const [own, ofInputs] = [onPlan(row), row.slice(signals.size)];
        return { name: name as Limit["name"], step: 0, row: own, ofState: own.slice(variables), isOnNext, ofInputs };
      }),
    );
    this.limits = [...new Map(all.toReversed().map((own) => [`${own.isOnNext} ${own.row}`, own])).values()].reverse();
    this.domain = domain.map(onPlan);

    const { region, sizes } = this.boundingSet();
    this.frame = { centre: filled(sizes.length), halfWidth: sizes };
    this.sizes = [...sizes, 1];
    this.termSizes = addScaled(this.sizes, 2, [...filled(variables), ...origin.parameter.map(Math.abs), 0]);
    this.errors = stage.slice(signals.size).map((input, i) => {
      const reaches = region.maximize([1, -1].map((sign) => scaled(input.slice(0, -1), sign)));
      const width = reaches.reduce((sum, reach) => sum + (reach.status === "optimal" ? reach.value : NaN), 0);
      const absolute = raised(input, width + Math.abs(origin.u[i]));
      return (INPUT_ERROR * width) / 2 + this.slackOf(absolute);
    });
  }

  /** The z that keep the constraints for some steps, with no margins, and the size of each entry there. */
  private keptFor(steps: number): { region: LinearRegion; sizes: Vector } {
    const rows = this.limits.flatMap(({ row, isOnNext }) => {
      const own = [isOnNext ? this.advanced(row) : row];
      while (own.length < steps) own.push(this.advanced(own[own.length - 1]));
      return this.lifted.held > 0 ? [...own, this.atRest(row)] : own;
    });
    const region = fittedRegion(setOf([...this.domain, ...rows]), this.lifted.next.length - 1);
    if (region.kind !== "solid")
      throw new InfeasibleError(
        "guarantee needs room on every side of some state, within the constraints and the domain",
      );
    const { min, max } = region.bounds();
    return { region, sizes: max.map((high, j) => Math.max(high, -min[j])) };
  }

  /** A set around the feasible one. Where the free moves' steps do not bound it, more are taken while they shrink it. */
  private boundingSet(): ReturnType<Tightening["keptFor"]> {
    const { variables, held } = this.lifted;
    const moves = (variables - held) / this.form.signals.u.length;
    let found = this.keptFor(moves);
    let isDone = found.sizes.every(Number.isFinite);
    for (let more = this.form.signals.size; !isDone && more < MOST_BOUNDING_STEPS; more *= 4) {
      const [{ sizes }, next] = [found, this.keptFor(moves + more)];
      [found, isDone] = [next, next.sizes.every((size, j) => size < Infinity && 2 * size > sizes[j])];
    }
    if (found.sizes.every(Number.isFinite)) return found;
    throw new InputError("guarantee", "needs a bounded domain, and bounds on any input that does not move the state");
  }

  private advanced(row: Vector): Vector {
    return combineCleanly(row, this.lifted.next, filled(row.length));
  }

  private atRest(row: Vector): Vector {
    return combineCleanly(row, this.lifted.rest, filled(row.length));
  }

  /** At least what the checker allows the solver on this row. */
  private slackOf(row: Vector): number {
    const { variables } = this.lifted;
    const { tight, term, otherTerms } = SOLVER_ERROR;
    const [ofPlan, length] = [norm(row.slice(0, variables)), norm(this.sizes.slice(0, variables))];
    const inF32 = tight * ofPlan * length + term * (row.length + otherTerms) * dotSize(row, this.termSizes);
    return SHARE_OF_F32[this.precision] * inF32;
  }

  /** The most that one step's disturbance, and one step's errors, add to a row on the next z. */
  private pushesOf(row: Vector): [number, number] {
    const { signals, modes } = this.form;
    const ofState = row.slice(this.lifted.variables);
    const ofInputs = combineCleanly(ofState, modes[0].next, filled(signals.u[0].length)).slice(signals.size);
    const disturbed = this.problem.disturbance
      ? reachOf(this.form.disturbance(), ofState.slice(0, signals.x.length))
      : 0;
    return [disturbed, dotSize(ofInputs, this.errors)];
  }

  /** The row at the first step at which it holds, with `marginOf` each step before it. Clipping keeps an input's own bounds. */
  private firstOf({ row, name, isOnNext, ofInputs }: Limit): Vector {
    if (isOnNext)
      return raised(
        this.advanced(row),
        this.pushesOf(row).reduce((a, b) => a + b),
      );
    const isClipped = name === "u" && ofInputs.filter(Boolean).length === 1;
    return raised(row, isClipped ? -this.slackOf(row) : dotSize(ofInputs, this.errors));
  }

  /** The sum of a margin over all the steps of a row. */
  private totalOf(first: Vector, marginOf: (row: Vector) => number): number {
    const rest = this.atRest(first);
    const settled = SETTLED * Math.min(Math.abs(rest[rest.length - 1]) || Infinity, dotSize(first, this.sizes));
    let [row, total] = [first, 0];
    for (let step = 0; dotSize(addScaled(row, -1, rest), this.sizes) > settled; step++) {
      if (step === MAX_STEPS)
        throw new LimitError("iterations", `under guarantee, the LQR's loop must settle within ${MAX_STEPS} steps`);
      total += marginOf(row);
      row = this.advanced(row);
    }
    return total;
  }

  /** A steady state that is deep within some rows on steady states, as a z; or undefined if they leave none. */
  private centreOf(rows: Matrix): Vector | undefined {
    const { variables, held } = this.lifted;
    const { A, b } = setOf(rows);
    const steady = { A: A.map((row) => row.slice(variables - held, variables)), b };
    const region = held > 0 ? fittedRegion(steady, held) : undefined;
    const centre = [...filled(variables - held), ...(region?.inside ?? []), ...filled(A[0].length - variables), 1];
    return rows.every((row) => dot(row, centre) < 0) ? centre : undefined;
  }

  /** Names a limit whose margins, over all the steps, take too much of its room. */
  private noRoom(limit: Limit, tightened: Vector, centre: Vector): InfeasibleError {
    const bare = this.atRest(limit.row);
    const first = limit.isOnNext ? limit.row : this.firstOf(limit);
    const disturbed = this.totalOf(first, (own) => this.pushesOf(own)[0]);
    const rounding = dot(tightened, centre) - dot(bare, centre) - disturbed;
    const [row, room] = [`a row of ${nameOf(limit.name)}`, short(-dot(bare, centre))];
    const cause =
      disturbed > rounding
        ? `the disturbance can move ${row} by ${short(disturbed)}, and it has room for ${room}; shrink the disturbance, widen that constraint, or change the weights`
        : `the margins for rounding take ${short(rounding)} of ${row}, which has room for ${room}; shrink the domain, or choose weights that settle sooner`;
    return new InfeasibleError(`guarantee has no terminal set: under the LQR's gain, ${cause}`);
  }

  /** A steady state deep within the limits' rows at rest, which may be tightened. It names the first row that leaves none. */
  private centreWithin(rows: Matrix): Vector {
    const centre = this.centreOf(rows);
    if (centre) return centre;
    const bare = this.limits.map(({ row }) => this.atRest(row));
    const widest = this.centreOf(bare);
    const [others, tried] = widest ? [bare, rows] : [[], bare];
    const i = tried.findIndex((_, last) => !this.centreOf([...others, ...tried.slice(0, last + 1)]));
    if (widest) throw this.noRoom(this.limits[i], rows[i], widest);
    const what = this.lifted.held > 0 ? "a steady state" : "the operating point";
    throw new InfeasibleError(`guarantee needs ${what} to lie strictly inside ${nameOf(this.limits[i].name)}`);
  }

  tightened(): Tightened {
    const { variables, held, best } = this.lifted;
    const firsts = this.limits.map((limit) => this.firstOf(limit));
    const pushOf = (row: Vector): number => this.pushesOf(row).reduce((a, b) => a + b);
    const restingWith = (totals: Vector): Matrix => firsts.map((row, i) => raised(this.atRest(row), totals[i]));
    const pushes = firsts.map((row) => this.totalOf(row, pushOf));
    const centre = this.centreWithin(restingWith(pushes));
    const rooms = restingWith(pushes).map((row) => -dot(row, centre));
    const spares = scaled(rooms, held > 0 ? SPARE.tracking : SPARE.regulation);
    const blend = Math.max(
      SHARE_OF_F32[this.precision] * LEAST_BLEND,
      ...firsts.map((row, i) => (2.2 * this.slackOf(this.atRest(row))) / spares[i]),
    );

    // Blending toward the interior pays for the solver's error at rest, but costs while the state is far from there.
    const reach = this.sizes.map((size, j) => (j < variables ? 0 : held > 0 ? 2 * size : size)).with(-1, 0);
    const marginOf = (row: Vector, spare: number): number =>
      pushOf(row) +
      blend * dotSize(row.slice(0, variables + this.form.signals.moved.length), reach) +
      Math.max(0, 2 * this.slackOf(row) - blend * spare);
    const totals = firsts.map((row, i) => this.totalOf(row, (own) => marginOf(own, spares[i])) + CLEARANCE * rooms[i]);
    const steady = restingWith(totals).map((row, i) => ({ ...this.limits[i], row, step: Infinity, spare: spares[i] }));
    const crowded = steady.find(({ row, spare }) => dot(row, centre) + spare >= 0);
    if (crowded) throw this.noRoom(this.limits[steady.indexOf(crowded)], raised(crowded.row, crowded.spare), centre);
    const rows = admissibleRows({
      first: [...firsts.map((row, i) => ({ ...this.limits[i], row, spare: spares[i] })), ...(held > 0 ? steady : [])],
      fixed: this.domain,
      successor: (own) =>
        own.step === Infinity
          ? { ...own, row: raised(own.row, -own.spare) }
          : { ...own, step: own.step + 1, row: raised(this.advanced(own.row), marginOf(own.row, own.spare)) },
      frame: this.frame,
    });
    const interior = range(variables).map((j) =>
      j < variables - held ? filled(centre.length) : raised(scaled(best[j - variables + held], -1), centre[j]),
    );
    return {
      rows: rows.map(({ row, name, step, ofState }) => ({ row: raised(row, this.slackOf(row)), name, step, ofState })),
      blend,
      interior,
    };
  }
}
