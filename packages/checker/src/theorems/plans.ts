// The loop of an online law, with no regions: the last plan, shifted by a step, is a strictly feasible next one.
import * as ball from "../logic/ball.js";
import { combine, exact, type Matrix, multiply, type Row, widened } from "../logic/ball.js";
import { extentOf, holdsOn, pointBox, rowsOfBox, sizesOf } from "../logic/boxes.js";
import { Cell } from "../logic/cell.js";
import { less, minus, times } from "../logic/matrices.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import { shippedLawOf } from "../model/file.js";
import { MISS } from "../model/law.js";
import { planLoopOf } from "../model/plan-loop.js";
import { plantOf } from "../model/plant.js";
import { Program } from "../model/program.js";
import { boxOf, exactMatrix, expect, type Group, group, matrix, number, rowsOfSet, vector } from "../model/read.js";
import { FAULTS, once, type Statement } from "./obligations.js";
import { checkSettling, UP } from "./settling.js";

/** The module also clips to the box around rows that couple the inputs, so those must hold by this share of their terms. */
const COUPLED = 2 ** -20;
const NOTES = {
  start: "That region is where the program has a plan, within any `region` and `length`. If `idle`, that plan is zero.",
  solver: "Each call of the online solver is assumed to succeed.",
  references:
    "The references may change in the domain, and the target is reached while they stay at one of `references`.",
};

const most = (rules: Rules, cell: Cell, row: Row): number => -rules.least(cell, ball.negated(row));
function keep(rules: Rules, cell: Cell, rows: Matrix, fault: string): void {
  for (const row of rows) insist(most(rules, cell, row) <= 0, fault);
}

