// The SDP solver against Debian's coinor-csdp.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { scratch } from "../../../test-support/scratch.js";
import {
  AffineMatrix,
  congruence,
  dot,
  identity,
  range,
  solveSdp,
  sparseRow,
  symmetric,
  Unknowns,
  Watch,
} from "../src/internal.js";

/** CSDP minimises a'y subject to sum y_i A_i - C semidefinite. Its optimum, or null if it finds the program infeasible. */
function csdp({ objective, rows, inequalities }, file) {
  const blocks = [
    ...inequalities,
    ...rows.map(({ constant, variables, weights }) => ({
      constant: [[constant]],
      variables,
      weights: weights.map((w) => [[w]]),
    })),
  ];
  const entries = blocks.flatMap(({ constant, variables, weights }, block) =>
    [[0, constant, -1], ...variables.map((variable, k) => [variable + 1, weights[k], 1])].flatMap(([index, M, sign]) =>
      M.flatMap((row, i) =>
        row.flatMap((entry, j) =>
          j >= i && entry !== 0 ? `${index} ${block + 1} ${i + 1} ${j + 1} ${sign * entry}` : [],
        ),
      ),
    ),
  );
  const head = [
    objective.length,
    blocks.length,
    blocks.map(({ constant }) => constant.length).join(" "),
    objective.map((entry) => -entry).join(" "),
  ];
  const { status } = spawnSync("csdp", [
    file("program.dat-s", `${[...head, ...entries].join("\n")}\n`),
    file("answer"),
  ]);
  expect([0, 2, 3]).toContain(status);
  return status === 2
    ? null
    : dot(objective, readFileSync(file("answer"), "utf8").split("\n")[0].trim().split(" ").map(Number));
}

async function expectAgreement(program, file) {
  const [ours, theirs] = [await solveSdp(program, Watch.over()), csdp(program, file)];
  if (theirs === null) expect(ours).toBeNull();
  else expectNear(ours.value, theirs, 1e-6);
}

test("random programs, feasible and not", async () => {
  const file = scratch();
  const programs = fc
    .tuple(fc.constantFrom(1, 3, 8), fc.constantFrom(2, 3, 6), fc.constantFrom(1, 4))
    .chain(([count, order, blocks]) =>
      fc
        .tuple(
          list(count, grid(1, 97)),
          list(blocks, list(count + 1, matrix(order, order, grid(1, 97)))),
          fc.constantFrom(0, 3, 3),
        )
        .map(([objective, given, room]) => ({
          objective,
          rows: range(count).flatMap((k) => [1, -1].map((sign) => sparseRow(10, [[k, sign]]))),
          inequalities: given.map(([constant, ...weights]) => ({
            constant: symmetric(constant).map((row, i) => row.with(i, row[i] + room)),
            variables: range(count),
            weights: weights.map(symmetric),
          })),
        })),
    );
  await fc.assert(fc.asyncProperty(programs, (program) => expectAgreement(program, file)));
});

test("the widest margin of a common Lyapunov function", async () => {
  const file = scratch();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(2, 3, 5).chain((n) =>
        list(
          3,
          matrix(
            n,
            n,
            grid(1, 97).map((entry) => entry / Math.sqrt(n)),
          ),
        ),
      ),
      (modes) => {
        const unknowns = new Unknowns();
        const [P, margin, one] = [unknowns.symmetric(modes[0].length), unknowns.scalar(), identity(modes[0].length)];
        const falls = modes.map((A) =>
          P.plus(
            P.map((M) => congruence(M, A)),
            -1,
          ).plus(AffineMatrix.of(one, margin), -1),
        );
        const inequalities = [...falls, P, AffineMatrix.of(one).plus(P, -1)].map(({ semidefinite }) => semidefinite);
        return expectAgreement({ objective: unknowns.maximising(margin), rows: [], inequalities }, file);
      },
    ),
  );
});
