#!/usr/bin/env node
// polylaw-check FILE WITNESS [--json] [--max-seconds N]
import { openSync, readFileSync, readSync, statSync } from "node:fs";
import { parseArgs } from "node:util";
import { type Checked, check, DEFAULT_SECONDS } from "./check.js";
import type { Claim } from "./theorems/obligations.js";

const USAGE = "Usage: polylaw-check FILE WITNESS [--json] [--max-seconds N]";
const MIB = 2 ** 20;
const MAX_MIB = { file: 256, line: 256, witness: 8192 };
const STATUS = { proven: 0, rejected: 1, unreadable: 2, limit: 3 };
const ENDINGS = {
  tracks: "settles after each step in the certificate's boxes",
  stays: "never leaves that region",
  converges: "converges exponentially to the origin",
  "ends-within": "is ultimately bounded in the certificate's target",
};

function checkSize(path: string, most: number): void {
  const stats = statSync(path);
  if (!stats.isFile() || stats.size > most * MIB) throw new Error(`${path} must be a file of up to ${most} MiB`);
}

function* linesOf(path: string): Generator<string> {
  const [descriptor, chunk] = [openSync(path, "r"), Buffer.alloc(MIB)];
  let rest = "";
  for (let size = readSync(descriptor, chunk); size !== 0; size = readSync(descriptor, chunk)) {
    const lines = chunk.toString("latin1", 0, size).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    if (rest.length > MAX_MIB.line * MIB) throw new Error(`a line of ${path} is past the limit of ${MAX_MIB.line} MiB`);
    yield* lines;
  }
  if (rest) yield rest;
}

function describe({ claim, isGlobal, isSampled, excess, margin, miss, law, precision, errors, notes }: Claim): string {
  const exceeded = Object.entries(excess).map(([name, amount]) => `${name} to within ${amount}`);
  return [
    `From ${claim === "tracks" ? "rest" : `each state of the certificate's ${isGlobal ? "set" : "bounded region"}`}, the loop`,
    precision ? `in ${precision}, with errors of at most ${errors?.join(", ")} in its inputs,` : "in exact arithmetic",
    `keeps its hard constraints${exceeded.length === 0 ? "" : ` (${exceeded.join(", ")})`} and ${ENDINGS[claim]}.`,
    ...(margin ? [`Each row of the certificate's sets is moved out by at most ${margin}.`] : []),
    ...(notes ?? []),
    ...(miss ? [`It converges once its gains' miss of the operating input, at most ${miss}, is taken out.`] : []),
    ...(law ? [`The law is the file's "${law}", in the witness's tables.`] : []),
    ...(isSampled ? ["The plant is its discrete matrices."] : []),
  ].join(" ");
}

function run(): [checked: Checked, asJson: boolean] {
  const asJson = process.argv.includes("--json");
  try {
    const options = { json: { type: "boolean" }, "max-seconds": { type: "string" } } as const;
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const maxSeconds = Number(values["max-seconds"] ?? DEFAULT_SECONDS);
    if (positionals.length !== 2 || !(maxSeconds > 0)) throw new Error(USAGE);
    const [file, witness] = positionals;
    checkSize(file, MAX_MIB.file);
    checkSize(witness, MAX_MIB.witness);
    const parsed = JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
    return [check(parsed, linesOf(witness), { maxSeconds }), asJson];
  } catch (error) {
    return [{ outcome: "unreadable", reason: (error as Error).message }, asJson];
  }
}

const [checked, asJson] = run();
if (asJson) console.log(JSON.stringify(checked));
else if (checked.outcome !== "proven") console.error(`Not proven: ${checked.reason}`);
else
  console.log(
    ["Checked exactly.", describe(checked), ...(checked.rounded ? [describe(checked.rounded)] : [])].join("\n"),
  );
process.exitCode = STATUS[checked.outcome];
