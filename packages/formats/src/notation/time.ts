// A time that is written with its unit.
import { parseNotation } from "./parse.js";
import { refuse } from "./values.js";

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

/** In seconds; or undefined if the text does not end in a unit. A rate stands for its period. */
export function secondsOf(text: string, warn: (message: string) => void): number | undefined {
  const [, amount, unit] = /^(.{0,200}[\d.)]) *(\p{L}+)$/u.exec(text.trim()) ?? [];
  if (unit === undefined) return undefined;
  const [, toSeconds] =
    UNITS.find(([spellings]) => spellings.test(unit)) ??
    refuse(`${unit.slice(0, 20)} is not a known unit; the units are s, ms, us, ns, min, h, Hz, kHz and MHz`);
  const value = parseNotation(amount);
  if (typeof value !== "number") refuse("must be one time");
  // 0.1 / 1000 is not the double nearest to 1e-4.
  const seconds = /Hz/i.test(unit) ? toSeconds(value) : Number(toSeconds(value).toPrecision(15));
  if (toSeconds(1) > 1) warn(`is taken as ${seconds} s, so the rates of a continuous plant must be per second`);
  return seconds;
}
