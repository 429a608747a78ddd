// The head of a witness is hostile, and each answer is found for it.
import { describe, expect, test } from "vitest";
import { converges, interval, loopOf, region, systemOf } from "../../../test-support/certificates.js";
import { changed } from "../../../test-support/changes.js";
import { claimOf } from "../src/check.js";
import { FAULTS } from "../src/theorems/obligations.js";
import { absolute, diagonal, endsWithin, LAWS, pushed, RUN, SIDES, stays, twinsOf, whole } from "./support/twins.js";
import { attempt, headsOf, witnessOf } from "./support/witnesses.js";

const THIRDS = [region(-8, -2, -0.5), region(-2, 2, -0.5), region(2, 8, -0.5)];
const regions = loopOf(THIRDS, converges(whole(8)));
const clipped = LAWS.clipped(THIRDS, converges(whole(8)));
const bounded = loopOf(THIRDS, { ...converges(absolute(8)), bound: 4 });
const disturbed = pushed(loopOf(THIRDS, endsWithin(absolute(8), 4, interval(-4.5, 4.5))), 1);
const linear = systemOf({ A: diagonal(0.5) }, converges({ kind: "polyhedral", P: SIDES }));
const run = systemOf({ A: diagonal(0.5) }, converges(RUN));
const [fixed] = twinsOf("a target that is too small, rounded in fixed");

const set =
  (values, partOf = (head) => head) =>
  (head) =>
    Object.assign(partOf(head), values);
const table = (head) => head.module.tables.at(-1);
const split = (at, below, above) => ({ plane: [1, -at], below, above });
const FLOORS = "the witness's table has wrong floors";

async function outcomeWith(file, change, judged = file) {
  return attempt(judged, changed(headsOf(await witnessOf(file)).at(-1), change), !!file.certificate.rounding);
}

