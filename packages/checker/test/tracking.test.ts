// The rules for a claim of tracking, against false claims and witnesses that lie.
import { evaluate } from "@polylaw/controller";
import { WorkLimit } from "@polylaw/geometry/internal";
import { solve } from "@polylaw/mpc";
import { Watch } from "@polylaw/numerics/internal";
import { certify, reduce } from "@polylaw/reduce";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { changed } from "../../../test-support/changes.js";
import { between, integrator, lag } from "../../../test-support/tracking.js";
import { Adviser } from "../../verify/src/tracking/adviser.js";
import { trackingLoopOf } from "../../verify/src/tracking/loop.js";
import { check, checkClaim } from "../src/check.js";
import { exact, identity } from "../src/logic/ball.js";
import { Cell } from "../src/logic/cell.js";
import { Rules } from "../src/logic/rules.js";
import { plantOf } from "../src/model/plant.js";
import { impliedBoundsOf } from "../src/theorems/layout.js";
import { FAULTS } from "../src/theorems/obligations.js";
import { ShippedLaw } from "../src/tracking/actions.js";
import { startsOf } from "../src/tracking/claim.js";
import { interconnectionOf } from "../src/tracking/interconnection.js";
import { Runs } from "../src/tracking/runs.js";
import { newFinder, witnessOf } from "./support/witnesses.js";

const UNSETTLED = "no witness is found";
const tracks = (file, boxes) => ({ ...file, certificate: { claim: "tracks", method: "given", ...boxes } });

async function adviserOf(file, work = 2e7) {
  const tracking = await trackingLoopOf(file, file.certificate?.plants, Watch.over());
  const [{ loop }] = tracking.plants;
  return { tracking, loop, adviser: new Adviser({ ...tracking, loop }, new WorkLimit(Watch.over(), work)) };
}

/** "proven", or the checker's fault. Nothing is simulated. `lie` may replace an answer, and the head is that of `twin`. */
async function attempt(file, { work, twin = file, head = (own) => own, lie = () => undefined } = {}) {
  const { tracking, adviser } = await adviserOf(twin, work);
  const advice = adviser.advice.bind(adviser);
  adviser.advice = (question) => {
    const honest = advice(question);
    return lie(question, honest) ?? honest;
  };
  try {
    Array.from(checkClaim(file, head(tracking.head), false, adviser));
    return "proven";
  } catch (error) {
    if (error.name === "LimitError") return UNSETTLED;
    if (["Unproven", "GivenUp", "Unreadable"].includes(error.constructor.name)) return error.message;
    throw error;
  }
}

const valueAt = ({ mid }, point) => mid.reduce((total, own, j) => total + own * (point[j] ?? 1), 0);

/** On boxes within the given sizes of a centre, some action must hold each point, and each that holds it must give the law's input. */
async function expectActionsOf(file, sizes, centre = [0, 0, 0]) {
  const { tracking, loop, adviser } = await adviserOf(file, 1e10);
  const law = new ShippedLaw(file, tracking.head, loop);
  const points = list(3, grid(1, 50)).map((shares) =>
    shares.map((share, j) => centre[j] + share * sizes[j] + 1e-4 * j),
  );
  const property = fc.property(points, points, (...ends) => {
    const [min, max] = [Math.min, Math.max].map((pick) => sizes.map((_, j) => pick(ends[0][j], ends[1][j])));
    const actions = law.actions(new Rules(adviser), { cell: new Cell({ min, max }), map: identity(4) });
    for (const point of ends) {
      const holding = actions.filter(({ cell }) => cell.rows.every((row) => valueAt(row, point) < 1e-9));
      expect(holding.length).toBeGreaterThan(0);
      for (const { gain } of holding) expect(valueAt(gain[0], point)).toBeCloseTo(evaluate(file, [point])[0].u[0], 7);
    }
  });
  fc.assert(property, few(0.5));
}

