// What a certificate says, and what the loop does, each worked out from a file's numbers alone.
import { expect } from "vitest";
import { apply, dot, holds } from "./arithmetic.js";

export function pieceValue(pieces, x, slack = 0) {
  const values = pieces
    .filter((piece) => holds(piece, x, slack))
    .map(({ P, q, r = 0 }) => (P ? dot(apply(P, x), x) : 0) + (q ? dot(q, x) : 0) + r);
  return values.length > 0 ? Math.max(...values) : null;
}

/** The first thing that one step of a discrete, linear plant's loop shows to be false, if any. */
export function falsehoodAt({ problem: { model, constraints }, law, certificate }, x, slack = 1e-6) {
  const { claim, rate, bound = Infinity, level = 0 } = certificate;
  const pieces = claim === "stays" ? certificate.region : certificate.function.pieces;
  const value = pieceValue(pieces, x);
  if (value === null || value > bound) return undefined;
  const acting = law.regions.filter((region) => holds(region, x));
  if (!law.regions.some((region) => holds(region, x, slack))) return "no law";
  if (claim === "converges" && value < 0) return "negative";
  for (const { F, g } of acting) {
    const u = apply(F, x).map((entry, i) => entry + g[i]);
    const next = apply(model.A, x).map((entry, i) => entry + dot(model.B[i], u));
    const signals = { u, x: next, y: apply(model.C, next) };
    for (const [name, signal] of Object.entries(signals))
      if (!constraints[name].soft && !holds(constraints[name], signal, slack)) return `breaks ${name}`;
    const nextValue = pieceValue(pieces, next, slack / 1000) ?? pieceValue(pieces, next, slack);
    if (nextValue === null) return "leaves";
    if (claim !== "stays" && nextValue > rate * Math.max(value, level) * (1 + slack)) return "does not fall";
  }
  return undefined;
}

export function expectNoFalsehood(file, states) {
  expect(
    states
      .map((x) => [x, falsehoodAt(file, x)])
      .filter(([, falsehood]) => falsehood)
      .slice(0, 1),
  ).toEqual([]);
}

/** Seeded states in a box, of every size from its own down to a thousandth. */
export function statesIn(sizes, count, random) {
  return Array.from({ length: count }, (_, k) =>
    sizes.map((size) => size * (2 * random() - 1) * (k % 3 ? 1 : 0.001 ** random())),
  );
}
