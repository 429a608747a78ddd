import { readFileSync } from "node:fs";
import { parseProblem } from "@polylaw/formats";
import { fittedRegion, seededRandom } from "@polylaw/numerics";
import { resolveProblem, sizesOf } from "@polylaw/problem/internal";
import { load } from "@polylaw/runtime";
import { expect } from "vitest";
import { holds } from "../../../test-support/arithmetic.js";
import { referenceOf } from "../../../test-support/real-plants.js";

export const plant = (name) => parseProblem(readFileSync(`examples/${name}.yaml`, "utf8"));

/** States from the middle of the domain to its edge. */
function statesOf(problem, count) {
  const { min, max } = fittedRegion(problem.domain, sizesOf(problem).parameters).bounds();
  const random = seededRandom(3);
  const draw = (spread) => min.map((low, j) => (low + max[j]) / 2 + spread * (max[j] - low) * (random() - 0.5));
  return Array.from({ length: count }, (_, k) => draw(((k + 1) / count) ** 2)).filter((x) => holds(problem.domain, x));
}

/** The module has an input just where the independent solver does, and the same one. */
export async function expectOptimal(stated, wasm, count) {
  const problem = resolveProblem(stated);
  const [reference, law] = [referenceOf(problem), await load(wasm)];
  const pairs = statesOf(problem, count).map((x) => [law.evaluate(x), reference(x)]);
  expect(pairs.filter(([own, wanted]) => !own !== !wanted)).toEqual([]);
  const solved = pairs.filter(([own]) => own);
  expect(solved.length).toBeGreaterThan(count / 10);
  for (const i of solved[0][0].keys()) {
    const size = Math.max(...solved.map(([, wanted]) => Math.abs(wanted[i])));
    expect(Math.max(...solved.map(([own, wanted]) => Math.abs(own[i] - wanted[i])))).toBeLessThan(1e-6 * size);
  }
}
