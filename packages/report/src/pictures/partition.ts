import { type AnyController, isReduced, settingOf } from "@polylaw/controller";
import { blocksOf, isSolved, kindOf } from "@polylaw/laws/internal";
import { counted } from "@polylaw/numerics";
import { labelsOf } from "@polylaw/problem/internal";
import { BACKDROP, EDGE, INK, LIGHT } from "../drawing/colours.js";
import { legend, swatch } from "../drawing/keys.js";
import { type Content, tag } from "../drawing/markup.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import type { Plot } from "../drawing/plot.js";
import { cellsOfLaw, type DrawnCell, slicesOf } from "../geometry/cells.js";
import { Field } from "../geometry/field.js";
import type { Plane } from "../geometry/plane.js";
import type { Sampler } from "./law.js";

/** Past this many, cells are too small to point at. */
const MOST_HINTS = 1000;

/** Colours only tell neighbours apart. */
export function tiles(plot: Plot, cells: readonly Omit<DrawnCell, "gain">[], noun: string, opacity?: number): Content {
  const width = Math.min(0.8, Math.max(0.1, 8 / Math.sqrt(cells.length))).toFixed(2);
  const drawn = ({ polygon, index }: Omit<DrawnCell, "gain">): Content =>
    plot.area([polygon], {}, cells.length > MOST_HINTS ? undefined : `${noun} ${index}`);
  return LIGHT.map((fill, k) =>
    tag(
      "g",
      { class: "cells", fill, "fill-opacity": opacity, stroke: EDGE, "stroke-width": width },
      cells.filter(({ index }) => index % LIGHT.length === k).map(drawn),
    ),
  );
}

export function partitionPicture(controller: AnyController, plane: Plane, sampler: Sampler): Picture {
  const { law, problem } = controller;
  const [plot, setting] = [plane.plot(), settingOf(controller, { precision: "f64" })];
  const { words, backdrop, cover } = kindOf(law);
  // A module that solves the problem's QP has the optimum's regions.
  const shown = (isSolved(law) && isReduced(controller) && controller.optimum) || law;
  const entries = (shown === law ? (backdrop?.(law) ?? []) : []).map(({ sets, name }, k, { length }) => {
    const fill = length > 1 ? LIGHT[k] : BACKDROP;
    plot.add(plot.area(slicesOf(sets, plane), { fill, stroke: INK, "stroke-width": 0.5 }));
    return swatch(name, { fill });
  });
  const [cells, blocks] = [cellsOfLaw(shown, plane, setting), blocksOf(shown, setting.inputs)];
  if (blocks.length > 0) plot.add(tiles(plot, cells, words.cell[0], cover === "cheapest" ? 0.45 : undefined));
  const isSampled = shown.kind === "online";
  if (isSampled) {
    const feasible = new Field(plane, (x) => (sampler.answerAt(x) ? 0 : null), sampler.side);
    plot.add(plot.area(feasible.outline(), { class: "feasible", fill: LIGHT[0], stroke: EDGE, "stroke-width": 0.8 }));
    entries.push(swatch("has an input, by sampling", { fill: LIGHT[0] }));
  }
  const names = blocks.length > 1 ? ` for ${blocks[0].inputs.map((i) => labelsOf(problem).u[i].name).join(", ")}` : "";
  const count = `${counted(new Set(cells.map(({ index }) => index)).size, ...words.cell)}${shown === law ? names : " that it stands for"}`;
  const caption = `${blocks.length > 0 ? `The picture shows ${count}. ` : ""}${words.rule}`;
  return pictureOf(
    { name: "partition", title: isSampled ? "The domain" : "The partition", caption, slice: plane.note },
    [plot, legend(entries)],
  );
}