test.each([
  ["a region that is too small", regions, set({ b: [7.999999, 8] }, (head) => head.region[0]), FAULTS.region],
  ["a region's box that is too small", regions, set({ max: [1] }, (head) => head.region[0]), FAULTS.region],
  [
    "a region beyond the law",
    loopOf(THIRDS, stays(interval(-8, 8))),
    set({ b: [8.001, 8], max: [9] }, (head) => head.region[0]),
    FAULTS.law,
  ],
  ["no region", regions, set({ region: undefined }), "not of this kind of file"],
  ["an empty list of regions", regions, set({ region: [] }), "must not be empty"],
  ["a box that is inside out", regions, set({ min: [9] }, (head) => head.region[0]), "must not be empty"],
  ["a point outside its set", regions, set({ points: [{ set: 0, state: [1e9] }] }), "not in its set"],
  ["a point of no set", regions, set({ points: [{ set: 9, state: [0] }] }), "not in its set"],
  ["a core of no size", regions, set({ core: [0] }), FAULTS.origin],
  ["a core of no size, on the whole space", linear, set({ core: [1, 0] }), FAULTS.origin],
  ["a core that holds another region", regions, set({ core: [3] }), FAULTS.origin],
  ["a piece's box that cuts the core's image", regions, set({ max: [1e-3] }, (head) => head.pieces[0]), FAULTS.origin],
  ["a piece's box that leaves states out", regions, set({ max: [7] }, (head) => head.pieces[0]), FAULTS.region],
  ["a piece's margin that is negative", regions, set({ margins: [-1, 0] }, (head) => head.pieces[0]), FAULTS.margin],
  [
    "a piece's margin that is huge, under a bound",
    bounded,
    set({ margins: [1, 1] }, (head) => head.pieces[0]),
    FAULTS.margin,
  ],
  [
    "a box that cuts the disturbance",
    disturbed,
    set({ disturbance: { min: [-2], max: [0.999999] } }),
    "account of the disturbance",
  ],
  [
    "a disturbance that is none of the set's",
    disturbed,
    set({ someDisturbance: [1.000001] }),
    "account of the disturbance",
  ],
  ["a core of no size, for a run", run, set({ core: [1, 0] }), FAULTS.origin],
  [
    "a region beyond the certificate's",
    loopOf(THIRDS, stays(interval(-4, 4))),
    set({ b: [5, 4], max: [6] }, (head) => head.region[0]),
    FAULTS.undefined,
  ],
  [
    "a gain that is no region's",
    regions,
    set({ owners: [[0], [1], [3]] }, (head) => head.module),
    "gains are not the law's",
  ],
  ["a tree that lists a set twice", regions, set({ tree: [0, 1, 1, 2] }, table), "twice"],
  ["scores at the limit", regions, (head) => table(head).scores.fill(table(head).limit), FAULTS.law],
  ["huge scores", regions, set({ scores: [1, 1, 1] }, table), FAULTS.law],
  ["huge scores and no limit", regions, set({ scores: [1, 1, 1], limit: undefined }, table), FAULTS.layout],
  ["scores that no set reaches", regions, set({ scores: [-1, -1, -1] }, table), FAULTS.law],
  ["no floors", regions, set({ floors: undefined }, table), FLOORS],
  ["a region with a floor", regions, set({ floors: [0, 1e-12, 0] }, table), FLOORS],
  ["a separator with no floor", clipped, set({ floors: [0, 0, 0] }, table), FLOORS],
  ["sets in another order", regions, (head) => set({ tree: [0, 1, 2] }, table)(head).sets.reverse(), FAULTS.layout],
  ["a tree that hides a set", regions, set({ tree: [0, 2] }, table), FAULTS.law],
  ["a tree that hides part of a set", regions, set({ tree: split(1.9, [0, 1], [2]) }, table), FAULTS.law],
  ["a tree with an empty leaf", regions, set({ tree: split(7, [0, 1, 2], []) }, table), FAULTS.law],
  ["a tree with no such set", regions, set({ tree: [0, 1, 2, 3] }, table), "no such set"],
  [
    "a range that cuts the region",
    regions,
    set({ range: { min: [-9], max: [7.999] } }, (head) => head.module),
    FAULTS.law,
  ],
  ["a state's unit that is too fine", fixed, set({ stateUnits: [1e-12] }, (head) => head.module), "could overflow"],
  ["an input's unit that is too fine", fixed, set({ inputUnits: [1e-12] }, (head) => head.module), "could overflow"],
  ["an input's unit that is negative", fixed, set({ inputUnits: [-1] }, (head) => head.module), "could overflow"],
  ["a plane's unit that is too fine", fixed, set({ unit: 1e-15 }, table), "could overflow"],
])("a head with %s is rejected", async (_, file, change, fault) =>
  expect(await outcomeWith(file, change)).toContain(fault),
);

test.each([
  ["another tree that lists each set where it acts", set({ tree: split(1.9, [0, 1], split(9, [1, 2], [])) }, table)],
  ["an index of the pieces", set({ index: split(0.5, split(-20)) })],
  ["a point on the edge of its set", (head) => head.points.push({ set: 0, state: [8] })],
  ["a part of the region that is one point", (head) => head.region.push({ A: [], b: [], min: [1], max: [1] })],
])("a head with %s is accepted", async (_, change) => expect(await outcomeWith(regions, change)).toBe("proven"));

test("a piece's margin is up to 2^-24 of its row's terms", async () => {
  // At the state 8, the terms of x <= 8 come to 16.
  const outcome = (margin) =>
    outcomeWith(regions, (head) => {
      head.points = [{ set: 0, state: [8] }];
      head.pieces[0].margins[0] = margin;
    });
  expect([await outcome(2 ** -20), await outcome(2 ** -20 * (1 + 2 ** -52))]).toEqual(["proven", FAULTS.margin]);
});

test("a region that the loop stays in does not speak for a smaller one that it leaves", async () => {
  // The next state is x / 2 + 3, so 4 goes to 5.
  const upTo = (high) => loopOf([region(-8, 8, -0.5, 3)], stays(interval(-4, high)));
  const withNoMargins = (head) => {
    head.points = [];
    head.pieces[0].margins = [0, 0];
  };
  expect(await outcomeWith(upTo(7), withNoMargins, upTo(4))).toBe(FAULTS.undefined);
});

