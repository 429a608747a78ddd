import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import {
  AffineMatrix,
  eigenvalues,
  identity,
  solveSdp,
  solveSparseLp,
  sparseRow,
  symmetric,
  Unknowns,
  Watch,
} from "../src/internal.js";

test("the largest t with A - t I semidefinite is A's least eigenvalue", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(1, 2, 5, 9).chain((n) => matrix(n, n, grid(3, 7))),
      async (entries) => {
        const A = symmetric(entries);
        const inequalities = [AffineMatrix.of(A).plus(AffineMatrix.of(identity(A.length), 0), -1).semidefinite];
        const { value } = await solveSdp({ objective: [1], rows: [], inequalities }, Watch.over());
        expectNear(value, Math.min(...eigenvalues(A).map(({ real }) => real)), 1e-7);
      },
    ),
  );
});

test("blocks make a Schur complement", async () => {
  const unknowns = new Unknowns();
  const [x, four, one] = [unknowns.matrix(1, 1), AffineMatrix.of([[4]]), AffineMatrix.of([[1]])];
  const inequalities = [AffineMatrix.blocks([[four], [x, one]]).semidefinite];
  expectNear((await solveSdp({ objective: [1], rows: [], inequalities }, Watch.over())).point, [2], 1e-7);
});

test("on a chain of rows, the interior-point method and HiGHS agree", async () => {
  await fc.assert(
    fc.asyncProperty(matrix(30, 4, grid(1, 97)), async (links) => {
      const rows = links.flatMap(([a, b, c], k) => [
        sparseRow(1.1 + c, [
          [k, a],
          [(k + 1) % 30, b],
        ]),
        sparseRow(5, [[k, 1]]),
        sparseRow(5, [[k, -1]]),
      ]);
      const program = { objective: links.map((link) => link[3]), rows, inequalities: [] };
      expectNear(
        (await solveSdp(program, Watch.over())).value,
        (await solveSparseLp(program, Watch.over())).value,
        1e-6,
      );
    }),
    { numRuns: 20 },
  );
});

test.each([
  ["infeasible", [sparseRow(-1, [[0, 1]]), sparseRow(0, [[0, -1]])]],
  ["unbounded", [sparseRow(1, [[0, 1]])]],
])("an %s program has no answer", async (_, rows) => {
  for (const solver of [solveSdp, solveSparseLp])
    expect(await solver({ objective: [1], rows, inequalities: [] }, Watch.over())).toBeNull();
});
