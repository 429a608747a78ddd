// How long a module that solves a program takes, at each state of a slice.
import { counted, range } from "@polylaw/numerics";
import { sequential } from "../drawing/colours.js";
import { legend, swatch } from "../drawing/keys.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { Field } from "../geometry/field.js";
import type { Plane } from "../geometry/plane.js";
import { graphOf, type Sampler } from "./law.js";

const MOST_BANDS = 8;

/** `limit` is the count at which the solver gives up. */
export function iterationsPicture(plane: Plane, sampler: Sampler, limit?: number): Picture {
  const field = new Field(plane, (x) => sampler.answerAt(x)?.iterations ?? null, sampler.side);
  const counts = field.values.filter(Number.isFinite);
  const most = counts.reduce((own, count) => Math.max(own, count), 0);
  const least = counts.reduce((own, count) => Math.min(own, count), most);
  const width = Math.ceil((most - least + 1) / MOST_BANDS);
  const bands = range(Math.ceil((most - least + 1) / width)).map((k, _, { length }) => {
    const [first, last] = [least + k * width, Math.min(most, least + (k + 1) * width - 1)];
    return {
      last,
      text: first < last ? `${first} to ${last}` : `${last}`,
      fill: sequential(k / Math.max(1, length - 1)),
    };
  });
  const plot = plane.plot();
  if (!plane.isLine) plot.add(bands.toReversed().map(({ last, fill }) => plot.area(field.below(last + 0.5), { fill })));
  const seen =
    counts.length > 0
      ? `At the ${counted(counts.length, "sampled state")} with an input, the most is ${most}.`
      : "No sampled state has an input.";
  return pictureOf(
    {
      name: "iterations",
      title: "The solver's iterations",
      caption: `${seen}${limit ? ` The solver stops after ${limit}.` : ""} They are counted in f64.`,
      slice: plane.note,
    },
    plane.isLine
      ? [graphOf(field, plane, "iterations")]
      : [plot, legend(bands.map(({ text, fill }) => swatch(text, { fill })))],
  );
}
