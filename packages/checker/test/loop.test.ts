// The ways in which a law may act, as the checker lists them.
import { describe, expect, test } from "vitest";
import { interval } from "../../../test-support/certificates.js";
import { exact } from "../src/logic/ball.js";
import { failsOn } from "../src/logic/boxes.js";
import { Cell } from "../src/logic/cell.js";
import { Union } from "../src/logic/polytopes.js";
import { Rules } from "../src/logic/rules.js";
import { branch, descend } from "../src/logic/tree.js";
import { clippingOf } from "../src/model/clipping.js";
import { lawOf } from "../src/model/law.js";
import { Loop } from "../src/model/loop.js";
import { plantOfProblem } from "../src/model/plant.js";
import { Rounding } from "../src/model/rounding.js";
import { SetTable } from "../src/model/selection.js";
import { Space } from "../src/model/space.js";
import { growthOn } from "../src/theorems/homogeneity.js";
import { Lyapunov } from "../src/theorems/lyapunov.js";
import { FAULTS } from "../src/theorems/obligations.js";
import { holdsAt } from "./support/rationals.js";
import { newFinder } from "./support/witnesses.js";

const span = (low, high) => ({ min: [low], max: [high] });
const spaceOf = (errors, plant = { states: 1, origin: [0] }) => new Space(plant, { min: [], max: [] }, errors);
const [STEP, GAIN] = [
  { A: [[1]], B: [[1]] },
  { F: [[-1]], g: [0] },
];

/** By default, of x+ = x + u under u = -x. */
function loopWith(u, { precision = undefined, model = STEP, law = { kind: "boxes", tree: GAIN } } = {}) {
  const plant = plantOfProblem({ model, constraints: { u } });
  const space = spaceOf(precision ? 1 : 0, plant);
  const tables = [{ sets: [[]], tree: [0], unit: 1, scores: [0] }];
  const module = { tables, heightUnits: [1], inputUnits: [1] };
  const own = lawOf({ ...law, domain: [interval(-8, 8)] }, module, space, new Rounding(precision, [8], [1]), [8]);
  return new Loop(space, plant, own);
}

/** Each part of some states, with the row of its input. */
function partsOf(loop, low, high) {
  const [rules, parts] = [new Rules(newFinder()), []];
  loop.moves(rules, new Cell(loop.space.box(span(low, high))), 0, (move) =>
    loop.clip(rules, move, (cell, { signals }) => parts.push({ cell, input: signals[1], mode: move.mode })),
  );
  return parts;
}

describe("clipping", () => {
  test("gives a part for each bound that acts, and one for the rest if there is any", () => {
    const inputsOn = (low, high) =>
      partsOf(loopWith({ min: -1, max: 2 }), low, high).map(({ input }) => input.mid.join());
    expect([inputsOn(-8, 8), inputsOn(-2, 1), inputsOn(3, 8)]).toEqual([["0,-1", "0,2", "-1,0"], ["-1,0"], ["0,-1"]]);
  });

  test("that is slight goes into the input's radius", () => {
    const [loop, inputs] = [loopWith({ min: -1 }), []];
    const move = { cell: new Cell(span(0, 1.25)), gain: [exact([-1, 0])], mode: 0 };
    loop.clip(new Rules(newFinder()), move, (_, { signals }) => inputs.push(signals[1]), 0.5);
    expect(inputs).toEqual([{ mid: [-1, 0], radius: [0, expect.closeTo(0.25, 6)] }]);
  });

  test("is slight only under the given share of the bound", () => {
    const [loop, inputs] = [loopWith({ min: -1 }), []];
    const move = { cell: new Cell(span(0, 1.25)), gain: [exact([-1, 0])], mode: 0 };
    const rules = new Rules({ bound: () => [], emptiness: () => null });
    loop.clip(rules, move, (_, { signals }) => inputs.push(signals[1].mid.join()), 0.25);
    expect(inputs).toEqual(["0,-1", "-1,0"]);
  });

  test("needs no answer where the input only touches its bounds", () => {
    const [loop, inputs] = [loopWith({ min: -1, max: 2 }), []];
    const move = { cell: new Cell(span(-2, 1)), gain: [exact([-1, 0])], mode: 0 };
    loop.clip(new Rules({}), move, (_, { signals }) => inputs.push(signals[1]));
    expect(inputs).toEqual(move.gain);
  });

  test("leaves a rounded input only the errors that keep it within its bounds", () => {
    const [{ cell }] = partsOf(loopWith({ min: -1, max: 2 }, { precision: "f32" }), 3, 8);
    expect([-1, 0, 1].map((error) => holdsAt([4, error], cell))).toEqual([false, true, true]);
  });

  test("keeps a constraint only if that holds at both bounds", () => {
    const keeps = (row) => loopWith({ min: -1, max: 2 }).isKeptByClipping(exact(row), span(-8, 8));
    expect(
      [
        [0, 1, -2],
        [0, 1, -1.999],
        [1, 1, -10],
        [1, 1, -9.999],
      ].map(keeps),
    ).toEqual([true, false, true, false]);
  });
});

