// Names the slip behind a fault that the YAML parser finds, often lines after it.
import { CST, Lexer, type YAMLError } from "yaml";

export interface Slip {
  readonly offset: number;
  readonly reason: string;
}

const CLOSERS: Readonly<Record<string, string>> = { "[": "]", "{": "}" };
const MARKS: readonly string[] = [CST.DOCUMENT, CST.SCALAR];
const unclosed = (text: string, offset: number): Slip => ({ offset, reason: `this ${text[offset]} is never closed` });

/** A quote that is left open pairs with the next one, and turns all after it inside out. So they are counted by line. */
function oddQuote(text: string): Slip | undefined {
  const odd = [...text.matchAll(/^[^#\n]*".*/gm)].filter(
    ([line]) => line.replace(/\\.| #[^"]*$/g, "").split('"').length % 2 === 0,
  );
  if (odd.length !== 1) return undefined;
  return { offset: odd[0].index + odd[0][0].indexOf('"'), reason: 'a " on this line is never closed' };
}

/** The first bracket or quote that has no partner. */
function unpartnered(text: string): Slip | undefined {
  const open: number[] = [];
  let [offset, isPlain] = [0, false];
  for (const lexeme of new Lexer().lex(text)) {
    const [first, innermost] = [isPlain ? "" : lexeme[0], open.at(-1)];
    isPlain = lexeme === CST.SCALAR;
    if (MARKS.includes(lexeme)) continue;
    if (lexeme === CST.FLOW_END) {
      if (innermost !== undefined) return unclosed(text, innermost);
      continue;
    }
    if (first === '"' || first === "'") {
      const runsOn = /\n.*(:|["']\s*$)/s.test(lexeme) && /[\p{L}{]/u.test(lexeme);
      if (lexeme.length < 2 || !lexeme.endsWith(first) || runsOn) return unclosed(text, offset);
    } else if (first in CLOSERS) open.push(offset);
    else if (first === "]" || first === "}") {
      if (innermost === undefined)
        return lackingColon(text, offset) ?? { offset, reason: `this ${first} closes nothing` };
      if (CLOSERS[text[innermost]] !== first)
        return open.some((own) => CLOSERS[text[own]] === first)
          ? unclosed(text, innermost)
          : { offset, reason: `this ${first} does not match the ${text[innermost]} before it` };
      open.pop();
    }
    offset += lexeme.length;
  }
  return open.length > 0 ? unclosed(text, open[open.length - 1]) : undefined;
}

/** A line that starts with a word, and has no colon and space after it. */
function lackingColon(text: string, offset: number): Slip | undefined {
  const start = text.lastIndexOf("\n", offset - 1) + 1;
  const [, indent, key] = /^([ -]*)"?([A-Za-z]\w*)\b"?(?! *:(\s|$))/.exec(text.slice(start, start + 200)) ?? [];
  if (key === undefined) return undefined;
  return { offset: start + indent.length, reason: `a colon, with a space after it, is missing after ${key}` };
}

function foreignLine(text: string): Slip | undefined {
  const found = /^ *(```|\/\/|\/\*)/m.exec(text);
  const advice = found?.[1] === "```" ? "remove this line" : "a comment starts with #";
  return found ? { offset: found.index, reason: `${found[1]} is no part of YAML or JSON; ${advice}` } : undefined;
}

/** `text` has no notation left in it. */
export function slipOf(text: string, { code, message, pos: [offset] }: YAMLError): Slip {
  const lackingComma = (): Slip | undefined => {
    if (/^Missing , or :/.test(message)) return { offset, reason: "a comma or a colon is missing before this" };
    if (/^Missing , /.test(message)) {
      // It belongs at the end of what came before.
      const end = text.slice(0, offset).trimEnd().length;
      const isAfterKey = /[{,]\s*"[^"]*"$/.test(text.slice(Math.max(0, end - 200), end)) && /map/.test(message);
      return { offset: end, reason: `a ${isAfterKey ? "colon" : "comma"} is missing here` };
    }
    if (code === "UNEXPECTED_TOKEN" && /^"?\w+"?:/.test(text.slice(offset, offset + 100)))
      return { offset, reason: "a comma is missing before this key" };
    return code === "BLOCK_IN_FLOW" ? { offset, reason: "a comma is missing after this value" } : undefined;
  };
  return (
    foreignLine(text) ??
    oddQuote(text) ??
    unpartnered(text) ??
    lackingComma() ??
    lackingColon(text, offset) ?? { offset, reason: `not valid YAML or JSON: ${message}` }
  );
}
