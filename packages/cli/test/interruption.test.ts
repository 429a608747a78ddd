import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { writeWhole } from "../src/write.js";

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
