// Witness files that are damaged, or made to exhaust the checker.
import { expect, test } from "vitest";
import { check } from "../src/index.js";
import { twinsOf } from "./support/twins.js";
import { witnessOf } from "./support/witnesses.js";

const [FILE] = twinsOf("a drift over the edge, in regions");
const withAnswers = (change) => (lines) => [
  ...lines.slice(0, 2),
  JSON.stringify(change(lines.slice(2).flatMap((line) => JSON.parse(line)))),
];
const withFirst = (isIt, answer) => withAnswers((all) => all.with(all.findIndex(isIt), answer));
const withBound = (answer) => withFirst(Array.isArray, answer);
const withStep = (answer) => withFirst((own) => own?.set !== undefined, answer);
const withText = (from, to) => (lines) => lines.map((line) => line.replace(from, to));

test.each([
  ["no line", () => [], "unreadable", "ends too soon"],
  ["no answers", (lines) => lines.slice(0, 2), "unreadable", "ends too soon"],
  ["an answer too few", withAnswers((all) => all.slice(0, -1)), "unreadable", "ends too soon"],
  ["half a line", (lines) => lines.with(2, lines[2].slice(0, 50)), "unreadable", "not JSON"],
  ["an answer too many", withAnswers((all) => [...all, null]), "unreadable", "to spare"],
  ["a line too many", (lines) => [...lines, "[]"], "unreadable", "to spare"],
  ["another version", withText('"version":1', '"version":2'), "unreadable", "not a witness"],
  ["another format", withText("/witness", "/controller"), "unreadable", "not a witness"],
  ["a list for a head", (lines) => lines.with(1, "[]"), "unreadable", "group of keys"],
  ["null for a head", (lines) => lines.with(1, "null"), "unreadable", "group of keys"],
  ["a number for its answers", (lines) => lines.with(2, "1"), "unreadable", "must be a list"],
  ["NaN", (lines) => withText('"x"', "NaN")(withBound([0, "x"])(lines)), "unreadable", "not JSON"],
  ["an infinite multiplier", (lines) => withText('"x"', "1e999")(withBound([0, "x"])(lines)), "unreadable", "finite"],
  ["text for a multiplier", withBound([0, "1"]), "unreadable", "finite"],
  ["text for an index", withStep({ cases: "length" }), "unreadable", "finite"],
  ["a negative multiplier", withBound([0, -1]), "rejected", "wrong step"],
  ["a row out of range", withBound([99, 1]), "rejected", "wrong step"],
  ["a set out of range", withStep({ set: 99 }), "rejected", "wrong step"],
  ["a combination that shows nothing", withStep({ rows: [] }), "rejected", "wrong step"],
  [
    "a tree that is nested too deeply",
    withText('"tree":', `"tree":${'{"plane":[1,0],"above":[],"below":'.repeat(1e5)}[]${"}".repeat(1e5)},"unused":`),
    "limit",
    "too large",
  ],
])("a witness with %s proves nothing", async (_, change, outcome, reason) =>
  expect(check(FILE, change(await witnessOf(FILE)))).toEqual({ outcome, reason: expect.stringContaining(reason) }),
);

test("the answers may be broken into lines anywhere", async () => {
  const [first, head, answers] = withAnswers((all) => all)(await witnessOf(FILE));
  const lines = JSON.parse(answers).map((answer) => JSON.stringify([answer]));
  expect(check(FILE, [first, head, ...lines]).outcome).toBe("proven");
});

test("one claim's answers may not run on into the next", async () => {
  const [file] = twinsOf("a target that is too small, rounded in f32");
  const lines = await witnessOf(file);
  const last = lines.findLastIndex((line) => line.startsWith("{")) - 1;
  expect(check(file, lines.with(last, JSON.stringify([...JSON.parse(lines[last]), null]))).reason).toContain(
    "to spare",
  );
  expect(check(file, lines.slice(0, last + 1)).reason).toContain("ends too soon");
});

test("splits without end stop at the limit of time, or of depth", async () => {
  const [first, head, answers] = withAnswers((all) =>
    all.slice(
      0,
      all.findIndex((own) => own?.set !== undefined),
    ),
  )(await witnessOf(FILE));
  function* endless() {
    yield* [first, head, answers];
    // A split, no claim that its first side is empty, and that side's two bounds.
    for (;;) yield '[{"split":[0,-1]},null,[],[]]';
  }
  expect(check(FILE, endless(), { maxSeconds: 1e-3 })).toEqual({
    outcome: "limit",
    reason: expect.stringContaining("0.001 s"),
  });
  expect(check(FILE, endless())).toEqual({ outcome: "limit", reason: expect.stringContaining("too large") });
});