describe("a law by hand, for x+ = x + u", async () => {
  const { problem } = await solve({ ...integrator, constraints: { u: { min: -4, max: 4 }, x: { min: -2, max: 2 } } });
  const SIDES = identity(3).flatMap(({ mid }) => [mid, mid.map((own) => -own)]);
  const value = { P: SIDES.slice(0, 3).map(() => [0, 0, 0]), q: [0, 0, 0], r: 0 };
  const slab = (low, high, gain = 0.5, g = 0) => ({
    A: SIDES,
    b: [high, -low, 4, 4, 2, 2],
    F: [[-gain, 0, gain]],
    g: [g],
    value,
  });
  /** Where r - x is within a range. */
  const band = (low, high, gain = 0.5, g = 0) => {
    const own = slab(-2, 2, gain, g);
    return { ...own, A: [...own.A, [-1, 0, 1], [1, 0, -1]], b: [...own.b, high, -low] };
  };
  const lawOf = (regions, setpoints = between(-1, 1)) =>
    tracks({ format: "polylaw/controller", version: 1, problem, law: { kind: "regions", regions } }, { setpoints });
  const withSliver = (...sliver) => lawOf([band(-4, 0.7), ...sliver, band(0.7 + 1e-6, 4)]);
  const thin = (gain, g) => band(0.7, 0.7 + 1e-6, gain, g);
  const [stuck, kicked] = [withSliver(thin(0)), withSliver(thin(0, 1.8))];

  test.each([
    ["a sliver that acts as its neighbours do", withSliver(thin(0.5)), "proven"],
    ["a sliver with another gain that still settles", withSliver(thin(0.25)), "proven"],
    ["a sliver in which the state sticks", stuck, UNSETTLED],
    ["a sliver that throws the state out", kicked, FAULTS.law],
    ["a sliver with no input", withSliver(), FAULTS.law],
    ["an overshoot that stays in the domain", lawOf([slab(-2, 2, 1.5)], between(-0.999, 0.999)), "proven"],
    ["an overshoot that leaves it by a hair", lawOf([slab(-2, 2, 1.5)], between(-1.000001, 1.000001)), FAULTS.law],
    ["a pole at -1", lawOf([slab(-2, 2, 2)], between(-0.1, 0.1)), "the loop is not stable near its steady states"],
  ])("%s", async (_, file, outcome) => expect(await attempt(file)).toBe(outcome));

  test("a constraint that is passed by a hair is seen, and one that is met is not exceeded", async () => {
    const under = (most) =>
      changed(lawOf([slab(-2, 2, 1.5)], between(-0.5, 0.5)), (copy) => {
        copy.problem.constraints.x.b = [most, most];
      });
    expect([await attempt(under(1)), await attempt(under(1 - 1e-6))]).toEqual([
      "proven",
      `${FAULTS.constraint} constraints.x`,
    ]);
  });

  const widest = (head) => ({
    ...head,
    loops: head.loops.map((own) => ({ ...own, rows: [], box: { min: [-1.9, -3, -1.9], max: [1.9, 3, 1.9] } })),
  });
  test.each([
    ["one gain stands for all", { lie: ({ actions }) => actions?.map(() => 0) }],
    ["the last gain stands for all", { lie: ({ actions }) => actions?.map(() => actions.length - 1) }],
    ["each action is left to the next", { lie: ({ actions }) => actions?.map((_, k) => k + 1) }],
    ["no row of a cell is kept", { lie: ({ rows }) => rows && [] }],
    ["the score is far too high", { lie: ({ table }) => table && [1] }],
    ["the score is below zero", { lie: ({ table }) => table && [-1e-3] }],
    ["the local set takes in the sliver", { head: widest }],
  ])("a false claim is not proven where %s", async (_, options) => {
    for (const file of [stuck, kicked, withSliver()]) expect(await attempt(file, options)).not.toBe("proven");
  });

  test("two gains that are joined keep their difference", async () => {
    const file = lawOf([band(-4, 0.7), band(0.7, 4, 0)]);
    expect(await attempt(file, { lie: ({ actions }) => actions?.map(() => 0) })).not.toBe("proven");
  });

  test("a separator acts only where no region does", async () => {
    const [inner, ...separator] = [band(-0.5, 0.5), band(-4, 0, 0, -1), band(0, 4, 0, 1)].map(
      ({ value: _, ...own }) => own,
    );
    const { A, b } = slab(-2, 2);
    const clipped = await reduce(await solve(integrator), { method: "clip", certify: false });
    const law = {
      ...clipped.law,
      min: [null],
      max: [null],
      domain: [{ A, b }],
      blocks: [{ inputs: [0], regions: [inner], separator }],
    };
    await expectActionsOf({ ...clipped, problem, law }, [1.5, 0.4, 1.5]);
  });

  test("a score that is too low may be raised", async () => {
    const lie = ({ table, tries }) => (table && tries === 0 ? [-1e-3] : undefined);
    expect(await attempt(withSliver(thin(0.5)), { lie })).toBe("proven");
  });

  test("parameters that are all in a gap have no action", async () => {
    const file = lawOf([band(-4, 0.7), band(1.5, 4)]);
    const { tracking, loop, adviser } = await adviserOf(file);
    const at = { cell: new Cell({ min: [0, 0, 1], max: [0, 0, 1.1] }), map: identity(4) };
    expect(() => new ShippedLaw(file, tracking.head, loop).actions(new Rules(adviser), at)).toThrow(FAULTS.law);
  });

  test("an empty local set is rejected", async () => {
    const rows = [[1, 0, 0, 9]];
    const head = (own) => ({ ...own, loops: own.loops.map((loop) => ({ ...loop, rows })) });
    const oneLeaf = ({ module, ...own }) =>
      head({
        ...own,
        module: { ...module, tables: module.tables.map((table) => ({ ...table, tree: [...table.sets.keys()] })) },
      });
    expect(await attempt(stuck, { head: oneLeaf })).toBe(FAULTS.law);
    // Under a tree, it reaches no leaf.
    expect(await attempt(stuck, { head })).toContain("the law is not one gain");
  });

  test("runs that start settled take no step", async () => {
    const lie = ({ actions }) => void expect(actions).toBeUndefined();
    expect(await attempt(lawOf([slab(-2, 2)], between(0.5, 0.5)), { lie })).toBe("proven");
  });

  test("the tables of a law with no sliver do not pass for one that has it", async () => {
    const twin = lawOf([band(-4, 0.7), band(0.7, 0.7 + 1e-6), band(0.7 + 1e-6, 4)]);
    const file = lawOf([band(-4, 0.7), band(0.7, 1, 0), band(1, 4)]);
    const unshared = (head) => ({
      ...head,
      points: head.points.filter(({ set }) => set === 0),
      module: { ...head.module, owners: [[0], [1], [2]] },
    });
    expect(await attempt(file, { twin, head: unshared })).toBe(FAULTS.layout);
  });

  test("a steady state whose input would be clipped is not one", async () => {
    // It takes u = 5 to rest, which is past the bound of 4.
    const twin = lawOf([slab(-2, 2)]);
    const file = changed(lawOf([slab(-2, 2, 0.5, 5)]), (copy) => Object.assign(copy.problem.model, { f: [-5] }));
    const box = { min: [-1.9, 3.9, -1.9], max: [1.9, 6, 1.9] };
    const head = (own) => ({ ...own, loops: own.loops.map((loop) => ({ ...loop, rows: [], box })) });
    expect(await attempt(file, { twin, head })).toBe("the law is not one gain on the witness's local set");
  });

  test("a witness may not clip inside the constraints", async () => {
    const head = (own) => ({ ...own, module: { ...own.module, clip: between(-0.1, 0.1) } });
    expect(await attempt(kicked, { head })).toBe(FAULTS.layout);
  });

  test("nor may it clip to zero an input that has no bounds, and so stand for another law", async () => {
    // The plant alone is stable, and the gain of 3 puts its pole at -2.5.
    const under = (gain) =>
      changed(lawOf([slab(-2, 2, gain)], between(-0.1, 0.1)), ({ problem: own }) => {
        Object.assign(own.model, { A: [[0.5]] });
        own.constraints.u = { A: [], b: [] };
      });
    const head = (own) => ({ ...own, module: { ...own.module, clip: between(0, 0) } });
    expect(await attempt(under(3), { twin: under(0.25), head })).toBe(FAULTS.layout);
  });

  test.each([
    ["a weight of null", { x: { A: [[1]], b: [0.1], softLinear: null } }, "soft must be a finite number"],
    ["a weight that is text", { x: { A: [[1]], b: [0.1], soft: "no" } }, "soft must be a finite number"],
    ["a bound that is a parameter", { x: { max: "parameter" } }, "no rules for tracking on this plant"],
    ["bounds in place of rows", { x: { max: 0.1 } }, `${FAULTS.constraint} constraints.x`],
  ])("a constraint that the loop breaks is not excused by %s", async (_, constraints, fault) => {
    const twin = lawOf([slab(-2, 2)]);
    const file = changed(twin, (copy) => Object.assign(copy.problem.constraints, constraints));
    expect(await attempt(file, { twin })).toContain(fault);
  });

  test.each([
    [{ rounding: { precision: "f32", error: [1] } }, "no rules for certificate.rounding"],
    [{ vertices: [{ model: integrator.model }] }, "no rules for certificate.vertices"],
    [{ plants: [] }, "must not be empty"],
    [{ setpoints: between(1, -1) }, "must not be empty"],
    [{ setpoints: between(-1, NaN) }, "finite number"],
    [{ setpoints: undefined }, "must have 1 entries"],
    [{ load: between(0, 1) }, "must have 0 entries"],
  ])("a certificate with %j is refused", async (keys, fault) => {
    const twin = lawOf([slab(-2, 2)]);
    expect(await attempt({ ...twin, certificate: { ...twin.certificate, ...keys } }, { twin })).toContain(fault);
  });
});

