// The checker's own command, copied alone to an empty folder.
import { spawnSync } from "node:child_process";
import { copyFileSync, truncateSync } from "node:fs";
import { solve } from "@polylaw/mpc";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { integrator } from "../../../test-support/tracking.js";
import { twinsOf } from "./support/twins.js";
import { witnessOf } from "./support/witnesses.js";

// `npm run mutate` gives its own build.
const COMMAND = process.env.POLYLAW_CHECK ?? "dist/polylaw-check.js";
const [TRUE, FALSE] = twinsOf("an offset at the origin, in regions");

async function alone() {
  const [file, lines] = [scratch(), await witnessOf(TRUE)];
  copyFileSync(COMMAND, file("check.mjs"));
  file("true.json", TRUE);
  file("witness", lines.join(""));
  const run = (...args) =>
    spawnSync(process.execPath, ["check.mjs", ...args], { cwd: file(), encoding: "utf8", timeout: 8000 });
  return { file, lines, run };
}

test("a true pair has the status 0, and its claim in words or as JSON", async () => {
  const { file, lines, run } = await alone();
  const { status, stdout } = run("true.json", "witness");
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^Checked exactly.*\n.* keeps its hard constraints and converges/),
  ]);
  file("marked.json", `\uFEFF${JSON.stringify(TRUE)}`);
  // As Windows might save it, and with a line that is longer than one read.
  file(
    "long",
    lines
      .with(1, " ".repeat(1_500_000) + lines[1])
      .join("")
      .replaceAll("\n", "\r\n")
      .trimEnd(),
  );
  expect(JSON.parse(run("marked.json", "long", "--json").stdout)).toMatchObject({
    outcome: "proven",
    claim: "converges",
  });
});

test("a claim of tracking is from rest, and says which plant it is about", async () => {
  const { file, run } = await alone();
  const boxes = { setpoints: { min: [-0.1], max: [0.1] }, plants: [{ model: integrator.model }] };
  const tracking = { ...(await solve(integrator)), certificate: { claim: "tracks", method: "given", ...boxes } };
  file("tracks.json", tracking);
  file("steps", (await witnessOf(tracking)).join(""));
  expect(run("tracks.json", "steps").stdout).toMatch(/From rest, .* settles .* about the certificate's plants/);
});

test("a false claim has the status 1", async () => {
  const { file, run } = await alone();
  file("false.json", FALSE);
  expect(run("false.json", "witness")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^Not proven: /),
  });
});

test("bad input has the status 2", async () => {
  const { file, lines, run } = await alone();
  file("short", lines.slice(0, -1).join(""));
  truncateSync(file("huge.json", ""), 2 ** 28 + 1);
  for (const [reason, ...args] of [
    ["ends too soon", "true.json", "short"],
    ["no such file", "true.json", "missing"],
    ["up to 256 MiB", "huge.json", "witness"],
    ["must be a file", "true.json", "."],
    ["Usage", "true.json"],
    ["Usage", "true.json", "witness", "--max-seconds", "0"],
  ])
    expect(run(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(reason) });
});

test("a check that is out of time has the status 3", async () => {
  const { run } = await alone();
  const { status, stdout } = run("true.json", "witness", "--max-seconds", "1e-9", "--json");
  expect([status, JSON.parse(stdout).outcome]).toEqual([3, "limit"]);
});
