import { counted, type Vector } from "@polylaw/numerics";
import type { Label } from "@polylaw/problem/internal";

/** To some digits, with an exponent if it is far from one. */
export function shown(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return (size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : `${rounded}`).replace("e+", "e");
}

export const showQuantity = (value: number, { unit }: Label, digits?: number): string =>
  unit ? `${shown(value, digits)} ${unit}` : shown(value, digits);

/** Such as "position = 2 m, speed = 0 m/s". */
export const showValues = (values: Vector, labels: readonly Label[], digits?: number): string =>
  values.map((value, j) => `${labels[j].name} = ${showQuantity(value, labels[j], digits)}`).join(", ");

/** Such as "1280 a - 64 b". */
export const showCombination = (row: Vector, labels: readonly Label[]): string =>
  row
    .flatMap((factor, j) =>
      factor === 0 ? [] : `${factor < 0 ? "-" : "+"} ${shown(Math.abs(factor))} ${labels[j].name}`,
    )
    .join(" ")
    .replace(/^\+ /, "")
    .replace(/(^|[+-] )1 /g, "$1");

/** A number of samples, as a time if the plant has a sample time. */
export function showDuration(samples: number, sampleTime?: number): string {
  if (!sampleTime) return counted(Number(samples.toPrecision(3)), "sample");
  const seconds = Number((samples * sampleTime).toPrecision(3));
  if (seconds === 0 || Math.abs(seconds) >= 0.1) return `${shown(seconds, 3)} s`;
  return Math.abs(seconds) >= 1e-3 ? `${shown(1e3 * seconds, 3)} ms` : `${shown(1e6 * seconds, 3)} µs`;
}

export const showCount = (count: number): string => `${count}`.replace(/\B(?=(\d{3})+$)/g, ",");

/** A place in a picture. */
export const pixel = (value: number): number => Math.round(100 * Math.min(1e5, Math.max(-1e5, value))) / 100;
