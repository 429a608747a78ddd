import { filled, identity, type Matrix, norm, solveQpBatch, unit } from "@polylaw/numerics";

/** For each gradient, as a share of its length: the steepest descent in the cone `rows` d <= 0. NaN if it is not known. */
export function steepestDescents(rows: Matrix, gradients: Matrix): number[] {
  const [H, w] = [identity(gradients[0].length), filled(rows.length)];
  const cases = gradients.map((gradient) => ({ f: unit(gradient), w }));
  return solveQpBatch({ H, G: rows }, cases).map((answer) => (answer.status === "optimal" ? norm(answer.point) : NaN));
}
