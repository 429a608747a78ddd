import { expect, test } from "vitest";
import { fakeClock } from "../../../test-support/clock.js";
import {
  eigenvalues,
  identity,
  LinearRegion,
  multiply,
  NumericalError,
  range,
  runAsyncJob,
  runJob,
  seededRandom,
  solveRiccati,
  solveSparseLp,
  sparseRow,
  stopPolling,
  Watch,
} from "../src/internal.js";

const random = seededRandom(1);
const randomMatrix = (rows, columns) => range(rows).map(() => range(columns).map(() => random() - 0.5));
const A = randomMatrix(160, 160);
const product = () => multiply(A, A).length;
const LATE = "stopped at the time limit of 1 s";
const nextTurn = () => new Promise((resolve) => setTimeout(resolve));

test.each([
  ["a product", product],
  ["the eigenvalues", () => eigenvalues(A)],
  ["a Riccati equation", () => solveRiccati({ A, B: identity(160), Q: identity(160), R: identity(160) })],
])("%s stops at the running job's limit", (_, work) => {
  const advance = fakeClock();
  const late = () => {
    advance(1001);
    return work();
  };
  expect(() => runJob({ maxSeconds: 1 }, late)).toThrow(LATE);
});

test("a kernel stops at the running job's limit, and serves the next call", () => {
  const region = new LinearRegion({ A: randomMatrix(600, 12), b: range(600).map(() => 1) }, 12);
  const facets = region.facets();
  fakeClock(2000);
  expect(() => runJob({ maxSeconds: 1 }, () => region.facets())).toThrow(LATE);
  expect(region.facets()).toEqual(facets);
});

test("a job's limit holds after an await, and for no other code", async () => {
  const advance = fakeClock();
  const job = (maxSeconds) => runAsyncJob({ maxSeconds }, () => nextTurn().then(product));
  const jobs = Promise.allSettled([job(1), job(5), job(1)]);
  advance(2000);
  expect(product()).toBe(160);
  expect((await jobs).map(({ status }) => status)).toEqual(["rejected", "fulfilled", "rejected"]);
  expect(product()).toBe(160);
});

test("a part of a job cannot outlast it, but a listener and a finished result can", () => {
  const advance = fakeClock();
  runJob({ maxSeconds: 1, onWarning: product }, (watch) => {
    advance(1001);
    for (const options of [undefined, { maxSeconds: 9 }]) expect(() => runJob(options, product)).toThrow(LATE);
    watch.warn("late");
    stopPolling();
    expect(product()).toBe(160);
  });
});

test("overtime ends with the job's own message", () => {
  const advance = fakeClock();
  const watch = Watch.over({ maxSeconds: 1 });
  advance(3000);
  const late = watch.withOvertime(0.5);
  advance(400);
  late.check();
  advance(200);
  expect(late.check).toThrow(LATE);
});

test.each([Infinity, 1e300])("a large LP is solved under a limit of %d s", async (maxSeconds) => {
  const program = { objective: [1], rows: [sparseRow(2, [[0, -1]])] };
  expect((await solveSparseLp(program, Watch.over({ maxSeconds }))).value).toBe(2);
});

test("an LP that the solver refuses is not one with no optimum", async () => {
  const program = { objective: [1], rows: [sparseRow(2, [[0, -1e200]])] };
  await expect(solveSparseLp(program, Watch.over())).rejects.toThrow(NumericalError);
});
