// Answers the questions that only a claim of tracking asks. Nothing here is trusted.
import {
  type Action,
  type Matrix as Balls,
  type Cell,
  type Enclosure,
  type Interconnection,
  multiply,
  type Parameters,
  Rules,
  type SetTable,
  type ShippedLaw,
  sizesOf,
  Unproven,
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

const GAPS = TRACKING_TOLERANCE.gaps;
const RECENT_SETS = 4;
/** What the checker does for one step of one set of runs, besides its LPs, in multiplications. */
const WORK = { step: 6000, entry: 30, row: 40, lp: 5, region: 1000 };

/** What a claim of tracking asks of its witness, besides multipliers. */
type Question =
  /** The entries of a square matrix: about its inverse; or one that makes the rows about orthonormal. */
  | { readonly inverse: Balls }
  | { readonly whitening: Balls }
  /** A bound on the least score of a table's sets. */
  | { readonly table: SetTable; readonly at: Parameters; readonly tries: number }
  /** A point of the cell, and the active set there. */
  | { readonly seed: Parameters }
  /** For each action, the one whose gain is to stand for it. */
  | { readonly actions: readonly Action[]; readonly runs: Enclosure; readonly parameter: Balls }
  /** The rows of a cell to keep. */
  | { readonly rows: Cell };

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
  private readonly slopes = new WeakMap<SetTable, Vector>();
  private readonly rowCount: number;

  constructor(
    private readonly subject: Subject,
    private readonly work: WorkLimit,
  ) {
    super(work);
    this.rowCount = subject.program?.M.length ?? subject.law.choices.flat().length;
  }

  override charge(): void {
    const { work } = this.lp;
    this.lp.work = 0;
    this.work.spend(WORK.lp * work);
  }

  advice(asked: object): Vector {
    const question = asked as Question;
    if ("inverse" in question) return inverse(midsOf(question.inverse)).flat();
    if ("whitening" in question) this.work.spend(WORK.region * this.rowCount * question.whitening.length);
    if ("whitening" in question) return whitening(midsOf(question.whitening)).flat();
    if ("rows" in question) return neededRows(this.lp, question.rows);
    if ("seed" in question) return this.seed(question.seed);
    if ("table" in question) return [this.score(question.table, question.at, question.tries)];
    const { actions, runs, parameter } = question;
    const [entries, variables] = [runs.map.length, runs.cell.box.min.length + 1];
    this.work.spend(WORK.step + WORK.entry * entries * entries * (variables + entries / 8));
    this.charge();
    return actions.length === 1
      ? [0]
      : hostsOf(this, runs.cell, actions, multiply(parameter, runs.centre), this.subject.inputRanges);
  }

  /** Sets must overlap by more than the error in their rows, or their union is not seen to hold a point on a boundary. */
  private score(table: SetTable, { cell, map }: Parameters, tries: number): number {
    const [{ scores, chooses }, sizes] = [table, [...sizesOf(cell.box), 1]];
    this.work.spend(WORK.row * map.length * sizes.length * (this.rowCount * 4 + 2 * map.length));
    if (!chooses) return scores[0];
    if (!this.slopes.has(table)) this.slopes.set(table, transpose(midsOf(table.terms.flat())).map(largest));
    const errors = map.map(({ mid, radius }) => dotSize(radius, sizes) + Number.EPSILON * dotSize(mid, sizes));
    const least = 2.5 * dot(errors, this.slopes.get(table) as Vector);
    // Where a separator is needed, the least score is its floor.
    const floor = table.floors[table.floors.length - 1];
    const gaps = floor > 0 ? [GAPS[0], ...GAPS.map((gap) => floor + gap)] : GAPS;
    return Math.min(least + (gaps[tries] ?? Infinity), scores[0]);
  }

  private seed({ cell, map }: Parameters): Vector {
    const { law, loop, program } = this.subject;
    const { M, D, C } = program as OnlineLaw;
    this.lp.load(cell);
    this.lp.depth(Infinity, true);
    const point = this.lp.solution.map((entry, j) => Math.min(Math.max(entry, cell.box.min[j]), cell.box.max[j]));
    const parameter = map.slice(0, -1).map((row) => valueAt(row, point));
    const known = this.recent.find((active) =>
      law.program?.region(this.own, active).rows.every((row) => valueAt(row, parameter) <= 0),
    );
    if (known) return [...point, ...known];
    const [answer] = solveLeastDistance(M, C[0].length, [apply(D, [...addScaled(parameter, 1, loop.ofLaw.origin), 1])]);
    if (answer.status !== "optimal") throw new Unproven("the law's program has no solution");
    const active = range(M.length).filter((i) => answer.multipliers[i] > 0);
    this.recent.unshift(active);
    this.recent.splice(RECENT_SETS);
    return [...point, ...active];
  }
}
