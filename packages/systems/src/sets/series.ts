// The minimal robust invariant set F of a stable linear loop is the sum of A^k W over all k.
// So any choice of a disturbance for each k gives a point of F, and the best for each k gives an extreme one.

import {
  add,
  apply,
  countWork,
  identity,
  largestEntry,
  type Matrix,
  multiply,
  solveLinear,
  subtract,
  type Vector,
} from "@polylaw/numerics/internal";

const MAX_TERMS = 10_000;

/** The sum of A^k over runs of k, through each of which one disturbance is held. The last run has no end. */
function runsOf(A: Matrix, share: number): Matrix[] {
  const all = solveLinear(subtract(identity(A.length), A), identity(A.length));
  const runs: Matrix[] = [];
  // Holding a disturbance while A^k turns by an angle loses about an eighth of the angle's square.
  const turn = Math.sqrt(share);
  let [power, stride, sum] = [identity(A.length), A, identity(A.length)];
  while (largestEntry(power) > share / 8 && runs.length < MAX_TERMS) {
    const doubled = multiply(stride, stride);
    if (largestEntry(subtract(multiply(doubled, power), power)) <= turn * largestEntry(power)) {
      [stride, sum] = [doubled, add(sum, multiply(stride, sum))];
      continue;
    }
    runs.push(multiply(sum, power));
    power = multiply(stride, power);
    [stride, sum] = [A, identity(A.length)];
  }
  return [...runs, multiply(all, power)];
}

/** Gives a point of F that is furthest along a direction, but for about a share of F's size. */
export function seriesOracle(A: Matrix, disturbance: Matrix, share: number): (direction: Vector) => Vector {
  const states = A.length;
  const size = disturbance.length * states;
  const terms = Float64Array.from(runsOf(A, share).flatMap((run) => disturbance.flatMap((w) => apply(run, w))));
  return (direction) => {
    countWork(terms.length);
    const point = direction.map(() => 0);
    for (let term = 0; term < terms.length; term += size) {
      let best = term;
      let most = -Infinity;
      for (let start = term; start < term + size; start += states) {
        let height = 0;
        for (let j = 0; j < states; j++) height += terms[start + j] * direction[j];
        if (height <= most) continue;
        best = start;
        most = height;
      }
      for (let j = 0; j < states; j++) point[j] += terms[best + j];
    }
    return point;
  };
}
