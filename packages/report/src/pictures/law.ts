// Each input, as a function of the state.
import { type AnyController, isReduced, settingOf } from "@polylaw/controller";
import { kindOf } from "@polylaw/laws/internal";
import { range, type Vector } from "@polylaw/numerics";
import { boxAround, inputBoundsOf, labelsOf, layoutOf, type ResolvedProblem, titleOf } from "@polylaw/problem/internal";
import { scaleLinear } from "d3-scale";
import { diverging, SATURATED, STRONG, sequential } from "../drawing/colours.js";
import { colourBar, legend, swatch } from "../drawing/keys.js";
import { shown } from "../drawing/numbers.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { type Panel, Plot, type Range, rangeOf } from "../drawing/plot.js";
import { cellsOfLaw, type DrawnCell } from "../geometry/cells.js";
import { Field } from "../geometry/field.js";
import type { Plane } from "../geometry/plane.js";
import { cut, heightAt } from "../geometry/polygons.js";

const MOST_INPUTS = 6;
/** Under `guarantee`, margins can keep an input off its bound. Within this share of its range it is saturated. */
const GUARANTEED_MARGIN = 0.005;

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

/** Round levels, and where the colours part. Where the input takes both signs, zero is in the middle of a band with no hue. */
function scaleOf({ min, max }: Range, slack: number): { levels: Vector; cuts: Vector; colours: string[] } {
  const levels = scaleLinear([min + slack, max - slack], [0, 1])
    .nice(10)
    .ticks(10);
  const [lowest, highest] = [levels[0], levels[levels.length - 1]];
  const middles = levels.slice(1).map((level, k) => (level + levels[k]) / 2);
  return lowest < 0 && highest > 0
    ? { levels, cuts: middles, colours: levels.map((u) => diverging(0.5 + u / (2 * (u < 0 ? -lowest : highest)))) }
    : { levels, cuts: levels.slice(1, -1), colours: middles.map((u) => sequential((u - lowest) / (highest - lowest))) };
}

/** An input's bounds on the plane. Where that holds the previous input still, the bounds on its step count too. */
function boundsOn(plane: Plane, problem: ResolvedProblem, input: number): Range {
  const { min, max } = inputBoundsOf(problem);
  const own = { min: min[input], max: max[input] };
  if (!("model" in problem) || !problem.constraints.du) return own;
  const previous = layoutOf(problem).u.start + input;
  if (plane.axes.includes(previous)) return own;
  const [steps, from] = [boxAround(problem.constraints.du, min.length), plane.at[previous]];
  return { min: Math.max(own.min, from + steps.min[input]), max: Math.min(own.max, from + steps.max[input]) };
}

function bandsOf(surface: Surface, plane: Plane, title: string, bounds: Range, margin: number): Panel[] {
  const { min, max } = rangeOf(surface.values, 0);
  // An input may be flat on a level or a bound, and rounding must not put it on both sides.
  const slack = 1e-6 * (max - min);
  const { levels, cuts, colours } = scaleOf({ min, max }, slack);
  const gap = Math.max(slack, margin * (max - min));
  const [low, high] = [bounds.min + gap, bounds.max - gap];
  const where = margin > 0 ? "near" : "at";
  const edges = [low, ...cuts.map((level) => Math.min(high, Math.max(low, level + slack))), high];
  const plot = plane.plot();
  const paint = (from: number, to: number, fill: string, name?: string): void => {
    const rings = from < to ? surface.band(from, to) : [];
    if (rings.length > 0) plot.add(plot.area(rings, { class: name, fill, stroke: fill, "stroke-width": 0.4 }));
  };
  const [isLow, isHigh] = [surface.values.some((u) => u <= low), surface.values.some((u) => u >= high)];
  if (isHigh) paint(high, Infinity, SATURATED[1], "saturated");
  for (let k = colours.length - 1; k >= 0; k--) paint(edges[k], edges[k + 1], colours[k]);
  if (isLow) paint(-Infinity, low, SATURATED[0], "saturated");
  const entries = [
    ...(isLow ? [swatch(`saturated ${where} ${shown(bounds.min)}`, { fill: SATURATED[0] })] : []),
    ...(isHigh ? [swatch(`saturated ${where} ${shown(bounds.max)}`, { fill: SATURATED[1] })] : []),
  ];
  return [plot, colourBar(title, levels, colours), legend(entries)];
}

export function graphOf(field: Field, plane: Plane, title: string): Plot {
  const plot = new Plot(plane.axis(0), { title, ...rangeOf(field.values) }, 240);
  return plot.add(field.curves().map((curve) => plot.line(curve, { stroke: STRONG[0] })));
}

/** The input at a state, if the law has one; and the side of a grid that takes little time to sample. */
export interface Sampler {
  answerAt(x: Vector): { readonly u: Vector; readonly iterations?: number } | null;
  readonly side: number;
}

export function lawPictures(controller: AnyController, plane: Plane, sampler: Sampler): Picture[] {
  const law = (isReduced(controller) && controller.optimum) || controller.law;
  const { u: labels } = labelsOf(controller.problem);
  const cells =
    !plane.isLine &&
    kindOf(law).cover === "partition" &&
    cellsOfLaw(law, plane, settingOf(controller, { precision: "f64" }));
  const margin = "guarantee" in controller.problem ? GUARANTEED_MARGIN : 0;
  const panelsOf = (input: number, title: string): Panel[] => {
    const bounds = boundsOn(plane, controller.problem, input);
    if (cells) return bandsOf(ofCells(cells, plane, input, bounds), plane, title, bounds, margin);
    const field = new Field(plane, (x) => sampler.answerAt(x)?.u[input] ?? null, sampler.side);
    if (plane.isLine) return [graphOf(field, plane, title)];
    return bandsOf({ values: field.values, band: (_, high) => field.below(high) }, plane, title, bounds, margin);
  };
  const rest = labels.length > MOST_INPUTS ? ` The first ${MOST_INPUTS} of ${labels.length} inputs are drawn.` : "";
  return range(Math.min(MOST_INPUTS, labels.length)).map((input) =>
    pictureOf(
      {
        name: input === 0 ? "law" : `law-${input + 1}`,
        title: `The law for ${labels[input].name}`,
        caption: `The input at each state of the domain${cells ? "" : ", from samples on a grid"}.${rest}`,
        slice: plane.note,
      },
      panelsOf(input, titleOf(labels[input])),
    ),
  );
}
