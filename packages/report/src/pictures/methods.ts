import type { Report } from "@polylaw/reduce";
import { INK, LIMIT, STRONG } from "../drawing/colours.js";
import { legend, stroke } from "../drawing/keys.js";
import { type Content, tag } from "../drawing/markup.js";
import { showCount } from "../drawing/numbers.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import { Plot, rangeOf } from "../drawing/plot.js";
import { isChosen, nameOf } from "../words/reduction.js";

const SHAPES = [
  "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  "M-4.5-4.5h9v9h-9z",
  "M0-6l6 10h-12z",
  "M0-6l6 6-6 6-6-6z",
  "M0 6l6-10h-12z",
];
const BUDGET_STYLE = { stroke: LIMIT, "stroke-dasharray": "5 3" };
const RING = tag("circle", { r: 9, fill: "none", stroke: INK, "stroke-width": 1.4 });

const markerOf = (k: number): Content =>
  tag("path", { d: SHAPES[k % SHAPES.length], fill: STRONG[k % STRONG.length], stroke: "#fff", "stroke-width": 0.8 });

export function methodsPicture(report: Report, budget?: number): Picture {
  const forms = report.tried.filter((own) => "bytes" in own).filter(({ costLost }) => Number.isFinite(costLost));
  const sizes = [...forms.map(({ bytes }) => bytes), ...(budget ? [budget] : [])];
  const across = {
    title: "module size (bytes)",
    min: Math.min(...sizes) / 2,
    max: 2 * Math.max(...sizes),
    isLog: true,
  };
  const up = { title: "cost lost (%)", ...rangeOf([0, 1, ...forms.map(({ costLost }) => 100 * costLost)], 0.1) };
  const plot = new Plot(across, up, 220);
  if (budget)
    plot.add(
      plot.line(
        [up.min, up.max].map((y) => [budget, y]),
        BUDGET_STYLE,
      ),
    );
  plot.add(
    forms.map((form, k) =>
      tag(
        "g",
        { class: "method", transform: `translate(${plot.place([form.bytes, 100 * form.costLost]).join(" ")})` },
        tag("title", {}, nameOf(form)),
        markerOf(k),
        isChosen(report, form) && RING,
      ),
    ),
  );
  const entries = [
    ...forms.map((form, k) => ({ text: `${nameOf(form)}: ${showCount(form.bytes)}`, sample: markerOf(k) })),
    ...(report.chosen ? [{ text: "chosen", sample: RING }] : []),
    ...(budget ? [stroke("budget", BUDGET_STYLE)] : []),
  ];
  const caption = forms.every(({ exact }) => exact)
    ? "Each form that was tried is exact, and loses no cost. A smaller budget brings in approximations."
    : "The cost lost is the mean excess of the closed loop's cost over the optimum's, on sampled runs.";
  return pictureOf({ name: "methods", title: "Bytes against cost lost", caption }, [plot, legend(entries)]);
}
