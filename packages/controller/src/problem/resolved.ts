// A problem with every default filled in, every weight as a matrix, and every set as rows. It is still a `Problem`.
import type { Inequalities, Matrix } from "@polylaw/numerics";
import { type Plant, sampleWithHold } from "@polylaw/systems";
import type { MpcProblem, MpqpProblem } from "./stated.js";

export interface SoftSet extends Inequalities {
  readonly soft?: number;
}

export interface ResolvedMpc extends MpcProblem {
  readonly model: MpcProblem["model"] & { readonly C: Matrix; readonly time: "discrete" | "continuous" };
  readonly cost: {
    readonly norm: 2;
    readonly Q: Matrix;
    readonly R: Matrix;
    readonly P: "riccati" | "lyapunov" | Matrix;
  };
  readonly horizon: { readonly prediction: number; readonly control: number; readonly constraints: number };
  readonly constraints: {
    readonly u: Inequalities;
    readonly x: SoftSet;
    readonly y: SoftSet;
    readonly terminal: "none" | "origin" | "invariant" | Inequalities;
  };
  readonly domain: Inequalities;
}

export interface ResolvedMpqp extends MpqpProblem {
  readonly mpqp: Required<MpqpProblem["mpqp"]>;
  readonly domain: Inequalities;
}

export type ResolvedProblem = ResolvedMpc | ResolvedMpqp;

/** The lengths of the law's argument and of its result. */
export function sizesOf(problem: ResolvedProblem): { parameters: number; inputs: number } {
  if ("mpqp" in problem) return { parameters: problem.mpqp.F[0].length, inputs: problem.mpqp.H.length };
  return { parameters: problem.model.A.length, inputs: problem.model.B[0].length };
}

export function discretePlant({ model: { A, B, time, sampleTime = 1 } }: Pick<ResolvedMpc, "model">): Plant {
  return time === "continuous" ? sampleWithHold({ A, B }, sampleTime) : { A, B };
}
