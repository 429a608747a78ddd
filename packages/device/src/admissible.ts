// Makes a fallback's input keep the input and rate constraints. Where they conflict, the input's own bounds win.
import { type Expression, ir, type LawSetting, type Statement } from "@polylaw/laws/internal";
import { dotSize, type Inequalities, identity, range, scaled, solveQp, type Vector } from "@polylaw/numerics";
import { boxAround, layoutOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { type Affine, type Cell, constant, deviations, difference, localCell, termOf, weighted } from "./affine.js";
import type { Assigner } from "./assign.js";
import type { Memory } from "./memory.js";

const { and, atMost, forEach, leaveLoop, less, local, set, when } = ir;

/** A point on a line is found to this many bits. */
const HALVINGS = 12;
/** The depths, as a share of a row's size, at which a point inside the coupled constraints is sought. */
const DEPTHS = [0.25, 0.05, 0.01, 0.001];

const HOLDS = local("holds", "index");
const HALVING = local("halving", "index");

const coupledRows = ({ A, b }: Inequalities): Inequalities => {
  const isCoupled = (_: unknown, k: number): boolean => A[k].filter(Boolean).length > 1;
  return { A: A.filter(isCoupled), b: b.filter(isCoupled) };
};

/** A line from here to any input that breaks a coupled row crosses the set's interior, if it has one. */
function innerInput(set: Inequalities, rest: Vector, sizes: Vector): Vector {
  for (const depth of DEPTHS) {
    const w = set.A.map((row, k) => set.b[k] - (row.filter(Boolean).length > 1 ? depth * dotSize(row, sizes) : 0));
    const answer = solveQp({ H: identity(rest.length), f: scaled(rest, -1), G: set.A, w });
    if (answer.status === "optimal") return answer.point;
  }
  return rest;
}

export class Admissible {
  private readonly u: readonly Cell[];
  private readonly previous: readonly Cell[];

  constructor(
    private readonly problem: ResolvedMpc,
    private readonly limits: LawSetting["limits"],
    private readonly memory: Memory,
    private readonly assigner: Assigner,
  ) {
    [this.u, this.previous] = [memory.u, memory.previous];
  }

  /** Each is sign * (u - bound) <= 0 for one input. */
  private boundsOn(signal: "u" | "du"): { input: number; sign: number; bound: Affine }[] {
    const { problem, memory, assigner, u, previous } = this;
    const layout = layoutOf(problem);
    const from = (input: number): Affine => (signal === "du" ? termOf(previous[input]) : constant(0));
    const variable = layout.variableBounds.flatMap(({ signal: own, entry, sign }, k) => {
      const bound = termOf(memory.signalFor(layout.bounds.start + k));
      return own === signal ? { input: entry, sign, bound: weighted([1, 1], [from(entry), bound]) } : [];
    });
    const rate = signal === "du" && problem.constraints.du && boxAround(problem.constraints.du, u.length);
    const fixed = (rate ? range(u.length) : []).flatMap((input) =>
      [-1, 1].flatMap((sign) => {
        const most = rate ? rate[sign < 0 ? "min" : "max"][input] : Infinity;
        if (!Number.isFinite(most)) return [];
        // Rounding must not carry a move past its bound, nor bar one between two levels.
        const error = assigner.errorOf(termOf(previous[input], most), u[input]);
        const inward = this.limits.levels?.[input] ? -error : Math.abs(most) > 4 * error ? error : 0;
        return { input, sign, bound: termOf(previous[input], most - sign * inward) };
      }),
    );
    return [...fixed, ...variable];
  }

  private clip(signal: "u" | "du"): Statement[] {
    return this.boundsOn(signal).flatMap(({ input, sign, bound }) => {
      const own = this.u[input];
      const edge = localCell("edge", own);
      const isPast = sign > 0 ? less(edge.value, own.value) : less(own.value, edge.value);
      return [...this.assigner.assign([edge], [bound]), when(isPast, [own.write(edge.value)])];
    });
  }

  /** Leaves in HOLDS whether no function is positive. A function that is zero may come out as some times its rounding. */
  private test(rows: readonly Affine[], roundings = 0): Statement[] {
    const { assigner } = this;
    return [
      set(HOLDS, 1),
      ...rows.flatMap((row) => {
        const unit = assigner.unitOf(row, 0);
        const [steps, value] = assigner.sum(row, unit);
        const slack = assigner.stored(roundings * assigner.errorOf(row, { unit, size: 0 }), unit);
        return [...steps, set(HOLDS, and(HOLDS, atMost(value, slack)))];
      }),
    ];
  }

  /** Moves u along the line to a point that keeps some rows, until it keeps them too. */
  private retreat(rows: readonly Affine[], toward: readonly Affine[]): Statement[] {
    const { assigner, u } = this;
    const [kept, broken] = ["kept", "broken"].map((name) => u.map((own, i) => localCell(`${name}${i}`, own)));
    const copy = (targets: readonly Cell[], sources: readonly Cell[]): Statement[] =>
      targets.map((target, i) => target.write(sources[i].value));
    const middle = u.map((_, i) => weighted([0.5, 0.5], [termOf(kept[i]), termOf(broken[i])]));
    return [
      ...assigner.assign(kept, toward),
      ...forEach(HALVING, [0, HALVINGS + 1], HALVINGS + 1, [
        ...this.test(rows),
        when(HOLDS, [...copy(kept, u), when(HALVING, [], [leaveLoop])], copy(broken, u)),
        ...assigner.assign(u, middle),
      ]),
      ...copy(u, kept),
    ];
  }

  private toLevels(): Statement[] {
    return this.u.flatMap((own, i) => {
      const levels = this.limits.levels?.[i] ?? [];
      const stored = (value: number): number => this.assigner.stored(value, own.unit);
      const isBelowNext = (k: number): Expression => less(own.value, stored((levels[k] + levels[k + 1]) / 2));
      return levels.reduceRight(
        (higher: Statement[], level, k) =>
          higher.length === 0 ? [own.write(stored(level))] : [when(isBelowNext(k), [own.write(stored(level))], higher)],
        [],
      );
    });
  }

  /** `clamps` clip each input to its fixed bounds. */
  steps(clamps: readonly Statement[]): Statement[] {
    const { problem, limits, u, previous } = this;
    const [inputs, before] = [deviations(u), deviations(previous)];
    const excesses = ({ A, b }: Inequalities, signal: readonly Affine[]): Affine[] =>
      A.map((row, k) => weighted([...row, -1], [...signal, constant(b[k])]));
    const past = (signal: "u" | "du"): Affine[] =>
      this.boundsOn(signal).map(({ input, sign, bound }) => weighted([sign, -sign], [inputs[input], bound]));
    const onInput = excesses(coupledRows(problem.constraints.u), inputs);
    const onMove = excesses(coupledRows(problem.constraints.du ?? { A: [], b: [] }), difference(inputs, before));
    const moves = [...onMove, ...past("du")];
    const sizes = u.map(({ size }) => size);
    const inner = onInput.length > 0 ? innerInput(problem.constraints.u, limits.fallback, sizes).map(constant) : [];
    const onLevels = [
      ...this.toLevels(),
      ...this.test([...onInput, ...moves], 1),
      when(HOLDS, [], [...u.map((own, i) => own.write(previous[i].value)), ...this.toLevels()]),
    ];
    return [
      ...this.clip("u"),
      ...clamps,
      ...(onInput.length > 0 ? this.retreat(onInput, inner) : []),
      // Clipping one move could break a coupled row, and any point between two admissible inputs is admissible.
      ...(onInput.length + onMove.length > 0 && moves.length > 0 ? this.retreat(moves, before) : this.clip("du")),
      ...this.clip("u"),
      ...(limits.levels ? onLevels : []),
      ...(onInput.length + moves.length + past("u").length > 0 ? clamps : []),
    ];
  }
}
