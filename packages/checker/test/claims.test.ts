// Files that differ from a true one in one part, under its head and answers that are found for them.
import { describe, expect, test } from "vitest";
import { converges, interval, loopOf, region, systemOf } from "../../../test-support/certificates.js";
import { changed } from "../../../test-support/changes.js";
import { claimOf } from "../src/check.js";
import { plantOfProblem } from "../src/model/plant.js";
import { FAULTS } from "../src/theorems/obligations.js";
import {
  absolute,
  box,
  CONES,
  diagonal,
  endsWithin,
  LAWS,
  mode,
  onInterval,
  pieces,
  pushed,
  RUN,
  SIDES,
  square,
  stays,
  whole,
} from "./support/twins.js";
import { attempt, headsOf, witnessOf } from "./support/witnesses.js";

const HALF = [region(-8, 8, -0.5)];
const SQUARE = { kind: "polyhedral", P: SIDES };
const loop = loopOf(HALF, converges(whole(8)));
const disturbed = pushed(loopOf(HALF, endsWithin(absolute(8), 4, interval(-4.5, 4.5))), 1);
const linear = systemOf({ A: diagonal(0.5) }, converges(SQUARE));
const driven = { ...systemOf({ A: diagonal(0.5) }, endsWithin(SQUARE, 3, box(3.5))), disturbance: { min: -1, max: 1 } };
const run = systemOf({ A: diagonal(0.5) }, converges(RUN));

const set =
  (values, partOf = (file) => file) =>
  (file) =>
    Object.assign(partOf(file), values);
const claiming = (values) => set(values, (file) => file.certificate);
const withV = (values) => set(values, (file) => file.certificate.function);
const headOf = async (file) => headsOf(await witnessOf(file))[0];
const outcomeWith = async (file, change) => attempt(changed(file, change), await headOf(file));

test.each([
  ["another version", loop, set({ version: 2 }), "version 1"],
  ["another format", loop, set({ format: "polylaw/problem" }), "not a controller"],
  ["an online export", loop, set({ exportAs: "online" }), "online"],
  ["another kind of law", loop, set({ kind: "candidates" }, (file) => file.law), "no rules"],
  ["another claim", loop, claiming({ claim: "tracks" }), "no rules"],
  ["a key that the checker does not know", loop, claiming({ except: [] }), "no rules"],
  ["another kind of function", loop, withV({ kind: "cost" }), "no rules"],
  ["a rate of one", loop, claiming({ rate: 1 }), "below one"],
  ["a rate of zero", loop, claiming({ rate: 0 }), "above zero"],
  ["a level above the bound", disturbed, claiming({ bound: 3.999 }), "at most bound"],
  ["a run in another norm", run, withV({ norm: 1 }), "infinity norm"],
  ["a run with a bound", run, claiming({ bound: 1 }), "infinity norm"],
  ["a run that is too long", run, withV({ steps: 1001 }), "up to 1000"],
  ["a scale of zero", run, withV({ scale: [1, 0] }), "above zero"],
  ["a function with no terms", linear, withV({ P: [] }), "no terms"],
  ["a function that is zero along a line", linear, withV({ P: [SIDES[0], SIDES[2]] }), FAULTS.positive],
  [
    "a function that is not zero at the origin",
    loop,
    set({ r: 1e-300 }, (file) => file.certificate.function.pieces[0]),
    FAULTS.origin,
  ],
  [
    "a function of two degrees",
    loop,
    set({ q: [1e-300] }, (file) => file.certificate.function.pieces[0]),
    FAULTS.origin,
  ],
  ["a piece that ends short of the origin", loop, withV(pieces(square(-8, -1e-3))), FAULTS.origin],
  [
    "an offset, on the whole space",
    linear,
    set({ system: { modes: [{ A: diagonal(0.5), f: [0, 1e-300] }] } }),
    FAULTS.origin,
  ],
  ["two ways to state its system", linear, set({ vertices: [diagonal(2)] }, (file) => file.system), "just one"],
  ["a constraint and no bound", linear, set({ constraints: { x: { max: 1e300 } } }), FAULTS.constraint],
  [
    "a constraint that nothing keeps",
    linear,
    set({ constraints: { x: { A: [[0, 0]], b: [-1e-300] } } }),
    FAULTS.constraint,
  ],
  ["invariance alone, on the whole space", linear, set({ certificate: stays(box(1)) }), "only a system's stability"],
  [
    "convergence under a disturbance",
    disturbed,
    set({ certificate: converges(absolute(8)) }),
    "cannot be shown to converge",
  ],
  ["the same, on the whole space", driven, set({ certificate: converges(SQUARE) }), "cannot be shown to converge"],
  ["disturbances that leave out zero", driven, set({ disturbance: { min: 1e-9, max: 1 } }), "needs zero"],
])("a file with %s is not proven", async (_, file, change, fault) =>
  expect(await outcomeWith(file, change)).toContain(fault),
);

