// The states at which an online law's program has a solution.
import { signedAxes } from "@polylaw/geometry/internal";
import type { OnlineLaw } from "@polylaw/laws/internal";
import {
  filled,
  fittedRegion,
  type LinearRegion,
  type Matrix,
  NumericalError,
  range,
  scaled,
  seededRandom,
} from "@polylaw/numerics";

type Rows = Pick<OnlineLaw, "domain" | "M" | "D" | "C" | "E">;

/** The set of [x; v]. Its rows are first the domain's, and then the program's. */
export function jointSet({ domain, M, D, C, E }: Rows): LinearRegion {
  const A = [
    ...domain.A.map((row) => [...row, ...filled(C[0].length)]),
    ...M.map((row, i) => [...scaled(D[i].slice(0, -1), -1), ...row]),
  ];
  return fittedRegion({ A, b: [...domain.b, ...D.map((row) => row[row.length - 1])] }, E[0].length - 1 + C[0].length);
}

/** The feasible states that are furthest along each axis, and then in seeded directions. */
export function extremesOf(joint: LinearRegion, parameters: number): Matrix {
  const none = filled(joint.inside.length - parameters);
  const furthest = (directions: Matrix): Matrix =>
    joint.maximize(directions.map((direction) => [...direction, ...none])).map((answer) => {
      if (answer.status !== "optimal") throw new NumericalError("the feasible set's extent could not be measured");
      return answer.point.slice(0, parameters);
    });
  const tips = furthest(signedAxes(parameters));
  const perWidth = range(parameters).map((j) => 1 / (tips[j][j] - tips[parameters + j][j]));
  const random = seededRandom(1);
  const directions = range(20 * parameters).map(() => perWidth.map((scale) => (random() - 0.5) * scale));
  return [...tips, ...furthest(directions)];
}
