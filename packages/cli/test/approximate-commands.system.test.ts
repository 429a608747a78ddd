import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { holds } from "../../../test-support/arithmetic.js";
import { changed, outcomeOf, stored } from "../../../test-support/changes.js";
import { cornersOf, domainOf } from "../../../test-support/closed-loop.js";
import { runC } from "../../../test-support/devices.js";
import { doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { imported, rawCall } from "../../../test-support/raw-call.js";
import { expectWithinBound, strayStates, toStored } from "../../../test-support/rounded.js";
import { scratch } from "../../../test-support/scratch.js";
import { certify, evaluate, reduce, solve, toC, toJs, toWasm, verify } from "../src/index.js";
import { answer, polylaw } from "./support/command-line.js";

const PROBLEM = "examples/double-integrator.yaml";
const exact = await solve(doubleIntegrator);
const laws = { boxes: await reduce(exact, { method: "clf-grid" }), regions: await reduce(exact, { method: "fit" }) };

test.each(["fit", "clf-grid", "iss-grid", "kd-tree", "relaxed-kkt", "switching", "multirate", "interpolate"])(
  "every command takes what %s makes of a problem",
  async (method) => {
    const file = scratch();
    const small = file("small.json");
    const problem = { ...integrator, model: { time: "continuous", sampleTime: 1, A: [[0]], B: [[1]] }, horizon: 2 };
    const { stdout } = await polylaw("reduce", file("p.json", problem), "-o", small, "--method", method);
    expect(stdout).toMatch(
      /Domain kept: [\d.]+% \((proven|sampled)\)\nLargest input error: .* \((proven|sampled)\), against the optimum\nClosed-loop cost .* \(sampled\)\n(.*\n)?(Proven\. From the whole|(About|Over) [\d.]+% of the) feasible domain/,
    );
    const made = await answer("reduce", file("p.json"), "-o", small, "--method", method);
    expect(made).toMatchObject({
      method,
      exact: false,
      proof: { claim: "converges" },
      meanCostLost: { proven: false },
    });
    expect((await answer("export", small, "-o", file("c.wasm"))).bytes).toBe(made.bytes);
    const { results } = await answer("eval", small, file("x.csv", "0\n11\n"));
    expect(results).toMatchObject([{ u: [0], value: null }, null]);
    expect(Math.abs((await answer("simulate", small, "--from", "-9")).states.at(-1)[0])).toBeLessThan(0.01);
    await answer("certify", small, "-o", small);
    const { outcome, partial, share } = await answer("verify", small);
    expect([outcome, partial]).toEqual(["proven", made.proof.partial]);
    expect(Math.abs(share - made.domainKept.value)).toBeLessThan(0.02);
    if (made.domainKept.value < 1) expect(partial).toBe(true);
    const set = await polylaw("set", "invariant", small, "-o", file("set.json"), "--json");
    if (method === "interpolate") expect([set.status, set.stderr]).toEqual([2, expect.stringContaining("no regions")]);
    else expect(JSON.parse(set.stdout)).toMatchObject({ bound: "exact" });
    expect(await answer("reduce", small, "-o", file("again.json"), "--method", "merge")).toMatchObject({ exact: true });
  },
);

test("build writes the approximation that wins its budget, which is never an unproven one", async () => {
  const file = scratch();
  const made = await answer("build", "examples/unstable-plant.yaml", "-o", file(), "--budget", "900");
  expect(made).toMatchObject({ exact: false, precision: "f64", bytes: readFileSync(file("controller.wasm")).length });
  expect(await answer("verify", file("controller.json"))).toMatchObject({ outcome: "proven" });
  const flags = ["-o", file("c.json"), "--method", "fit", "--unproven"];
  expect(await answer("reduce", PROBLEM, ...flags, "--budget", "2kB")).toMatchObject({ proof: { outcome: "proven" } });
  expect((await polylaw("reduce", PROBLEM, ...flags)).stdout).toMatch(
    /Not proven: this loop may violate its constraints/,
  );
  expect((await polylaw("verify", file("c.json"))).status).toBe(1);
});

test.each([
  [
    PROBLEM,
    "iss-grid --bound global --depth 3",
    3,
    /at its depth of 3, in the box from \[.*\] to \[.*\], no gain ensures that constraints.u holds, and the error is within its bound/,
  ],
  [
    "examples/robust.yaml",
    "clf-grid --depth 1",
    3,
    /at its depth of 1, in the box from .* no gain ensures that .*(decreases|is invariant)/,
  ],
  [
    PROBLEM,
    "kd-tree --depth 2 --tolerance 0.001",
    3,
    /in the box from .* the error is still over 0.001 of the optimal cost/,
  ],
  ["examples/unstable-plant.yaml", "iss-grid --form lmi", 1, /the optimal cost does not decrease from the state/],
  ["examples/unstable-plant.yaml", "fit --keep 1", 1, /no more than (about )?\d+% of the domain could be kept/],
  ["examples/hybrid.yaml", "fit", 1, /needs a plant with one mode/],
  ["examples/infinity-norm.yaml", "kd-tree", 1, /needs a quadratic cost/],
  ["examples/nearest-point.yaml", "kd-tree", 1, /has no plant/],
  ["examples/offset-free.yaml", "interpolate", 1, /observer/],
  ["examples/fast-sampling.yaml", "kd-tree", 1, /sample more slowly/],
  [PROBLEM, "multirate", 1, /needs a continuous plant/],
  ["examples/tracking.yaml", "interpolate", 1, /needs a loop that comes to rest at the origin/],
  ["examples/interpolation.yaml", "interpolate --rate 0.98 --scheme cost", 1, /share their contractivity/],
  ["examples/infinity-norm.yaml", "relaxed-kkt", 1, /needs a quadratic cost/],
  ["examples/hybrid.yaml", "switching", 1, /one mode|quadratic cost/],
  [PROBLEM, "switching --switches 1,2,3,4,5,6,7,8", 3, /sequences of active constraints are past the limit/],
  [PROBLEM, "switching --switches 3,1", 2, /switches: must be whole numbers that rise/],
  [PROBLEM, "switching --pole 0.5", 2, /pole: is only for a layer/],
  [PROBLEM, "relaxed-kkt --case D", 2, /case: must be A or B or C/],
  [PROBLEM, "fit --max-regions 9", 3, /--max-regions raises it/],
  [PROBLEM, "fit --depth 3", 2, /depth: is only for the methods kd-tree, clf-grid and iss-grid/],
  [PROBLEM, "merge --unproven", 2, /unproven: is only for the methods/],
  [PROBLEM, "kd-tree --depth 21", 2, /depth: must be a whole number from 1 to 20/],
  [PROBLEM, "iss-grid --bound near", 2, /bound: must be global or local/],
  [PROBLEM, "iss-grid --ultimate 1", 2, /ultimate: must be a number above 0 and below 1/],
])("%s with --method %s exits %i, says why, and writes nothing", async (problem, flags, status, message) => {
  const output = scratch()("c.json");
  const result = await polylaw("reduce", problem, "-o", output, "--method", ...flags.split(" "));
  expect([result.status, existsSync(output)]).toEqual([status, false]);
  expect(result.stderr).toMatch(message);
});

test("a box is found as the file's tree says, on its cuts too", async () => {
  const { domain, tree } = laws.boxes.law;
  const gainAt = (node, x) => ("axis" in node ? gainAt(x[node.axis] <= node.at ? node.below : node.above, x) : node);
  const cutsOf = (node) => ("axis" in node ? [node, ...cutsOf(node.below), ...cutsOf(node.above)] : []);
  const [cuts, wasm] = [cutsOf(tree), await toWasm(laws.boxes)];
  const states = domainOf(exact).states.map((x, k) =>
    k % 2 ? x : x.with(cuts[k % cuts.length].axis, cuts[k % cuts.length].at),
  );
  for (const x of states) {
    const [{ F, g }, { status, u }] = [gainAt(tree, x), rawCall(wasm, x)];
    expect(status >= 0).toBe(holds(domain[0], x));
    if (status >= 0) expect(u[0]).toBeCloseTo(Math.min(2, Math.max(-2, F[0][0] * x[0] + F[0][1] * x[1] + g[0])), 9);
  }
});

describe.each(["boxes", "regions"])("an approximation on %s", (kind) => {
  const law = laws[kind];
  const inner = domainOf(exact, 300).states.filter((x) => evaluate(law, [x])[0]);
  const states = [...inner, ...cornersOf(law.certificate.function.pieces)];

  test.each(["f64", "f32", "fixed"])("in %s is within its bound as wasm, C and JavaScript", async (precision) => {
    const file = scratch();
    const [wasm, c, js] = [
      await toWasm(law, { precision }),
      await toC(law, { precision, name: "law" }),
      await toJs(law, { precision }),
    ];
    const given = [...states.map((x) => toStored(c.facts, x)), ...strayStates(c.facts, 2)];
    const inJs = given.map((await imported(js)).call);
    for (const answers of [given.map((x) => rawCall(wasm, x)), runC("host", file(), c, given), inJs])
      expectWithinBound(law, c.facts, states, answers);
    expect(c.facts.error.inside[0]).toBeLessThan(1e-3);
  });

  test("is proven as it runs in f32, and no smaller error passes", async () => {
    const { certified, rounded, partial, share } = await certify(law, { precision: "f32" });
    expect(rounded).toMatchObject({ claim: "ends-within", against: "cells", partial, share });
    expect(rounded.distance).toBeLessThan(0.1);
    expect((await verify(stored(certified))).rounded).toEqual(rounded);
    expect(await outcomeOf(changed(certified, ({ certificate }) => (certificate.rounding.error[0] /= 2)))).toBe(
      "unknown",
    );
  });
});

const leavesOf = (node) => ("axis" in node ? [...leavesOf(node.below), ...leavesOf(node.above)] : [node]);

test("the checker refutes each box with its gain turned round", async () => {
  for (const k of leavesOf(laws.boxes.law.tree).keys()) {
    const turned = changed(laws.boxes, ({ law }) => {
      const leaf = leavesOf(law.tree)[k];
      Object.assign(leaf, { F: [leaf.F[0].map((entry) => -entry)], g: [-leaf.g[0]] });
    });
    expect(await outcomeOf(turned)).toBe("refuted");
  }
});

test.each([
  ["a faster rate", "refuted", ({ certificate }) => (certificate.rate = 0.5)],
  ["a weaker input", "refuted", ({ problem }) => (problem.constraints.u.b = [1, 1])],
  ["another plant", "refuted", ({ problem }) => (problem.model.A[1][1] = 1.1)],
  ["a smaller domain", "refuted", ({ law }) => (law.domain[0].b = law.domain[0].b.map((bound) => 0.98 * bound))],
  ["an offset at the origin", "refuted", ({ law }) => leavesOf(law.tree).map((leaf) => (leaf.g[0] += 1e-6))],
  ["a claim to be exact", "refused", ({ reduction }) => (reduction.exact = true)],
  ["an optimum beside it", "refused", (file) => (file.optimum = exact.law)],
  ["a cut outside the domain", "refused", ({ law }) => (law.tree.at = 1e3)],
  ["an axis that is none", "refused", ({ law }) => (law.tree.axis = 2)],
  ["a missing branch", "refused", ({ law }) => delete law.tree.above],
])("a file of boxes with %s is %s", async (_, outcome, change) => {
  expect(await outcomeOf(changed(laws.boxes, change))).toBe(outcome);
});

test("a box's gain is judged on a face of the domain too, where a state on the cut would take it", async () => {
  const side = (min, max) => ({ A: [[1], [-1]], b: [max, -min] });
  const base = await reduce(integrator, { method: "fit" });
  const outcomeWith = (slope) =>
    outcomeOf({
      ...base,
      // The state 1 is in the second part of the domain, and goes below the cut, to a box that lies in the first.
      law: {
        kind: "boxes",
        domain: [side(-1, 0.5), side(1, 1.4)],
        tree: { axis: 0, at: 1, below: { F: [[slope]], g: [0] }, above: { F: [[-1]], g: [0] } },
      },
      certificate: { claim: "stays", method: "fit", region: [side(-1, 0.5), side(1, 1.4)] },
    });
  expect([await outcomeWith(-0.5), await outcomeWith(-0.25)]).toEqual(["proven", "refuted"]);
});

test("a domain wider than the proof's region is proven only in part", async () => {
  const wider = changed(laws.boxes, ({ law }) => (law.domain[0].b = law.domain[0].b.map((bound) => 1.2 * bound)));
  expect(await verify(wider)).toMatchObject({ outcome: "proven", partial: true });
});

test("an exact reduction that is called approximate is judged by its own regions", async () => {
  const merged = await reduce(example("infinity-norm"), { method: "merge" });
  const relabelled = (factor) =>
    changed(merged, (file) => {
      Object.assign(file, { optimum: undefined, reduction: { method: "fit", exact: false } });
      for (const region of file.law.regions) region.F = [region.F[0].map((entry) => factor * entry)];
    });
  expect([await outcomeOf(relabelled(1)), await outcomeOf(relabelled(0.2))]).toEqual(["proven", "refuted"]);
});
