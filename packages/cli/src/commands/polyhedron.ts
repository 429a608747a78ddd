import { parsePolyhedron } from "@polylaw/formats";
import { type Polyhedron, withEqualities } from "@polylaw/geometry";
import { counted, type Inequalities, LimitError, type Matrix, times, Watch } from "@polylaw/numerics";
import type { Handler } from "../outcome.js";
import { besideFile, readBytes } from "../read.js";

const list = (row: readonly number[]): string => `[${row.join(", ")}]`;

function section(lines: readonly string[], one: string, many?: string): string[] {
  return lines.length === 0 ? [] : [`${counted(lines.length, one, many)}:`, ...lines.map((line) => `  ${line}`)];
}

/** A volume can take far more work than the conversion, which is still worth having. */
function volumeOf(polyhedron: Polyhedron, watch: Watch): number | null {
  try {
    return polyhedron.volume(watch);
  } catch (error) {
    if (!(error instanceof LimitError && error.limit === "size")) throw error;
    watch.warn(`the volume is unknown: ${error.message}`);
    return null;
  }
}

export const handle: Handler = async ([path], flags) => {
  const polyhedron = readBytes(path, (bytes) => parsePolyhedron(bytes, besideFile(path, flags)));
  const watch = Watch.over(flags);
  const { vertices, rays, lines } = polyhedron.generators(watch);
  const { A, b, Ae, be } = polyhedron.facets(watch);
  const [dimension, volume] = [polyhedron.dimension(watch), volumeOf(polyhedron, watch)];
  const [empty, bounded] = [dimension < 0, rays.length + lines.length === 0];
  const equalities = { A: Ae, b: be };
  const points = (rows: Matrix): string[] => rows.map(list);
  const relations = (set: Inequalities, sign: string): string[] =>
    set.A.map((row, i) => `${list(row)} x ${sign} ${set.b[i]}`);
  const text = (): string[] => [
    `${bounded ? "A bounded" : "An unbounded"} polyhedron of dimension ${dimension} in ${counted(polyhedron.ambientDimension, "coordinate")}, with volume ${volume ?? "unknown"}.`,
    ...section(points(vertices), "vertex", "vertices"),
    ...section(points(rays), "ray"),
    ...section(points(lines), "line"),
    ...section(relations({ A, b }, "<="), "facet"),
    ...section(relations(equalities, "="), "equality", "equalities"),
  ];
  return {
    // The vertices with the rays, and the facets, each describe the whole set.
    json: {
      empty,
      bounded,
      dimension,
      vertices,
      rays: [...rays, ...lines, ...times(lines, -1)],
      lines,
      facets: withEqualities({ A, b }, equalities),
      equalities,
      volume,
    },
    text: () => (empty ? "The polyhedron is empty." : text().join("\n")),
  };
};
