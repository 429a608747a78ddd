import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { afterEach, expect, test, vi } from "vitest";
import { ProgressBar } from "../src/progress-bar.js";
import { writeWhole } from "../src/write.js";
import { scratch } from "./support/scratch.js";

afterEach(() => vi.useRealTimers());

function expectOnlyEarlier(file) {
  expect([readdirSync(file()), readFileSync(file("first"), "utf8")]).toEqual([["first"], "earlier"]);
}

test("a failure in the second file leaves the first as it was", async () => {
  const file = scratch();
  function* failing() {
    yield "half";
    throw Object.assign(new Error(), { code: "ENOSPC" });
  }
  await expect(writeWhole({ [file("first", "earlier")]: ["new"], [file("second")]: failing() })).rejects.toThrow(
    "the disk is full",
  );
  expectOnlyEarlier(file);
});

test.skipIf(process.platform === "win32")("Ctrl-C in the middle of writing leaves no trace", () => {
  const file = scratch();
  const script = `
    import { writeWhole } from "./packages/cli/dist/write.js";
    function* pieces() {
      for (let k = 0; k < 10000; k++) yield k === 5 ? String(process.kill(process.pid, "SIGINT")) : "piece";
    }
    await writeWhole({ [process.argv[1]]: pieces() });`;
  expect(spawnSync(process.execPath, ["--input-type=module", "-e", script, file("first", "earlier")]).signal).toBe(
    "SIGINT",
  );
  expectOnlyEarlier(file);
});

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