/** With a `precision`, it is about the rounded loop, and the head's `errors` must be the certificate's. */
export function planClaimOf(file: Group, proof: Group, head: Group, precision?: string): Statement {
  const [law, plant] = [shippedLawOf(file), plantOf(file)];
  const { states, moved, inputs, disturbances, isSampled, notes } = plant;
  const { claim, ...stated } = group("certificate", proof, "claim method rate level target function");
  const V = group("function", stated.function, "kind P blend idle held interior region length steady references");
  expect(claim === "converges" || claim === "ends-within", "the checker has no rules for this claim");
  const program = new Program(law, plant, precision, V.idle === true);
  const [{ variables, solver }, blend, held] = [program, number("blend", V.blend), number("held", V.held ?? 0)];
  // Either each plan is near the last one, shifted; or else it is only shorter, and the region cannot speak of it.
  const nextPlans = moved === states && V.interior !== undefined ? variables : 0;
  expect(blend > 0 && blend < 1 && held in ball.zeros(variables - nextPlans + 1), "blend or held is out of range");
  expect(!precision || nextPlans === 0, "the checker has no rules for the drift of a rounded plan");
  const loop = planLoopOf(plant, program, nextPlans, head);
  const { x, v, w, y, one, box, errors, tolerances, next, nextIfHeld } = loop;
  const [planned, u, none, sizes] = [loop.at(program.inputs, x), loop.inputsOf(v), minus(v, v), sizesOf(box)];

  const shifted = v.slice(0, variables - held).map((_, j, moves) => moves[j + inputs] ?? none[j]);
  shifted.push(...v.slice(shifted.length));
  const blended = (plan: Matrix, toward: Matrix): Row[] =>
    plan.map((row, j) => combine(exact([1, -blend, blend]), [row, row, toward[j]]));
  const interior = matrix("interior", V.interior ?? v.map(() => ball.zeros(states + 1)), variables, states + 1);
  const [now, before, after] = [x, nextIfHeld, next].map((state) => times(interior, [...state, ...one]));
  const candidate = minus(blended(shifted, before), minus(before, after));
  const region = rowsOfSet("region", V.region, states + nextPlans);
  const regionAt = (state: Matrix, plan: Matrix): Row[] =>
    multiply(region, [...state, ...plan.slice(0, nextPlans), ...one]);
  const isOfReferences = (row: Row): boolean => x.slice(0, moved).every((_, j) => ball.isZeroAt(row, j));
  const given = [
    ...loop.at(program.domain, x),
    ...loop.at(program.domain.filter(isOfReferences), next),
    ...multiply(plant.disturbance, [...w, ...one]),
  ];
  const cell = new Cell(box, [...given, ...loop.loosened(x, v, 1), ...regionAt(x, v)]);
  const origin = pointBox(ball.zeros(sizes.length));
  const misses = less(planned, plant.restInputs).map((row) => (claim === "converges" ? extentOf(row, origin) : 0));

  const enclosure = once("the plans' box", (rules) => {
    const point = pointBox(vector("point", head.point, sizes.length));
    insist(holdsOn([...given, ...loop.loosened(x, v, 0), ...regionAt(x, v), ...rowsOfBox(box)], point), FAULTS.box);
    // A convex set that meets the box, and none of its faces, is inside it.
    const wide = new Cell(box, [...given, ...loop.loosened(x, v, 2)]);
    for (const row of rowsOfBox(box, loop.enclosed)) insist(most(rules, wide, row) < 0, FAULTS.box);
  });
  const constraints = once("constraints", (rules) => {
    const spare = errors.map((error, i) => (error - misses[i]) / UP);
    for (const [i, error] of tolerances.errors.entries()) insist(error <= spare[i], FAULTS.error);
    for (const { name, row, isOnNext } of plant.constraints) {
      const ofInputs = name === "constraints.u" ? row.mid.slice(states + disturbances, -1).map(Math.abs) : [];
      const isClipped = ofInputs.some(Boolean) && row.mid.slice(0, -1).filter(Boolean).length === 1;
      // Clipping keeps an input's own bound, which is rounded inward, but must move it by no more than its error.
      const inward = 4 * (solver.roundoff + 2 ** -53) * ball.magnitude(row, []);
      const rooms = ofInputs.map((size, i) => size * (isClipped ? spare[i] : -COUPLED * ball.magnitude(u[i], sizes)));
      const room = rooms.reduce((sum, own) => sum + own, isClipped ? -inward : 0);
      const signal = combine(row, [...(isOnNext ? next : x), ...w, ...(isClipped ? planned : u), ...one]);
      keep(rules, cell, [widened(signal, room)], `${FAULTS.constraint} ${name}`);
    }
  });
  const feasibility = once("recursive feasibility", (rules) => {
    const domain = program.domain.filter((row) => !isOfReferences(row));
    keep(rules, cell, loop.at(domain, next), FAULTS.stay);
    keep(rules, cell, loop.loosened(next, candidate, -1), FAULTS.shift);
    if (moved === states) return;
    const range = multiply(rowsOfBox(boxOf("references", V.references, states - moved)), [...x.slice(moved), ...one]);
    keep(rules, cell.with(...range), loop.loosened(nextIfHeld, blended(shifted, none), -1), FAULTS.shift);
  });

  const unshifted = [...v.slice(0, inputs), ...y].slice(0, nextPlans);
  const earlier = blended(unshifted, now);
  const distance = (from: Matrix, to: Matrix): number =>
    Math.hypot(...minus(from, to).map((row) => extentOf(row, box)));
  const detour = distance(shifted, candidate) + distance(unshifted, earlier);
  /** How far the next plan can be from the shifted one, if neither plan is longer than this. */
  const drift = (length: number): number => UP * Math.sqrt(length * detour + solver.floor);
  // After as many steps as a plan has, only the drifts are left of it.
  const drifts = (length: number): number => UP * Math.ceil(variables / inputs) * drift(length);
  const widest = UP * Math.hypot(...sizes.slice(states, states + variables));
  const longest = Math.min(widest, UP * (Math.abs(number("length", V.length ?? widest)) + drifts(widest)));
  const invariance = once("invariance", (rules) => {
    const reachOf = ({ mid }: Row): number => drift(longest) * Math.hypot(...mid.slice(states, -1));
    const rows = regionAt(next, shifted).map((row, i) => widened(row, -UP * reachOf(region[i])));
    keep(rules, cell, rows, FAULTS.stay);
    if (nextPlans === 0) return insist(variables === 0 || blend >= 2 * UP * tolerances.residual ** 2, FAULTS.drift);
    const [pair, back] = [cell.with(...loop.loosened(next, y, 1)), loop.loosened(x, earlier, -1)];
    for (const [i, row] of loop.loosened(x, v, -1).entries())
      insist(most(rules, cell, row) < 0 || most(rules, pair, back[i]) <= 0, FAULTS.drift);
  });

  const settling = once("settling", (rules) => {
    const shorter = (length: number): number => Math.min(length, drifts(length));
    const length = nextPlans === 0 ? (2 * solver.floor) / Math.sqrt(blend) : ball.zeros(8).reduce(shorter, longest);
    const [min, max] = [box.min, box.max].map((ends, side) =>
      [...ends].fill(side ? length : -length, states, states + variables),
    );
    const steady = matrix("steady", V.steady ?? ball.zeros(moved).map(() => []), moved, states - moved);
    const offsetOf = (state: Matrix): Matrix =>
      minus(state.slice(0, moved), times(steady, [...state.slice(moved), ...one]));
    const [offset, nextOffset] = [x, nextIfHeld].map(offsetOf);
    const [P, rate] = [exactMatrix("P", V.P, moved, moved), number("rate", stated.rate)];
    const endsIn = (level: unknown, target: Matrix): void =>
      checkSettling(rules, { P, offset, nextOffset, rate, level: number("level", level) }, { min, max }, target);
    if (claim === "ends-within") {
      const target = multiply(rowsOfSet("target", group("target", stated.target, "A b"), states), [...x, ...one]);
      return endsIn(stated.level, target);
    }
    // Where the loop ends, the plan is zero and nothing is clipped, so the loop is linear.
    const rest = [...plant.origin.map(Math.abs), ...ball.zeros(variables)];
    const isAtRest = misses.every((miss, i) => miss <= MISS * ball.magnitude(program.inputs[i], rest));
    const isLinear = !precision && disturbances === 0 && plant.modes[0].next.every((row) => ball.isZeroAt(row));
    insist(isAtRest && isLinear && moved === states, FAULTS.origin);
    endsIn(head.level, [...loop.loosened(x, none, -1), ...multiply(plant.inputSet, [...loop.inputsOf(none), ...one])]);
  });
  const assumed = [...notes, NOTES.start, NOTES.solver, ...(moved < states ? [NOTES.references] : [])];
  const [miss, rounded] = [misses.some(Boolean) && { miss: Math.max(...misses) }, precision && { precision, errors }];
  return {
    claim: { claim, isGlobal: false, isSampled, excess: {}, notes: assumed, ...miss, ...rounded },
    obligations: [enclosure, constraints, feasibility, invariance, settling],
  };
}
