// A table's routine skips rows, and must still choose as the account of it that the checker gets.
import { settingOf } from "@polylaw/controller";
import { kindOf } from "@polylaw/laws/internal";
import { solve } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { dot } from "../../../test-support/arithmetic.js";
import { example } from "../../../test-support/problems.js";
import { problems } from "../../../test-support/random-problems.js";
import { hardStates } from "../../../test-support/rounded.js";
import { Interpreter } from "../../laws/src/evaluator/run.js";

/** Far above what rounding does to a score in f64, and far below the limit. */
const ROUNDING = 1e-13;

/** The leaves that rounding could lead to. */
function leavesAt(tree, point) {
  if (Array.isArray(tree)) return [tree];
  const height = dot(tree.plane, point);
  return [...(height < ROUNDING ? [tree.below] : []), ...(height > -ROUNDING ? [tree.above] : [])].flatMap((side) =>
    leavesAt(side, point),
  );
}

async function expectLeastScores(optimum) {
  const [setting, tables, random] = [settingOf(optimum), [], seededRandom(1)];
  const onTable = (table) => tables.push(table);
  const machine = new Interpreter(await kindOf(optimum.law).describe(optimum.law, { ...setting, onTable }, {}));
  const [{ sets, tree, limit }] = tables;
  const { halfWidth } = setting.partition.frame;
  const faults = hardStates(optimum, 300).filter((state, k) => {
    // Some are on facets, some about the tolerance from them, and some well away.
    const x = state.map((entry, j) => entry + [0, 2 * limit, 0.1][k % 3] * halfWidth[j] * (random() - 0.5));
    const scoreOf = (set) => Math.max(0, ...sets[set].map((row) => dot(row, [...x, 1])));
    const isInBox = setting.numbers.box.every(([min, max], j) => min <= x[j] && x[j] <= max);
    const { status } = machine.run(x);
    return !leavesAt(tree, [...x, 1]).some((leaf) => {
      const least = Math.min(...leaf.map(scoreOf));
      if (status < 0) return k % 3 > 0 && (!isInBox || least > limit - ROUNDING);
      return leaf.includes(status) && scoreOf(status) <= Math.min(least, limit) + ROUNDING;
    });
  });
  expect(faults).toEqual([]);
}

test("of its leaf's regions, a state gets one whose rows it violates least", () =>
  fc.assert(
    fc.asyncProperty(problems, async (problem) => expectLeastScores(await solve(problem))),
    few(0.1),
  ));

test("so it does among parallel planes, with two inputs", async () =>
  expectLeastScores(await solve({ ...example("tracking"), horizon: 2 })));