describe("a witness's bound on an input", () => {
  const passes = (rows, most) => {
    const { check: own } = impliedBoundsOf([exact([1, 0, 0, -most])], rows.map(exact));
    try {
      own(new Rules(newFinder()), 0);
      return true;
    } catch (error) {
      if (error.message === FAULTS.layout) return false;
      throw error;
    }
  };

  // In each, the third input is free.
  // biome-ignore format: matrices
  test.each([
    ["a wedge", [[1, 1, 0, -3], [1, -1, 0, -3]], 3],
    ["a wedge whose tip is at zero", [[1, 1, 0, 0], [1, -1, 0, 0]], 0],
    ["a segment", [[1, 1, 0, -2], [-1, -1, 0, 2], [0, -1, 0, -1]], 3],
    ["a set whose tip is far out along another input", [[1, -(2 ** -12), 0, -1], [0, 1, 0, -(2 ** 13)]], 3],
  ])("must hold all of %s", (_, rows, most) =>
    expect([0, 1e-3, 1].map((less) => passes(rows, most - less))).toEqual([true, false, false]),
  );
});

describe("on another plant", async () => {
  const { A, B } = lag.model;
  const setpoints = between(-0.5, 0.5);
  const sensed = await solve({
    ...lag,
    offsetFree: undefined,
    domain: { ...lag.domain, offset: undefined },
    sensors: {},
  });
  const on = (file, model) => tracks(file, { setpoints, plants: [{ model }] });

  test("a sensor reads that plant's output", async () => {
    const twin = on(sensed, { A, B, C: [[1.1]] });
    expect(check(twin, await witnessOf(twin)).notes).toEqual([expect.stringContaining("certificate's plants")]);
    expect(await attempt(on(sensed, { A, B, C: [[-50]] }), { twin })).toContain("not stable");
    expect(await attempt(on(sensed, { A, B, C: [[1]], D: [[0.1]] }), { twin })).toContain("feedthrough");
  });

  test("a hidden state is fed back only if it gives the same outputs", async () => {
    const model = (gain) => ({ numerator: [gain], denominator: [1, -0.5], time: "discrete" });
    const regulator = await solve({ model: model(1), cost: lag.cost, horizon: 2, constraints: lag.constraints });
    const outcomeOn = async (gain) => (await certify(regulator, { plants: [{ model: model(gain) }] })).reason;
    expect([await outcomeOn(1), await outcomeOn(-20)]).toEqual([undefined, expect.stringContaining("hidden states")]);
    const plants = [{ model: { ...regulator.problem.model, C: [[-20]] } }];
    expect(() => plantOf({ ...regulator, certificate: { plants } })).toThrow("no rules for these plants");
  });

  test("a regulator's claim needs a box", async () => {
    const regulator = await solve({
      model: lag.model,
      cost: lag.cost,
      horizon: 2,
      constraints: lag.constraints,
      domain: between(-3, 3),
    });
    expect(await attempt(tracks(regulator, { states: between(-1, 1) }))).toBe("proven");
    expect(await attempt(tracks(regulator, {}))).toBe("the certificate states no change");
  });
});

