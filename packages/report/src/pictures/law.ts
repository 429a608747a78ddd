// Each input, as a function of the state.
import { type AnyController, isReduced, settingOf } from "@polylaw/controller";
import { kindOf } from "@polylaw/laws/internal";
import { range, type Vector } from "@polylaw/numerics";
import { inputBoundsOf, labelsOf, titleOf } from "@polylaw/problem/internal";
import { scaleLinear } from "d3-scale";
import { diverging, STRONG, sequential } from "../drawing/colours.js";
import { colourBar } from "../drawing/keys.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { type Panel, Plot, type Range, rangeOf } from "../drawing/plot.js";
import { cellsOfLaw, type DrawnCell } from "../geometry/cells.js";
import { Field } from "../geometry/field.js";
import type { Plane } from "../geometry/plane.js";
import { cut, heightAt } from "../geometry/polygons.js";

const MOST_INPUTS = 6;
/** One input on the plane. */
interface Surface {
  readonly values: readonly number[];
  /** The rings of a band. They may cover those of the bands below it. */
  band(low: number, high: number): (readonly Vector[])[];
}

function ofCells(cells: readonly DrawnCell[], plane: Plane, input: number, { min, max }: Range): Surface {
  const sloped = cells.map(({ polygon, gain }) => ({ polygon, u: plane.restrict(gain.F[input], gain.g[input]) }));
  return {
    values: sloped.flatMap(({ polygon, u }) => polygon.map((at) => Math.min(max, Math.max(min, heightAt(u, at))))),
    band: (low, high) =>
      sloped
        .map(({ polygon, u: [a, b, c] }) => cut(cut(polygon, [a, b, c - high]), [-a, -b, low - c]))
        .filter((polygon) => polygon.length > 0),
  };
}

function bandsOf(surface: Surface, plane: Plane, title: string): Panel[] {
  const { min, max } = rangeOf(surface.values, 0);
  // A saturated input is on a level, and rounding must not put it on both sides.
  const slack = 1e-7 * (max - min);
  const levels = scaleLinear([min + slack, max - slack], [0, 1])
    .nice(10)
    .ticks(10);
  const [lowest, highest] = [levels[0], levels[levels.length - 1]];
  const colourOf = (u: number): string =>
    lowest < 0 && highest > 0
      ? diverging(0.5 + u / (2 * (u < 0 ? -lowest : highest)))
      : sequential((u - lowest) / (highest - lowest));
  const colours = levels.slice(1).map((level, k) => colourOf((level + levels[k]) / 2));
  const edges = levels.map((level, k) => (k === 0 ? -Infinity : k === colours.length ? Infinity : level + slack));
  const plot = plane.plot();
  for (let k = colours.length - 1; k >= 0; k--) {
    const rings = surface.band(edges[k], edges[k + 1]);
    if (rings.length > 0) plot.add(plot.area(rings, { fill: colours[k], stroke: colours[k], "stroke-width": 0.4 }));
  }
  return [plot, colourBar(title, levels, colours)];
}

export function graphOf(field: Field, plane: Plane, title: string): Plot {
  const plot = new Plot(plane.axis(0), { title, ...rangeOf(field.values) }, 240);
  return plot.add(field.curves().map((curve) => plot.line(curve, { stroke: STRONG[0] })));
}

/** The input at a state, if the law has one; and the side of a grid that takes little time to sample. */
export interface Sampler {
  inputAt(x: Vector): Vector | undefined;
  readonly side: number;
}

export function lawPictures(controller: AnyController, plane: Plane, sampler: Sampler): Picture[] {
  const law = (isReduced(controller) && controller.optimum) || controller.law;
  const { u: labels } = labelsOf(controller.problem);
  const limits = inputBoundsOf(controller.problem);
  const cells =
    !plane.isLine &&
    kindOf(law).cover === "partition" &&
    cellsOfLaw(law, plane, settingOf(controller, { precision: "f64" }));
  const known = new Map<string, Vector | undefined>();
  const inputAt = (x: Vector): Vector | undefined => {
    if (!known.has(`${x}`)) known.set(`${x}`, sampler.inputAt(x));
    return known.get(`${x}`);
  };
  const panelsOf = (input: number, title: string): Panel[] => {
    if (cells)
      return bandsOf(ofCells(cells, plane, input, { min: limits.min[input], max: limits.max[input] }), plane, title);
    const field = new Field(plane, (x) => inputAt(x)?.[input] ?? null, sampler.side);
    if (plane.isLine) return [graphOf(field, plane, title)];
    return bandsOf({ values: field.values, band: (_, high) => field.below(high) }, plane, title);
  };
  const rest = labels.length > MOST_INPUTS ? ` The first ${MOST_INPUTS} of ${labels.length} inputs are drawn.` : "";
  return range(Math.min(MOST_INPUTS, labels.length)).map((input) =>
    pictureOf(
      {
        name: input === 0 ? "law" : `law-${input + 1}`,
        title: `The law for ${labels[input].name}`,
        caption: `The input at each state of the domain${cells ? "" : ", from samples on a grid"}.${plane.note}${rest}`,
      },
      panelsOf(input, titleOf(labels[input])),
    ),
  );
}
