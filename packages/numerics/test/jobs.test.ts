import { expect, test } from "vitest";
import { runnerOf, Watch } from "../src/internal.js";

const adder = (shared) => async (job) => shared + job;

test("results keep the jobs' order, and progress counts on from list to list", async () => {
  const heard = [];
  const run = runnerOf(
    "sums",
    adder,
    10,
    Watch.over({ onProgress: ({ done, total }) => heard.push(`${done}/${total}`) }),
  );
  expect([await run([3, 1]), await run([2])]).toEqual([[13, 11], [12]]);
  expect(heard).toEqual(["1/2", "2/2", "3/3"]);
});

test("an abort stops the jobs that are left", async () => {
  const [stop, begun] = [new AbortController(), []];
  const worker = () => (job) => begun.push(job) === 2 && stop.abort(new Error("enough"));
  await expect(runnerOf("jobs", worker, null, Watch.over({ signal: stop.signal }))([1, 2, 3])).rejects.toThrow(
    "enough",
  );
  expect(begun).toEqual([1, 2]);
});
