// Answers the questions that only a claim of tracking asks. Nothing here is trusted.
import {
  Cell,
  type Interconnection,
  type Lookup,
  multiply,
  type Parameters,
  type Question,
  Rules,
  type ShippedLaw,
  sizesOf,
  Unproven,
  upperBound,
} from "@polylaw/checker/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import type { OnlineLaw } from "@polylaw/laws/internal";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  identity,
  largest,
  type Matrix,
  NumericalError,
  norm,
  range,
  scaled,
  solveLeastDistance,
  solveLinear,
  TRACKING_TOLERANCE,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import { Finder } from "../witness/finder.js";
import { hostsOf, neededRows } from "./joins.js";
import { midsOf, valueAt } from "./rows.js";

/** A parameter is moved into a critical region by at most each of these shares of its size, in turn. */
const NUDGES = [2 ** -46, 2 ** -42, 2 ** -38, 2 ** -34, 2 ** -30, 2 ** -26];
const GAPS = TRACKING_TOLERANCE.gaps;
const RECENT_SETS = 4;
/** What the checker does for one step of one set of runs, besides its LPs, in multiplications. */
const WORK = { step: 6000, entry: 30, row: 40, lp: 5 };

export interface Subject {
  /** The adviser's own copy, since the checker's keeps what it has been told. */
  readonly law: ShippedLaw;
  readonly loop: Interconnection;
  readonly program?: OnlineLaw;
  /** The size of each input. */
  readonly inputRanges: Vector;
}

function inverse(M: Matrix): Matrix {
  try {
    return solveLinear(M, identity(M.length));
  } catch (error) {
    if (error instanceof NumericalError) throw new Unproven("a matrix is too near to singular");
    throw error;
  }
}

/** The combinations of some rows that Gram and Schmidt's method makes orthonormal. */
function whitening(rows: Matrix): Matrix {
  const done: { row: Vector; weights: Vector }[] = [];
  for (const [i, axis] of identity(rows.length).entries()) {
    let [row, weights]: Vector[] = [rows[i], axis];
    for (const other of [...done, ...done]) {
      const share = dot(row, other.row);
      [row, weights] = [addScaled(row, -share, other.row), addScaled(weights, -share, other.weights)];
    }
    const factor = 1 / (norm(row) || 1);
    done.push({ row: scaled(row, factor), weights: scaled(weights, factor) });
  }
  return done.map(({ weights }) => weights);
}

export class Adviser extends Finder {
  private readonly own = new Rules(this);
  private readonly recent: Vector[] = [[]];
  private readonly slopes = new WeakMap<Lookup, Vector>();
  private readonly rowCount: number;

  constructor(
    private readonly subject: Subject,
    private readonly work: WorkLimit,
  ) {
    super(work);
    this.rowCount = subject.program?.M.length ?? subject.law.choices.flat().length;
  }

  override charge(): void {
    this.work.spend(WORK.lp * this.lp.work);
    this.lp.work = 0;
  }

  advice(asked: object): Vector {
    const question = asked as Question;
    if ("inverse" in question) return inverse(midsOf(question.inverse)).flat();
    if ("whitening" in question) return whitening(midsOf(question.whitening)).flat();
    if ("rows" in question) return neededRows(this.lp, question.rows);
    if ("seed" in question) return this.seed(question.seed);
    if ("lookup" in question) return [this.score(question.lookup, question.at, question.tries)];
    const { actions, runs, parameter } = question;
    const [entries, variables] = [runs.map.length, runs.cell.box.min.length + 1];
    this.work.spend(WORK.step + WORK.entry * entries * entries * (variables + entries / 8));
    this.charge();
    return actions.length === 1
      ? [0]
      : hostsOf(this.lp, runs.cell, actions, multiply(parameter, runs.centre), this.subject.inputRanges);
  }

  /** Sets must overlap by more than the error in their rows, or their union is not seen to hold a point on a boundary. */
  private score(lookup: Lookup, { cell, map }: Parameters, tries: number): number {
    const [{ table, scores, chooses }, sizes] = [lookup, [...sizesOf(cell.box), 1]];
    this.work.spend(WORK.row * map.length * sizes.length * (this.rowCount * 4 + 2 * map.length));
    if (!chooses) return scores[0];
    if (!this.slopes.has(lookup)) this.slopes.set(lookup, transpose(midsOf(table.terms.flat())).map(largest));
    const errors = map.map(({ mid, radius }) => dotSize(radius, sizes) + Number.EPSILON * dotSize(mid, sizes));
    const least = 2.5 * dot(errors, this.slopes.get(lookup) as Vector);
    // Where a separator is needed, the least score is its floor.
    const floor = table.floors[table.floors.length - 1];
    const gaps = floor > 0 ? [GAPS[0], ...GAPS.map((gap) => floor + gap)] : GAPS;
    return Math.min(least + (gaps[tries] ?? Infinity), scores[0]);
  }

  /** A parameter inside a region, and no further from a point than a share of its size. */
  private inside(active: Vector, point: Vector, share: number): Vector | undefined {
    const { law } = this.subject;
    const rows = law.program?.region(this.own, active).rows ?? [];
    const holds = (own: Vector): boolean => rows.every((row) => upperBound(row, { min: own, max: own }) <= 0);
    if (share === 0) return holds(point) ? point : undefined;
    const reach = scaled(sizesOf(law.range), share);
    const moved = rows.map((row) => ({ ...row, mid: row.mid.with(-1, upperBound(row, { min: point, max: point })) }));
    const around = { min: scaled(reach, -1), max: reach };
    this.lp.load(
      new Cell(
        around,
        moved.map(({ mid }) => ({ mid, radius: scaled(mid, 0) })),
      ),
    );
    this.lp.depth(Infinity, true);
    const found = addScaled(point, 1, this.lp.solution);
    return holds(found) ? found : undefined;
  }

  private seed({ cell, map }: Parameters): Vector {
    const { M, D, C } = this.subject.program as OnlineLaw;
    this.lp.load(cell);
    this.lp.depth(Infinity, true);
    const point = this.lp.solution.map((entry, j) => Math.min(Math.max(entry, cell.box.min[j]), cell.box.max[j]));
    const parameter = map.slice(0, -1).map((row) => valueAt(row, point));
    const known = this.recent.find((active) => this.inside(active, parameter, 0));
    if (known) return [...point, ...parameter, ...known];
    const bounds = apply(D, [...addScaled(parameter, 1, this.subject.loop.ofLaw.origin), 1]);
    const [answer] = solveLeastDistance(M, C[0].length, [bounds]);
    const active = answer.status === "optimal" ? range(M.length).filter((i) => answer.multipliers[i] > 0) : [];
    this.recent.unshift(active);
    this.recent.splice(RECENT_SETS);
    for (const share of [0, ...NUDGES]) {
      const found = this.inside(active, parameter, share);
      if (found) return [...point, ...found, ...active];
    }
    return [...point, ...parameter, ...active];
  }
}
