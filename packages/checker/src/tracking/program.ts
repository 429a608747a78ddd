// The solution of an online law's QP, min |v|^2 subject to M v <= D p, as the critical regions that a set meets.
import { exact, type Matrix, multiply, negated, type Row, transpose, upperBound, widened } from "../logic/ball.js";
import { failsOn, holdsOn, isWithin, pointBox } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import { guess, inverseOf } from "../logic/guesses.js";
import { columns, less, normOf, plus, total, weighted } from "../logic/matrices.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import { Program } from "../model/program.js";
import type { Group } from "../model/read.js";
import type { Space } from "../model/space.js";
import { type Action, narrowed, type Parameters } from "./parts.js";

const INFEASIBLE = "the law's program may have no solution";

/** Row i is at most zero where constraint i holds; or if it is active, where its multiplier is not negative. */
interface Region {
  readonly rows: Matrix;
  readonly gain: Matrix;
  /** Over v, for each active constraint: its weight in a row of M that they span. */
  readonly weights: Matrix;
  /** The most by which each row changes, if each bound changes by at most one. */
  readonly slopes: readonly number[];
}

export class CriticalRegions {
  private readonly M: Matrix;
  private readonly C: Matrix;
  private readonly squaredNorm: number;
  private readonly regions = new Map<string, Region>();

  constructor(law: Group, space: Space) {
    const { rows, inputs } = new Program(law, space.signature, undefined, false);
    [this.M, this.C] = [rows, inputs].map((own) => columns(own, space.states, -1));
    const atZero = ({ mid }: Row): Row => space.centred(exact(mid.toSpliced(space.states, this.C[0].mid.length)));
    this.regions.set("", { rows: rows.map(atZero), gain: inputs.map(atZero), weights: [], slopes: rows.map(() => 1) });
    this.squaredNorm = weighted([normOf(this.M)], [normOf(this.M)]);
  }

  /** With N = W M on the active rows, v = N' (N N')^-1 W D p, and the multipliers are -W' (N N')^-1 W D p. */
  region(rules: Rules, active: readonly number[]): Region {
    const known = this.regions.get(`${active}`);
    if (known) return known;
    for (const [k, i] of active.entries())
      insist(i in this.M && !(i <= active[k - 1]), "an active set is not in order");
    const [free, normals] = [this.regions.get("") as Region, active.map((i) => this.M[i])];
    const W = guess(rules, { whitening: normals }, active.length);
    const N = multiply(W, normals);
    const inverse = inverseOf(rules, multiply(N, transpose(N)));
    const bounds = active.map((i) => negated(free.rows[i]));
    const solved = multiply(inverse, multiply(W, bounds));
    const [v, multipliers] = [N, W].map((own) => multiply(transpose(own), solved));
    const [weights, byBounds] = [N, W].map((own) => multiply(transpose(W), multiply(inverse, own)));
    const shares = multiply(this.M, transpose(weights));
    const region = {
      rows: plus(free.rows, multiply(this.M, v)).map((row, i) => multipliers[active.indexOf(i)] ?? row),
      gain: plus(free.gain, multiply(this.C, v)),
      weights,
      slopes: shares.map((row, i) =>
        active.includes(i) ? normOf([byBounds[active.indexOf(i)]]) : total([1, normOf([row])]),
      ),
    };
    this.regions.set(`${active}`, region);
    return region;
  }

  /** The active sets on the other side of a facet. Rows are dependent if more than k of them use only k variables. */
  private across(active: readonly number[], { weights }: Region, i: number): number[][] {
    if (active.includes(i)) return [active.filter((j) => j !== i)];
    const isDependent = (set: number[]): boolean =>
      set
        .map((j) => this.M[j].mid.findLastIndex(Boolean))
        .sort((first, second) => first - second)
        .some((last, k) => last < k);
    const more = [...active, i].sort((first, second) => first - second);
    if (!isDependent(more)) return [more];
    const shares = multiply(weights, transpose([this.M[i]]));
    insist(failsOn(shares, pointBox([])), INFEASIBLE);
    const leaving = active.filter((_, k) => !holdsOn([shares[k]], pointBox([])));
    return leaving.map((j) => more.filter((own) => own !== j)).filter((set) => !isDependent(set));
  }

  /**
   * The bounds D p of the set are enlarged by `reach`, so as to hold a point of one region. They are then still convex,
   * so each other region that they meet is reached across facets.
   */
  actions(rules: Rules, at: Parameters): Action[] {
    const [seed, { box }, { map }] = [rules.advice({ seed: at }), at.cell, at];
    const [point, first] = [pointBox(seed.slice(0, box.min.length)), seed.slice(box.min.length)];
    insist(isWithin(point, box), INFEASIBLE);
    const excessOf = (row: Row): number => Math.max(0, upperBound(row, point));
    const cell = new Cell(box, less(at.cell.rows, at.cell.rows.map(excessOf)));
    const excess = total(multiply(this.region(rules, first).rows, map).map(excessOf));
    const reach = excess === 0 ? 0 : weighted([excess, excess], [1, this.squaredNorm]);
    const [found, met] = [[] as Action[], new Map([[`${first}`, first]])];
    for (const active of met.values()) {
      const region = this.region(rules, active);
      const eased = (row: Row, i: number): Row =>
        reach === 0 ? row : widened(row, weighted([reach], [region.slopes[i]]));
      for (const part of narrowed(rules, { cell, map }, reach === 0 ? region.rows : region.rows.map(eased))) {
        for (const own of narrowed(rules, at, region.rows)) found.push({ cell: own, gain: region.gain });
        for (const [i, row] of multiply(region.rows, map).entries()) {
          const beyond = eased(negated(row), i);
          if (!failsOn([beyond], box) && !rules.isEmpty(part.with(beyond)))
            for (const other of this.across(active, region, i)) met.set(`${other}`, other);
        }
      }
    }
    return found;
  }
}
