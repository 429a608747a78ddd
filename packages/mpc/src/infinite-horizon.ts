// The least horizon at which MPC is the constrained LQR. A finite problem with the regulator's cost at its end drops
// only the later constraints. So it has the same optimum wherever its last state lands in the regulator's invariant set.

import { Cell, Polyhedron, toCellRows } from "@polylaw/geometry";
import {
  addScaled,
  apply,
  combine,
  dot,
  entrywise,
  filled,
  frameOfBox,
  LimitError,
  largest,
  type Matrix,
  norm,
  solveQpBatch,
  TOLERANCE,
  unit,
  type Watch,
} from "@polylaw/numerics";
import { gatherIngredients, quadraticProgram, toOutput } from "@polylaw/optimum/internal";
import { type Mpqp, type MpqpOptions, solveMpqp } from "@polylaw/parametric";
import type { Horizon, ResolvedMpc } from "@polylaw/problem/internal";

const MAX_HORIZON = 128;
const MAX_CORNER_DIMENSION = 8;

const horizonOf = (steps: number): Horizon => ({ prediction: steps, control: steps, constraints: steps });

/** A quick look at the domain's corners, by the online solver. The program's output is the last state. */
function missesAtCorner({ H, inequalities: { G, S }, output }: Mpqp, corners: Matrix, terminalRows: Matrix): boolean {
  const { C = [], E = [] } = output ?? {};
  const answers = solveQpBatch(
    { H, G },
    corners.map((x) => ({ f: filled(H.length), w: apply(S, [...x, 1]) })),
  );
  return answers.some((answer, k) => {
    if (answer.status !== "optimal") return false;
    const last = addScaled(apply(C, answer.point), 1, apply(E, [...corners[k], 1]));
    return terminalRows.some(
      (row) => dot(row, last) > TOLERANCE.law * (Math.abs(row[row.length - 1]) + largest(entrywise(row, last))),
    );
  });
}

async function landsEverywhere(program: Mpqp, terminalRows: Matrix, options: MpqpOptions): Promise<boolean> {
  const { regions, box } = await solveMpqp(program, options);
  const frame = frameOfBox(box.min, box.max);
  return regions.every((region) => {
    const { F, g } = region;
    const slopes = terminalRows.map((row) => entrywise(combine(row, F), frame.halfWidth));
    const reaches = Cell.from(toCellRows(region, frame))?.supports(slopes.map(unit)) ?? [];
    const middle = addScaled(apply(F, frame.centre), 1, g);
    return reaches.every((reach, i) => {
      const [row, swing] = [terminalRows[i], norm(slopes[i])];
      return (
        dot(row, middle) + swing * reach <=
        TOLERANCE.residual * Math.abs(row[row.length - 1]) + TOLERANCE.sameRow * swing
      );
    });
  });
}

/** The finite problem whose law is the constrained LQR on the domain. */
export async function withFiniteHorizon(
  problem: ResolvedMpc,
  watch: Watch,
  maxRegions?: number,
): Promise<ResolvedMpc & { horizon: Horizon }> {
  const constraints = { ...problem.constraints, terminal: "invariant" } as const;
  const { terminalRows, ...rest } = await gatherIngredients({ ...problem, constraints }, watch);
  const ingredients = { ...rest, terminalRows: [] };
  const dimension = ingredients.signals.layout.length;
  const corners =
    dimension <= MAX_CORNER_DIMENSION
      ? Polyhedron.fromConstraints({ ...problem.domain, dimension }).generators(watch).vertices
      : [];
  const programAt = (steps: number): Mpqp => {
    const [program, { finalState, variables }] = quadraticProgram(ingredients, horizonOf(steps), filled(steps));
    return { ...program, output: toOutput(finalState, variables) };
  };

  /** The least horizon from `first` on that passes a test, which all longer ones pass too. */
  const least = async (first: number, passes: (steps: number) => boolean | Promise<boolean>): Promise<number> => {
    let [short, long] = [first - 1, first];
    while (!(await passes(long))) {
      if (long === MAX_HORIZON) {
        throw new LimitError(
          "iterations",
          `no horizon up to the limit of ${MAX_HORIZON} gives the constrained LQR on the whole domain; try a smaller domain`,
        );
      }
      [short, long] = [long, Math.min(MAX_HORIZON, 2 * long - first + 1)];
    }
    while (long - short > 1) {
      const middle = (short + long) >> 1;
      if (await passes(middle)) long = middle;
      else short = middle;
    }
    return long;
  };
  const needed = await least(1, (steps) => !missesAtCorner(programAt(steps), corners, terminalRows));
  const steps = await least(needed, (tried) => landsEverywhere(programAt(tried), terminalRows, { watch, maxRegions }));
  return { ...problem, constraints, horizon: horizonOf(steps + ingredients.delays.lead) };
}
