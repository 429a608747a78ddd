import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { load } from "@polylaw/runtime";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { writeWhole } from "../src/write.js";
import { polylaw } from "./support/command-line.js";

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

test.skipIf(process.platform === "win32")(
  "Ctrl-C during the proof leaves a controller that works, and is not proven",
  async () => {
    const file = scratch();
    file("report.html", "Proven, of an earlier controller");
    const build = spawn(process.execPath, ["dist/polylaw.js", "build", "examples/cruise-control.yaml", "-o", file()]);
    build.stderr.on("data", (text) => `${text}`.includes("not yet proven") && build.kill("SIGINT"));
    expect([(await once(build, "exit"))[1], readdirSync(file()).length]).toEqual(["SIGINT", 5]);
    // Far too near the car ahead, it brakes as hard as the bound on du lets it.
    expect((await load(readFileSync(file("controller.wasm")))).evaluate([-10, -5, 0, 0])[0]).toBeCloseTo(-0.3, 9);
    for (const name of ["controller.h", "report.html"])
      expect(readFileSync(file(name), "utf8")).toContain("Not proven");
    expect((await polylaw("verify", file("controller.json"))).status).toBe(1);
  },
);
