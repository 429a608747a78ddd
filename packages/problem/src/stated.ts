// A problem as its user states it: the contents of a problem file.
import type { Matrix, Vector } from "@polylaw/numerics";

/** One number for every entry, or a list in which null means no bound. */
export type Bound = number | readonly (number | null)[];

/** The vectors v with min <= v <= max and A v <= b. Any part may be left out. */
export interface SetSpec {
  readonly min?: Bound | null;
  readonly max?: Bound | null;
  readonly A?: Matrix;
  /** One number serves for all rows. */
  readonly b?: number | Vector;
}

/** A set of constraints. A bound that is "parameter" is given to the law at each step. */
export interface LimitSpec extends Pick<SetSpec, "A" | "b"> {
  readonly min?: VariableBound | null;
  readonly max?: VariableBound | null;
}

export type VariableBound = number | "parameter" | readonly (number | "parameter" | null)[];

export interface InputLimitSpec extends LimitSpec {
  /** The levels of a discrete input: one list for all inputs, or one for each, with null for a continuous one. */
  readonly values?: Vector | readonly (Vector | null)[];
}

export interface SoftSetSpec extends LimitSpec {
  /** Widens every row by one slack e, and adds this weight times e^2 to a quadratic cost. */
  readonly soft?: number;
  /** The same for a linear cost, to which it adds this weight times e. */
  readonly softLinear?: number;
}

/** x+ = A x + B u + E w, for any w in the set. The default E is the identity. */
export interface DisturbanceSpec extends SetSpec {
  readonly E?: Matrix;
}

/** x+ = A x + B u + f, where x is in the region. */
export interface ModeSpec {
  readonly A: Matrix;
  readonly B?: Matrix;
  readonly f?: Vector;
  readonly region: SetSpec;
}

/** A multiple of the identity, a diagonal, or a matrix. */
export type Weight = number | Vector | Matrix;

/** A constant disturbance d, which enters as B d beside the input, and as C d in the output; and its observer. */
export interface OffsetFreeSpec {
  readonly B?: Matrix;
  readonly C?: Matrix;
  /** The covariances of the noise on [x, d] and on y, for a Kalman gain. Each is the identity by default. */
  readonly Q?: Weight;
  readonly R?: Weight;
  /** A gain of your own, in place of Q and R. */
  readonly L?: Matrix;
}

/** The parts of the law's parameter, in order. `u` is the previous input, and `delayed` holds earlier ones. */
export const PARTS = ["x", "u", "delayed", "reference", "measured", "offset", "bounds"] as const;
export type Part = (typeof PARTS)[number];

/** A set of whole parameters, and a set for any of their parts. */
export type DomainSpec = SetSpec & { readonly [Name in Part]?: SetSpec };

export interface HorizonSpec {
  readonly prediction: number;
  readonly control?: number;
  readonly constraints?: number;
  /** The lengths of runs of steps over which the input is held. They add up to the control horizon. */
  readonly blocks?: readonly number[];
}

export const NAMED_SIGNALS = [
  "x",
  "u",
  "y",
  "reference",
  "measured",
  "disturbance",
  "sensors",
  "offset",
  "bounds",
] as const;
export type NamedSignal = (typeof NAMED_SIGNALS)[number];

/** A text for each entry of a signal. For a raw program, x is the parameter and u the result. */
export type TextsSpec = { readonly [Signal in NamedSignal]?: readonly (string | null)[] };

/** They reach plots, CSV and the C header. Nothing is converted. */
export interface Labelled {
  readonly names?: TextsSpec;
  readonly units?: TextsSpec;
}

export type FormulaSpec = string | number;

export interface WithConstants {
  /** Names that any number of the problem may use in a formula. */
  readonly constants?: Readonly<Record<string, FormulaSpec>>;
}

/** A state, an input and an output. What is left out is zero. */
export type PointSpec = { readonly [Signal in "x" | "u" | "y"]?: Vector };

/** A plant as formulas in its states and inputs. It has one of `rate` and `next`. */
export interface FormulasSpec {
  readonly states?: readonly string[];
  readonly inputs?: readonly string[];
  readonly rate?: readonly FormulaSpec[];
  readonly next?: readonly FormulaSpec[];
  /** The default is the states. */
  readonly outputs?: readonly FormulaSpec[];
}

export interface ModelSpec extends FormulasSpec {
  /** Only in a plant's file: the plant is any mixture of these. */
  readonly vertices?: readonly (Matrix | { readonly A: Matrix; readonly B?: Matrix })[];
  readonly A?: Matrix;
  readonly B?: Matrix;
  /** A constant that is added to A x + B u. */
  readonly f?: Vector;
  /**
   * A transfer function, in place of A, B, C and D, from the highest power down; or a matrix of them, with a row for each
   * output. It needs `time`.
   */
  readonly numerator?: Vector | readonly Matrix[];
  readonly denominator?: Vector | readonly Matrix[];
  /** A piecewise affine plant, in place of A and B. */
  readonly modes?: readonly ModeSpec[];
  /** The outputs y = C x + D u. The default is the state. */
  readonly C?: Matrix;
  readonly D?: Matrix;
  /** Whether the states mean nothing to the user, as those of a transfer function do. Their domain is then derived. */
  readonly hiddenStates?: boolean;
  /** The dead time of all inputs, or of each: in samples for a discrete plant, and otherwise in seconds. */
  readonly delay?: number | Vector;
  /** The matrices describe deviations from it. */
  readonly operatingPoint?: PointSpec;
  /** The default is "discrete". A continuous plant is sampled with a zero-order hold. "delta" gives (x+ - x) / sampleTime. */
  readonly time?: "discrete" | "continuous" | "delta";
  readonly sampleTime?: number;
}