test.each([
  ["a level at the bound", disturbed, claiming({ bound: 4 })],
  ["a constraint that holds everywhere", linear, set({ constraints: { x: { A: [[0, 0]], b: [0] } } })],
  ["a domain, on the whole space", linear, set({ domain: { min: -1, max: 1 } })],
])("a file with %s is proven", async (_, file, change) => expect(await outcomeWith(file, change)).toBe("proven"));

test("a run may have 1,000 steps", async () => {
  const { obligations } = claimOf(changed(run, withV({ steps: 1000 })), await headOf(run), false);
  const rules = { partOf: () => [] };
  expect(() => obligations.at(-1).check(rules, 0)).not.toThrow();
});

test("the law that is checked is the form that ships, and no other", async () => {
  const [lifted, stuck] = [HALF, [region(-8, 8, 0)]].map((regions) => LAWS.lifting(regions, loop.certificate));
  const head = await headOf(lifted);
  const shipping = (form, more = {}) => attempt({ ...loop, exportAs: "lifting", form, ...more }, head);
  expect([shipping(lifted.law), shipping(stuck.law)]).toEqual(["proven", FAULTS.decrease]);
  for (const more of [
    { exportAs: "clip" },
    { exportAs: undefined },
    { reduction: lifted.reduction },
    { form: {}, exportAs: "regions" },
  ])
    expect(shipping(lifted.law, more)).toContain("not the one that it exports");
});

describe("an input is clipped", () => {
  // x+ = 1.5 x + u comes back from 8 only with u <= -4.
  const limited = (u, certificate = stays(interval(-8, 8))) =>
    changed(
      loopOf([region(-8, 8, -1)], certificate, { constraints: { u } }),
      set({ A: [[1.5]] }, (file) => file.problem.model),
    );
  const withBounds = (bounds) => set(bounds, (file) => file.problem.constraints.u);

  test.each([{ min: -3.999999 }, { max: 3.999999 }])("to the problem's bound, %j", async (bounds) =>
    expect(await outcomeWith(limited({ min: -9, max: 9 }), withBounds(bounds))).toBe(FAULTS.stay),
  );

  test.each([
    ["clipped", FAULTS.decrease],
    ["lifting", FAULTS.decrease],
    ["regions", "proven"],
  ])("to the law's own, if its kind has any: %s", async (kind, outcome) => {
    const file = LAWS[kind](HALF, converges(absolute(8), 0.500001));
    for (const bounds of [{ min: [-3.999] }, { max: [3.999] }])
      expect(
        await outcomeWith(
          file,
          set(bounds, ({ law }) => law),
        ),
      ).toBe(outcome);
  });

  test("where V must decrease, even by a hair", async () => {
    // From 8, the next state is 4 if the input is not clipped.
    const file = limited({ min: -9, max: 9 }, converges(absolute(8), 0.5 + 1e-8));
    expect(await outcomeWith(file, withBounds({ min: -8 + 1e-12 }))).toBe("proven");
    expect(await outcomeWith(file, withBounds({ min: -8 + 1e-7 }))).toBe(FAULTS.decrease);
  });

  test.each([{ min: -1e-9 }, { max: 1e-9 }])("near the origin, by %j", async (bounds) =>
    expect(await outcomeWith(limited({ min: -9, max: 9 }, converges(whole(8))), withBounds(bounds))).toBe(
      FAULTS.origin,
    ),
  );

  test("to bounds that may not cross", async () =>
    expect(await outcomeWith(limited({ min: -9, max: 9 }), withBounds({ min: 10 }))).toContain("bounds cross"));
});

test("a constraint on the state is one on the next state, which clipping does not keep", async () => {
  const file = loopOf(HALF, stays(interval(-8, 8)), { constraints: { x: { max: 7 }, u: { min: -5, max: 5 } } });
  const withMax = (max) =>
    outcomeWith(
      file,
      set({ x: { max }, u: { min: -3, max: 3 } }, ({ problem }) => problem.constraints),
    );
  expect([await withMax(5.001), await withMax(4.999)]).toEqual(["proven", `${FAULTS.constraint} constraints.x`]);
});

