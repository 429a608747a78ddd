// A message points at the slip itself, counts from 1, and uses the file's own words.
import { describe, expect, test } from "vitest";
import { parseProblem } from "../src/index.js";

function refusalOf(text) {
  try {
    parseProblem(text, { onWarning() {} });
  } catch (error) {
    return error;
  }
}

const YAML = `model:
  A: [[1, 0.5], [0, 1]]
  B: [0.125; 0.5]
  Ts: 0.5
names: { x: ["position", 'speed'], u: [force] }
cost: { Q: 1, R: 10 }
horizon: 3
constraints:
  u: { min: -2, max: 2 }
  x:
    min: [-5, -4]
    max: [5, 4]
`;
const JSON_TEXT = `{
  "model": {
    "A": [[1, 0.5], [0, 1]],
    "B": [[0.125], [0.5]]
  },
  "cost": { "Q": 1, "R": 10 },
  "horizon": 3
}`;

/** The text without each match in turn, and the line of that match. */
const without = (text, pattern) =>
  [...text.matchAll(pattern)].map(({ index }) => [
    text.slice(0, index).split("\n").length,
    text.slice(0, index) + text.slice(index + 1),
  ]);

describe.each([YAML, JSON_TEXT])("file %#", (text) => {
  test.each([
    ["a bracket", /(?<=\S.*)[\]}]/g, /never closed|does not match|closes nothing/],
    ["a quote", /(?<=\w)["']/g, /never closed/],
    ["a colon", /:/g, /colon/],
    ["a comma between keys", /,(?=\s*"?\w+"?:)/g, /comma/],
  ])("%s that is missing is named, on its line", (_, pattern, words) => {
    const found = without(text, pattern).map(([line, broken]) => [line, refusalOf(broken)]);
    const isRight = ([line, error]) =>
      words.test(error?.message) && (error.line === line || (text === JSON_TEXT && /{/.test(error.message)));
    expect(
      found
        .filter((own) => !isRight(own))
        .map(([line, error]) => `${line}: ${error?.message}`)
        .join("\n"),
    ).toBe("");
  });
});

test.each([
  ["[0, 1]]", "[0, one]]", "model.A, row 2, entry 2: must be", "model.A[1][1]"],
  ["[0, 1]]", "[0]]", "row 1 has 2, and row 2 has 1", "model.A"],
  ["0.125; 0.5", "0.125; 0.5 1", "row 1 has 1, and row 2 has 2", "model.B"],
  ["Q: 1", "Q: [1 2; 0 1]", "row 2, column 1 is 0, and row 1, column 2 is 2", "cost.Q"],
  ["-5, -4", "-5, 6", "in entry 2 (speed)", "constraints.x"],
  ["[5, 4]", "[5, fast]", "constraints.x.max, entry 2 (speed): must be", "constraints.x.max[1]"],
  ["Ts: 0.5", "Ts: -1", "model.Ts: must be above 0", "model.sampleTime"],
  ["[force]", `[${Array(1001).fill("u")}]`, "has 1001 texts, past the limit of 1000", "names.u"],
  ["horizon: 3", "horizon:3", "a colon, with a space after it, is missing after horizon", "line 7, column 1"],
  ["horizon: 3", "// steps\nhorizon: 3", "a comment starts with #", "line 7, column 1"],
  ["max: 2", "max: 2,5", "decimal comma", "constraints.u.5"],
])("%s as %s", (right, wrong, message, field) => {
  expect(refusalOf(YAML.replace(right, wrong))).toMatchObject({ message: expect.stringContaining(message), field });
});
