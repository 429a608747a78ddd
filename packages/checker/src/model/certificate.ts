// What a certificate claims, and its Lyapunov function.
import { exact, type Matrix, type Row, zeros } from "../logic/ball.js";
import { expect, type Group, group, groups, matrix, number, positive, vector } from "./read.js";
import type { Space } from "./space.js";

/** Where its rows hold, V is at least each of its functions. V is the largest of all those values. */
export interface Piece {
  readonly rows: readonly Row[];
  readonly functions: readonly Matrix[];
}

export interface Certificate {
  readonly claim: "stays" | "converges" | "ends-within";
  /** Under `stays`, the pieces are the region's, and have no functions. */
  readonly pieces: readonly Piece[];
  readonly rate: number;
  readonly bound?: number;
  readonly level?: number;
  readonly target: readonly Row[];
  /** For a function that is the largest scaled entry along a run, over rate^k at step k. It has no pieces. */
  readonly runs?: { readonly steps: number; readonly scale: readonly number[] };
}

/** x'Px + q'x + r. What is left out is zero. */
function functionOf({ P, q, r = 0 }: Group, space: Space): Matrix {
  const { states, axes } = space;
  const rows = P === undefined ? [] : matrix("P", P, states, states).map((row) => space.row([...row, 0]));
  const last = space.row([...vector("q", q ?? zeros(states), states), number("r", r)]);
  return [...axes.slice(1).map((_, i) => rows[i] ?? exact(zeros(axes.length))), last];
}

function piecesOf(V: Group, space: Space): Piece[] {
  if (V.kind === "quadratic") return [{ rows: [], functions: [functionOf({ P: V.P ?? null }, space)] }];
  if (V.kind === "polyhedral") {
    expect(matrix("P", V.P).length !== 0, "the Lyapunov function has no terms");
    return [{ rows: [], functions: matrix("P", V.P).map((q) => functionOf({ q }, space)) }];
  }
  expect(V.kind === "pieces", "the checker has no rules for this kind of Lyapunov function");
  return groups("pieces", V.pieces, "A b P q r cell").map((piece) => ({
    rows: space.rowsOf("a piece", piece),
    functions: [functionOf(piece, space)],
  }));
}

export function certificateOf(stated: Group, space: Space): Certificate {
  group("certificate", stated, "claim method rate bound level target function region");
  const { claim } = stated;
  if (claim === "stays") {
    const sets = groups("region", stated.region, "A b").map((set) => space.rowsOf("region", set));
    return { claim, pieces: sets.map((rows) => ({ rows, functions: [] })), rate: 1, target: [] };
  }
  expect(claim === "converges" || claim === "ends-within", "the checker has no rules for this claim");
  const rate = positive("rate", stated.rate);
  const bound = stated.bound === undefined ? undefined : positive("bound", stated.bound);
  const level = claim === "converges" ? undefined : positive("level", stated.level);
  expect(rate < 1, "rate must be below one");
  expect((level ?? 0) <= (bound ?? Infinity), "level must be at most bound");
  const target = claim === "converges" ? [] : space.rowsOf("target", group("target", stated.target, "A b"));
  const V = group("function", stated.function);
  if (V.kind !== "trajectory") return { claim, pieces: piecesOf(V, space), rate, bound, level, target };
  const steps = positive("steps", V.steps);
  expect(
    V.norm === "inf" && Number.isInteger(steps) && claim === "converges" && bound === undefined,
    "the checker has rules for a trajectory function only in the infinity norm, on the whole space",
  );
  const scale = vector("scale", V.scale, space.states).map((size) => positive("scale", size));
  return { claim, pieces: [], rate, target, runs: { steps, scale } };
}
