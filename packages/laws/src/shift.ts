// The parts of a law, over the deviations of its parameter and its input from a point.
import type { Region } from "@polylaw/geometry";
import { dot, dotSize, type Inequalities, PROOF_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import type { BlockLaw } from "./block-law.js";
import type { Gain, GainRegion } from "./gain.js";

export interface Point {
  readonly parameter: Vector;
  readonly u: Vector;
}

/** row . x + offset - less, which is zero if it is only rounding. */
function valueAt(row: Vector, x: Vector, offset: number, less = 0): number {
  const value = dot(row, x) + offset - less;
  const terms = dotSize(row, x.map(Math.abs)) + Math.abs(offset);
  return Math.abs(value) <= PROOF_TOLERANCE.missedPoint * terms ? 0 : value;
}

export const setAbout = <Own extends Inequalities>(set: Own, x: Vector): Own => ({
  ...set,
  b: set.A.map((row, i) => 0 - valueAt(row, x, -set.b[i])),
});

export const gainAbout = <Own extends Gain>(gain: Own, { parameter, u }: Point): Own => ({
  ...gain,
  g: gain.F.map((row, i) => valueAt(row, parameter, gain.g[i], u[i])),
});

export function quadraticAbout({ P, q, r }: Region["value"], x: Vector): Region["value"] {
  const terms = P.flatMap((row, i) => row.map((entry) => entry * x[i]));
  const bothWays = (i: number): Vector => P[i].map((entry, j) => entry + P[j][i]);
  return {
    P,
    q: q.map((slope, i) => valueAt(bothWays(i), x, slope)),
    r: valueAt([...terms, ...q], [...P.flatMap(() => x), ...x], r),
  };
}

export const regionAbout = <Own extends GainRegion & Partial<Pick<Region, "value">>>(
  region: Own,
  point: Point,
): Own => ({
  ...gainAbout(setAbout(region, point.parameter), point),
  ...(region.value && { value: quadraticAbout(region.value, point.parameter) }),
});

export const tableAbout = <Own extends { readonly regions: readonly GainRegion[] }>(law: Own, point: Point): Own => ({
  ...law,
  regions: law.regions.map((region) => regionAbout(region, point)),
});

/** `blockAbout` is given the block's own inputs. */
export function blocksAbout<Block>(
  law: BlockLaw<Block>,
  { parameter, u }: Point,
  blockAbout: (block: Block, point: Point) => Block,
): BlockLaw<Block> {
  const [min, max] = [law.min, law.max].map((side) => side.map((bound, i) => (bound === null ? null : bound - u[i])));
  const blocks = law.blocks.map((block) => ({
    ...block,
    ...blockAbout(block, { parameter, u: block.inputs.map((i) => u[i]) }),
  }));
  return { domain: law.domain.map((set) => setAbout(set, parameter)), min, max, blocks };
}
