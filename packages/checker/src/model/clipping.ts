// The box to which a module clips its inputs.
import { type Box, constant, negated, type Row, widened } from "../logic/ball.js";
import { expect, type Group, number, sidesOf } from "./read.js";
import type { Space } from "./space.js";

export interface Clipping extends Box {
  /** Each input's finite bounds, each with a row that is above zero where a value passes it. */
  readonly bounds: readonly (readonly { readonly bound: Row; excessOf(value: Row): Row }[])[];
}

const PINNED = 1e-13;

/** Any bounds of the law's own are taken within those that the rows on one input each give. */
export function clippingOf(law: Group, { signature: { inputs, inputSet }, axes }: Space): Clipping {
  const single = inputSet.filter(({ mid }) => mid.slice(0, -1).filter(Boolean).length === 1);
  const own = sidesOf("the law's bounds", law.kind === "lifting" || law.kind === "clipped" ? law : {}, inputs);
  const ends = own[0].map((_, i) => {
    const on = (sign: number): number[] =>
      single.flatMap(({ mid }) => (sign * mid[i] > 0 ? -mid[inputs] / mid[i] : []));
    const [low, stated] = [Math.max(...on(-1)), Math.min(...on(1))];
    // A module pins an input whose bounds differ only by their rounding.
    const high = Math.abs(stated / low - 1) <= PINNED ? low : stated;
    const within = (bound: unknown): number => Math.min(Math.max(number("a bound", bound), low), high);
    return [low, high].map((end, side) => ((own[side][i] ?? null) === null ? end : within(own[side][i])));
  });
  const bounds = ends.map(([low, high]) => {
    expect(low <= high, "an input's bounds cross");
    return [low, high].flatMap((bound, side) => {
      const excessOf = (value: Row): Row => (side === 0 ? negated(widened(value, bound)) : widened(value, bound));
      return Number.isFinite(bound) ? { bound: constant(bound, axes.length), excessOf } : [];
    });
  });
  return { min: ends.map(([low]) => low), max: ends.map(([, high]) => high), bounds };
}
