// A controller file is JSON with one region on each line, so that it can be larger than the longest string.
import { type Controller, checkController } from "@polylaw/controller";
import { InputError } from "@polylaw/numerics";

const REGION_START = '    {"A":';
const REGIONS_PER_PIECE = 200;
const NEWLINE = 10;
/** A larger file is read line by line. */
const MAX_WHOLE_BYTES = 2 ** 26;

/** The text of a controller file, in pieces. */
export function* controllerText({ law, ...head }: Controller): Generator<string> {
  const entries = Object.entries(head).map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)},\n`);
  yield `{\n${entries.join("")}  "law": {"kind": ${JSON.stringify(law.kind)}, "regions": [`;
  for (let start = 0; start < law.regions.length; start += REGIONS_PER_PIECE) {
    const lines = law.regions
      .slice(start, start + REGIONS_PER_PIECE)
      .map((region) => `\n    ${JSON.stringify(region)}`);
    yield `${start > 0 ? "," : ""}${lines.join(",")}`;
  }
  yield "\n  ]}\n}\n";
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
  if (regions.length > 0 && Array.isArray(file?.law?.regions)) {
    file.law.regions = file.law.regions.map((entry: unknown) => (typeof entry === "number" ? regions[entry] : entry));
  }
  return file;
}

export function parseJson(file: string | Uint8Array, kind: string): unknown {
  try {
    if (typeof file === "string") return JSON.parse(file.replace(/^\uFEFF/, ""));
    return file.length > MAX_WHOLE_BYTES ? parseByLines(file) : JSON.parse(new TextDecoder().decode(file));
  } catch (error) {
    const cause = (error as Error).message.replace(/[\s\p{Cc}]+/gu, " ");
    throw new InputError("", `not a whole ${kind} (${cause})`);
  }
}

/** Reads and checks a controller file, from its text or its bytes. */
export function parseController(file: string | Uint8Array): Controller {
  return checkController(parseJson(file, "controller file; to get one from a problem, solve it first"));
}
