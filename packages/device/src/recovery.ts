// How far outside its domain a loop recovers, as sampled on the controller's own model with the module itself.
import { InputHistory, linearPlantOf } from "@polylaw/controller/internal";
import { type LawSetting, type WholeController, worstOperations } from "@polylaw/laws/internal";
import {
  addScaled,
  countWork,
  entrywise,
  filled,
  largest,
  range,
  seededRandom,
  type Vector,
} from "@polylaw/numerics/internal";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import type { Memory } from "./memory.js";
import { type Running, running } from "./run.js";
import { readingsOf, type Sensing } from "./sensing.js";

/** A start is this many times as far from the centre as the domain's edge is, in its direction. */
const FACTORS = [1.1, 1.5, 2, 4];
const DIRECTIONS = { least: 6, most: 16 };
const STEPS = 500;
/** A loop has recovered once the law has given this many inputs in a row. */
const STAY = 40;
/** Worst-case operations for all the directions, beyond the least of them. */
const WORK = 5e9;
const DIVERGED = 1e4;

export interface Recovery {
  readonly directions: number;
  readonly steps: number;
  /** For each multiple of the distance from the domain's centre to its edge, from how many directions the loop came back. */
  readonly starts: readonly { readonly factor: number; readonly recovered: number }[];
}

export const recoveredCount = ({ starts }: Recovery): number =>
  starts.reduce((sum, { recovered }) => sum + recovered, 0);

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

export async function recoveryOf(
  whole: WholeController,
  { setting, memory, sensing }: { setting: LawSetting; memory: Memory; sensing: Sensing },
): Promise<Recovery | undefined> {
  const { problem, partition, limits, domainCheck } = setting;
  if (!("model" in problem) || problem.timeVarying || !domainCheck) return undefined;
  const module = await running(whole);
  const centre = centreOf(module, problem, setting, partition.innerPoints().slice(0, 20));
  if (!centre) return undefined;
  const { layout, origin } = normalFormOf(problem);
  const widths = partition.frame.halfWidth.slice(0, layout.states);
  const given = memory.given.map((j) => centre[j]);
  const measured = centre.slice(layout.measured.start, layout.measured.start + layout.measured.size);
  const previous = layout.u.size > 0 ? centre.slice(layout.u.start, layout.u.start + layout.u.size) : limits.fallback;
  const operations = worstOperations(whole.entries.step);

  const recovers = (from: Vector): boolean => {
    const history = new InputHistory((_, i) => previous[i] - origin.u[i]);
    const plant = linearPlantOf(problem, history);
    let x: Vector = addScaled(from, -1, origin.x);
    const signalsAt = (step: number): Vector => [...readingsOf(sensing, origin, x, plant.output(x, step)), ...given];
    module.bumplessStart(signalsAt(0), previous);
    if (sensing.observer) module.setEstimate([...from, ...filled(layout.offset.size)]);
    for (
      let [step, stay] = [0, 0];
      step < STEPS && x.every((entry, j) => Math.abs(entry) < DIVERGED * widths[j]);
      step++
    ) {
      const { u, status } = module.step(signalsAt(step));
      stay = status === 0 ? stay + 1 : 0;
      if (stay === STAY) return true;
      history.push(addScaled(u, -1, origin.u));
      x = plant.next(x, step, measured);
    }
    return false;
  };

  const random = seededRandom(1);
  const affordable = Math.floor(WORK / (operations * STEPS * FACTORS.length));
  const directions = Math.min(Math.max(affordable, DIRECTIONS.least), DIRECTIONS.most);
  const counts = filled(FACTORS.length);
  for (const _ of range(directions)) {
    const raw = widths.map(() => 2 * random() - 1);
    const direction = entrywise(raw, widths).map((entry) => entry / largest(raw));
    const at = (distance: number): Vector => centre.map((entry, j) => entry + distance * (direction[j] ?? 0));
    let [near, far] = [0, 4];
    for (const _ of range(14))
      [near, far] = isInside(module, at((near + far) / 2)) ? [(near + far) / 2, far] : [near, (near + far) / 2];
    for (const [k, factor] of FACTORS.entries())
      counts[k] += Number(recovers(at(factor * far).slice(0, layout.states)));
    countWork(STEPS * FACTORS.length * 1000);
  }
  return { directions, steps: STEPS, starts: FACTORS.map((factor, k) => ({ factor, recovered: counts[k] })) };
}
