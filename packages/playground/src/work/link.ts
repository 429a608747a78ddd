// The work as a link's fragment, which browsers send to no server. gzip's checksum tells a link that was cut short.
import { InputError } from "@polylaw/numerics";
import { settingsOf, type Work } from "./work.js";

const PREFIX = "#problem=";
const MOST_CHARACTERS = 8000;
/** Before compression. */
const MOST_BYTES = 100_000;
const LIMITS = `a link holds up to ${MOST_CHARACTERS} characters, which unpack to at most ${MOST_BYTES} bytes`;

const through = async (bytes: Uint8Array<ArrayBuffer>, stream: GenericTransformStream): Promise<Uint8Array> =>
  new Uint8Array(await new Response(new Blob([bytes]).stream().pipeThrough(stream)).arrayBuffer());

export async function fragmentOf(work: Work): Promise<string> {
  const tooLarge = new InputError("", `This problem is too large for a link: ${LIMITS}. Download the YAML instead.`);
  const bytes = new TextEncoder().encode(JSON.stringify(work));
  if (bytes.length > MOST_BYTES) throw tooLarge;
  const packed = await through(bytes, new CompressionStream("gzip"));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (fragment.length > MOST_CHARACTERS) throw tooLarge;
  return fragment;
}

/** Nothing, if the fragment is not one of ours. */
export async function workOf(fragment: string): Promise<Work | undefined> {
  if (!fragment.startsWith(PREFIX)) return undefined;
  const tooLarge = new InputError("", `The link was not opened, since it is too large: ${LIMITS}.`);
  const damaged = new InputError("", "The link was not opened, since it is damaged or was cut short.");
  if (fragment.length > MOST_CHARACTERS) throw tooLarge;
  let contents: Partial<Work> | null;
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
    const bytes = await through(packed, new DecompressionStream("gzip"));
    if (bytes.length > MOST_BYTES) throw tooLarge;
    contents = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    // Each browser has its own kinds of error for bad base64 and bad gzip.
    throw error === tooLarge ? error : damaged;
  }
  if (typeof contents?.text !== "string") throw damaged;
  return { text: contents.text, settings: settingsOf(contents.settings) };
}
