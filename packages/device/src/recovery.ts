// How often a loop comes back to its law, as sampled: from outside the domain, and on a plant that is not quite the model.
import { filled, largest, range, seededRandom, type Vector } from "@polylaw/numerics";
import { layoutOf } from "@polylaw/problem/internal";
import type { SampledLoop } from "./sampled-loop.js";

/** A start is this many times as far from the centre as the domain's edge is, in its direction. */
const FACTORS = [1.1, 1.5, 2, 4];
const DIRECTIONS = { least: 6, most: 16 };
const OUTSIDE = { steps: 500, stay: 40 };
/** Worst-case operations for all the directions, beyond the least of them. */
const WORK = 5e9;
const HALVINGS = 14;

const MISMATCHED = { steps: 1000, stay: 100 };
const GAINS = [0.8, 1.2];
/** Each is a load, as a share of the input's half-range, and a reference, as a share of the way to the domain's edge. */
const DEMANDS = [
  [0, 0.6],
  [0, -0.3],
  [0.1, -0.6],
  [-0.1, -0.3],
];
export const MISMATCHED_RUNS = GAINS.length * DEMANDS.length;

export interface Recovery {
  readonly directions: number;
  readonly steps: number;
  /** For each multiple of the distance from the domain's centre to its edge, from how many directions the loop came back. */
  readonly starts: readonly { readonly factor: number; readonly recovered: number }[];
}

export const recoveredCount = ({ starts }: Recovery): number =>
  starts.reduce((sum, { recovered }) => sum + recovered, 0);

/** `operations` is a step's worst case. */
export function recoveryOf(loop: SampledLoop, operations: number): Recovery {
  const { centre, problem, parts } = loop;
  const widths = parts.setting.partition.frame.halfWidth.slice(0, layoutOf(problem).states);
  const random = seededRandom(1);
  const affordable = Math.floor(WORK / (operations * OUTSIDE.steps * FACTORS.length));
  const directions = Math.min(Math.max(affordable, DIRECTIONS.least), DIRECTIONS.most);
  const counts = filled(FACTORS.length);
  for (const _ of range(directions)) {
    const raw = widths.map(() => 2 * random() - 1);
    const at = (distance: number): Vector =>
      centre.map((entry, j) => entry + (j < raw.length ? (distance * raw[j] * widths[j]) / largest(raw) : 0));
    let [near, far] = [0, 4];
    for (const _ of range(HALVINGS)) {
      const middle = (near + far) / 2;
      [near, far] = loop.isInside(at(middle)) ? [middle, far] : [near, middle];
    }
    for (const [k, factor] of FACTORS.entries())
      counts[k] += Number(loop.comesBack({ from: at(factor * far), ...OUTSIDE }));
  }
  return { directions, steps: OUTSIDE.steps, starts: FACTORS.map((factor, k) => ({ factor, recovered: counts[k] })) };
}

/** From rest, with the wrong gain and a load, which bias an estimate. It counts the runs that end up under the law. */
export function mismatchedCount(loop: SampledLoop): number {
  const { centre, problem, parts } = loop;
  const { partition, limits } = parts.setting;
  const { frame } = partition;
  const { start, size, samples } = layoutOf(problem).reference;
  const halfRanges = limits.min.map((low, i) => (Number.isFinite(limits.max[i] - low) ? (limits.max[i] - low) / 2 : 0));
  const trials = GAINS.flatMap((gain) =>
    DEMANDS.map(([load, reference]) => ({
      ...MISMATCHED,
      gain,
      load: halfRanges.map((half) => load * half),
      from: centre.map((entry, j) =>
        j >= start && j < start + size * samples ? frame.centre[j] + reference * frame.halfWidth[j] : entry,
      ),
    })),
  );
  return trials.filter((trial) => loop.comesBack(trial)).length;
}
