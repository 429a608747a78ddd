import { onTestFinished, vi } from "vitest";

/** For the rest of the test, time passes only when the clock is read, or when the returned function is called. */
export function fakeClock(millisecondsPerReading = 0) {
  let now = performance.now();
  const spy = vi.spyOn(performance, "now").mockImplementation(() => {
    now += millisecondsPerReading;
    return now;
  });
  onTestFinished(() => spy.mockRestore());
  return (milliseconds) => {
    now += milliseconds;
  };
}
