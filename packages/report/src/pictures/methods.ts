// The forms that were tried, by their size and what else they cost.
import { range, type Vector } from "@polylaw/numerics";
import type { Report } from "@polylaw/reduce";
import { INK, LIMIT, PAPER, STRONG } from "../drawing/colours.js";
import { legend, stroke } from "../drawing/keys.js";
import { type Content, tag } from "../drawing/markup.js";
import { pixel, showCount } from "../drawing/numbers.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { type Axis, Plot, rangeOf } from "../drawing/plot.js";
import { formsBySize } from "../subjects/forms.js";
import { isChosen, nameOf } from "../words/reduction.js";

const SHAPES = [
  "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  "M-4.5-4.5h9v9h-9z",
  "M0-6l6 10h-12z",
  "M0-6l6 6-6 6-6-6z",
  "M0 6l6-10h-12z",
];
const HEIGHT = 260;
/** The least distance between two markers, which keeps each out of the other's ring. */
const APART = 19;
const BUDGET_STYLE = { stroke: LIMIT, "stroke-dasharray": "5 3" };
const RING = tag("circle", { r: 9, fill: "none", stroke: INK, "stroke-width": 1.4 });

const markerOf = (k: number): Content =>
  tag("path", { d: SHAPES[k % SHAPES.length], fill: STRONG[k % STRONG.length], stroke: PAPER, "stroke-width": 0.8 });

const logAxisOf = (title: string, values: Vector): Axis => ({
  title,
  min: Math.min(values[0] ?? 1, ...values) / 2,
  max: 2 * Math.max(1, ...values),
  isLog: true,
});

/** Each place in turn is moved to the nearest free one within the box. Up and down come first, and keep its size true. */
export function spread(places: readonly Vector[], [width, height]: Vector): Vector[] {
  const moves = range(21 * 21)
    .map((k) => [(k % 21) - 10, Math.floor(k / 21) - 10])
    .sort(([a, b], [c, d]) => Math.hypot(3 * a, b) - Math.hypot(3 * c, d) || b - d);
  const taken: Vector[] = [];
  const isFree = ([x, y]: Vector): boolean => taken.every(([a, b]) => Math.hypot(x - a, y - b) >= APART - 0.1);
  const isInside = ([x, y]: Vector): boolean => Math.min(x, y, width - x, height - y) >= APART / 2;
  for (const [x, y] of places) {
    const others = moves.map(([a, b]) => [pixel(x + APART * a), pixel(y + APART * b)]);
    taken.push(others.find((own) => isFree(own) && isInside(own)) ?? [x, y]);
  }
  return taken;
}

/** Where no form loses any cost, it shows operations instead, and a page makes do with its table. */
export function methodsPicture(report: Report, mostBytes = Infinity): Picture {
  const budget = mostBytes < Infinity && mostBytes;
  const forms = formsBySize(report).filter(({ costLost }) => Number.isFinite(costLost));
  const isFlat = forms.every(({ costLost }) => costLost === 0);
  const heights = forms.map(({ costLost, operations }) => (isFlat ? Math.max(1, operations) : 100 * costLost));
  const across = logAxisOf("module size (bytes)", [...forms.map(({ bytes }) => bytes), ...(budget ? [budget] : [])]);
  const up = isFlat
    ? logAxisOf("worst-case operations", heights)
    : { title: "cost lost (%)", ...rangeOf([0, 1, ...heights], 0.15) };
  const plot = new Plot(across, up, HEIGHT);
  if (budget)
    plot.add(
      plot.line(
        [up.min, up.max].map((y) => [budget, y]),
        BUDGET_STYLE,
      ),
    );
  // The chosen form is placed first, so it stays where it belongs.
  const order = range(forms.length).sort(
    (a, b) => Number(isChosen(report, forms[b])) - Number(isChosen(report, forms[a])),
  );
  const places = order.map((k) => plot.place([forms[k].bytes, heights[k]]));
  const moved = spread(places, [plot.width, HEIGHT]);
  const leaders = places.flatMap((place, k) =>
    `${place}` === `${moved[k]}` ? [] : `M${place.join(" ")} ${moved[k].join(" ")}`,
  );
  plot.add(
    leaders.length > 0 && tag("path", { d: leaders.join(""), stroke: INK, "stroke-width": 0.8 }),
    order.map((k, turn) =>
      tag(
        "g",
        { class: "method", transform: `translate(${moved[turn].join(" ")})` },
        tag("title", {}, nameOf(forms[k])),
        markerOf(k),
        isChosen(report, forms[k]) && RING,
      ),
    ),
  );
  const entries = [
    ...forms.map((form, k) => ({ text: `${nameOf(form)}: ${showCount(form.bytes)}`, sample: markerOf(k) })),
    ...(report.chosen ? [{ text: "chosen", sample: RING }] : []),
    ...(budget ? [stroke(`budget: ${showCount(budget)} bytes`, BUDGET_STYLE)] : []),
  ];
  const meaning = isFlat
    ? "No form that was tried loses any cost."
    : "The cost lost is the mean excess of the closed loop's cost over the optimum's, on sampled runs.";
  return pictureOf(
    {
      name: "methods",
      section: isFlat ? "none" : "form",
      title: `Bytes against ${isFlat ? "operations" : "cost lost"}`,
      caption: `${meaning}${leaders.length > 0 ? " A marker that would hide another is moved, and a line leads to its place." : ""}`,
    },
    [plot, legend(entries)],
  );
}
