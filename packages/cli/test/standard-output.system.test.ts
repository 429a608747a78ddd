import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";

const CONTROLLER = "packages/formats/test/fixtures/controller-v1-certified.json";
const SIMULATE = `node dist/polylaw.js simulate ${CONTROLLER} --from 0.1,0.2 --steps 5000`;

function bash(line) {
  const { status, stderr } = spawnSync("bash", ["-o", "pipefail", "-c", line], { encoding: "utf8" });
  return [status, stderr];
}

test.runIf(existsSync("/dev/full")).each([SIMULATE, `${SIMULATE} --json`, "node dist/polylaw.js --help"])(
  "a full disk is reported by %s",
  (line) => {
    expect(bash(`${line} > /dev/full`)).toEqual([2, "polylaw: standard output: cannot be written: the disk is full\n"]);
  },
);

test("a short write is reported", () => {
  expect(bash(`ulimit -f 4; ${SIMULATE} > ${scratch()("run.csv")}`)).toEqual([
    2,
    expect.stringContaining("standard output: cannot be written"),
  ]);
});

test("a file gets every row", () => {
  const path = scratch()("run.csv");
  expect(bash(`${SIMULATE} > ${path}`)).toEqual([0, ""]);
  expect(readFileSync(path, "utf8").trim().split("\n")).toHaveLength(5002);
});

test("a closed pipe is no error", () => {
  expect(bash(`${SIMULATE} | head -1`)).toEqual([0, ""]);
});