test("a bound leaves out the states above it, and no others", async () => {
  const sticking = (from) =>
    loopOf([region(-8, from, -0.5), region(from, 8, 0)], { ...converges(absolute(8)), bound: 4 });
  const file = sticking(5);
  expect(await outcomeWith(file, claiming({ bound: 4.999 }))).toBe("proven");
  expect(await outcomeWith(file, claiming({ bound: 5 }))).toBe(FAULTS.decrease);
  expect(await outcomeWith(file, claiming({ bound: 1e-9 }))).toBe(FAULTS.origin);
});

test("a function must be positive away from the origin", async () => {
  const withFar = (r) => onInterval(8, [mode(0, -8, 8)], pieces(square(-8, 4), { ...interval(4, 8), r }));
  expect(attempt(withFar(0), await headOf(withFar(1)))).toBe(FAULTS.positive);
});

test("a piece that reaches the origin may not differ in degree from the others", async () =>
  expect(
    await outcomeWith(
      systemOf({ A: diagonal(0.5) }, converges(CONES)),
      set({ P: diagonal(1), q: undefined }, ({ certificate }) => certificate.function.pieces[3]),
    ),
  ).toBe(FAULTS.origin));

test("a run is not followed on a bounded region", async () => {
  const file = changed(loop, claiming({ function: { ...RUN, scale: [1] } }));
  expect(attempt(file, { ...(await headOf(loop)), points: [] })).toContain("only for the whole space");
});

test("the states above a bound may leave the region", async () => {
  const file = loopOf([region(-8, 5, -0.5), region(5, 8, 1)], { ...converges(absolute(8)), bound: 4 });
  const outcomes = [
    await outcomeWith(file, claiming({ bound: 4.999 })),
    await outcomeWith(file, claiming({ bound: 5 })),
  ];
  expect(outcomes).toEqual(["proven", FAULTS.stay]);
});

test("a state at the edge of a low piece is in the set, though it is in the margin of a high one", async () => {
  // V jumps from 4 to 100 at 4. Only the states just below that are thrown out.
  const V = pieces({ ...interval(4, 8), r: 100 }, { ...interval(-8, 0), q: [-1] }, { ...interval(0, 4), q: [1] });
  const withGain = (gain) =>
    loopOf([region(-8, 4 - 1e-7, -0.5), region(4 - 1e-7, 8, gain)], { ...converges(V), bound: 50 });
  const head = await headOf(withGain(-0.5));
  head.pieces[0].margins[1] = 2e-7;
  // It uses the first set that it can, and so never names the low piece there.
  const preferHigh = (_, k) => -k;
  expect([attempt(withGain(-0.5), head, false, preferHigh), attempt(withGain(2), head, false, preferHigh)]).toEqual([
    "proven",
    FAULTS.stay,
  ]);
});

test("a state in the margin of a piece that is under the bound need step only by that piece", async () => {
  // The states from just below 4 go to 3.9. That is a decrease from 100, but too little from 4.
  const V = pieces({ ...interval(4, 8), r: 100 }, { ...interval(-8, 0), q: [-1] }, { ...interval(0, 4), q: [1] });
  const withStep = (gain, offset, bound) =>
    loopOf([region(-8, 4 - 1e-7, -0.5), region(4 - 1e-7, 8, gain, offset)], { ...converges(V), bound });
  const head = await headOf(withStep(-1, 2, 200));
  head.pieces[0].margins[1] = 2e-7;
  const outcomes = [200, 50].map((bound) => attempt(withStep(-1, 3.9, bound), head, false, (_, k) => -k));
  expect(outcomes).toEqual(["proven", FAULTS.decrease]);
});

test("V need not decrease in a piece's margin that is outside the region", () => {
  // The next state's V = x + y is at most 4 from the diamond, and up to 4 + 1e-7 from its margin.
  const diamond = {
    A: [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ],
    b: [8, 8, 8, 8],
  };
  const withLevel = (level) =>
    systemOf({ A: diagonal(0.5) }, endsWithin(pieces({ ...diamond, q: [1, 1] }), level, box(9), 0.25));
  const around = { min: [-9, -9], max: [9, 9] };
  const head = {
    disturbance: { min: [], max: [] },
    someDisturbance: [],
    region: [{ ...diamond, ...around }],
    points: [],
    pieces: [{ margins: [2e-7, 0, 0, 0], ...around }],
    excesses: [],
  };
  expect([16 + 1e-8, 16 - 1e-8].map((level) => attempt(withLevel(level), head))).toEqual(["proven", FAULTS.decrease]);
});