describe("an online law", async () => {
  const problem = {
    ...integrator,
    constraints: { ...integrator.constraints, x: { min: -1.5, max: 1.5 }, du: { min: -0.3, max: 0.3 } },
  };
  const file = tracks(await reduce(await solve(problem), { method: "online", certify: false }), {
    setpoints: between(-1, 1),
  });

  test("the actions on a box hold the solver's input at each of its points", () =>
    expectActionsOf(file, [1, 0.2, 1.9]));

  test("so they do where one active constraint must take another's place", async () => {
    const one = await solve({ ...problem, horizon: { prediction: 2, control: 1 }, cost: { Q: 1, R: 0.01 } });
    await expectActionsOf(await reduce(one, { method: "online", certify: false }), [0.1, 0.1, 0.1], [-0.5, 0.2, 1.5]);
  });

  test("a box that holds a state with no solution is rejected", async () => {
    const { tracking, loop, adviser } = await adviserOf(file);
    const law = new ShippedLaw(file, tracking.head, loop);
    const cell = new Cell({ min: [0, 0, 0], max: [1.45, 0.45, 0.1] });
    expect(evaluate(file, [cell.box.max])).toEqual([null]);
    expect(() => law.actions(new Rules(adviser), { cell, map: identity(4) })).toThrow("may have no solution");
  });

  test("a claim is proven, though a constraint is met with no multiplier on whole regions", async () => {
    expect(await attempt(file, { work: 1e8 })).toBe("proven");
  });

  test("a seed with the wrong active set does not hide the right one", async () => {
    const { tracking, loop, adviser } = await adviserOf(file);
    const advice = adviser.advice.bind(adviser);
    const point = [0, 0, 0.92];
    adviser.advice = (question) => (question.seed ? point : advice(question));
    const law = new ShippedLaw(file, tracking.head, loop);
    const actions = law.actions(new Rules(adviser), { cell: new Cell({ min: point, max: point }), map: identity(4) });
    expect(actions.map(({ gain: [{ mid }] }) => mid[2] * point[2] + mid[3])).toEqual([expect.closeTo(0.3, 9)]);
  });
});

