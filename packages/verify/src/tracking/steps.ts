// Simulates single steps on the loop that the checker reads. It finds steps that fail, and proves nothing.
import { type Boxes, Cell, Enclosure, exact, type Interconnection, type Runs } from "@polylaw/checker/internal";
import { type AnyController, evaluate } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  filled,
  range,
  seededRandom,
  showPoint,
  TRACKING_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import { midsOf } from "./rows.js";

const [MOST_CORNERS, RANDOM_STEPS] = [64, 16];
const [MOST_SAMPLES, SAMPLES_A_TEST] = [20_000, 8];
/** In multiplications. */
const WORK = { sample: 8, law: 30_000 };

/** What changes at the first sample, or the state that the plant starts in. */
export type Change = "setpoints" | "load" | "states";

interface Step {
  /** The references before and after. */
  readonly from: Vector;
  readonly to: Vector;
  readonly measured: Vector;
  /** After the step. Before it there is none. */
  readonly load: Vector;
  /** Present if the controller has just been reset, and the plant is not at rest. */
  readonly state?: Vector;
}

export interface FailingStep extends Step {
  readonly change: Change;
  /** The plant's state and input before the step. */
  readonly state: Vector;
  readonly previous: Vector;
  /** What goes wrong, and after how many samples. */
  readonly fault: string;
  readonly samples: number;
  /** False if it only had not settled when the simulation ended. */
  readonly isCertain: boolean;
  /** Which of the certificate's plants it is on, from 1. Absent for the problem's own model. */
  readonly plant?: number;
}

/** Corners of the boxes, and some other points. */
function stepsIn({ setpoints, measured, load, states }: Boxes, change: Change, loads: number): Step[] {
  const boxes = [setpoints, measured, { setpoints, load, states }[change] ?? setpoints];
  const [random, size] = [seededRandom(1), boxes.reduce((sum, { min }) => sum + min.length, 0)];
  const corners = range(Math.min(2 ** size, MOST_CORNERS)).map((k) =>
    range(size).map((j) => (2 ** size > MOST_CORNERS ? Math.round(random()) : (k >> j) & 1)),
  );
  const others = range(size > 0 ? RANDOM_STEPS : 0).map(() => range(size).map(random));
  return [...corners, ...others].map((shares) => {
    const [to, held, changed] = boxes.map(({ min, max }) =>
      shares.splice(0, min.length).map((share, j) => (share === 1 ? max[j] : min[j] + share * (max[j] - min[j]))),
    );
    return {
      from: change === "setpoints" ? changed : to,
      to,
      measured: held,
      load: change === "load" ? changed : filled(loads),
      ...(change === "states" && { state: changed }),
    };
  });
}

export class StepSimulator {
  constructor(
    private readonly shipped: AnyController,
    private readonly loop: Interconnection,
    private readonly runs: Runs,
  ) {}

  private run(step: Step, change: Change, work: WorkLimit): FailingStep | undefined {
    const { loop, runs } = this;
    const { sizes, ofLaw } = loop;
    const [toParameter, linear, next] = [loop.parameter, runs.linear.rows, loop.next].map(midsOf);
    const gainAt = (parameter: Vector): Vector => apply(midsOf(runs.linear.gain), parameter);
    const parameterAt = (w: Vector): Vector => apply(toParameter, w.toSpliced(-1, 0, ...filled(ofLaw.inputs)));
    const rest = apply(midsOf(runs.local.rest), [
      ...filled(sizes.states),
      ...step.from,
      ...step.measured,
      ...filled(sizes.loads),
      1,
    ]);
    const held = [...step.to, ...step.measured, ...step.load, 1];
    let w = [...(step.state ? [...step.state, ...loop.reset] : rest.slice(0, sizes.states)), ...held];
    const before = {
      state: w.slice(0, sizes.plant),
      previous: step.state ? ofLaw.restInputs : gainAt(parameterAt(rest)),
    };
    const failure = (fault: string, samples: number, isCertain = true): FailingStep => ({
      ...step,
      ...before,
      change,
      fault,
      samples,
      isCertain,
    });
    const point = new Cell({ min: [], max: [] });
    for (let sample = 0; sample < MOST_SAMPLES; sample++) {
      const isLinear = linear.every((row) => dot(row, w) <= 0);
      work.spend(WORK.sample * w.length * (w.length + linear.length) + (isLinear ? 0 : WORK.law));
      if (
        isLinear &&
        sample % SAMPLES_A_TEST === 0 &&
        runs.local.holds(
          new Enclosure(
            point,
            w.map((entry) => exact([entry])),
          ),
        )
      )
        return undefined;
      const parameter = parameterAt(w);
      const u = isLinear ? gainAt(parameter) : evaluate(this.shipped, [addScaled(ofLaw.origin, 1, parameter)])[0]?.u;
      if (!u) return failure("leaves the law's domain", sample);
      const signals = w.toSpliced(-1, 0, ...u);
      const broken = loop.constraints.find(
        ({ row: { mid } }) => dot(mid, signals) > TRACKING_TOLERANCE.broken * dotSize(mid, signals),
      );
      if (broken) return failure(`breaks ${broken.name}`, sample);
      w = [...apply(next, signals), ...held];
    }
    return failure("has not settled", MOST_SAMPLES, false);
  }

  /** The first of some steps in the boxes that fails. */
  failureIn(boxes: Boxes, change: Change, work: WorkLimit): FailingStep | undefined {
    for (const step of stepsIn(boxes, change, this.loop.sizes.loads)) {
      const failure = this.run(step, change, work);
      if (failure) return failure;
    }
    return undefined;
  }
}

const shown = (point: Vector): string => {
  const near = point.map((entry) => Number(entry.toPrecision(6)));
  return near.length === 1 ? `${near[0]}` : showPoint(near);
};

/** A clause that says which step fails, and how. */
export function describeStep({ change, from, to, measured, load, state, fault, samples, plant }: FailingStep): string {
  const what = {
    setpoints: `the step from ${shown(from)} to ${shown(to)}`,
    load: `a load of ${shown(load)} at the reference ${shown(to)}`,
    states: `the run from the state ${shown(state)}`,
  }[change];
  const under = measured.length > 0 ? `, under a measured disturbance of ${shown(measured)},` : "";
  return `${plant ? `on plant ${plant}, ` : ""}${what}${under} ${fault} after ${samples} sample${samples === 1 ? "" : "s"}`;
}
