// A short horizon's regions, with gains fitted to the long horizon's law (Holaza, Takács, Kvasnica and Di Cairano).
import type { Controller, Horizon, ResolvedMpc } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import {
  counted,
  fromFrame,
  identity,
  LimitError,
  type Matrix,
  runnerOf,
  scaled,
  showPoint,
  Watch,
} from "@polylaw/numerics";
import type { Space } from "@polylaw/verify";
import { isMiss, type Miss } from "../gain.js";
import { certificateOf, type Guard } from "../guard/guard.js";
import { gainInUnits, rowsIn, setInUnits, whyNotLinear } from "../plant.js";
import { boxAround, middleOf, type Polytope, polytopeOf } from "../polytopes.js";
import type { Study } from "../study.js";
import {
  type Approximation,
  type ApproximationTask,
  type Candidate,
  firstThatFits,
  isSetback,
  underGuards,
} from "../task.js";
import { cellWorker, type FittedCell } from "./cells.js";
import { continuousGains } from "./continuous.js";

const DEFAULT_HORIZON = 2;
const MAX_REGIONS = 20_000;
const MAX_ROUNDS = 40;
/** A region of the short horizon with less room is left to its neighbours, which evaluators do anyway. */
const LEAST_ROOM = 5e-10;

const longHorizon = ({ problem }: Study): Horizon => problem.horizon as Horizon;

/** The same problem over fewer steps, on the guard's region. That stands in for the terminal set. */
function shortened(study: Study, { walls }: Guard, steps: number): Promise<Controller> {
  const { disturbance: _, ...problem } = study.problem;
  const { control, constraints } = longHorizon(study);
  const short: ResolvedMpc = {
    ...problem,
    horizon: { prediction: steps, control: Math.min(control, steps), constraints: Math.min(constraints, steps) },
    constraints: { ...problem.constraints, terminal: "none" },
    domain: setInUnits(walls, study.plant.frame),
  };
  return solve(short, Object.assign(Watch.shared(study.watch.withoutProgress()), { maxRegions: MAX_REGIONS }));
}

/** Halves a region across its longest side. */
function halves(space: Space, { rows, corners }: Polytope): Polytope[] {
  const { min, max } = boxAround(corners);
  const widths = max.map((high, j) => high - min[j]);
  const axis = widths.indexOf(Math.max(...widths));
  const cut = [...identity(min.length)[axis], -(min[axis] + max[axis]) / 2];
  const isNearOrigin = Math.abs(cut[min.length]) < 1e-3 * widths[axis];
  return [1, -1].flatMap(
    (sign) => polytopeOf(space, [...rows, scaled(isNearOrigin ? cut.with(-1, 0) : cut, sign)], LEAST_ROOM) ?? [],
  );
}

async function fitUnder(guard: Guard, task: ApproximationTask, horizon: number): Promise<Candidate> {
  const { study, options, budget } = task;
  const { plant, space, watch } = study;
  const { regions } = (await shortened(study, guard, horizon)).law;
  const run = runnerOf("regions fitted", cellWorker, { plant, guard, regions: study.controller.law.regions }, watch);
  const most = Math.min(MAX_REGIONS, Math.max(50, Math.ceil((budget?.bytes ?? Infinity) / 16)));
  const first = regions.flatMap((region) => polytopeOf(space, rowsIn(region, plant.frame), LEAST_ROOM) ?? []);
  let cells: FittedCell[] = await run(first);
  for (let round = 0; ; round++) {
    const missing = [...cells.keys()].filter((k) => isMiss(cells[k].gain));
    const found =
      missing.length > 0
        ? { cells: missing, condition: (cells[missing[0]].gain as Miss).condition }
        : options.continuous
          ? continuousGains(space, cells, plant.inputs)
          : cells.map(({ gain }) => gain as Matrix);
    if (Array.isArray(found)) {
      const split = cells.length - first.length;
      return {
        law: {
          kind: "regions",
          regions: cells.map(({ rows }, k) => ({ ...setInUnits(rows, plant.frame), ...gainInUnits(found[k], plant) })),
        },
        certificate: certificateOf("fit", guard, plant, space),
        contents: `${counted(cells.length, "region")}, from the ${first.length} of horizon ${horizon}${split > 0 ? ` and ${counted(split, "split")}` : ""}`,
        figures: { regions: cells.length, horizon, shortRegions: first.length, continuous: !!options.continuous },
      };
    }
    const parts = found.cells.map((k) => halves(space, cells[k]));
    const stuck = parts.findIndex(({ length }) => length < 2);
    if (stuck >= 0 || round === MAX_ROUNDS || cells.length + parts.length > most) {
      const middle = fromFrame(plant.frame, middleOf(cells[found.cells[Math.max(stuck, 0)]].corners).slice(0, -1));
      const limit = stuck < 0 && round < MAX_ROUNDS ? counted(most, "region") : "splits";
      throw new LimitError(
        "iterations",
        `at its limit of ${limit}, in the region around ${showPoint(middle)}, no gain ensures that ${found.condition}`,
      );
    }
    const split = new Set(found.cells);
    cells = [...cells.filter((_, k) => !split.has(k)), ...(await run(parts.flat()))];
  }
}

const fitAt = (task: ApproximationTask, horizon: number): Promise<Candidate> =>
  firstThatFits(
    underGuards(task, (guard) => fitUnder(guard, task, horizon)),
    task.budget,
  );

/** Under a budget, the longest horizon that fits. */
async function propose(task: ApproximationTask): Promise<Candidate> {
  const { study, options, budget } = task;
  const { prediction } = longHorizon(study);
  if (options.horizon || !budget)
    return fitAt(task, options.horizon ?? Math.min(DEFAULT_HORIZON, Math.max(1, prediction - 1)));
  let best = await fitAt(task, 1);
  for (let horizon = 2; horizon < prediction && (await budget.sizeOf(best.law)) <= budget.bytes; horizon++) {
    const longer = await fitAt(task, horizon).catch((error: unknown) =>
      isSetback(error) ? undefined : Promise.reject(error),
    );
    if (
      !longer ||
      longer.figures.shortRegions === best.figures.shortRegions ||
      (await budget.sizeOf(longer.law)) > budget.bytes
    )
      break;
    best = longer;
  }
  return best;
}

export const fit: Approximation = {
  needsRegions: true,
  options: ["horizon", "continuous", "unproven"],
  whyNot: whyNotLinear,
  propose,
};
