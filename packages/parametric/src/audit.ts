// A second opinion on a finished law, from the online QP solver. It can find faults, and proves nothing.
import { lawAt, packRegions } from "@polylaw/geometry";
import { locatePoints, toTable } from "@polylaw/kernels";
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
} from "@polylaw/numerics";
import type { FeasibleBox } from "./feasible-box.js";
import type { LinearCost } from "./linear-cost.js";
import { ADVICE, mixture, type Walked } from "./walk.js";
import type { Whitened } from "./whiten.js";

const SAMPLES = 24;

/**
 * Points spread over the feasible set, points in regions however small, and points ever nearer the origin, where a
 * domain that is far too wide hides the regions that matter most.
 */
function samplePoints({ frame, corners }: FeasibleBox, centres: Matrix): Matrix {
  const random = seededRandom(5);
  const spread = range(SAMPLES).map(() => fromFrame(frame, mixture(corners, random)));
  return [
    ...spread,
    ...range(SAMPLES).map(() => centres[Math.floor(random() * centres.length)]),
    ...spread.map((x, k) => scaled(x, 0.2 ** (k + 1))),
  ];
}

/** The region of each point, or -1. A guess that its own rows confirm saves a search of them all. */
function locate(points: Matrix, { frame }: FeasibleBox, { regions, guessRegion }: Walked): ArrayLike<number> {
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

/** The optimum v at each point where the online solver finds one. LPs take longer, so only every third is solved. */
function solveOnline({ M, D, variables }: Whitened, points: Matrix, cost?: LinearCost): { x: Vector; v: Vector }[] {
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

/** An LP's optimum need not be unique, so only its last output, the cost, is compared. */
export function audit(program: Whitened, box: FeasibleBox, walked: Walked, cost?: LinearCost): void {
  const { C, E, domain } = program;
  const { regions, centres, outputSizes } = walked;
  const samples = samplePoints(box, centres).filter((x) => domain.A.every((row, i) => dot(row, x) <= domain.b[i]));
  const solved = solveOnline(program, samples, cost);
  const located = locate(
    solved.map(({ x }) => x),
    box,
    walked,
  );
  const termsOf = (i: number, v: Vector, x: Vector): number => norm(C[i]) * norm(v) + dotSize(E[i], [...x, 1]);
  // An output that is zero everywhere, but for rounding, has no range to measure against.
  const isSpared = outputSizes.map(
    (size, i) =>
      (cost && i < C.length - 1) || solved.some(({ x, v }) => size <= 0.1 * TOLERANCE.cancelled * termsOf(i, v, x)),
  );
  solved.forEach(({ x, v }, k) => {
    if (located[k] < 0)
      throw new NumericalError(
        `the coverage check failed: no region holds the feasible point ${showPoint(x)}; ${ADVICE}`,
      );
    const p = [...x, 1];
    const online = addScaled(apply(C, v), 1, apply(E, p));
    const explicit = lawAt(regions[located[k]], x);
    const allowed = (i: number): number => TOLERANCE.law * outputSizes[i] + TOLERANCE.sameRow * termsOf(i, v, x);
    if (!online.every((entry, i) => isSpared[i] || Math.abs(entry - explicit[i]) <= allowed(i))) {
      throw new NumericalError(
        `at ${showPoint(x)} the law gives ${showPoint(explicit)}, and the online solver ${showPoint(online)}; ${ADVICE}`,
      );
    }
  });
}
