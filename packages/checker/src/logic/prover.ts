// What the checker asks of a witness. No answer is trusted: a wrong one only fails the proof.
import type { Matrix, Row } from "./ball.js";
import type { Cell } from "./cell.js";
import type { Polytope } from "./polytopes.js";

/** Multipliers of a cell's hypotheses, which are given by their numbers. */
export interface Combination {
  /** Pairs of a row and its multiplier, one after another. */
  readonly rows: readonly number[];
  /** Triples of two rows and the multiplier of their product. */
  readonly products?: readonly number[];
  /** Pairs of a quadratic and its multiplier. */
  readonly quadratics?: readonly number[];
  /** Affine functions, whose squares are not negative. */
  readonly squares?: readonly (readonly number[])[];
}

export type Step =
  Combination | { readonly split: readonly number[] } | { readonly cases: number } | { readonly set: number };

/** That each point of a cell has its image in one of some sets. With no sets, that the cell is empty. */
export interface Goal {
  /** What is wrong if it fails. */
  readonly fault: string;
  readonly sets: readonly Polytope[];
  /** Which constraint or table it is about, and which of the table's sets. */
  readonly item?: number;
  readonly members?: readonly number[];
  /** By default, the identity. */
  readonly map?: Matrix;
  /** Hears of each set that is used. */
  inside?(set: number): void;
  /** What to do with the points that are left when the witness stops. By default, the proof fails. */
  outside?(cell: Cell, untried: readonly number[]): void;
}

export interface Prover {
  /** Multipliers of the cell's rows that bound a row from below. */
  bound(cell: Cell, row: Row): readonly number[];
  /** A combination that shows the cell empty, or null. */
  emptiness(cell: Cell): Combination | null;
  /** The next step toward a goal, or null. */
  step(cell: Cell, goal: Goal, untried: readonly number[]): Step | null;
  /** Numbers that choose among ways that are all sound. The question says what they are for. */
  advice?(question: object): readonly number[];
}

/** The witness does not prove the claim, which may still be true. */
export class Unproven extends Error {}
/** It gave up on a cell. */
export class GivenUp extends Unproven {}

export function insist(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Unproven(fault);
}
