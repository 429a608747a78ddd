// A certificate's function, and the region on which it is proven.
import { type Inequalities, range, type Vector } from "@polylaw/numerics";
import { BACKDROP, INK, LIMIT, PAPER, STRONG, sequential } from "../drawing/colours.js";
import { colourBar, type Entry, legend, stroke, swatch } from "../drawing/keys.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { type Panel, rangeOf } from "../drawing/plot.js";
import { slicesOf } from "../geometry/cells.js";
import type { Field } from "../geometry/field.js";
import type { Plane } from "../geometry/plane.js";
import { graphOf } from "./law.js";
import { pathsOf, runEntries } from "./runs.js";

export const PROOF_GRID = 100;
const BANDS = 8;

export interface Levels {
  readonly name?: string;
  readonly plane: Plane;
  readonly field: Field;
  /** What the function is. There is none if the claim is only that the loop stays. */
  readonly meaning?: string;
  /** Whether the proven region goes on past the picture. */
  readonly isUnbounded?: boolean;
  readonly domain?: readonly Inequalities[];
  readonly target?: Inequalities;
  /** States of runs, which are drawn if the plane holds them. */
  readonly runs?: readonly (readonly Vector[])[];
}

/** Round levels, closer together where the values are low. */
function levelsOf(values: readonly number[]): number[] {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const { min, max } = rangeOf(sorted, 0);
  const inner = range(BANDS - 1).map((k) => sorted[Math.floor(sorted.length * ((k + 1) / BANDS) ** 1.6)]);
  const digits = 2 + Math.max(0, Math.floor(Math.log10(Math.max(-min, max) / (max - min))));
  const rounded = inner.map((level) => Number(level?.toPrecision(digits))).filter((own) => own > min && own < max);
  return [min > 0 && min < 0.05 * max ? 0 : min, ...new Set(rounded), max];
}

/** Only a Lyapunov function shows that the set attracts. */
const regionNameOf = (meaning?: string): string => (meaning ? "region of attraction" : "invariant set");

function panelsOf({ plane, field, meaning, isUnbounded, domain, target, runs = [] }: Levels): Panel[] {
  if (plane.isLine && meaning) return [graphOf(field, plane, "V")];
  const plot = plane.plot();
  const entries: Entry[] = [];
  if (domain) {
    plot.add(plot.area(slicesOf(domain, plane), { fill: BACKDROP }));
    entries.push(swatch("not proven", { fill: BACKDROP }));
  }
  const region = field.outline();
  const levels = levelsOf(field.values);
  const colours = levels.slice(1).map((_, k) => sequential(k / Math.max(1, levels.length - 2)));
  plot.add(plot.area(region, { fill: meaning ? colours.at(-1) : STRONG[4] }));
  for (let k = colours.length - 2; meaning && k >= 0; k--)
    plot.add(plot.area(field.below(levels[k + 1]), { fill: colours[k], stroke: PAPER, "stroke-width": 0.6 }));
  if (!isUnbounded) {
    plot.add(plot.area(region, { class: "proven", fill: "none", stroke: INK, "stroke-width": 1.6 }));
    entries.unshift(swatch(regionNameOf(meaning), { fill: meaning ? "none" : STRONG[4], "stroke-width": 1.6 }));
  }
  if (target) {
    const style = { stroke: LIMIT, "stroke-width": 1.8, "stroke-dasharray": "4 2" };
    plot.add(plot.area(slicesOf([target], plane), { fill: "none", ...style }));
    entries.push(stroke("where it ends", style));
  }
  if (plane.labels.length === 2 && runs.length > 0) {
    plot.add(pathsOf(plot, plane, runs));
    entries.push(...runEntries(runs.length));
  }
  return [plot, ...(meaning ? [colourBar("V", levels, colours)] : []), legend(entries)];
}

export function levelsPicture(levels: Levels): Picture {
  const { name = "proof", plane, field, meaning, isUnbounded } = levels;
  const sentences = [
    meaning ?? "The loop never leaves this region.",
    field.values.every(Number.isNaN) && `No point of the ${regionNameOf(meaning)} was found in this view.`,
    isUnbounded && "The proof holds on the whole space.",
    "The picture is drawn from samples; the proof is not.",
  ];
  const title = meaning ? `The Lyapunov function and the ${regionNameOf(meaning)}` : `The ${regionNameOf(meaning)}`;
  return pictureOf({ name, title, caption: sentences.filter(Boolean).join(" "), slice: plane.note }, panelsOf(levels));
}
