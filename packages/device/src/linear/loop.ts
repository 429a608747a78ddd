// The whole controller under a fixed gain, in a loop with its own model.
import {
  type Complex,
  eigenvalues,
  identity,
  type Matrix,
  multiply,
  range,
  solveLinear,
  subtract,
  zeros,
} from "@polylaw/numerics";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { type Affine, type Cell, through } from "../affine.js";
import type { Estimator } from "../estimator.js";
import type { Memory } from "../memory.js";
import type { Sensing } from "../sensing.js";

export interface LoopPoles {
  /** Under state feedback. Those that only count off a predicted delay are at zero, and are left out. */
  readonly feedback: readonly Complex[];
  /** Of the estimate's error. By the separation principle, the loop has both sets. */
  readonly observer: readonly Complex[];
}

export interface LinearLoop {
  /** The number of complex unknowns at each frequency. */
  readonly size: number;
  /** The most samples by which any signal is delayed. */
  readonly depth: number;
  poles(): LoopPoles;
  /** The diagonal of the input sensitivity, from a load at each input to the sum of both, at z = e^(i angle). */
  sensitivityAt(angle: number): Complex[];
}

/** A factor times an unknown, as that was some samples ago. */
interface Term {
  readonly factor: number;
  readonly unknown: number;
  readonly age: number;
}

export interface LinearParts {
  readonly problem: ResolvedMpc;
  readonly sensing: Sensing;
  readonly memory: Memory;
  readonly estimator: Estimator;
}

/** Each unknown as a sum of terms. The first are the plant's inputs, to which the loads are added. */
function equationsOf({ problem, sensing, memory, estimator }: LinearParts, F: Matrix): Term[][] {
  const { layout, modes, delays } = normalFormOf(problem);
  const [{ A, B, late }] = modes;
  const { observer, parameter } = estimator;
  const estimated = memory.estimate.length;
  let count = 0;
  const unknowns = (length: number): number[] => range(length).map(() => count++);
  const [applied, u, x] = [layout.inputs, layout.inputs, layout.states].map(unknowns);
  const innovation = unknowns(memory.innovation.length);
  const prior = unknowns(estimated);
  const posterior = observer?.corrected ? unknowns(estimated) : prior;

  const termsOf = (row: readonly number[], own: readonly number[], ageOf: (j: number) => number): Term[] =>
    row.map((factor, j) => ({ factor, unknown: own[j], age: ageOf(j) }));
  const held = (cells: readonly Cell[], own: readonly number[], age: number): [Cell, Term[]][] =>
    cells.map((cell, j) => [cell, [{ factor: 1, unknown: own[j], age }]]);
  const history = range(Math.max(...delays.whole) + 2).flatMap((age) => held(memory.inputs.at(age), u, age + 1));
  // A reading is taken before this step's input is applied.
  const readings = sensing.sensors.map(({ row, feedthrough }, k): [Cell, Term[]] => [
    memory.readings[k],
    [...termsOf(row, x, () => 0), ...termsOf(feedthrough, applied, (j) => Math.max(1, delays.lags[j] + delays.lead))],
  ]);
  const given = [...memory.signals, ...range(memory.measuredLead + 1).flatMap((age) => memory.measured.at(age))];
  const outside = given.map((cell): [Cell, Term[]] => [cell, []]);
  const linear = (maps: readonly Affine[], estimate: readonly number[], age: number): Term[][] => {
    const stored = [...held(memory.estimate, estimate, age), ...held(memory.innovation, innovation, age)];
    const contents = new Map([...outside, ...held(memory.previous, u, 1), ...history, ...readings, ...stored]);
    return maps.map(({ terms }) =>
      [...terms].flatMap(([cell, weight]) => {
        const own = contents.get(cell);
        if (!own) throw new Error("the linear loop has no equation for a stored number");
        return own.map((term) => ({ ...term, factor: weight * term.factor }));
      }),
    );
  };
  const prompt = subtract(B, late);
  return [
    ...u.map((unknown) => [{ unknown, age: 0, factor: 1 }]),
    ...linear(through(F, parameter), posterior, 0),
    ...A.map((row, i) => [
      ...termsOf(row, x, () => 1),
      ...termsOf(prompt[i], applied, (j) => delays.whole[j] + 1),
      ...termsOf(late[i], applied, (j) => delays.whole[j] + 2),
    ]),
    ...linear(observer?.innovation ?? [], prior, 0),
    ...linear(observer?.advanced ?? [], posterior, 1),
    ...linear(observer?.corrected ?? [], prior, 0),
  ].map((terms) => terms.filter(({ factor }) => factor !== 0));
}

/** `F` is the law's gain, over its parameter. */
export function linearLoopOf(parts: LinearParts, F: Matrix): LinearLoop {
  const { signals, layout, modes } = normalFormOf(parts.problem);
  const equations = equationsOf(parts, F);
  const size = equations.length;
  const loads = range(2 * size).map((k) => range(layout.inputs).map((i) => Number(i === k)));
  return {
    size,
    depth: equations.flat().reduce((most, { age }) => Math.max(most, age), 0),
    poles() {
      const { length } = signals.moved;
      const gain = [
        ...identity(length),
        ...zeros(signals.size - length, length),
        ...F.map((row) => row.slice(0, length)),
      ];
      const errorMap = parts.estimator.observer?.errorMap;
      return {
        feedback: eigenvalues(multiply(modes[0].next.slice(0, length), gain)),
        observer: errorMap ? eigenvalues(errorMap) : [],
      };
    },
    sensitivityAt(angle) {
      // The real parts of the unknowns come first, and then the imaginary ones.
      const system = identity(2 * size);
      for (const [i, terms] of equations.entries())
        for (const { unknown: j, age, factor } of terms) {
          const [real, imaginary] = [factor * Math.cos(age * angle), -factor * Math.sin(age * angle)];
          system[i][j] -= real;
          system[i][size + j] += imaginary;
          system[size + i][j] -= imaginary;
          system[size + i][size + j] -= real;
        }
      const solved = solveLinear(system, loads);
      return range(layout.inputs).map((i) => ({ real: solved[i][i], imaginary: solved[size + i][i] }));
    },
  };
}
