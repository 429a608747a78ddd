// A controller file is JSON with one region on each line, so that it can be larger than the longest string.
import { type AnyController, type Controller, checkAnyController } from "@polylaw/controller";
import { InputError } from "@polylaw/numerics";
import { decode } from "./text.js";

const REGION_START = '    {"A":';
const REGIONS_PER_PIECE = 200;
const NEWLINE = 10;
/** A larger file is read line by line. */
const MAX_WHOLE_BYTES = 2 ** 26;

function* regionsText(key: string, { kind, regions }: { kind: string; regions: readonly object[] }): Generator<string> {
  yield `  "${key}": {"kind": ${JSON.stringify(kind)}, "regions": [`;
  for (let start = 0; start < regions.length; start += REGIONS_PER_PIECE) {
    const lines = regions.slice(start, start + REGIONS_PER_PIECE).map((region) => `\n    ${JSON.stringify(region)}`);
    yield `${start > 0 ? "," : ""}${lines.join(",")}`;
  }
  yield "\n  ]}";
}

/** The text of a controller file, in pieces. */
export function* controllerText(controller: AnyController): Generator<string> {
  const { law, optimum, ...head } = { optimum: undefined, ...controller };
  const entries = Object.entries(head).map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)},\n`);
  yield `{\n${entries.join("")}`;
  if (optimum) yield* regionsText("optimum", optimum);
  if (optimum) yield ",\n";
  yield* "regions" in law ? regionsText("law", law) : [`  "law": ${JSON.stringify(law)}`];
  yield "\n}\n";
}

/** Parses the region lines one at a time, with their numbers in their places in the rest. */
export function parseByLines(bytes: Uint8Array): unknown {
  const decoder = new TextDecoder();
  const regions: unknown[] = [];
  const rest: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
    end = bytes.indexOf(NEWLINE, start);
    if (end < 0) end = bytes.length;
    const line = decoder.decode(bytes.subarray(start, end)).trimEnd();
    const comma = line.endsWith(",") ? "," : "";
    rest.push(
      line.startsWith(REGION_START)
        ? `${regions.push(JSON.parse(comma ? line.slice(0, -1) : line)) - 1}${comma}`
        : line,
    );
  }
  const file = JSON.parse(rest.join("\n"));
  for (const law of [file?.law, file?.optimum]) {
    if (regions.length > 0 && Array.isArray(law?.regions))
      law.regions = law.regions.map((entry: unknown) => (typeof entry === "number" ? regions[entry] : entry));
  }
  return file;
}

export function parseJson(file: string | Uint8Array, kind: string): unknown {
  try {
    if (typeof file === "string") return JSON.parse(file.replace(/^\uFEFF/, ""));
    return file.length > MAX_WHOLE_BYTES ? parseByLines(file) : JSON.parse(decode(file));
  } catch (error) {
    const cause = (error as Error).message.replace(/[\s\p{Cc}]+/gu, " ");
    throw new InputError("", `not a whole ${kind} (${cause})`);
  }
}

/** Reads and checks a controller file, from its text or its bytes. Name the type if the file may be a reduced one. */
export function parseController<File extends AnyController = Controller>(file: string | Uint8Array): NoInfer<File> {
  return checkAnyController(parseJson(file, "controller file; to get one from a problem, solve it first")) as File;
}
