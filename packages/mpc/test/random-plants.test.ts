// The main job on random plants, in units that differ by 1e6, against online MPC by quadprog.

import { evaluate } from "@polylaw/controller";
import { Partition } from "@polylaw/geometry";
import { entrywise, InfeasibleError, seededRandom } from "@polylaw/numerics";
import { toWasm } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dot } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { onlineMpc } from "../../../test-support/online-mpc.js";
import { polyhedronOf } from "../../../test-support/polyhedra.js";
import { inUnits, problemsWithUnits } from "../../../test-support/random-problems.js";
import { solve } from "../src/index.js";

const MARGIN = 1e-6;
const inverses = (factors) => factors.map((factor) => 1 / factor);

function statesIn({ A, b }) {
  const random = seededRandom(1);
  const states = Array.from({ length: 60 }, (_, k) => A[0].map(() => (k % 2 ? 15 : 2) * (2 * random() - 1)));
  return states.filter((x) => A.every((row, i) => dot(row, x) <= b[i]));
}

function forAllPlants(check) {
  return fc.assert(
    fc.asyncProperty(problemsWithUnits, async ({ problem, units }) => {
      const built = await solve(inUnits(problem, units)).then(
        async (controller) => ({ controller, wasm: await toWasm(controller) }),
        (error) => error,
      );
      fc.pre(!/cannot be stabilised/.test(built.message));
      if (built instanceof InfeasibleError) {
        expect(
          statesIn(problem.domain)
            .map((x) => onlineMpc(problem)(x, -MARGIN))
            .filter(Boolean),
        ).toEqual([]);
      } else if (built instanceof Error) throw built;
      else await check(problem, units, built);
    }),
  );
}

test("the wasm gives the input of online MPC, and the controller its cost", () =>
  forAllPlants(async (problem, units, { controller, wasm }) => {
    const [online, law] = [onlineMpc(problem), await load(wasm)];
    const centres = new Partition(controller.law.regions, law.parameters).innerPoints().slice(0, 20);
    for (const x of [...statesIn(problem.domain), ...centres.map((centre) => entrywise(centre, inverses(units.x)))]) {
      const state = entrywise(x, units.x);
      const [u, reference] = [law.evaluate(state), online(x)];
      if (u && reference) {
        const [{ value }] = evaluate(controller, [state]);
        expectNear([entrywise(u, inverses(units.u)), value], [reference.u, reference.value], 1e-6);
      } else if (u) expect(online(x, MARGIN)).not.toBeNull();
      else expect(online(x, -MARGIN)).toBeNull();
    }
  }));

test("the regions' volumes add up to the feasible set's", () =>
  forAllPlants((_, __, { controller: { law, feasibleSet } }) => {
    const volumeOf = (set) => polyhedronOf(set).volume();
    expectNear(law.regions.reduce((sum, region) => sum + volumeOf(region), 0) / volumeOf(feasibleSet), 1, 1e-8);
  }));
