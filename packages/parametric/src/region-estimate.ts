// Estimates the number of critical regions, from independent random walks across their facets.
// Chao's lower bound (Chao2): with S regions seen, q1 by one walk alone and q2 by just two, there are S + q1^2 / (2 q2).
// It holds however unevenly the walks visit the regions, and tends to the true number as they mix.
import { buildRegions, fromTable, type LeastDistanceProgram, solveQps, toTable } from "@polylaw/kernels";
import { apply, filled, identity, type Matrix, range, scaled, seededRandom, type Watch } from "@polylaw/numerics";
import { mixture } from "./feasible-box.js";

type ActiveSet = readonly number[];
type RegionOutline = ReturnType<typeof buildRegions>[number];

const WALKS = 200;
const STEPS = { betweenCounts: 5, least: 20, most: 160 };
/** The walks start close together, so this share of their steps is not counted. */
const BURN_IN = 1 / 3;
/** The walks have mixed when twice the steps raise the estimate by less than this factor. */
const MIXED = 1.5;
/** A start lies among this many corners, which spreads the starts wider than a mixture of all. */
const CORNERS_OF_START = 3;
/** How often a constraint that enters replaces another, as it must where the active rows would be dependent. */
const EXCHANGE_CHANCE = 0.2;

function startsOf({ M, D, cost }: LeastDistanceProgram, corners: Matrix, random: () => number): ActiveSet[] {
  const [size, bounds] = [M.columns, fromTable(D)];
  const f = cost ? scaled(Array.from(cost.direction), cost.weight) : filled(size);
  const points = range(WALKS).map(() => {
    const near = range(CORNERS_OF_START).map(() => corners[Math.floor(random() * corners.length)]);
    return mixture([...near, mixture(corners, random)], random);
  });
  const { multipliers } = solveQps({
    H: toTable(identity(size), size),
    G: M,
    f: toTable(
      points.map(() => f),
      size,
    ),
    w: toTable(
      points.map((t) => apply(bounds, [...t, 1])),
      M.rows,
    ),
  });
  return fromTable(multipliers).map((own) => range(M.rows).filter((row) => own[row] > 0));
}

function across(set: ActiveSet, facet: number, random: () => number): ActiveSet {
  if (set.includes(facet)) return set.filter((row) => row !== facet);
  const leaving = random() < EXCHANGE_CHANCE ? Math.floor(random() * set.length) : -1;
  return [...set.filter((_, k) => k !== leaving), facet].sort((a, b) => a - b);
}

/** Builds each region once, since the walks keep coming back to one that has many facets. */
function regionBuilderOf(program: LeastDistanceProgram): (sets: readonly ActiveSet[]) => RegionOutline[] {
  const known = new Map<string, RegionOutline>();
  return (sets) => {
    const keys = sets.map((set) => set.join());
    const fresh = new Map(keys.flatMap((key, k) => (known.has(key) ? [] : [[key, sets[k]] as const])));
    const outlines = buildRegions(program, [...fresh.values()]);
    for (const [k, key] of [...fresh.keys()].entries()) known.set(key, outlines[k]);
    return keys.map((key) => known.get(key) as RegionOutline);
  };
}

/** `paths` names each walk's region at each step. q2 is taken at the top of its confidence interval. */
function lowerBound(paths: readonly (readonly string[])[]): number {
  const visitors = new Map<string, number>();
  for (const path of paths)
    for (const region of new Set(path.slice(Math.floor(BURN_IN * path.length))))
      visitors.set(region, (visitors.get(region) ?? 0) + 1);
  const [q1, q2] = [1, 2].map((walks) => [...visitors.values()].filter((own) => own === walks).length);
  return Math.round(visitors.size + q1 ** 2 / (2 * (q2 + 3 * Math.sqrt(q2) + 6)));
}

/** It stops once the estimate is `enough`. `corners` are feasible points whose hull has an interior. */
export async function estimateRegions(
  program: LeastDistanceProgram,
  corners: Matrix,
  enough: number,
  watch: Watch,
): Promise<number> {
  const random = seededRandom(6);
  const build = regionBuilderOf(program);
  let proposals = startsOf(program, corners, random);
  const places: ({ set: ActiveSet; facets: number[] } | undefined)[] = [];
  const paths: string[][] = proposals.map(() => []);
  const estimates: number[] = [];
  for (let step = 1; ; step++) {
    for (const [k, { shape, facets }] of build(proposals).entries()) {
      if (shape === "full") places[k] = { set: proposals[k], facets: facets.filter((row) => row < program.M.rows) };
      const place = places[k];
      if (place) paths[k].push(place.set.join());
    }
    proposals = proposals.map((proposal, k) => {
      const { set = proposal, facets = [] } = places[k] ?? {};
      return facets.length > 0 ? across(set, facets[Math.floor(random() * facets.length)], random) : set;
    });
    await watch.pause({ stage: "regions sampled", done: step * WALKS, total: STEPS.most * WALKS });
    if (step % STEPS.betweenCounts !== 0) continue;
    const estimate = lowerBound(paths);
    const hasMixed = step >= STEPS.least && estimate < MIXED * estimates[(estimates.length - 1) >> 1];
    estimates.push(estimate);
    if (estimate >= enough || hasMixed || step >= STEPS.most) return estimate;
  }
}
