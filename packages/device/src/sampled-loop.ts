// A whole controller's module in a loop with its own model, for runs that sample how its fallback fares.
import { InputHistory, linearPlantOf } from "@polylaw/controller/internal";
import type { LawSetting, WholeController } from "@polylaw/laws/internal";
import { addScaled, countWork, filled, scaled, type Vector } from "@polylaw/numerics/internal";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import type { Memory } from "./memory.js";
import { type Running, running } from "./run.js";
import { readingsOf, type Sensing } from "./sensing.js";

/** In half-widths of the domain. */
const DIVERGED = 1e4;
const WORK_OF_A_STEP = 1000;

export interface LoopParts {
  readonly setting: LawSetting;
  readonly memory: Memory;
  readonly sensing: Sensing;
}

export interface Trial {
  /** A whole parameter: the plant's first state, the previous input, and the signals, which hold. */
  readonly from: Vector;
  readonly steps: number;
  /** The loop is back once the law has given this many inputs in a row. */
  readonly stay: number;
  /** The plant is given gain * u + load, in deviations. */
  readonly gain?: number;
  readonly load?: Vector;
}

const isInside = (module: Running, point: Vector): boolean =>
  module.evaluate([...point, ...filled(module.parameters - point.length, 1)]) !== null;

/** A point of the domain at or near rest. */
function centreOf(
  module: Running,
  problem: ResolvedMpc,
  { partition, limits }: LawSetting,
  inside: readonly Vector[],
): Vector | undefined {
  const { origin, layout } = normalFormOf(problem);
  const { centre, halfWidth } = partition.frame;
  const rest = centre.map((middle, j) => {
    const wanted = j >= layout.bounds.start ? (j < layout.length ? middle : 0) : origin.parameter[j];
    return Math.abs(wanted - middle) < 0.9 * halfWidth[j] || j === layout.length ? wanted : middle;
  });
  const still = rest.toSpliced(layout.u.start, layout.u.size, ...limits.fallback.slice(0, layout.u.size));
  return [rest, still, centre, ...inside].find((point) => isInside(module, point));
}

export class SampledLoop {
  private constructor(
    readonly problem: ResolvedMpc,
    readonly centre: Vector,
    private readonly module: Running,
    readonly parts: LoopParts,
  ) {}

  /** Nothing, if there is no loop that could run for ever, or no telling whether it is in the domain. */
  static async of(whole: WholeController, parts: LoopParts): Promise<SampledLoop | undefined> {
    const { problem, partition, domainCheck } = parts.setting;
    if (!("model" in problem) || problem.timeVarying || !domainCheck) return undefined;
    const module = await running(whole);
    const centre = centreOf(module, problem, parts.setting, partition.innerPoints().slice(0, 20));
    return centre && new SampledLoop(problem, centre, module, parts);
  }

  isInside(point: Vector): boolean {
    return isInside(this.module, point);
  }

  comesBack({ from, steps, stay, gain = 1, load }: Trial): boolean {
    const { problem, module } = this;
    const { setting, memory, sensing } = this.parts;
    const { layout, origin } = normalFormOf(problem);
    const { halfWidth } = setting.partition.frame;
    const [state, input, measured] = [layout.x, layout.u, layout.measured].map(({ start, size }) =>
      from.slice(start, start + size),
    );
    const [given, previous] = [memory.given.map((j) => from[j]), input.length > 0 ? input : setting.limits.fallback];
    const history = new InputHistory((_, i) => previous[i] - origin.u[i]);
    const plant = linearPlantOf(problem, history);
    let x: Vector = addScaled(state, -1, origin.x);
    const signalsAt = (step: number): Vector => [...readingsOf(sensing, origin, x, plant.output(x, step)), ...given];
    module.bumplessStart(signalsAt(0), previous);
    if (sensing.observer) module.setEstimate([...state, ...filled(layout.offset.size)]);
    let inRow = 0;
    for (let step = 0; step < steps && inRow < stay; step++) {
      if (!x.every((entry, j) => Math.abs(entry) < DIVERGED * halfWidth[j])) return false;
      const { u, status } = module.step(signalsAt(step));
      const pushed = scaled(addScaled(u, -1, origin.u), gain);
      inRow = status === 0 ? inRow + 1 : 0;
      history.push(load ? addScaled(pushed, 1, load) : pushed);
      x = plant.next(x, step, measured);
      countWork(WORK_OF_A_STEP);
    }
    return inRow === stay;
  }
}
