import { PassThrough } from "node:stream";
import { afterEach, expect, test, vi } from "vitest";
import { ProgressBar } from "../src/progress-bar.js";

afterEach(() => vi.useRealTimers());

test.each([
  [true, /regions \[=+-+\] 30 of about 60/],
  [false, /^regions: 30 of about 60\n$/],
])("progress shows only on long work; on a terminal: %s", (isTTY, shown) => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const stream = Object.assign(new PassThrough({ encoding: "utf8" }), { isTTY });
  const bar = new ProgressBar(stream);
  bar.show({ stage: "regions", done: 1, total: 2 });
  expect(stream.read()).toBeNull();
  vi.advanceTimersByTime(3000);
  bar.show({ stage: "regions", done: 30, total: 60 });
  bar.clear();
  expect(stream.read()).toMatch(shown);
});

test("a log gets no second line until the count moves", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const stream = new PassThrough({ encoding: "utf8" });
  const bar = new ProgressBar(stream);
  for (const [done, total] of [
    [5, 60],
    [5, 60],
    [5, 70],
    [6, 70],
  ]) {
    vi.advanceTimersByTime(3000);
    bar.show({ stage: "regions", done, total });
  }
  expect(stream.read()).toBe("regions: 5 of about 60\nregions: 6 of about 70\n");
});
