// Gains u = K_j x and weights P_j with P_j - (A_j + B_j K_j)' P_i (A_j + B_j K_j) above the stage cost, for all i and j.
// In Z = P^-1 and Y = K Z that is an LMI (Lazar, Heemels, Weiland and Bemporad).
import {
  AffineMatrix,
  add,
  beside,
  cholesky,
  closedLoop,
  congruence,
  definiteness,
  diagonal,
  identity,
  largest,
  type Matrix,
  multiply,
  solveLinear,
  solveRiccati,
  solveSdp,
  subtract,
  symmetric,
  times,
  transpose,
  Unknowns,
  type Watch,
  zeros,
} from "@polylaw/numerics";
import type { Plant } from "@polylaw/systems";

/** The share of each weight that is added to the stage cost, which makes the inequality strict. */
const STRICTNESS = 1e-4;

export interface LocalLaw {
  readonly gains: readonly Matrix[];
  /** One for all the modes, if there is one; and otherwise one for each. */
  readonly weights: readonly Matrix[];
}

function strictly(weight: Matrix, states: number): Matrix {
  const own = weight.map((row, i) => row[i]);
  const fallback = (i: number): number => largest(i < states ? own.slice(0, states) : own.slice(states)) || 1;
  return add(weight, diagonal(own.map((entry, i) => STRICTNESS * (entry || fallback(i)))));
}

const inverse = (M: Matrix): Matrix => solveLinear(M, identity(M.length));
/** T with T'MT = I. */
const whitening = (M: Matrix): Matrix => inverse(transpose(cholesky(M) ?? identity(M.length)));

async function solveLmis(
  plants: readonly Plant[],
  root: Matrix,
  isCommon: boolean,
  watch: Watch,
): Promise<LocalLaw | null> {
  const [states, inputs] = [plants[0].A.length, plants[0].B[0].length];
  const unknowns = new Unknowns();
  const least = unknowns.scalar();
  const Z = plants.slice(0, isCommon ? 1 : undefined).map(() => unknowns.symmetric(states));
  const Y = plants.map(() => unknowns.matrix(inputs, states));
  const [onState, onInput] = [root.map((row) => row.slice(0, states)), root.map((row) => row.slice(states))];
  const falls = plants.flatMap(({ A, B }, j) => {
    const own = Z[isCommon ? 0 : j];
    const [next, cost] = [own.after(A).plus(Y[j].after(B)), own.after(onState).plus(Y[j].after(onInput))];
    return Z.map((other) =>
      AffineMatrix.blocks([[own], [next, other], [cost, undefined, AffineMatrix.of(identity(root.length))]]),
    );
  });
  const floors = Z.map((own) => own.plus(AffineMatrix.of(identity(states), least), -1));
  const inequalities = [...falls, ...floors].map(({ semidefinite }) => semidefinite);
  const found = await solveSdp({ objective: unknowns.maximising(least), rows: [], inequalities }, watch);
  if (!found || !(found.value > 1e-7)) return null;
  const weights = Z.map((own) => symmetric(inverse(own.at(found.point))));
  return { weights, gains: Y.map((own, j) => multiply(own.at(found.point), weights[isCommon ? 0 : j])) };
}

/** `weight` is that of [x; u] in the stage cost. Null if no gains were found. */
export async function localLaw(plants: readonly Plant[], weight: Matrix, watch: Watch): Promise<LocalLaw | null> {
  const states = plants[0].A.length;
  const strict = strictly(weight, states);
  const [top, bottom] = [strict.slice(0, states), strict.slice(states)];
  const [Q, S, R] = [
    top.map((row) => row.slice(0, states)),
    top.map((row) => row.slice(states)),
    bottom.map((row) => row.slice(states)),
  ];
  const regulators = plants.flatMap((plant) => solveRiccati({ ...plant, Q, R, S }) ?? []);
  if (regulators.length < plants.length) return null;
  if (plants.length === 1) return { gains: [regulators[0].K], weights: [regulators[0].P] };

  // Each P_j is at least its own mode's Riccati cost, so in these coordinates the answer is of order one.
  const mean = times(regulators.map(({ P }) => P).reduce(add), 1 / plants.length);
  const [T, U] = [whitening(mean), whitening(plants.reduce((sum, { B }) => add(sum, congruence(mean, B)), R))];
  const back = inverse(T);
  const scaledPlants = plants.map(({ A, B }) => ({
    A: multiply(back, multiply(A, T)),
    B: multiply(back, multiply(B, U)),
  }));
  const both = [...beside(T, zeros(states, U.length)), ...beside(zeros(U.length, states), U)];
  const root = multiply(transpose(cholesky(strict) ?? strict), both);
  for (const isCommon of [true, false]) {
    const found = await solveLmis(scaledPlants, root, isCommon, watch);
    if (!found) continue;
    const gains = found.gains.map((K) => multiply(U, multiply(K, back)));
    const weights = found.weights.map((P) => times(congruence(P, back), 1 + STRICTNESS));
    const holds = plants.every((plant, j) => {
      const left = subtract(weights[isCommon ? 0 : j], congruence(weight, [...identity(states), ...gains[j]]));
      return weights.every(
        (P) => definiteness(P) > 0 && definiteness(subtract(left, congruence(P, closedLoop(plant, gains[j])))) > 0,
      );
    });
    if (holds) return { gains, weights };
  }
  return null;
}
