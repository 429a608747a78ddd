// A second opinion on a finished law, from the online QP solver. It can find faults, and proves nothing.
import { lawAt, packRegions } from "@polylaw/geometry";
import { fromTable, locatePoints, solveQps, toTable } from "@polylaw/kernels";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  filled,
  fromFrame,
  type Inequalities,
  identity,
  LinearRegion,
  type Matrix,
  NumericalError,
  norm,
  range,
  scaled,
  seededRandom,
  showPoint,
  solveQpBatch,
  TOLERANCE,
  toFrame,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { type FeasibleBox, mixture } from "./feasible-box.js";
import type { LinearCost } from "./linear-cost.js";
import { ADVICE, type Walked } from "./walk.js";
import type { Whitened } from "./whiten.js";

const SAMPLES = 24;
/** How many of the first sample points are known to lie inside the feasible set. */
export const INTERIOR_SAMPLES = 2 * SAMPLES;

/**
 * Points spread over the feasible set, points in regions however small, and points ever nearer the origin, where a
 * domain that is far too wide hides the regions that matter most.
 */
export function samplePoints({ frame, corners }: FeasibleBox, centres: Matrix): Matrix {
  const random = seededRandom(5);
  const spread = range(SAMPLES).map(() => fromFrame(frame, mixture(corners, random)));
  return [
    ...spread,
    ...range(SAMPLES).map(() => centres[Math.floor(random() * centres.length)]),
    ...spread.map((x, k) => scaled(x, 0.2 ** (k + 1))),
  ];
}

/** The region of each point, or -1. A guess that its own rows confirm saves a search of them all. */
export function locate(points: Matrix, { frame }: FeasibleBox, { regions, guessRegion }: Walked): ArrayLike<number> {
  const parameters = frame.centre.length;
  const search = (among: readonly Inequalities[]): Int32Array =>
    locatePoints(
      packRegions(among, frame),
      toTable(
        points.map((x) => toFrame(frame, x)),
        parameters,
      ),
      2 * Math.sqrt(parameters) * TOLERANCE.domain,
    ).regions;
  const guesses = [...new Set(points.map(guessRegion))].filter((region) => region >= 0);
  const found = search(guesses.map((region) => regions[region]));
  return found.includes(-1) ? search(regions) : found.map((guess) => guesses[guess]);
}

interface Optimum {
  readonly x: Vector;
  readonly v: Vector;
}

/** The optimum at each point where the online solver finds one. LPs take longer, so only every third is solved. */
function solveOnline({ M, D, variables }: Whitened, points: Matrix, cost?: LinearCost): Optimum[] {
  const f = filled(variables);
  const chosen = points.filter((_, k) => !cost || k % 3 === 0);
  const cases = chosen.map((x) => ({ f, w: apply(D, [...x, 1]) }));
  const answers = cost
    ? cases.flatMap(({ w }) =>
        new LinearRegion({ A: M, b: w }, variables, { centre: f, halfWidth: filled(variables, cost.reach) }).maximize([
          scaled(cost.direction, -1),
        ]),
      )
    : solveQpBatch({ H: identity(variables), G: M }, cases);
  return answers.flatMap((answer, k) => (answer.status === "optimal" ? [{ x: chosen[k], v: answer.point }] : []));
}

/** The same for a QP, with no check of the solver's residuals. */
function solveUnchecked({ M, D, variables }: Whitened, points: Matrix): Optimum[] {
  const bounds = points.map((x) => apply(D, [...x, 1]));
  const answers = solveQps({
    H: toTable(identity(variables), variables),
    G: toTable(M, variables),
    f: toTable(zeros(points.length, variables), variables),
    w: toTable(bounds, M.length),
  });
  return fromTable(answers.points).flatMap((v, k) => (answers.outcomes[k] === "optimal" ? [{ x: points[k], v }] : []));
}

/** The size of the terms of an output. */
const termsOf = ({ C, E }: Whitened, i: number, { x, v }: Optimum): number =>
  norm(C[i]) * norm(v) + dotSize(E[i], [...x, 1]);

/** What is wrong at the first optimum that the law does not give, in the outputs that are not spared. */
function faultAmong(
  solved: readonly Optimum[],
  isSpared: readonly boolean[],
  { program, box, walked }: { program: Whitened; box: FeasibleBox; walked: Walked },
): string | undefined {
  const points = solved.map(({ x }) => x);
  const located = locate(points, box, walked);
  for (const [k, optimum] of solved.entries()) {
    const { x, v } = optimum;
    if (located[k] < 0) return `the coverage check failed: no region holds the feasible point ${showPoint(x)}`;
    const online = addScaled(apply(program.C, v), 1, apply(program.E, [...x, 1]));
    const explicit = lawAt(walked.regions[located[k]], x);
    const allowed = (i: number): number =>
      TOLERANCE.law * walked.outputSizes[i] + TOLERANCE.sameRow * termsOf(program, i, optimum);
    if (!online.every((entry, i) => isSpared[i] || Math.abs(entry - explicit[i]) <= allowed(i)))
      return `at ${showPoint(x)} the law gives ${showPoint(explicit)}, and the online solver ${showPoint(online)}`;
  }
  return undefined;
}

/** An LP's optimum need not be unique, so only its last output, the cost, is compared. */
export function audit(program: Whitened, box: FeasibleBox, walked: Walked, cost?: LinearCost): void {
  const { C, domain } = program;
  const subject = { program, box, walked };
  const samples = samplePoints(box, walked.centres).filter((x) =>
    domain.A.every((row, i) => dot(row, x) <= domain.b[i]),
  );
  // Residuals only tell which of two answers is wrong, so they wait for a disagreement.
  if (!cost && !faultAmong(solveUnchecked(program, samples), [], subject)) return;
  const solved = solveOnline(program, samples, cost);
  // An output that is zero everywhere, but for rounding, has no range to measure against.
  const isSpared = walked.outputSizes.map(
    (size, i) =>
      (cost !== undefined && i < C.length - 1) ||
      solved.some((optimum) => size <= 0.1 * TOLERANCE.cancelled * termsOf(program, i, optimum)),
  );
  const fault = faultAmong(solved, isSpared, subject);
  if (fault) throw new NumericalError(`${fault}; ${ADVICE}`);
}
