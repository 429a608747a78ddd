// An estimate of how much of the domain a certificate covers. No proof rests on this.
import { type Certificate, prepare } from "@polylaw/controller/internal";
import { randomPoint, type WorkLimit } from "@polylaw/geometry/internal";
import { dot, frameOfBox, intersection, type Matrix, range, seededRandom } from "@polylaw/numerics";
import type { Box } from "@polylaw/systems";
import type { ClosedLoopSystem } from "./closed-loop-system.js";
import { domainBoxOf } from "./meshes/region-of-attraction.js";
import { centredValuationOf } from "./values.js";

const BATCH = 5000;
const MAX_BATCHES = 100;
const ENOUGH = 10_000;
const FEWEST = 100;

/** Seeded states, uniform on the domain. There are none if it is unbounded, and few if it fills little of its box. */
function sampleDomain(system: ClosedLoopSystem): Matrix {
  const { controller, limits, modes, frame } = system;
  const domain = intersection(...limits);
  const box = (): Box => domainBoxOf(system);
  const around = frame ?? frameOfBox(box().min, box().max);
  if (!around.halfWidth.every(Number.isFinite)) return [];
  const holds = (x: number[], { A, b }: typeof domain): boolean => A.every((row, i) => dot(row, x) <= b[i]);
  const random = seededRandom(1);
  const found: number[][] = [];
  for (let batch = 0; batch < MAX_BATCHES && found.length < ENOUGH; batch++) {
    const points = range(BATCH).map(() => randomPoint(around, random));
    const regions = controller && prepare(controller).partition.locate(points);
    const isInside = (x: number[], k: number): boolean =>
      regions ? regions[k] >= 0 : holds(x, domain) && modes.some(({ region }) => holds(x, region));
    found.push(...points.filter(isInside));
  }
  return found;
}

const samples = new WeakMap<ClosedLoopSystem, Matrix>();

export function shareOf(system: ClosedLoopSystem, certificate: Certificate, workLimit: WorkLimit): number | undefined {
  const states = samples.get(system) ?? sampleDomain(system);
  samples.set(system, states);
  if (states.length < FEWEST) return undefined;
  const valueAt = centredValuationOf(system, certificate, workLimit);
  return states.filter((x) => valueAt(x) !== null).length / states.length;
}
