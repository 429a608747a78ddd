// A problem as its user states it: the contents of a problem file.
import type { Matrix, Vector } from "@polylaw/numerics";

/** One number for every entry, or a list in which null means no bound. */
export type Bound = number | readonly (number | null)[];

/** The vectors v with min <= v <= max and A v <= b. Any part may be left out. */
export interface SetSpec {
  readonly min?: Bound | null;
  readonly max?: Bound | null;
  readonly A?: Matrix;
  readonly b?: Vector;
}

export interface SoftSetSpec extends SetSpec {
  /** Widens every row by one slack e, and adds this weight times e^2 to the cost. */
  readonly soft?: number;
}

/** A multiple of the identity, a diagonal, or a matrix. */
export type Weight = number | Vector | Matrix;

export interface MpcProblem {
  readonly model: {
    readonly A: Matrix;
    readonly B: Matrix;
    /** The outputs y = C x. The default is the identity. */
    readonly C?: Matrix;
    /** The default is "discrete". A continuous plant is sampled with a zero-order hold. */
    readonly time?: "discrete" | "continuous";
    readonly sampleTime?: number;
  };
  readonly cost: {
    readonly norm?: 2;
    readonly Q: Weight;
    readonly R: Weight;
    /** The terminal cost. The default is "riccati". */
    readonly P?: "riccati" | "lyapunov" | "zero" | Weight;
  };
  readonly horizon: number | { readonly prediction: number; readonly control?: number; readonly constraints?: number };
  readonly constraints?: {
    readonly u?: SetSpec;
    readonly x?: SoftSetSpec;
    readonly y?: SoftSetSpec;
    /** The default is "none". */
    readonly terminal?: "none" | "origin" | "invariant" | SetSpec;
  };
  /** The states to solve for. The default is `constraints.x`. */
  readonly domain?: SetSpec;
}

/** min z'Hz/2 + (f + F t)'z subject to G z <= w + S t and Ge z = we + Se t. What is left out is zero. */
export interface MpqpProblem {
  readonly mpqp: {
    readonly H: Matrix;
    readonly f?: Vector;
    readonly F?: Matrix;
    readonly G?: Matrix;
    readonly w?: Vector;
    readonly S?: Matrix;
    readonly Ge?: Matrix;
    readonly we?: Vector;
    readonly Se?: Matrix;
  };
  /** The parameters t to solve for. */
  readonly domain?: SetSpec;
}

export type Problem = MpcProblem | MpqpProblem;