test("each input is clipped only by its own rows", () => {
  const u = {
    A: [
      [2, 0],
      [0, -1],
      [1, 1],
    ],
    b: [-1, -3, 9],
  };
  const { min, max } = clippingOf(
    {},
    spaceOf(0, plantOfProblem({ model: { ...STEP, B: [[1, 1]] }, constraints: { u } })),
  );
  expect({ min, max }).toEqual({ min: [-Infinity, 3], max: [-0.5, Infinity] });
});

test("an input that is pinned at zero has no error, and one pinned elsewhere has no rule for it", () => {
  const errorOf = (min, max, precision) => loopWith({ min, max }, { precision }).law.errors[0];
  expect([errorOf(0, 0, "f32"), errorOf(1, 1, undefined)]).toEqual([0, 0]);
  for (const [min, max] of [
    [0, 1],
    [-1, 0],
  ])
    expect(errorOf(min, max, "f32")).toBeGreaterThan(8 * 2 ** -24);
  expect(() => errorOf(1, 1, "f32")).toThrow("pinned");
});

test("each mode whose region holds a state may act, and no other", () => {
  const modes = [{ max: 0 }, { min: 0 }, undefined].map((region) => ({ ...STEP, region }));
  const modesOn = (low, high) => partsOf(loopWith({}, { model: { modes } }), low, high).map(({ mode }) => mode);
  expect([modesOn(0, 1), modesOn(1e-9, 1)]).toEqual([
    [0, 1, 2],
    [1, 2],
  ]);
});

test("a lifting has up to 4,096 pieces", () => {
  const lifting = (count) => ({
    kind: "lifting",
    blocks: [{ inputs: [0], pieces: Array(count).fill({ q: [0], r: 0, ...GAIN }) }],
  });
  expect(loopWith({}, { law: lifting(4096) }).law.blocks[0].gains).toHaveLength(4096);
  expect(() => loopWith({}, { law: lifting(4097) })).toThrow("up to 4096");
});

describe("a table", () => {
  const tableOf = (sets, floors) =>
    new SetTable(
      { sets, floors, tree: [...sets.keys()], unit: 1, scores: sets.map(() => 1) },
      sets,
      true,
      spaceOf(0),
      new Rounding(undefined, [8], [1]),
    );

  test("lets the first of two separators win a tie, and a region win against both", () => {
    // The region ends at 1, and the separators hold every state.
    const table = tableOf([[[1, -1]], [[1, -9]], [[1, -9]]], [0, 0.5, 0.5]);
    const chosenAt = (x) => [0, 1, 2].filter((k) => holdsAt([x], table.choice(k)));
    expect([0, 1.25, 1.5, 2].map(chosenAt)).toEqual([[0], [0], [0, 1], [1]]);
  });

  test("that would take too many rows to compare ends the check", () => {
    const table = tableOf([2000, 2000].map((count) => Array(count).fill([1, 0])));
    expect(() => table.choice(0).disjunctions[0][0].disjunctions).toThrow("too many");
  });
});