// The states from 2 to 8 go to -x / 2, where the false function is higher.
const [even, uneven] = [1, 1.800001].map((slope) => {
  const V = changed(absolute(8), ({ pieces }) => Object.assign(pieces[0], { q: [-slope] }));
  return loopOf(THIRDS.with(2, region(2, 8, -1.5)), converges(V));
});

test.each([undefined, split(0), split(-1), split(-3, null, split(-2)), split(9), { plane: [0, 0] }])(
  "the index %j hides no piece from an image",
  async (index) => {
    expect(await outcomeWith(even, set({ index }))).toBe("proven");
    expect(await outcomeWith(even, set({ index }), uneven)).toBe(FAULTS.decrease);
  },
);

test("a region may not be hidden behind one that overlaps it", async () => {
  const overlapping = (gain) => loopOf([region(-8, 8, -0.5), region(2, 3, gain)], stays(interval(-8, 8)));
  const outcome = (change) =>
    outcomeWith(
      loopOf([region(-8, 8, -0.5)], stays(interval(-8, 8))),
      (head) => {
        const own = table(head);
        Object.assign(own, {
          sets: [
            ...own.sets,
            [
              [1 / 8, -3 / 8],
              [-1 / 8, 2 / 8],
            ],
          ],
          floors: [0, 0],
          scores: [...own.scores, ...own.scores],
          tree: [0, 1],
        });
        head.module.owners.push([1]);
        change(own);
      },
      overlapping(9),
    );
  expect(await outcome(() => {})).toBe(FAULTS.stay);
  expect(await outcome((own) => own.tree.pop())).toBe(FAULTS.layout);
  expect(await outcome((own) => own.sets[1].push([0, 1]))).toBe(FAULTS.layout);
});

describe("an excess", () => {
  // The next state reaches 4, and the input -4.
  const limited = (x) => loopOf(THIRDS, stays(interval(-8, 8)), { constraints: { x } });
  const file = limited({ max: 5 });
  const outcome = (max, excess) => outcomeWith(file, set({ excesses: [excess] }), limited({ max }));

  test("must cover what a constraint is broken by, and is then part of the claim", async () => {
    expect(await outcome(4 - 1e-9, 0.9e-9)).toBe(`${FAULTS.constraint} constraints.x`);
    expect(await outcome(4 - 1e-9, 1.1e-9)).toBe("proven");
    const [head] = headsOf(await witnessOf(file));
    expect(claimOf(file, { ...head, excesses: [1e-9] }, false).claim.excess).toEqual({
      "constraints.x": 1e-9,
    });
  });

  test("is from zero to 2^-28 of the bound", async () => {
    expect([await outcome(8, 0), await outcome(8, 2 ** -25)]).toEqual(["proven", "proven"]);
    for (const [max, excess] of [
      [8, -1e-300],
      [8, 1.001 * 2 ** -25],
      [3, 2],
      [0, 5],
    ])
      expect(await outcome(max, excess)).toBe(FAULTS.margin);
  });
});

test("a region may take another's gain only if the two differ by rounding", async () => {
  const sharing = (gain) =>
    outcomeWith(
      regions,
      set({ owners: [[0], [0], [0]] }, (head) => head.module),
      loopOf(THIRDS.with(2, region(2, 8, gain)), regions.certificate),
    );
  expect(await sharing(-0.5 + 1e-12)).toBe("proven");
  // With the last, the file's own loop diverges.
  for (const gain of [-0.5 + 1e-8, 2]) expect(await sharing(gain)).toBe("the module's gains are not the law's");
});

test("the claim says how far the certificate's sets are widened, and which law it is of", async () => {
  const [head] = headsOf(await witnessOf(regions));
  head.pieces[0].margins = [0, 1e-8];
  expect(claimOf(regions, head, false).claim).toMatchObject({ margin: 1e-8, law: "law" });
});
