import {
  dot,
  dotSize,
  fittedRegion,
  type Inequalities,
  type LinearRegion,
  type Matrix,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Conversion, convert } from "./conversion.js";
import { type Description, type Generators, toGenerators, toInequalities, withEqualities } from "./description.js";

/** The greatest value of a linear function, and a point that attains it if it is finite. */
export interface Support {
  /** Infinity if unbounded, and -Infinity on an empty set. */
  readonly value: number;
  readonly point: Vector | null;
}

/** An LP for each row takes quadratic time, whereas in few dimensions the vertices are about as many as the rows. */
export const isHullQuicker = (rows: number, dimension: number): boolean => rows > 2000 && dimension <= 4;

function supportOf({ vertices, rays, lines }: Generators, direction: Vector): Support {
  if (vertices.length === 0) return { value: -Infinity, point: null };
  const noise = (ray: Vector): number => TOLERANCE.cancelled * dotSize(ray, direction);
  if (
    rays.some((ray) => dot(ray, direction) > noise(ray)) ||
    lines.some((line) => Math.abs(dot(line, direction)) > noise(line))
  ) {
    return { value: Infinity, point: null };
  }
  const point = vertices.reduce((best, vertex) => (dot(vertex, direction) > dot(best, direction) ? vertex : best));
  return { value: dot(point, direction), point };
}

/** Answers questions about one description: by LPs where they are sure, and otherwise from its conversion. Remembers both. */
export class Queries {
  readonly description: Description;
  private converted: Conversion | undefined;
  private region: LinearRegion | null | undefined;

  constructor(description: Description) {
    this.description = description;
  }

  conversion(watch: Watch): Conversion {
    this.converted ??= convert(this.description, watch);
    return this.converted;
  }

  /** LPs serve a set of plain inequalities that is clearly solid, or clearly empty. */
  get lp(): LinearRegion | null {
    if (this.region === undefined) {
      const { kind, rows, linear, exactRows, dimension } = this.description;
      const region =
        kind === "constraints" && linear === 0 && !exactRows ? fittedRegion(toInequalities(rows), dimension) : null;
      this.region = region && region.kind !== "thin" && !region.hasFineDetail ? region : null;
    }
    return this.region;
  }

  /** Some generators, which may be redundant. */
  generators(watch: Watch): Generators {
    const { kind, rows, linear } = this.description;
    return kind === "generators"
      ? toGenerators(rows.slice(0, linear), rows.slice(linear))
      : this.conversion(watch).generators();
  }

  /** Some inequalities, which may be redundant. */
  inequalities(watch: Watch): Inequalities {
    const { kind, rows, linear } = this.description;
    if (kind === "constraints")
      return withEqualities(toInequalities(rows.slice(linear)), toInequalities(rows.slice(0, linear)));
    const { facets, equalities } = this.conversion(watch).constraints();
    return withEqualities(facets, equalities);
  }

  supports(directions: Matrix, watch: Watch): Support[] {
    const answers = this.lp?.maximize(directions);
    let generators: Generators | undefined;
    return directions.map((direction, k) => {
      const answer = answers?.[k];
      if (answer?.status === "optimal") return { value: answer.value, point: answer.point };
      if (answer && answer.status !== "unresolved")
        return { value: answer.status === "unbounded" ? Infinity : -Infinity, point: null };
      generators ??= this.generators(watch);
      return supportOf(generators, direction);
    });
  }
}
