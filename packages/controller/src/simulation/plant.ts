// The plant of a run, with the inputs that are on their way to it. All is in deviations from the operating point.
import {
  addScaled,
  apply,
  InfeasibleError,
  largest,
  type Matrix,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { type DiscreteMode, formulaPlantOf, normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { applied, type Formula, modeAt, nextState, solutionOf, substituted, valuesAt } from "@polylaw/systems";

export class InputHistory {
  private readonly inputs: Vector[] = [];

  /** `before` gives an input as it was some samples before the first step. */
  constructor(private readonly before: (age: number, input: number) => number) {}

  push(inputs: Vector): void {
    this.inputs.push(inputs);
  }

  /** An input that is yet to come is the last, held. */
  entry(step: number, input: number): number {
    const last = Math.min(step, this.inputs.length - 1);
    return last < 0 ? this.before(-last, input) : this.inputs[last][input];
  }

  /** Each input as it was its own number of samples before a step. */
  at(step: number, ages: Vector): Vector {
    return ages.map((age, input) => this.entry(step - age, input));
  }
}

export interface RunPlant {
  /** The state after a step, under the measured disturbance v. */
  next(x: Vector, step: number, v: Vector): Vector;
  output(x: Vector, step: number): Vector;
}

/** What the part of a delay that is under a sample adds to the next state. */
export function lateTermOf(problem: ResolvedMpc, { late }: DiscreteMode, history: InputHistory, step: number): Vector {
  const { whole } = normalFormOf(problem).delays;
  return apply(late, addScaled(history.at(step - 1, whole), -1, history.at(step, whole)));
}

/** The plant as the law models it. */
export function linearPlantOf(problem: ResolvedMpc, history: InputHistory): RunPlant {
  const { modes, delays } = normalFormOf(problem);
  const { C, D } = problem.model;
  const ages = delays.lags.map((lag) => lag + delays.lead);
  return {
    next(x, step, v) {
      const mode = modeAt(modes, x);
      const prompt = addScaled(nextState(mode, x, history.at(step, delays.whole)), 1, apply(mode.measured, v));
      return addScaled(prompt, 1, lateTermOf(problem, mode, history, step));
    },
    output: (x, step) => (D ? addScaled(apply(C, x), 1, apply(D, history.at(step, ages))) : apply(C, x)),
  };
}

/** The plant as it is stated: by its formulas, if it has them. `mostSteps` limits the integration of each sample. */
export function statedPlantOf(problem: ResolvedMpc, history: InputHistory, watch: Watch, mostSteps?: number): RunPlant {
  const formulas = formulaPlantOf(problem);
  if (!formulas) return linearPlantOf(problem, history);
  const { origin, delays } = normalFormOf(problem);
  const { whole, fraction } = delays;
  const { sampleTime = 1 } = problem.model;
  const byMeasured: Matrix = problem.measured?.B ?? origin.x.map(() => []);
  /** The inputs at the plant, a share of the way through a step. */
  const inputsAt = (step: number, share: number): Vector =>
    addScaled(
      origin.u,
      1,
      history.at(
        step,
        whole.map((samples, i) => samples + Number(share < fraction[i])),
      ),
    );
  const flowed = (x: Vector, u: Vector, pushes: Vector, duration: number): Vector => {
    const variables: Formula[] = [...x.map((_, j) => ({ variable: j + 1 })), ...u.map((number) => ({ number }))];
    const rate = formulas.dynamics.map((formula, j) => applied("+", substituted(formula, variables), pushes[j]));
    const radii = { end: largest(origin.x) || Number.MIN_VALUE };
    const [end] = solutionOf({ rate, radii }, x, duration, 1, watch, mostSteps);
    return end;
  };
  const changes = [...new Set([0, ...fraction, 1])].sort((first, second) => first - second);
  const absoluteNext = (x: Vector, step: number, pushes: Vector): Vector =>
    formulas.isRate
      ? changes
          .slice(1)
          .reduce((own, end, k) => flowed(own, inputsAt(step, changes[k]), pushes, (end - changes[k]) * sampleTime), x)
      : addScaled(valuesAt(formulas.dynamics, [...x, ...inputsAt(step, 0)]), 1, pushes);
  return {
    next(x, step, v) {
      let next: Vector;
      try {
        next = absoluteNext(addScaled(origin.x, 1, x), step, apply(byMeasured, v));
      } catch (error) {
        if (!(error instanceof InfeasibleError)) throw error;
        throw new InfeasibleError(`within step ${step}, the solution of model.rate ceases to exist`);
      }
      if (!next.every(Number.isFinite)) throw new InfeasibleError(`at step ${step}, model.next has no finite value`);
      return addScaled(next, -1, origin.x);
    },
    output: (x, step) =>
      addScaled(valuesAt(formulas.outputs, [...addScaled(origin.x, 1, x), ...inputsAt(step, 0)]), -1, origin.y),
  };
}
