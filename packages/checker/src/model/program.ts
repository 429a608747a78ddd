// An online law, and what is known of the plan that its solver returns. docs/online-proofs.md derives each bound.
import { exact, type Matrix, magnitude, negated, type Row, zeros } from "../logic/ball.js";
import { insist } from "../logic/prover.js";
import { expect, type Group, group, matrix, number, rowsOfSet, vector } from "./read.js";
import type { Signature } from "./space.js";

/** What the module tests of its answer: each row to `tight`, and stationarity to `residual`. `floor` covers underflow. */
export const SOLVER = {
  real: { roundoff: 0, tight: 0, residual: 0, pull: 0, floor: 2 ** -500, largest: 1e150 },
  f64: { roundoff: 2 ** -53, tight: 2 ** -42, residual: 2 ** -30, pull: 1.001, floor: 2 ** -500, largest: 1e150 },
  f32: { roundoff: 2 ** -24, tight: 2 ** -19, residual: 2 ** -10, pull: 1.03e4, floor: 2 ** -60, largest: 1e18 },
} as const;
/** The module stores as one the rows that agree to under this share of each column's largest entry. */
const SHARED = 2 ** -42;
const OUTWARD = 1.001;

/** The plan is the v of least norm at which no row is above zero. All are over [x, v, 1], where x is absolute. */
export class Program {
  readonly rows: Matrix;
  readonly inputs: Matrix;
  readonly domain: Matrix;
  readonly variables: number;
  readonly solver: (typeof SOLVER)[keyof typeof SOLVER];
  private readonly inside: readonly number[];
  private readonly pull: number;

  /** If it is `idle`, only the plan zero is considered, which the solver returns at once wherever that is feasible. */
  constructor(law: Group, { states, inputs }: Signature, precision: string | undefined, idle: boolean) {
    group("law", law, "kind M D C E Y domain inside pull iterations checksResiduals");
    expect(law.kind === "online", "the checker has rules for plans only under an online law");
    expect([undefined, "f64", "f32"].includes(precision), "an online law has no such precision");
    insist(!precision || idle || law.checksResiduals === true, "the solver does not check its residuals");
    const C = matrix("law.C", law.C, inputs);
    const M = matrix("law.M", law.M, undefined, C[0].length);
    const [D, E] = [matrix("law.D", law.D, M.length, states + 1), matrix("law.E", law.E, inputs, states + 1)];
    this.variables = idle ? 0 : C[0].length;
    const joined = (ofState: readonly number[], ofPlan: readonly number[]): Row =>
      exact(ofState.toSpliced(states, 0, ...ofPlan.slice(0, this.variables)));
    this.rows = M.map((row, i) => joined(negated(exact(D[i])).mid, row));
    this.inputs = C.map((row, i) => joined(E[i], row));
    this.domain = rowsOfSet("law.domain", law.domain, states).map(({ mid }) => joined(mid, zeros(this.variables)));
    this.solver = SOLVER[(precision ?? "real") as keyof typeof SOLVER];
    this.inside = vector("law.inside", law.inside, states);
    this.pull = idle ? 0 : Math.abs(number("law.pull", law.pull)) * this.solver.pull;
  }

  /** Where the entries of [x, v] have at most these sizes: each row's slack, and the error in each computed input. */
  tolerances(sizes: readonly number[]): { slacks: number[]; errors: number[]; residual: number } {
    const [{ rows, inputs }, { roundoff, tight, residual, floor, largest }] = [this, this.solver];
    const ofPlan = sizes.slice(this.inside.length);
    const [length, sum] = [Math.hypot(...ofPlan), ofPlan.reduce((total, size) => total + size, 0)];
    const rounding = (sizes.length + 6) * roundoff;
    const pulled = sizes.map((size, j) => (j in this.inside ? this.pull * (size + Math.abs(this.inside[j])) : 0));
    const columns = sizes.map((_, j) => rows.reduce((most, { mid }) => Math.max(most, Math.abs(mid[j])), 0));
    const sharing = roundoff && SHARED;
    const shared = sharing * magnitude(exact([...columns, 0]), sizes);
    const errorOf = (row: Row): number => {
      const [terms, scale] = [magnitude(row, sizes), Math.hypot(...row.mid.slice(this.inside.length, -1))];
      const factors = [...row.mid, ...sizes].reduce((total, entry) => total + Math.abs(entry), 1);
      insist(terms + factors < largest, "the module's arithmetic could overflow");
      const moved = magnitude(exact(row.mid.with(-1, 0)), pulled);
      return OUTWARD * (rounding * terms + moved + sharing * scale * sum + floor * (2 + floor * factors));
    };
    const slackOf = (row: Row): number =>
      OUTWARD * (tight * (length + magnitude(row, [])) + 3 * (errorOf(row) + shared));
    return { slacks: rows.map(slackOf), errors: inputs.map(errorOf), residual: OUTWARD * (residual + rounding) };
  }
}
