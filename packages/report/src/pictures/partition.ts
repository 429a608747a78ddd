import { type AnyController, domainOf, isReduced, labelsOf, unitSet } from "@polylaw/controller";
import { counted } from "@polylaw/numerics";
import { BACKDROP, INK, LIGHT } from "../drawing/colours.js";
import { type Entry, legend, swatch } from "../drawing/keys.js";
import { type Content, tag } from "../drawing/markup.js";
import { type Picture, pictureOf } from "../drawing/picture.js";
import type { Plot } from "../drawing/plot.js";
import { cellsOfLaw, cellsOfRegions, type DrawnCell, slicesOf } from "../geometry/cells.js";
import type { Plane } from "../geometry/plane.js";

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
      { class: "cells", fill, "fill-opacity": opacity, stroke: INK, "stroke-width": width },
      cells.filter(({ index }) => index % LIGHT.length === k).map(drawn),
    ),
  );
}

interface Drawn {
  readonly caption: string;
  readonly entries?: readonly Entry[];
}

function draw(controller: AnyController, plane: Plane, plot: Plot): Drawn {
  const { law, problem } = controller;
  const shade = (sets: Parameters<typeof slicesOf>[0], text: string, fill: string): Entry => {
    plot.add(plot.area(slicesOf(sets, plane), { fill, stroke: INK, "stroke-width": 0.5 }));
    return swatch(text, { fill });
  };
  const count = (cells: readonly DrawnCell[], noun: string, opacity?: number): string => {
    plot.add(tiles(plot, cells, noun, opacity));
    return `The picture shows ${counted(new Set(cells.map(({ index }) => index)).size, noun, noun === "box" ? "boxes" : undefined)}`;
  };
  if (law.kind === "interpolation")
    return {
      caption: "In the inner polytope the law is one gain. In the rest of the outer one it solves a small program.",
      entries: [
        shade(domainOf(law), "outer polytope", LIGHT[0]),
        shade([unitSet(law.inner)], "inner polytope", LIGHT[1]),
      ],
    };
  if (law.kind === "online") {
    const optimum = isReduced(controller) && controller.optimum;
    const caption = "The module solves a QP at each state, and holds no regions.";
    if (optimum)
      return { caption: `${caption} ${count(cellsOfRegions(optimum.regions, plane), "region")} of its optimum.` };
    return { caption, entries: [shade(domainOf(law), "a polytope around the domain", BACKDROP)] };
  }
  const cells = cellsOfLaw(law, plane);
  if (law.kind === "boxes") return { caption: `${count(cells, "box")}, each with its own affine gain.` };
  if (law.kind === "candidates")
    return { caption: `${count(cells, "region", 0.45)}. Where they overlap, the cheapest applies.` };
  if ("regions" in law) return { caption: `${count(cells, "region")}, each with its own affine gain.` };
  const names = law.blocks[0].inputs.map((i) => labelsOf(problem).u[i].name).join(", ");
  const whose = law.blocks.length > 1 ? ` for ${names}` : "";
  if (law.kind === "lifting")
    return { caption: `${count(cells, "piece")}${whose}, each where it is the lifting's highest.` };
  const entries = [shade(law.domain, "at a bound", BACKDROP)];
  return { caption: `${count(cells, "region")}${whose}. They may overlap, and their inputs are clipped.`, entries };
}

export function partitionPicture(controller: AnyController, plane: Plane): Picture {
  const plot = plane.plot();
  const { caption, entries = [] } = draw(controller, plane, plot);
  return pictureOf({ name: "partition", title: "The partition", caption: caption + plane.note }, [
    plot,
    legend(entries),
  ]);
}
