// What the controller knows of the plant's state, in deviations from the operating point.
import { addScaled, apply, filled, type Matrix, type Vector } from "@polylaw/numerics";
import { normalFormOf, offsetInOutputs, type ResolvedMpc } from "@polylaw/problem/internal";
import type { Observer } from "../controller.js";
import { type InputHistory, lateTermOf, linearPlantOf, type RunPlant } from "./plant.js";

export class Estimate {
  private readonly model: RunPlant;

  /** `estimate` is the state, and then any offset. With no observer, the state is read. */
  constructor(
    private readonly problem: ResolvedMpc,
    private readonly observer: Observer | undefined,
    private readonly history: InputHistory,
    private estimate: Vector,
  ) {
    this.model = linearPlantOf(problem, history);
  }

  /** Takes in what can be read of the plant's state before the law is asked. */
  correct(x: Vector): void {
    const { observer, estimate } = this;
    const { sensors } = this.problem;
    if (!observer) this.estimate = x;
    else if (observer.M && sensors) {
      const innovation = addScaled(apply(sensors.C, x), -1, apply(observer.C, estimate));
      this.estimate = addScaled(estimate, 1, apply(observer.M, innovation));
    }
  }

  /** The law's own state, which is that at the end of the delay, the states before it, and the offset. */
  ahead(step: number, measured: (step: number) => Vector): { x: Vector; before: Matrix; offset: Vector } {
    const { delays, layout, modes } = normalFormOf(this.problem);
    const offset = this.estimate.slice(layout.states);
    let x: Vector = this.estimate.slice(0, layout.states);
    const before: Vector[] = [];
    for (let k = step; k < step + delays.lead; k++) {
      before.push(x);
      x = addScaled(this.model.next(x, k, measured(k)), 1, apply(modes[0].offset, offset));
    }
    return { x, before, offset };
  }

  /** The output that the model expects of a state, at a step within the delay. */
  output(x: Vector, step: number, offset: Vector): Vector {
    return addScaled(this.model.output(x, step), 1, apply(offsetInOutputs(this.problem), offset));
  }

  /** Moves on by a step, whose input is in the history. A predictor takes in the outputs y only now. */
  advance(step: number, v: Vector, y: Vector): void {
    const { problem, observer, estimate, history } = this;
    if (!observer) return;
    const { delays, modes, layout } = normalFormOf(problem);
    const known = addScaled(modes[0].f, 1, lateTermOf(problem, modes[0], history, step));
    const driven = addScaled(apply(observer.B, [...history.at(step, delays.whole), ...v]), 1, [
      ...known,
      ...filled(layout.offset.size),
    ]);
    this.estimate = addScaled(apply(observer.A, estimate), 1, driven);
    if (observer.M) return;
    const expected = addScaled(apply(observer.C, estimate), 1, this.model.output(filled(layout.states), step));
    this.estimate = addScaled(this.estimate, 1, apply(observer.L, addScaled(y, -1, expected)));
  }
}
