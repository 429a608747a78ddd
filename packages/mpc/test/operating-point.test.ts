// Sets about an operating point, against those of the same problem about zero.
import { Polyhedron } from "@polylaw/geometry";
import { expect, test } from "vitest";
import { KEYED, movedTo, POINT, plain } from "../../../test-support/operating-points.js";
import { computeSet, solve } from "../src/index.js";

/** The box around some pieces, less a point. */
function boxOf(pieces, point = [0, 0]) {
  const corners = pieces.flatMap(({ A, b }) => Polyhedron.fromConstraints({ A, b }).generators().vertices);
  return point.flatMap((own, j) => [Math.min, Math.max].map((end) => end(...corners.map((x) => x[j] - own))));
}
const expectMoved = (moved, atZero) =>
  expect(boxOf(moved, POINT.x)).toEqual(boxOf(atZero).map((end) => expect.closeTo(end, 6)));

const terminal = { ...plain, constraints: { ...plain.constraints, terminal: "origin" } };

test.each([
  ["forward", KEYED.f, {}],
  ["backward", terminal, { steps: 2 }],
  ["invariant", plain, {}],
  ["contractive", plain, { rate: 0.9 }],
  ["minimal-invariant", KEYED.disturbance, {}],
  ["closed-loop", plain, { level: 3 }],
])("a plant's %s set is absolute", async (kind, problem, options) =>
  expectMoved(
    (await computeSet(kind, movedTo(problem), options)).pieces,
    (await computeSet(kind, problem, options)).pieces,
  ),
);

test("a loop's invariant sets are absolute", async () => {
  const problem = { ...KEYED.disturbance, horizon: 1 };
  const [moved, atZero] = [await solve(movedTo(problem)), await solve(problem)];
  expectMoved(moved.invariantPart, atZero.invariantPart);
  expectMoved((await computeSet("invariant", moved)).pieces, atZero.invariantPart);
});

test.each([
  ["closed-loop", "f"],
  ["closed-loop", "D"],
  ["closed-loop", "delay"],
  ["control-invariant", "D"],
  ["control-invariant", "delay"],
])("a %s set refuses model.%s", (kind, key) =>
  expect(computeSet(kind, KEYED[key], kind === "closed-loop" ? { level: 1 } : {})).rejects.toThrow(`model.${key}`),
);