test("a descent reaches each leaf that the cell touches, and no other", () => {
  const tree = branch(exact([1, -1]), 0, { leaf: "below" }, { leaf: "above" });
  const reached = (box, ...rows) => {
    const leaves = [];
    descend(new Rules(newFinder()), new Cell(box, rows.map(exact)), tree, (_, leaf) => leaves.push(leaf));
    return leaves.join();
  };
  expect([reached(span(0, 1)), reached(span(0, 0.5)), reached(span(0, 4), [-1, 2])]).toEqual([
    "below,above",
    "below",
    "above",
  ]);
});

test("a row that is zero at a corner of a box does not fail on it", () =>
  expect([1, 1 + 2 ** -52].map((low) => failsOn([exact([1, -1])], span(low, 2)))).toEqual([false, true]));

test("bounds on an input are one value if they agree to 13 digits, and must otherwise be further apart than its error", () => {
  expect([2 ** -44, 2 ** -43].map((width) => loopWith({ min: 1, max: 1 + width }).law.max)).toEqual([
    [1],
    [1 + 2 ** -43],
  ]);
  const [error] = loopWith({ min: 0, max: 1 }, { precision: "f32" }).law.errors;
  expect(loopWith({ min: 0, max: error }, { precision: "f32" }).law.errors).toEqual([error]);
  expect(() => loopWith({ min: 0, max: 0.99 * error }, { precision: "f32" })).toThrow("no stored number");
});

describe("on a core", () => {
  const growthOf = (loop) => () => growthOn(loop, span(-1, 1));

  test("an input may reach its bounds, but not pass them", () => {
    expect(growthOf(loopWith({ min: -1, max: 1 }))).not.toThrow();
    for (const u of [{ min: -1 + 2 ** -53 }, { max: 1 - 2 ** -53 }])
      expect(growthOf(loopWith(u))).toThrow(FAULTS.origin);
  });

  test("a comparison that misses the origin may not tie, even on a face", () => {
    const upTo = (max) => growthOf(loopWith({}, { model: { modes: [{ ...STEP, region: { max } }] } }));
    expect(upTo(1 + 2 ** -52)).not.toThrow();
    expect(upTo(1)).toThrow(FAULTS.origin);
  });

  test("a disjunction is left out only if one of its cases holds on all of it", () => {
    const under = (end) => {
      const loop = loopWith({});
      const cases = [0.5, end].map((own) => ({ rows: [exact([1, -own])] }));
      loop.law.blocks[0].choice = () => ({ rows: [], disjunctions: [cases] });
      return growthOf(loop);
    };
    expect(under(1 + 2 ** -52)).not.toThrow();
    for (const end of [1, 0.75]) expect(under(end)).toThrow(FAULTS.origin);
  });

  test("a piece's row is moved out by the growth, unless it holds on all of the image", () => {
    const outerOf = (end, stated = end / 2) => {
      const rows = [exact([1, -end])];
      const pieces = [{ rows: [exact([1, -stated])], functions: [[exact([1, 0]), exact([0, 0])]] }];
      const inner = new Union([{ rows, box: span(-8, 8) }], 1);
      const V = new Lyapunov({ pieces }, inner, undefined, spaceOf(0), { box: span(-1, 1), growth: 4 });
      return -V.outer.sets[0].rows[0].mid[1];
    };
    expect([0, 3, 4, 5].map((end) => outerOf(end))).toEqual([0, 12, 4, 5]);
    // A piece that ends inside the core, and not by its margin, would shrink with the state.
    expect(() => outerOf(3, 2)).toThrow("not homogeneous");
  });
});
