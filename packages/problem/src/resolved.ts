// A problem with every default filled in, every weight as a matrix, and every set as rows. It is still a `Problem`.
import type { Inequalities, Matrix, Vector } from "@polylaw/numerics";
import type { HorizonSpec, MpcProblem, MplpProblem, MpqpProblem, ProgramRows, SoftSetSpec } from "./stated.js";

/** Fixed rows, and the bounds that are parameters. */
export interface ConstraintSet extends Inequalities, Pick<SoftSetSpec, "soft" | "softLinear"> {
  readonly min?: readonly ("parameter" | null)[];
  readonly max?: readonly ("parameter" | null)[];
}

export interface ResolvedMode {
  readonly A: Matrix;
  readonly B: Matrix;
  readonly f: Vector;
  readonly region: Inequalities;
}

export interface Disturbance extends Inequalities {
  readonly E: Matrix;
}

export interface Horizon extends HorizonSpec {
  readonly control: number;
  readonly constraints: number;
}

export interface ResolvedMpc extends MpcProblem {
  readonly model: ({ readonly A: Matrix; readonly B: Matrix } | { readonly modes: readonly ResolvedMode[] }) & {
    readonly C: Matrix;
    readonly time: "discrete" | "continuous" | "delta";
    readonly sampleTime?: number;
  };
  readonly tracking?: { readonly preview: number };
  readonly measured?: { readonly B: Matrix; readonly preview: number };
  readonly offsetFree?: { readonly B: Matrix; readonly C: Matrix } & (
    | { readonly Q: Matrix; readonly R: Matrix }
    | { readonly L: Matrix }
  );
  readonly disturbance?: Disturbance;
  readonly cost: {
    readonly norm: 1 | 2 | "inf";
    readonly Q: Matrix;
    readonly R: Matrix;
    readonly S?: Matrix;
    /** In a controller it is "auto" only if each mode has its own, and otherwise the weight that was found. */
    readonly P: "riccati" | "lyapunov" | "auto" | Matrix;
  };
  /** In a controller it is never "infinite", but the horizon that was found. */
  readonly horizon: Horizon | "infinite";
  readonly constraints: {
    readonly u: ConstraintSet;
    readonly du?: ConstraintSet;
    readonly x: ConstraintSet;
    readonly y: ConstraintSet;
    readonly terminal: "none" | "origin" | "invariant" | Inequalities;
  };
  readonly domain: Inequalities;
}

export type ResolvedRows = Required<Omit<ProgramRows, "binary">> & Pick<ProgramRows, "binary">;

export interface ResolvedMpqp extends MpqpProblem {
  readonly mpqp: ResolvedRows & { readonly H: Matrix; readonly f: Vector; readonly F: Matrix };
  readonly domain: Inequalities;
}

export interface ResolvedMplp extends MplpProblem {
  readonly mplp: ResolvedRows & { readonly f: Vector };
  readonly domain: Inequalities;
}

export type ResolvedProblem = ResolvedMpc | ResolvedMpqp | ResolvedMplp;
