// MATLAB's and NumPy's brackets are not YAML's, so they are lifted out of a text before it is read as YAML.
import { isContinuation, withoutComments } from "./comments.js";
import { endOfDisplay } from "./display.js";
import { CONSTANTS, FUNCTIONS, withoutModule } from "./values.js";

/** A longer list of plain numbers is read as JSON, which is far quicker. */
const LONG_LIST = 2000;

/** A comment, a quoted text, or what comes before a value: a key's colon, or a list entry's dash. */
const LANDMARK = /(?<=^|\s)#.*|(?<=(?:^|[:,[{-]) {0,80})["']|:(?=[\s[])|^ *(?:- +)*-(?= )/gm;
const BEFORE_VALUE = /(?:\s+|#.*){0,1000}(?:&[\w-]+\s+)?/y;
const SPECIAL = /[[\](){}"\n,:#%]|\.\.\./g;

function endOfQuote(text: string, start: number): number {
  const pattern = text[start] === '"' ? /\\.|"/gs : /''|'/g;
  pattern.lastIndex = start + 1;
  for (let found = pattern.exec(text); found; found = pattern.exec(text))
    if (found[0].length === 1) return pattern.lastIndex;
  return text.length;
}

/** Where a value with balanced brackets ends, or else how far it was followed. */
function extentOf(text: string, start: number): { end: number; isWhole: boolean } {
  let depth = 0;
  SPECIAL.lastIndex = start;
  for (let found = SPECIAL.exec(text); found; found = SPECIAL.exec(text)) {
    const [mark, end] = [found[0], found.index];
    if (mark === "[" || mark === "(") depth++;
    else if (mark === "...") {
      if (depth > 0 && isContinuation(text, end)) SPECIAL.lastIndex = text.indexOf("\n", end);
    } else if ('{":'.includes(mark) || (mark === "}" && depth > 0)) return { end, isWhole: false };
    else if (mark === "%" || (mark === "#" && depth > 0)) {
      if (/[\s;\]]/.test(text[end - 1])) SPECIAL.lastIndex = text.indexOf("\n", end) >>> 0;
    } else if (depth === 0) return { end, isWhole: true };
    else if (mark === "]" || mark === ")") depth--;
  }
  return { end: text.length, isWhole: depth === 0 };
}

const isKnown = (name: string): boolean =>
  CONSTANTS.has(name) || FUNCTIONS.has(name) || /^(T|dtype|u?(float|int)\d*)$/.test(name);

/** Whether a value with other names in it is no list of YAML's. The lists of texts that pass for one are parted again later. */
function isNotationWithNames(value: string, hasConstants: boolean): boolean {
  if (!/^\[.*]$/s.test(value)) return /^[\p{L}\d.([+-]/u.test(value) && (hasConstants || /^[\w.]+\(/.test(value));
  if (!hasConstants || /[[,]\s*([*&!'~]|(null|parameter)\s*[,\]])/i.test(value)) return false;
  const hasGap = /[\p{L}\d_.)]\s+([\p{L}\d_.(%;]|[+-]\S)/u.test(value);
  return hasGap || /[^\s,[]\s*\[|]\s*[^\s,\]]|;/.test(value);
}

/** Whether a value is in that notation, and YAML would refuse or misread it. */
function isNotation(written: string, hasConstants: boolean): boolean {
  if (/^\[.*\.\.\./s.test(written) && withoutComments(written) !== written)
    return isNotation(`${withoutComments(written)};`, hasConstants);
  const value = written.replace(/(\s)#.*/g, "$1").trim();
  if (!/\[|\(.*,/s.test(value.slice(0, 200)) || /(^|[[,] ?)'/.test(value)) return false;
  // A key that lacks its colon.
  if (/^\w+ +\[/.test(value)) return false;
  if (/[;%]/.test(value) && !/\p{L}[^;]{0,20}%|[[,] ?%/u.test(value)) return true;
  for (const [name] of value.matchAll(/(?<![\d.\p{L}_])(?:[A-Za-z]\w*\.)?[\p{L}_][\p{L}\d_]*/gu))
    if (!isKnown(withoutModule(name)) && !/^(np|numpy)\./.test(name)) return isNotationWithNames(value, hasConstants);
  return !/^\[.*]$/s.test(value) || /[('’]|[\w.\]]\s+[^\s,\]]|][^\s,\]]/.test(value);
}

function asJson(value: string): unknown {
  try {
    return value.length > LONG_LIST && !/\[\s*\[\s*\[\s*\[/.test(value) ? JSON.parse(value) : undefined;
  } catch {
    return undefined;
  }
}

/** In `rest` a zero stands for each lifted value, at the same offset. A value is its text, or else a long plain list. */
export function liftNotation(text: string): { rest: string; lifted: Map<number, unknown> } {
  const lifted = new Map<number, unknown>();
  const pieces: string[] = [];
  const hasConstants = /constants["']?\s*:/i.test(text);
  let [copied, followed] = [0, 0];
  LANDMARK.lastIndex = 0;
  for (let found = LANDMARK.exec(text); found; found = LANDMARK.exec(text)) {
    if (found[0] === '"' || found[0] === "'") LANDMARK.lastIndex = endOfQuote(text, found.index);
    if (/^["'#]/.test(found[0])) continue;
    BEFORE_VALUE.lastIndex = LANDMARK.lastIndex;
    const start = LANDMARK.lastIndex + (BEFORE_VALUE.exec(text)?.[0].length ?? 0);
    if (start < followed || /^(- |['|>])/.test(text.slice(start, start + 2))) continue;
    const shown = endOfDisplay(text, start);
    const { end, isWhole } = shown ? { end: shown, isWhole: true } : extentOf(text, start);
    followed = end;
    const written = isWhole ? text.slice(start, end) : "";
    const value = asJson(written) ?? (shown || isNotation(written, hasConstants) ? written : undefined);
    if (value === undefined) continue;
    // A display may be indented less than its key, so its zero goes beside the key.
    const before = text.slice(LANDMARK.lastIndex, start);
    const from = shown && /^\s+$/.test(before) ? LANDMARK.lastIndex : start;
    const zero = from < start ? " 0" : "0";
    lifted.set(from + zero.length - 1, value);
    pieces.push(text.slice(copied, from), zero.padEnd(end - from));
    [copied, LANDMARK.lastIndex] = [end, end];
  }
  return { rest: pieces.join("") + text.slice(copied), lifted };
}
