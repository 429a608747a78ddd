// A controller's loop as the checker reads it for a claim of tracking, with all of the witness that no box changes.
import {
  type Group,
  type Interconnection,
  interconnectionOf,
  Rules,
  ShippedLaw,
  sizesOf,
} from "@polylaw/checker/internal";
import { type AnyController, type OtherPlant, settingOf, shippedOf } from "@polylaw/controller/internal";
import { WorkLimit } from "@polylaw/geometry/internal";
import { domainOf } from "@polylaw/laws/internal";
import {
  addScaled,
  dotSize,
  filled,
  type Inequalities,
  median,
  type Vector,
  type Watch,
} from "@polylaw/numerics/internal";
import { Finder } from "../witness/finder.js";
import { impliedBoundsOf, moduleOf } from "../witness/module.js";
import { holds, shapeOf } from "../witness/shapes.js";
import type { Subject } from "./adviser.js";
import { type LinearLoop, linearLoopOf } from "./linear.js";

const MOST_SETS_MEASURED = 64;
/** A point that shows the size of a set is this share of the way in from its edge. */
const INWARD = 1 / 16;

export interface TrackingLoop extends Omit<Subject, "loop"> {
  /** The controller whose law the module holds. */
  readonly shipped: AnyController;
  /** One for each plant. */
  readonly plants: readonly { readonly loop: Interconnection; readonly linear: LinearLoop }[];
  readonly head: Group;
}

function pointsOf(sets: readonly Inequalities[], box: { min: Vector; max: Vector }, origin: Vector): Group[] {
  const stride = Math.ceil(sets.length / MOST_SETS_MEASURED);
  return sets.flatMap((own, set) => {
    const shape = set % stride === 0 ? shapeOf(own, box) : undefined;
    const points = shape?.ends.map((end) => addScaled(end, INWARD, addScaled(shape.centre, -1, end))) ?? [];
    const margin = (row: Vector): number => -1e-9 * dotSize(row, sizesOf(box));
    return points
      .filter((point) => holds(own, point, margin))
      .map((point) => ({ set, state: addScaled(point, -1, origin) }));
  });
}

/** It throws `Unreadable` where the checker has no rules. */
export async function trackingLoopOf(
  file: AnyController,
  others: readonly OtherPlant[] | undefined,
  watch: Watch,
): Promise<TrackingLoop> {
  const stated = file as unknown as Group;
  const loops = (others ?? [undefined]).map((plant) => interconnectionOf(stated, plant));
  const [{ ofLaw }, shipped] = [loops[0], shippedOf(file)];
  const { partition, limits } = settingOf(shipped, { precision: "f64" });
  const sizes = partition.frame.halfWidth.map((half, j) => half + Math.abs(partition.frame.centre[j]));
  const { tables, ...module } = await moduleOf(shipped, undefined, sizes, watch);
  const head = {
    module: {
      ...module,
      clip: impliedBoundsOf(shipped),
      tables: tables.map(({ score: _, mostScore, ...table }) => {
        const most = table.limit === undefined ? (table.floors?.at(-1) ?? 0) + module.slack : mostScore;
        return { ...table, scores: filled(table.sets.length, most) };
      }),
    },
    points: pointsOf(domainOf(shipped.law), module.range, ofLaw.origin),
  };
  const law = new ShippedLaw(stated, head, loops[0]);
  const program = shipped.law.kind === "online" ? shipped.law : undefined;
  const free = law.program?.region(new Rules(new Finder(new WorkLimit(watch))), []);
  const swingOf = (i: number): number => {
    const rows = free
      ? [free.gain[i]]
      : law.law.blocks.flatMap(({ inputs, gains }) => gains.flatMap((gain) => gain[inputs.indexOf(i)] ?? []));
    return median(rows.map(({ mid }) => dotSize(partition.frame.halfWidth, mid)));
  };
  const inputRanges = limits.max.map(
    (high, i) => (Number.isFinite(high - limits.min[i]) ? high - limits.min[i] : swingOf(i)) || 1,
  );
  const plants = loops.map((loop) => ({
    loop,
    linear: linearLoopOf(law, loop, inputRanges, free && { rows: () => free.rows, gain: free.gain }),
  }));
  return {
    shipped,
    law,
    program,
    inputRanges,
    plants,
    head: { ...head, loops: plants.map(({ linear }) => linear.steady?.witness) },
  };
}
