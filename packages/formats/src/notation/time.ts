// A time that is written with its unit.
import { NamedConstants, tokensOf } from "@polylaw/problem/internal";
import { Allowance, parseNotation } from "./parse.js";
import { refuse } from "./values.js";

const MAX_LENGTH = 220;
const UNITS: readonly (readonly [spellings: RegExp, toSeconds: (value: number) => number])[] = [
  [/^(s|secs?|seconds?)$/, (value) => value],
  [/^(ms|msecs?|milliseconds?)$/, (value) => value / 1e3],
  [/^([uµμ]s|[uµμ]secs?|microseconds?)$/, (value) => value / 1e6],
  [/^(ns|nanoseconds?)$/, (value) => value / 1e9],
  [/^(mins?|minutes?)$/, (value) => 60 * value],
  [/^(h|hrs?|hours?)$/, (value) => 3600 * value],
  [/^[Hh]z$/, (value) => 1 / value],
  [/^[kK][Hh]z$/, (value) => 1 / (1e3 * value)],
  [/^MHz$/, (value) => 1 / (1e6 * value)],
];

/** The name that ends a text, if no operator comes before it. */
export function unitOf(written: string): string | undefined {
  const text = written.trim();
  const last = text.length > MAX_LENGTH ? "" : (tokensOf(text).at(-1) ?? "");
  const isUnit = /^\p{L}+$/u.test(last) && text.endsWith(last);
  return isUnit && /([\d.)]|[\p{L}_] ) *$/u.test(text.slice(0, -last.length)) && !/\p{L}\.\p{L}+$/u.test(text)
    ? last
    : undefined;
}

/** In seconds; or undefined if the text does not end in a unit. A rate stands for its period. */
export function secondsOf(
  text: string,
  warn: (message: string) => void,
  constants = new NamedConstants(),
): number | undefined {
  const unit = unitOf(text);
  if (unit === undefined) return undefined;
  if (constants.values.has(unit))
    refuse(`${unit} is a constant, so it is no unit here; write a product with *, or the time in seconds`);
  const [, toSeconds] =
    UNITS.find(([spellings]) => spellings.test(unit)) ??
    refuse(`${unit.slice(0, 20)} is not a known unit; the units are s, ms, us, ns, min, h, Hz, kHz and MHz`);
  const value = parseNotation(text.trim().slice(0, -unit.length), new Allowance(), false, constants);
  if (typeof value !== "number") refuse("must be one time");
  // 0.1 / 1000 is not the double nearest to 1e-4.
  const seconds = /Hz/i.test(unit) ? toSeconds(value) : Number(toSeconds(value).toPrecision(15));
  if (toSeconds(1) > 1) warn(`is taken as ${seconds} s, so the rates of a continuous plant must be per second`);
  return seconds;
}
