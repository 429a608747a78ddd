// The regions of a problem that is sampled more slowly, over the same time.

import { Cell, flipBound, rowsIn, setOfRows } from "@polylaw/geometry";
import { solve } from "@polylaw/mpc";
import { type Matrix, range, scaled, times, Watch } from "@polylaw/numerics";
import type { Horizon, ResolvedMpc } from "@polylaw/problem/internal";
import type { Context } from "../context.js";
import { MAX_REGIONS } from "../fit/refine.js";
import { boxAround, cornersOf, rowsOfBox } from "../polytopes.js";
import { type Entry, entriesOf } from "../tables/table.js";

export const MAX_LEVELS = 8;

export const stepsAt = ({ horizon }: ResolvedMpc, factor: number): number =>
  Math.ceil((horizon as Horizon).prediction / factor);

/** The stage's weights stay as they are, so a longer step stands for less of the cost, and a stated P shrinks to match. */
function coarsened({ disturbance: _, ...problem }: ResolvedMpc, steps: number, hasTerminal: boolean): ResolvedMpc {
  const { model, cost, constraints } = problem;
  const { prediction, control, constraints: held } = problem.horizon as Horizon;
  const ratio = prediction / steps;
  const { du } = constraints;
  return {
    ...problem,
    model: { ...model, sampleTime: (model.sampleTime ?? 1) * ratio },
    cost: { ...cost, P: typeof cost.P === "string" ? cost.P : times(cost.P, 1 / ratio) },
    horizon: {
      prediction: steps,
      control: Math.min(steps, Math.ceil(control / ratio)),
      constraints: Math.min(steps, Math.ceil(held / ratio)),
    },
    constraints: {
      ...constraints,
      ...(du && { du: { ...du, b: scaled(du.b, ratio) } }),
      ...(!hasTerminal && { terminal: "none" }),
    },
  };
}

export interface Coarse {
  /** They tile the facets. Where a coarse problem has no solution, an entry has no gain. */
  readonly cells: readonly (Pick<Entry, "rows"> & Partial<Entry>)[];
  /** Where the coarsest has one. */
  readonly feasible: Matrix;
}

/** Each level is twice as fine as the last, and takes over a box of half the size around the origin. */
export async function coarseCells(
  context: Context,
  facets: Matrix,
  { factor, levels }: Record<"factor" | "levels", number>,
  hasTerminal: boolean,
): Promise<Coarse> {
  const { problem, plant, space, watch } = context;
  const { min, max } = boxAround(cornersOf(space, facets));
  const boxAt = (level: number): Matrix =>
    rowsOfBox({ min: scaled(min, 0.5 ** level), max: scaled(max, 0.5 ** level) });
  const outside = (rows: Matrix, others: Matrix): Matrix[] =>
    Cell.from(rows.map(flipBound))
      ?.without(others.map(flipBound))
      .map((part) => part.rows.map(flipBound)) ?? [];
  const cells: Coarse["cells"][number][] = [];
  let feasible = facets;
  for (const level of range(levels)) {
    const own = level === 0 ? facets : [...facets, ...boxAt(level)];
    const coarse = coarsened(problem, stepsAt(problem, Math.max(1, factor / 2 ** level)), hasTerminal);
    const { law, feasibleSet = coarse.domain } = await solve(
      { ...coarse, domain: setOfRows(own, plant.frame) },
      Object.assign(Watch.shared(watch.withoutProgress()), { maxRegions: MAX_REGIONS }),
    );
    const solved = rowsIn(feasibleSet, plant.frame);
    if (level === 0) feasible = solved;
    const all = [...entriesOf(context, law.regions), ...outside(own, solved).map((rows) => ({ rows }))];
    cells.push(
      ...(level === levels - 1
        ? all
        : all.flatMap((cell) => outside(cell.rows, boxAt(level + 1)).map((rows) => ({ ...cell, rows })))),
    );
  }
  return { cells, feasible };
}
