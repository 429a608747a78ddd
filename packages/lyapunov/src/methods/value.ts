// The MPC value function as the Lyapunov function. It decreases by the stage cost wherever the shifted plan stays feasible.

import { type Controller, evaluate, type Piece } from "@polylaw/controller/internal";
import { leadingBlock, reciprocals } from "@polylaw/geometry/internal";
import { overlaps } from "@polylaw/laws/internal";
import {
  AffineMatrix,
  add,
  congruence,
  definiteness,
  diagonal,
  filled,
  identity,
  largestEntry,
  type Matrix,
  multiply,
  PROOF_TOLERANCE,
  times,
  Unknowns,
  type Vector,
  zeros,
} from "@polylaw/numerics/internal";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import { normaliseLoop } from "@polylaw/verify/internal";
import { bestTerms } from "../best-terms.js";
import { patchesWithin, setInUnits } from "../cells.js";
import { widestMargin } from "../linear.js";
import type { Method, Task } from "../method.js";

/**
 * A stage cost that does not see the whole parameter lets the cost stand still. Then a W is added for which
 * W(next) - W(now) is below half the stage cost; one exists if the cost sees every unstable mode.
 */
async function storageOf(controller: Controller, { system, watch }: Task): Promise<Matrix | undefined> {
  const problem = controller.problem as ResolvedMpc;
  const { states, frame } = system;
  if (problem.cost.norm !== 2 || !frame) return undefined;
  const { signals, modes, stageCost } = normalFormOf(problem);
  const present = (row: Vector): Vector => row.toSpliced(states, signals.size - states);
  const whole = stageCost.map(({ signal, weight }) => congruence(weight, signal.map(present))).reduce(add);
  if (definiteness(whole) > PROOF_TOLERANCE.definiteCost) return undefined;
  const R = whole.slice(states).map((row) => row.slice(states));
  // In these units the cost at the origin has a diagonal of ones.
  const [{ B }] = modes;
  const [central] = evaluate(controller, [filled(states)]);
  const P = central ? controller.law.regions[central.region].value.P : zeros(states, states);
  const ofInputs = add(R, congruence(leadingBlock(P, B.length), B)).map((row, i) => row[i] ** -0.5);
  const shares = P.map((row, j) => row[j] ** -0.5 / frame.halfWidth[j]);
  const least = Math.min(1, ...shares.filter((share) => share > 0));
  const ofStates = frame.halfWidth.map(
    (half, j) => ofInputs[j - B.length] ?? half * (shares[j] < 1e3 * least ? shares[j] : least),
  );
  const units = diagonal([...ofStates, ...ofInputs]);
  const inFrame = (signal: Matrix): Matrix => multiply(signal.map(present), units);
  const perUnit = diagonal(reciprocals(ofStates));
  const stage = congruence(whole, units);
  const size = largestEntry(stage);
  const unknowns = new Unknowns();
  const [W, margin] = [unknowns.symmetric(states), unknowns.scalar()];
  const spare = (order: number): AffineMatrix => AffineMatrix.of(identity(order), margin);
  const rises = modes.map((mode) => {
    const now = identity(units.length).slice(0, states);
    const next = multiply(perUnit, inFrame(mode.next.slice(0, states)));
    return AffineMatrix.of(times(stage, 0.5 / size))
      .plus(W.map((M) => add(congruence(M, now), times(congruence(M, next), -1))))
      .plus(spare(units.length), -1);
  });
  const inequalities = [...rises, W.plus(spare(states), -1), AffineMatrix.of(identity(states)).plus(W, -1)];
  const found = await widestMargin(unknowns, margin, inequalities, watch);
  return found && times(congruence(W.at(found), perUnit), size);
}

/** The cost on each region of the law. At the origin, the terms that are only rounding are left out. */
function piecesOf(
  { problem, law }: Controller,
  storage: Matrix | undefined,
  { system, region, workLimit }: Task,
): Piece[] {
  const loop = normaliseLoop(system, undefined, workLimit);
  const patches = law.regions.map((own) => ({ rows: loop.rowsOf(own), own }));
  return patchesWithin(loop, patches, region).map(({ rows, own: { A, b, value } }) => {
    const { P, q, r } = value;
    const terms = "model" in problem && problem.cost.norm === 2 ? { P: storage ? add(P, storage) : P } : { q };
    return { ...(region ? setInUnits(loop, rows) : { A, b }), ...terms, ...(!loop.shapeOf(rows).cone && { q, r }) };
  });
}

export const value: Method = {
  whyNot: ({ controller }) => (controller ? undefined : "it needs an MPC controller"),
  async propose(task) {
    const controller = task.optimum ?? (task.system.controller as Controller);
    const P = await storageOf(controller, task);
    if (overlaps(controller.law)) return bestTerms(task, { kind: "cost", ...(P && { P }) });
    return bestTerms(task, { kind: "pieces", pieces: piecesOf(controller, P, task) });
  },
};