/** The device reads only C x. Q and R are the covariances of the noise on the estimated state and on those readings. */
export interface SensorsSpec {
  /** The default is the model's. */
  readonly C?: Matrix;
  readonly Q?: Weight;
  readonly R?: Weight;
}

export interface MpcProblem extends Labelled, WithConstants {
  readonly model: ModelSpec;
  /** The outputs at the steady state to regulate to. One that is null is free. */
  readonly setpoint?: readonly (number | null)[];
  readonly tracking?:
    | boolean
    | {
        /** The number of samples of the reference that the law is given. */
        readonly preview?: number;
        /** Those that have a reference, by name or by number from 1. The default is all. */
        readonly outputs?: readonly (string | number)[];
      };
  readonly sensors?: SensorsSpec;
  /** A measured disturbance v, which enters as B v beside the input. */
  readonly measured?: { readonly B: Matrix; readonly preview?: number };
  readonly offsetFree?: boolean | OffsetFreeSpec;
  readonly disturbance?: DisturbanceSpec;
  /** A law for each step of the horizon. The step is the parameter's last entry. */
  readonly timeVarying?: boolean;
  /** Adds the terminal cost, terminal set and margins that make the loop provable on its whole feasible set. */
  readonly guarantee?: boolean;
  readonly cost: {
    readonly norm?: 1 | 2 | "inf";
    readonly Q: Weight;
    /** It is `u` in regulation, and `du` in tracking. */
    readonly R?: Weight;
    /** The weights on the input's distance from the operating point, and on its moves. */
    readonly u?: Weight;
    readonly du?: Weight;
    /** The cross term 2 x'Su. */
    readonly S?: Matrix;
    /** The terminal cost. The default is "riccati" for quadratic regulation, and otherwise "zero". "auto" finds one for any norm and plant. */
    readonly P?: "riccati" | "lyapunov" | "auto" | "zero" | Weight;
  };
  readonly horizon: number | "infinite" | HorizonSpec;
  readonly constraints?: {
    readonly u?: InputLimitSpec;
    readonly du?: LimitSpec;
    readonly x?: SoftSetSpec;
    readonly y?: SoftSetSpec;
    /** The default is "none". */
    readonly terminal?: "none" | "origin" | "invariant" | SetSpec;
  };
  /** The parameters to solve for. The default is `constraints.x`, and `build` derives what that leaves unbounded. */
  readonly domain?: DomainSpec;
}

/** G z <= w + S t and Ge z = we + Se t. What is left out is zero, and one number serves for all of w or we. */
export interface ProgramRows {
  readonly G?: Matrix;
  readonly w?: number | Vector;
  readonly S?: Matrix;
  readonly Ge?: Matrix;
  readonly we?: number | Vector;
  readonly Se?: Matrix;
  /** The entries of z, counted from 0, that are 0 or 1. */
  readonly binary?: readonly number[];
}

/** min z'Hz/2 + (f + F t)'z */
export interface MpqpProblem extends Labelled, WithConstants {
  readonly mpqp: ProgramRows & { readonly H: Matrix; readonly f?: Vector; readonly F?: Matrix };
  /** The parameters t to solve for. */
  readonly domain?: SetSpec;
}

/** min f'z */
export interface MplpProblem extends Labelled, WithConstants {
  readonly mplp: ProgramRows & { readonly f: Vector };
  readonly domain?: SetSpec;
}

export type Problem = MpcProblem | MpqpProblem | MplpProblem;

/** A system whose sets or certificate are wanted. It has one of `A`, `vertices`, `modes`, `next` and `rate`. */
export interface SystemSpec extends Labelled {
  readonly system: {
    readonly A?: Matrix;
    /** Models of which any may act at any step. */
    readonly vertices?: readonly (Matrix | { readonly A: Matrix; readonly B?: Matrix })[];
    readonly modes?: readonly ModeSpec[];
    /** The names of the states, and a formula for the next value of each. */
    readonly states?: readonly string[];
    readonly next?: readonly FormulaSpec[];
    /** Or for the rate of each, in the time t. */
    readonly rate?: readonly FormulaSpec[];
    /** Names that the formulas, and any number of the file, may use. */
    readonly constants?: Readonly<Record<string, FormulaSpec>>;
    /** It serves each model that has none of its own. */
    readonly B?: Matrix;
    /** The gain in u = K x, for the sets of the closed loop. */
    readonly K?: Matrix;
  };
  /** The set x'Px <= level from which the squaring method starts. A system with modes may give a P for each. */
  readonly ellipsoid?: { readonly P: Matrix | readonly Matrix[]; readonly level?: number };
  readonly disturbance?: DisturbanceSpec;
  readonly constraints?: { readonly x?: SetSpec; readonly u?: SetSpec };
  /** More constraints on the state. */
  readonly domain?: SetSpec;
  /** Where a forward set starts, or a backward one ends. */
  readonly set?: SetSpec;
  /** For a map: near the equilibrium to prove. */
  readonly equilibrium?: readonly FormulaSpec[];
  /** For a differential equation: each solution from within `start` stays within `outer`, and ends within `end`. */
  readonly duration?: FormulaSpec;
  readonly radii?: Readonly<Record<"outer" | "start" | "end", FormulaSpec> & { inner?: FormulaSpec }>;
  readonly period?: FormulaSpec;
}

/** A differential equation, and what is claimed of it. */
export interface FlowSpec
  extends Required<Pick<SystemSpec, "duration" | "radii">>,
    Pick<SystemSpec, "period">,
    Labelled {
  readonly system: SystemSpec["system"] & { readonly rate: readonly FormulaSpec[] };
}
