// A problem with every default filled in, every weight as a matrix, and every set as rows. It is still a `Problem`.
import type { Inequalities, Matrix, Vector } from "@polylaw/numerics";
import type {
  FormulasSpec,
  HorizonSpec,
  MpcProblem,
  MplpProblem,
  MpqpProblem,
  OffsetFreeSpec,
  PointSpec,
  ProgramRows,
  SoftSetSpec,
} from "./stated.js";

/** Fixed rows, and the bounds that are parameters. */
export interface ConstraintSet extends Inequalities, Pick<SoftSetSpec, "soft" | "softLinear"> {
  readonly min?: readonly ("parameter" | null)[];
  readonly max?: readonly ("parameter" | null)[];
  /** Only for u: each input's levels in rising order, or null if it is continuous. The rows bound them too. */
  readonly values?: readonly (Vector | null)[];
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

export type OperatingPoint = Required<PointSpec>;

export interface ResolvedMpc extends MpcProblem {
  /** Any formulas stay beside their linearisation. */
  readonly model: (
    | { readonly A: Matrix; readonly B: Matrix; readonly f?: Vector }
    | { readonly modes: readonly ResolvedMode[] }
  ) &
    FormulasSpec & {
      readonly C: Matrix;
      readonly D?: Matrix;
      readonly hiddenStates?: boolean;
      readonly delay?: Vector;
      /** Under a set point, it is that steady state. */
      readonly operatingPoint?: OperatingPoint;
      readonly time: "discrete" | "continuous" | "delta";
      readonly sampleTime?: number;
    };
  /** `outputs` counts from 1, and is absent if all are tracked. */
  readonly tracking?: { readonly preview: number; readonly outputs?: Vector };
  readonly measured?: { readonly B: Matrix; readonly preview: number };
  /** Q is over the state and any offset. */
  readonly sensors?: Record<"C" | "Q" | "R", Matrix>;
  /** Without `sensors`, it has Q and R, or else L. */
  readonly offsetFree?: OffsetFreeSpec & Record<"B" | "C", Matrix> & Partial<Record<"Q" | "R", Matrix>>;
  readonly disturbance?: Disturbance;
  readonly cost: {
    readonly norm: 1 | 2 | "inf";
    readonly Q: Matrix;
    readonly R: Matrix;
    /** Only the one that R is not. */
    readonly u?: Matrix;
    readonly du?: Matrix;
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
