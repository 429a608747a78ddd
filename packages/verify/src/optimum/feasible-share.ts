// An estimate of the share of the feasible domain that a set holds. No proof rests on this.
import { type Controller, prepare } from "@polylaw/controller";
import { solveQps, toTable } from "@polylaw/kernels";
import {
  addScaled,
  apply,
  countWork,
  dot,
  type Frame,
  filled,
  frameOfBox,
  fromFrame,
  InfeasibleError,
  identity,
  type Matrix,
  range,
  transpose,
  type Vector,
  type Watch,
  zeros,
} from "@polylaw/numerics/internal";
import type { Sequences } from "@polylaw/optimum/internal";
import { measureFeasibleBox, normalise, type Whitened } from "@polylaw/parametric/internal";

const BATCH = 1000;
const MAX_BATCHES = 100;
const ENOUGH = 3000;
const FEWEST = 100;

/** A set that lies in a box. */
export interface Sampleable {
  readonly frame: Frame;
  /** Those of the points that it holds. */
  among(points: Matrix): Matrix;
}

export function domainOfRegions(controller: Controller): Sampleable {
  const { partition } = prepare(controller);
  return {
    frame: partition.frame,
    among(points) {
      const regions = partition.locate(points);
      return points.filter((_, k) => regions[k] >= 0);
    },
  };
}

function feasibleAmong({ M, D, domain, variables }: Whitened, given: Matrix): Matrix {
  const points = given.filter((x) => domain.A.every((row, i) => dot(row, x) <= domain.b[i]));
  countWork(points.length * M.length * variables);
  const bounds = points.map((x) => apply(D, [...x, 1]));
  const [H, G, f] = [identity(variables), M, zeros(points.length, variables)].map((rows) => toTable(rows, variables));
  const { outcomes } = solveQps({ H, G, f, w: toTable(bounds, M.length) });
  return points.filter((_, k) => outcomes[k] === "optimal");
}

function unlessInfeasible<Result>(work: () => Result): Result[] {
  try {
    return [work()];
  } catch (error) {
    if (error instanceof InfeasibleError) return [];
    throw error;
  }
}

/** A state is feasible if it is under some sequence of modes, which is extended only for the states that it still allows. */
export function domainOfSequences({ options, constraints }: Sequences, watch: Watch): Sampleable {
  const steps = options.length;
  const firsts = options.every((count) => count === 1) ? [filled(steps)] : range(options[0]).map((mode) => [mode]);
  const boxes = firsts.flatMap((first) =>
    unlessInfeasible(() => measureFeasibleBox(normalise(constraints(first)), watch).frame),
  );
  if (boxes.length === 0) throw new InfeasibleError("the problem is infeasible under every mode");
  const sides = (sign: number): Matrix =>
    transpose(boxes.map(({ centre, halfWidth }) => addScaled(centre, sign, halfWidth)));
  const frame = frameOfBox(
    sides(-1).map((side) => Math.min(...side)),
    sides(1).map((side) => Math.max(...side)),
  );

  const programs = new Map<string, Whitened[]>();
  const collect = (sequence: Vector, given: Matrix, found: Set<Vector>): void => {
    const [key, open] = [sequence.join(), given.filter((x) => !found.has(x))];
    if (open.length === 0) return;
    if (!programs.has(key))
      programs.set(
        key,
        unlessInfeasible(() => normalise(constraints(sequence))),
      );
    const allowed = programs.get(key)?.flatMap((program) => feasibleAmong(program, open)) ?? [];
    if (sequence.length === steps) for (const x of allowed) found.add(x);
    else for (const mode of range(options[sequence.length])) collect([...sequence, mode], allowed, found);
  };
  return {
    frame,
    among(points) {
      const found = new Set<Vector>();
      for (const first of firsts) collect(first, points, found);
      return points.filter((x) => found.has(x));
    },
  };
}

/** The steps of a low-discrepancy Kronecker sequence: the powers of the root of x^(n+1) = x + 1. */
function stepsOf(dimension: number): number[] {
  const root = range(60).reduce((x) => (1 + x) ** (1 / (dimension + 1)), 2);
  return range(dimension).map((j) => root ** -(j + 1));
}

export interface Sample {
  readonly frame: Frame;
  readonly points: Matrix;
  /** The points of the box from which they were kept. */
  readonly tried: number;
}

export function sampleOf({ frame, among }: Sampleable): Sample {
  const steps = stepsOf(frame.centre.length);
  const points: Vector[] = [];
  let tried = 0;
  for (; tried < MAX_BATCHES * BATCH && points.length < ENOUGH; tried += BATCH) {
    const batch = range(BATCH).map((k) => steps.map((step) => 2 * ((0.5 + (tried + k + 1) * step) % 1) - 1));
    points.push(...among(batch.map((t) => fromFrame(frame, t))));
  }
  return { frame, points, tried };
}

/** `sample` is of the feasible domain. A part that it nearly misses is measured again in its own box. */
export function shareIn(feasible: Sampleable, sample: Sample, part: Sampleable): number | undefined {
  const { points, tried, frame } = sample;
  if (points.length < FEWEST) return undefined;
  const held = part.among(points).length;
  const boxes = part.frame.halfWidth.reduce((ratio, half, j) => (ratio * half) / frame.halfWidth[j], 1);
  if (held >= FEWEST || !(boxes < 1)) return held / points.length;
  const own = sampleOf({ frame: part.frame, among: (all) => feasible.among(part.among(all)) });
  return Math.min(1, (boxes * own.points.length * tried) / own.tried / points.length);
}
