// A second opinion on a finished law, from the online QP solver. It can find faults, and proves nothing.
import { lawAt, packRegions } from "@polylaw/geometry";
import { locatePoints, toTable } from "@polylaw/kernels";
import {
  addScaled,
  apply,
  dotSize,
  filled,
  fromFrame,
  identity,
  NumericalError,
  range,
  seededRandom,
  solveQpBatch,
  TOLERANCE,
  toFrame,
} from "@polylaw/numerics";
import type { FeasibleBox } from "./feasible-box.js";
import type { Scaled } from "./scale.js";
import { mixture, showPoint, type Walked } from "./walk.js";

const SAMPLES = 48;

export function audit(
  program: Scaled,
  { frame, corners }: FeasibleBox,
  { regions, centres, outputSizes }: Walked,
): void {
  const random = seededRandom(5);
  // Half of the points are spread over the feasible set, and half over the regions, however small.
  const points = range(SAMPLES).map((k) =>
    k % 2 ? mixture(corners, random) : toFrame(frame, centres[Math.floor(random() * centres.length)]),
  );
  const located = locatePoints(
    packRegions(regions, frame),
    toTable(points, program.parameters),
    2 * TOLERANCE.domain,
  ).regions;
  const f = filled(program.variables);
  const answers = solveQpBatch(
    { H: identity(program.variables), G: program.M },
    points.map((t) => ({ f, w: apply(program.D, [...t, 1]) })),
  );
  answers.forEach((answer, k) => {
    if (answer.status !== "optimal") return;
    const x = fromFrame(frame, points[k]);
    if (located[k] < 0)
      throw new NumericalError(`the coverage check failed: no region holds the feasible point ${showPoint(x)}`);
    const p = [...points[k], 1];
    const online = addScaled(apply(program.C, answer.point), 1, apply(program.E, p));
    const explicit = lawAt(regions[located[k]], x);
    const rounding = (i: number): number =>
      TOLERANCE.cancelled * (dotSize(program.C[i], answer.point) + dotSize(program.E[i], p));
    if (!online.every((entry, i) => Math.abs(entry - explicit[i]) <= TOLERANCE.law * outputSizes[i] + rounding(i))) {
      throw new NumericalError(
        `at ${showPoint(x)} the law gives ${showPoint(explicit)}, and the online solver ${showPoint(online)}: the problem is too ill-conditioned for f64`,
      );
    }
  });
}
