// A guard is a region and what each move from it must keep to. Any law that does so has the guard's certificate.
import { dot, identity, type Matrix, range, scaled, solveQp, type Vector } from "@polylaw/numerics";
import { Atlas, type Certificate, type Piece, pack, type Space } from "@polylaw/verify";
import { originOf, type Plant, setInUnits } from "../plant.js";
import { boxAround, cornersOf, distinct, inside, rowsOfBox } from "../polytopes.js";
import { type Condition, type Demand, demandsAt, fallingConditions, stayingConditions } from "./conditions.js";
import { heightAt, raised } from "./envelope.js";

/** It is plain data. */
export interface Guard {
  /** The region. */
  readonly walls: Matrix;
  /** The margin by which the next state keeps within the walls. Without one it need not, and nothing is proven. */
  readonly margin?: number;
  /** V(next) <= rate * max(V, level). A level is itself one of the facets. Absent if the loop is only to stay. */
  readonly function?: {
    readonly facets: readonly { readonly plane: Vector; readonly rows: Matrix }[];
    readonly rate: number;
    readonly level: number;
  };
}

/** No input at the origin is asked for if the conditions allow it by this share of the input's size. */
const ROOM_TO_REST = 1e-3;

const isSloped = (plane: Vector): boolean => plane.slice(0, -1).some((entry) => entry !== 0);

/** What a guard asks of the inputs in a cell. */
export class Warden {
  /** Whether a cell that holds the origin must give no input there. */
  readonly mustRest: boolean;
  private readonly space: Space;
  private readonly conditions: readonly Condition[];
  private readonly planes: Matrix;
  private readonly atlas: Atlas;

  constructor(space: Space, plant: Plant, { walls, margin, function: V }: Guard) {
    this.space = space;
    this.planes = V?.facets.map(({ plane }) => plane) ?? [];
    this.conditions = [
      ...stayingConditions(plant, margin === undefined ? [] : walls, margin ?? 0),
      ...fallingConditions(plant, this.planes.filter(isSloped), V?.rate ?? 0),
    ];
    this.atlas = new Atlas(V?.facets.map(({ rows }) => pack(rows)) ?? [], space, 0);
    const allowsRest = (): boolean => this.demandsAt(originOf(plant)).every(({ excess }) => excess < -ROOM_TO_REST);
    this.mustRest = V?.level === 0 || allowsRest();
  }

  private demandsAt(point: Vector): Demand[] {
    this.space.charge(3 * this.conditions.length);
    return demandsAt(this.conditions, point, this.planes.length > 0 ? heightAt(this.planes, point) : 0);
  }

  /** On each of V's facets the conditions are convex, so they hold wherever they do at its corners. */
  demandsOn(rows: Matrix): Demand[] {
    const { space, atlas } = this;
    const onFacets = (): Matrix =>
      atlas
        .near(space.extent())
        .flatMap((k) => space.within(atlas.sets[k], space.whole, 0, () => space.vertices()) ?? []);
    const corners = inside(space, rows, () => [...space.vertices(), ...onFacets()]) ?? [];
    return distinct(corners).flatMap((point) => this.demandsAt(point));
  }

  /** The nearest input that is allowed at a point. */
  allowed(point: Vector, input: Vector): Vector {
    const demands = this.demandsAt(point).filter(({ condition }) => condition.onInput.length > 0);
    if (demands.every(({ condition, excess }) => dot(condition.onInput, input) + excess <= 0)) return input;
    const nearest = solveQp({
      H: identity(input.length),
      f: scaled(input, -1),
      G: demands.map(({ condition }) => condition.onInput),
      w: demands.map(({ excess }) => -excess),
    });
    return nearest.status === "optimal" ? nearest.point : input;
  }
}

/** The certificate's terms have a little room beyond the guard's, for the checker's tolerance. */
export function certificateOf(
  method: string,
  guard: Guard,
  { frame, states }: Plant,
  space: Space,
): Certificate | undefined {
  const { walls, margin, function: V } = guard;
  if (margin === undefined) return undefined;
  if (!V) return { claim: "stays", method, region: [setInUnits(walls, frame)] };
  const planes = V.facets.map(({ plane }) => plane).filter(isSloped);
  const pieces = (V.level > 0 ? raised(space, walls, [], planes) : V.facets).map(({ plane, rows }): Piece => {
    const q = range(states).map((j) => plane[j] / frame.halfWidth[j]);
    return { ...setInUnits(rows, frame), q, ...(plane[states] !== 0 && { r: plane[states] }) };
  });
  const terms = { method, rate: V.rate + 0.02 * (1 - V.rate), function: { kind: "pieces", pieces } } as const;
  if (V.level === 0) return { claim: "converges", ...terms };
  const low = planes.map((plane) => plane.with(-1, plane[states] - 1.001 * V.level));
  const sides = rowsOfBox(boxAround(cornersOf(space, [...walls, ...low]))).map((row) =>
    row.with(-1, row[states] - 1e-6),
  );
  const { A, b } = setInUnits(
    [0, 1].flatMap((side) => sides.filter((_, k) => k % 2 === side)),
    frame,
  );
  const sizes = [...frame.halfWidth, ...frame.halfWidth];
  const target = { A: A.map((row) => row.map(Math.sign)), b: b.map((bound, k) => bound * sizes[k]) };
  return { claim: "ends-within", ...terms, level: V.level, target };
}
