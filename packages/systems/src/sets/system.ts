import { Polyhedron, withEqualities } from "@polylaw/geometry";
import {
  closedLoop,
  dot,
  type Inequalities,
  intersection,
  LimitError,
  type Matrix,
  multiply,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import type { Mode } from "../plant.js";

/** x+ = A x + B u + f + w, under limits on x and u. */
export interface System {
  /** In a piecewise affine system, the state's region chooses the mode. Otherwise any mode may act at any step. */
  readonly piecewise: boolean;
  readonly modes: readonly Mode[];
  readonly stateLimits: Inequalities;
  readonly inputLimits: Inequalities;
  /** The vertices of the set of w. Without a disturbance, the origin alone. */
  readonly disturbance: Matrix;
}

/** The limits of an iteration. */
export interface Effort {
  readonly steps: number;
  /** For the invariant part of a union: the most rows to try as cuts. */
  readonly maxWork?: number;
  readonly watch: Watch;
  /** Hears of each bound on the way, which a caller can fall back on if a limit cuts the work short. */
  readonly onBound?: (bound: "outer" | "inner", steps: number, pieces: () => readonly Inequalities[]) => void;
}

/** A union of polyhedra, and how it stands to the set that was asked for. */
export interface FoundSet {
  readonly pieces: readonly Inequalities[];
  readonly bound: "exact" | "outer" | "inner";
  readonly steps: number;
  /** False if the iteration stopped at a limit. */
  readonly finished: boolean;
}

/** An iteration stops past this many pieces, or this many rows of one polyhedron. */
export const MAX_PIECES = 3000;

export function checkPieceCount(pieces: number, step: number): void {
  if (pieces > MAX_PIECES)
    throw new LimitError("size", `after ${step} steps the set has more than the limit of ${MAX_PIECES} pieces`);
}

export const isLinear = ({ piecewise, modes }: System): boolean => !piecewise && modes.length === 1;
export const statesOf = ({ modes }: System): number => modes[0].A.length;
export const inputsOf = ({ modes }: System): number => modes[0].B[0].length;

export function furthest(points: Matrix, direction: Vector): Vector {
  let [best, most] = [points[0], -Infinity];
  for (const point of points) {
    const height = dot(point, direction);
    if (height > most) [best, most] = [point, height];
  }
  return best;
}

export const reachOf = (points: Matrix, direction: Vector): number => dot(furthest(points, direction), direction);

export const toPolyhedron = ({ A, b }: Inequalities, dimension: number): Polyhedron =>
  Polyhedron.fromConstraints({ A, b, dimension });

export function rowsOf(set: Polyhedron, watch: Watch): Inequalities {
  const { A, b, Ae, be } = set.facets(watch);
  return withEqualities({ A, b }, { A: Ae, b: be });
}

/** The loop under u = K x. The limits on its input become limits on its state. */
export function underGain(system: System, K: Matrix): System {
  const { modes, stateLimits, inputLimits } = system;
  return {
    ...system,
    modes: modes.map((mode) => ({ A: closedLoop(mode, K), B: mode.A.map(() => []), f: mode.f, region: mode.region })),
    stateLimits: intersection(stateLimits, { A: multiply(inputLimits.A, K), b: inputLimits.b }),
    inputLimits: { A: [], b: [] },
  };
}
