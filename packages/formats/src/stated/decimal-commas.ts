// Whether a file's commas may be decimal ones.
import { placeOf } from "../text.js";

const BETWEEN_DIGITS = /(?<=\d),(?=\d)/g;
/** A longer file was written by a program. */
const MAX_CHARACTERS = 100_000;

export interface Doubt {
  readonly line: number;
  readonly message: string;
}

/** They may if the file is also sound with each of them read as a point, or if a zero follows one, as in 0,05. */
export function decimalCommaIn(written: string, isSound: (text: string) => boolean): Doubt | undefined {
  if (written.length > MAX_CHARACTERS) return undefined;
  const text = written.replace(/(?<=^|\s)[#%].*/gm, (comment) => " ".repeat(comment.length));
  const pairs = [...text.matchAll(/(?<![\w.])\d+,\d+/g)];
  const isCompact = /],\[|"\s*:/.test(text);
  const pair =
    pairs.find(([own]) => /,0\d/.test(own)) ??
    (pairs.length > 0 && !isCompact && isSound(written.replace(BETWEEN_DIGITS, ".")) ? pairs[0] : undefined);
  if (!pair) return undefined;
  const own = pair[0].slice(0, 40);
  return {
    line: placeOf(text, pair.index).line,
    message: `${own} is read as two numbers. If that is a decimal comma, write ${own.replace(",", ".")}; if not, put a space after it`,
  };
}
