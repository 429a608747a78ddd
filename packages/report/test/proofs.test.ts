// What a report draws and says of proofs of tracking and from plans.
import { solve } from "@polylaw/mpc";
import { certify, reduce } from "@polylaw/reduce";
import { expect, test } from "vitest";
import { findingsOf } from "../src/index.js";
import { holdsLoad, loadLabelsOf } from "../src/loop/load.js";
import { describeCertification, tableOf } from "../src/words/index.js";

const named = ({ pictures }, name) => pictures.find((picture) => picture.name === name);

const lag = {
  model: { A: [[0.5]], B: [[1]], C: [[1]] },
  tracking: true,
  offsetFree: true,
  cost: { Q: 1, R: 1 },
  horizon: { prediction: 4, control: 1 },
  constraints: { u: { min: -5, max: 5 } },
  domain: { x: { min: -50, max: 50 }, reference: { min: -4, max: 4 }, offset: { min: -9, max: 9 } },
  names: { u: ["valve"] },
  units: { u: ["V"] },
};

const eye = [
  [1, 0],
  [0, 1],
];
const integrators = {
  model: { A: eye, B: eye },
  cost: { Q: 1, R: 1 },
  horizon: 1,
  constraints: { u: { min: -1, max: 1 } },
  domain: { min: -4, max: 4 },
};

// The report's load is a tenth of the input's range, which is 1.
test.each([
  [0.5, true],
  [1.5, false],
])("with loads proven up to %s, the step in the load is said to be outside them: %s", async (most, isOutside) => {
  const boxes = { setpoints: { min: [-2], max: [2] }, load: { min: [-most], max: [most] } };
  const found = await findingsOf((await certify(await solve(lag), boxes)).certified);
  expect(named(found, "setpoints").table.slice(1)).toEqual([
    ["reference y1", "-2", "2"],
    ["load on valve", `${-most} V`, `${most} V`],
  ]);
  expect(named(found, "load").caption.includes("The proof does not cover this load.")).toBe(isOutside);
});

test("a load that enters elsewhere is not named after an input, and covers only what has its effect", async () => {
  const { problem } = await solve({ ...lag, offsetFree: { C: [[1]] } });
  expect(loadLabelsOf(problem)).toEqual([{ name: "offset1" }]);
  expect(holdsLoad(problem, { min: [-9], max: [9] }, [1])).toBe(false);
  const doubled = await solve({ ...lag, offsetFree: { B: [[2]] } });
  expect([1, 3].map((load) => holdsLoad(doubled.problem, { min: [-1], max: [1] }, [load]))).toEqual([true, false]);
});

test("an online form's row has its proof", async () => {
  const reports = [];
  await reduce(lag, { method: "online", onReport: (own) => reports.push(own) });
  const [report] = reports;
  const sampled = { ...report.chosen, isSampled: true };
  const rowWith = (certification) => tableOf({ ...report, tried: [sampled], certification }).split("\n")[1];
  expect(rowWith(report.certification)).toMatch(/ {2}tracks, in a box; checked at samples$/);
  expect(rowWith(undefined)).toMatch(/ {2}nothing; checked at samples$/);
});

test("a partial proof from plans is drawn as the states one move from the LQR's invariant set", async () => {
  const online = await reduce(integrators, { method: "online", certify: false });
  const { certified } = await certify({ ...online, optimum: undefined });
  const found = await findingsOf(certified);
  const { svg } = named(found, "proof");
  expect(named(found, "states").caption).toMatch(/^Run 1 starts at x1 = -?2\.\d+, x2 = -?2\.\d+;/);
  const widthOf = (kind) => {
    const [path] = new RegExp(`<path[^>]*class="${kind}"[^>]*>`).exec(svg);
    const across = [...path.matchAll(/([\d.]+) [\d.]+/g)].map(([, x]) => Number(x));
    return Math.max(...across) - Math.min(...across);
  };
  // The LQR keeps its bounds up to the golden ratio, and a move adds one.
  expect((4 * widthOf("proven")) / widthOf("feasible")).toBeCloseTo(1 + (1 + Math.sqrt(5)) / 2, 1);
});

test("a state that fails under tracks is named", async () => {
  const controller = await solve({ ...integrators, names: { x: ["level", "flow"] }, units: { x: ["m", "l/s"] } });
  const found = await certify(controller, { method: "steps", states: { min: [-9, -9], max: [9, 9] } });
  expect(describeCertification(found, controller).text).toMatch(/from the state \(level = -?9 m, flow = -?9 l\/s\)/);
});
