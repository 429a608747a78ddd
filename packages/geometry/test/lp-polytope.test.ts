import { LpPolytope, pack, VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
import { norm, scaled, Watch } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, matrix } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";

const cube = (n) =>
  Array.from({ length: 2 * n }, (_, k) =>
    Array.from({ length: n + 1 }, (_, j) => (j === n ? -1 : j === k >> 1 ? 1 - 2 * (k & 1) : 0)),
  );

test("LPs and vertices agree on whether a part is empty, on its extent and on the rows that it breaks", () =>
  fc.assert(
    fc.property(
      fc
        .integer({ min: 1, max: 5 })
        .chain((n) => fc.tuple(matrix(n + 1, n + 1, grid(1, 3)), matrix(3, n + 1, grid(1, 97)))),
      ([cuts, map]) => {
        const n = map[0].length - 1;
        const rows = pack([...cube(n), ...cuts.map((row) => scaled(row, 1 / (norm(row.slice(0, -1)) || 1)))]);
        const [byLps, byVertices] = [LpPolytope, VertexSpace].map((Held) => {
          const part = new Held(n, new WorkLimit(Watch.over()));
          return part.within(rows, part.whole, 1e-8, () => {
            const { min, max } = part.extent(pack(map));
            return [min, max, part.broken(pack(map), part.whole, 0.1234)];
          });
        });
        expect(byLps === undefined).toBe(byVertices === undefined);
        if (byLps) expectNear(byLps, byVertices, 1e-9);
      },
    ),
    { numRuns: 300 },
  ));
