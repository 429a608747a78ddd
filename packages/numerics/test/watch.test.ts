import { afterEach, expect, test, vi } from "vitest";
import { InputError, LimitError, Watch } from "../src/internal.js";

afterEach(() => vi.useRealTimers());

test("calls that share options share one time limit", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const options = { maxSeconds: 2 };
  const shared = Watch.shared(options);
  vi.advanceTimersByTime(2001);
  expect(() => Watch.over(shared).check()).toThrow(LimitError);
  expect(() => Watch.over(options).check()).not.toThrow();
});

test("an abort throws its reason", () => {
  expect(() => Watch.over({ signal: AbortSignal.abort(new Error("enough")) }).check()).toThrow("enough");
});

test.each([0, -1, NaN])("a time limit of %d is refused", (maxSeconds) => {
  expect(() => Watch.over({ maxSeconds })).toThrow(InputError);
});