test.each(["clip", "lifting"])("the actions of the form %s hold its input", async (method) =>
  expectActionsOf(await reduce(await solve(integrator), { method, certify: false }), [1.9, 0.45, 1.9]),
);

describe("a load", async () => {
  const measured = { measured: { B: [[0.2]] }, domain: { ...lag.domain, measured: between(-1, 1) } };
  const file = await solve({ ...lag, ...measured });

  test("steps from rest with none, under the measured disturbance", async () => {
    const { tracking, loop, adviser } = await adviserOf(file);
    const runs = new Runs(new Rules(adviser), loop, tracking.law, tracking.head.loops[0]);
    const [setpoints, held, load] = [0.5, 0.25, 0.125].map((own) => between(own, own));
    const { centre } = startsOf(runs, loop, { setpoints, measured: held, load })[1];
    // The state, the last input, their estimate and the load's; then the constants. At rest, 0.2 x = 0.4 u + 0.2 v.
    const wanted = [0.5, 0.125, 0.5, 0, 0.5, 0.25, 0.125, 1];
    expect(centre.map((row) => valueAt(row, []))).toEqual(wanted.map((own) => expect.closeTo(own, 12)));
  });

  test("on the readings is known to the outputs only if those are what is read", () => {
    const loopWith = (C) => {
      const problem = { ...file.problem, sensors: { C }, offsetFree: { B: [[0]], C: [[1]] } };
      return interconnectionOf({ problem, observer: { ...file.observer, M: file.observer.L } });
    };
    expect([[[1]], [[2]]].map((C) => loopWith(C).hasLoad)).toEqual([true, false]);
  });
});

test("a loop says whether it is sampled, and must have an input", () => {
  const read = (keys) => interconnectionOf({ problem: { model: { A: [[0.5]], B: [[1]], sampleTime: 1, ...keys } } });
  expect(["discrete", "continuous"].map((time) => read({ time }).isSampled)).toEqual([false, true]);
  expect(() => read({ B: [[]] })).toThrow("no rules for tracking on this plant");
});

describe("a stored witness", async () => {
  const file = tracks(await solve(lag), { setpoints: between(-0.9, 0.9), load: between(-0.1, 0.1) });
  const lines = await witnessOf(file);

  test("proves its claim, with an output that equals the reference", () => {
    const { outcome, claim, offsets } = check(file, lines);
    expect([outcome, claim, offsets[0] < 1e-12]).toEqual(["proven", "tracks", true]);
  });

  test.each([
    ["references outside the domain", (copy) => copy.certificate.setpoints.max.fill(1.01)],
    ["a load that the input cannot meet", (copy) => copy.certificate.load.max.fill(0.6)],
    ["an observer of the wrong sign", (copy) => copy.observer.L[1].fill(-file.observer.L[1][0])],
    ["an observer with another model", (copy) => copy.observer.A[0].fill(2)],
    [
      "a plant of the wrong sign",
      (copy) => Object.assign(copy.certificate, { plants: [{ model: { A: [[0.8]], B: [[-0.4]] } }] }),
    ],
    [
      "a longer delay",
      (copy) => Object.assign(copy.certificate, { plants: [{ model: { ...lag.model, delay: [9] } }] }),
    ],
    ["a disturbance", (copy) => Object.assign(copy.problem, { disturbance: { A: [[1], [-1]], b: [1, 1] } })],
  ])("does not prove it for %s, and nor do fresh answers", async (_, change) => {
    const tampered = changed(file, change);
    expect(check(tampered, lines).outcome).not.toBe("proven");
    expect(await attempt(tampered, { twin: file })).not.toBe("proven");
  });
});