test("a piece's function is compared only where the next state is in that piece", async () => {
  // From 8 the next state is 4, where the inner piece's square would be too high.
  const V = pieces(square(-8, 2), { ...interval(2, 8), q: [1], r: 2 });
  expect(await outcomeWith(loopOf(HALF, converges(V)), claiming({ rate: 0.8 }))).toBe("proven");
});

test("a system's input is not clipped", async () => {
  const system = { modes: [{ A: [[1]], region: { min: -8, max: 8 } }], B: [[1]], K: [[-0.5]] };
  const file = { ...systemOf(system, loop.certificate, { min: -8, max: 8 }), constraints: { u: { max: 5 } } };
  expect(await outcomeWith(file, set({ constraints: { u: { max: 3.999 } } }))).toBe(
    `${FAULTS.constraint} constraints.u`,
  );
});

test("only a constraint on a state or an output can be soft", () => {
  const withSoft = (soft) =>
    plantOfProblem({ ...loop.problem, constraints: { u: { max: 1, soft: 1 }, x: { max: 1, soft } } });
  expect([1, undefined].map((soft) => withSoft(soft).constraints.length)).toEqual([1, 2]);
  expect(() => withSoft(false)).toThrow("finite number");
});

test.each(["soft", "softLinear"])("a constraint that the loop breaks is not excused by %s: null", async (key) => {
  // The next state reaches 4.
  const limited = (x) => loopOf(HALF, stays(interval(-8, 8)), { constraints: { x } });
  const head = await headOf(limited({ max: 3, soft: 1 }));
  for (const weights of [{ [key]: null }, { soft: null, softLinear: null }])
    expect(attempt(limited({ max: 3, ...weights }), head)).toBe("soft must be a finite number");
});

describe("a set is given only by A and b, so a stray bound", () => {
  const STICKING = [region(-8, 5, -0.5), region(5, 8, 0, 1)];

  test("takes no state out of a certificate's region", async () => {
    const head = await headOf(loopOf(STICKING, stays(interval(-4, 4))));
    expect(attempt(loopOf(STICKING, stays({ ...interval(-4, 8), max: [4] })), head)).toContain("region.max");
  });

  test("takes no state out of a law's region", async () => {
    // The witness's table ends the second region at 6, and gives the rest to the third.
    const withSecond = (second) => loopOf([STICKING[0], second, region(6, 8, -0.5)], stays(interval(-8, 8)));
    const head = await headOf(withSecond(region(5, 6, -0.5)));
    expect(attempt(withSecond({ ...region(5, 8, 0, 1), max: [6] }), head)).toBe(FAULTS.layout);
  });
});

test.each([
  { min: 1, max: -1 },
  { A: [[1], [-1]], b: [-1e-9, -1e-9] },
  { A: [[0]], b: [-1] },
])("the empty set of disturbances %j does not excuse a loop that leaves", async (disturbance) => {
  const head = await headOf(pushed(loopOf(HALF, stays(interval(-8, 8))), 1));
  const file = changed(
    loopOf([region(-8, 8, 1)], stays(interval(-8, 8))),
    set({ disturbance }, ({ problem }) => problem),
  );
  for (const w of [-1, 0, 1])
    expect(attempt(file, { ...head, someDisturbance: [w] })).toContain("account of the disturbance");
});

describe("plants that no rule would read are refused", () => {
  const plants = [{ model: { A: [[9]], B: [[1]] } }];

  test.each([{}, { problem: loop.problem }])("in the certificate of a system, with %j", async (keys) => {
    const file = systemOf({ A: [[0.5]] }, converges({ kind: "quadratic", P: [[1]] }));
    const stated = { ...file, ...keys, certificate: { ...file.certificate, plants } };
    expect(attempt(stated, await headOf(file))).toBe("only a controller can be about other plants");
  });

  test("in the proof of a rounded loop", async () => {
    const file = {
      ...loop,
      certificate: {
        ...loop.certificate,
        rounding: { precision: "f32", proof: { ...stays(interval(-8, 8)), plants } },
      },
    };
    expect(attempt(file, await headOf(loop), true)).toContain("no rules for certificate.plants");
  });
});
