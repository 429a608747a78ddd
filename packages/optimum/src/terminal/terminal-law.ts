// The local law and the terminal cost of a hybrid plant or a linear cost.

import {
  closedLoop,
  congruence,
  InfeasibleError,
  InputError,
  identity,
  largest,
  type Matrix,
  multiply,
  type Watch,
  zeros,
} from "@polylaw/numerics";
import { jointWeight, type ResolvedMpc } from "@polylaw/problem/internal";
import type { Mode } from "@polylaw/systems";
import { localLaw } from "./gains.js";

export interface TerminalLaw {
  /** For each mode that holds the origin, its gain. */
  readonly gains: readonly (Matrix | undefined)[];
  /** Under `P: auto`, one weight, or one for each mode. */
  readonly weights?: readonly Matrix[];
}

/** A mode under its gain, with the matrices whose norms add up to its stage cost. */
export interface CostedMode {
  readonly A: Matrix;
  readonly terms: readonly Matrix[];
}

/** The search for `P: auto` under a linear cost. A controller's problem holds the weight that it found, and needs none. */
export type NormCost = (
  norm: 1 | "inf",
  modes: readonly CostedMode[],
  shape: Matrix,
  watch: Watch,
) => Promise<Matrix | undefined>;

export const holdsOrigin = ({ region }: Mode): boolean => region.b.every((bound) => bound >= 0);

export async function terminalLaw(
  { cost }: ResolvedMpc,
  modes: readonly Mode[],
  watch: Watch,
  normCost?: NormCost,
): Promise<TerminalLaw> {
  const { norm, Q, R, P } = cost;
  const field = P === "auto" ? "cost.P" : "constraints.terminal";
  const central = modes.filter(holdsOrigin);
  if (central.length === 0 || central.some(({ f }) => largest(f) > 0))
    throw new InputError(
      field,
      `${P === "auto" ? P : "invariant"} needs the origin to lie in some mode, and f to be zero in each that it does`,
    );

  // For a linear cost, the gains are those of its squares.
  const [onState, onInput] = [Q, R].map((M) => (norm === 2 ? M : congruence(identity(M.length), M)));
  const law = await localLaw(
    central,
    jointWeight(onState, onInput, cost.S ?? zeros(onState.length, onInput.length)),
    watch,
  );
  if (!law)
    throw new InfeasibleError(
      `${field}: no gains were found that stabilise the modes at the origin under any switching; give your own`,
    );
  const gains = modes.map((mode) => law.gains[central.indexOf(mode)]);
  if (P !== "auto") return { gains };
  if (norm === 2)
    return {
      gains,
      weights:
        law.weights.length === 1 ? law.weights : modes.map((mode) => law.weights[Math.max(0, central.indexOf(mode))]),
    };

  if (!normCost) throw new InputError("cost.P", "must be the weight that was found");
  const costed = central.map((mode, j) => ({
    A: closedLoop(mode, law.gains[j]),
    terms: [Q, multiply(R, law.gains[j])],
  }));
  const weight = await normCost(norm, costed, law.weights[0], watch);
  if (!weight)
    throw new InfeasibleError(
      `cost.P: no weight was found whose ${norm}-norm decreases by the stage cost; give your own`,
    );
  return { gains, weights: [weight] };
}
