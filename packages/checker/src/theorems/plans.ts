// The loop of an online law, with no regions: the last plan, shifted by a step, is a strictly feasible next one.
import type { Claim } from "../claim.js";
import * as ball from "../logic/ball.js";
import { combine, difference, exact, type Matrix, multiply, type Row, upperBound, widened } from "../logic/ball.js";
import { Cell } from "../logic/cell.js";
import { rowsOfBox } from "../logic/polytopes.js";
import { insist } from "../logic/prover.js";
import type { Rules } from "../logic/rules.js";
import { MISS } from "../model/law.js";
import { onlineLoopOf, PlanLoop } from "../model/plan-loop.js";
import { Program } from "../model/program.js";
import { boxOf, expect, type Group, group, matrix, number, rowsOfSet, vector } from "../model/read.js";
import { FAULTS, type Obligations, once } from "./obligations.js";
import { checkSettling, UP } from "./settling.js";

/** The module also clips to the box around rows that couple the inputs, so those must hold by this share of their terms. */
const COUPLED = 2 ** -20;
const NOTES = [
  "Each call of the online solver is assumed to succeed.",
  "The references may change within the domain, and the target is reached while they stay at one of `references`.",
];

const most = (rules: Rules, cell: Cell, row: Row): number => -rules.least(cell, ball.negated(row));
function keep(rules: Rules, cell: Cell, rows: Matrix, fault: string): void {
  for (const row of rows) insist(most(rules, cell, row) <= 0, fault);
}

export function planClaimOf(file: Group, head: Group, rounding?: Group): { claim: Claim; obligations: Obligations[] } {
  const { plant, law, moved } = onlineLoopOf(file);
  const { states, inputs, disturbances, isSampled, notes = [] } = plant;
  const keys = "claim method rate level target function rounding";
  const { claim, ...stated } = group("certificate", rounding?.proof ?? file.certificate, keys);
  const V = group("function", stated.function, "kind P blend idle held interior region length steady references");
  expect(claim === "converges" || claim === "ends-within", "the checker has no rules for this claim");
  const precision = rounding && `${rounding.precision}`;
  const program = new Program(law, plant, precision, V.idle === true);
  const [{ variables, solver }, blend, held] = [program, number("blend", V.blend), number("held", V.held ?? 0)];
  // Either each plan is near the last one, shifted; or else it is only shorter, and the region cannot speak of it.
  const nextPlans = moved === states && V.interior !== undefined ? variables : 0;
  expect(blend > 0 && blend < 1 && held in ball.zeros(variables - nextPlans + 1), "blend or held is out of range");
  expect(!rounding || nextPlans === 0, "the checker has no rules for the drift of a rounded plan");
  const errors = vector("errors", rounding?.error ?? head.errors, inputs);
  const loop = new PlanLoop(plant, program, { moved, nextPlans, box: head.box, errors });
  const { axes, box, tolerances, planned, u, next, nextIfHeld } = loop;
  const { x, v, w, y, shares, one } = axes;
  const [none, sizes] = [v.map(() => ball.scaled(one[0], 0)), ball.sizesOf(box)];

  const shifted = v.slice(0, variables - held).map((_, j, moves) => moves[j + inputs] ?? none[j]);
  shifted.push(...v.slice(shifted.length));
  const blended = (plan: Matrix, toward: Matrix): Row[] =>
    plan.map((row, j) => combine(exact([1, -blend, blend]), [row, row, toward[j]]));
  const interior = matrix("interior", V.interior ?? v.map(() => ball.zeros(states + 1)), variables, states + 1);
  const [now, before, after] = [x, nextIfHeld, next].map((state) => multiply(interior.map(exact), [...state, ...one]));
  const candidate = blended(shifted, before).map((row, j) => difference(row, difference(before[j], after[j])));
  const region = rowsOfSet("region", V.region, states + nextPlans);
  const regionAt = (state: Matrix, plan: Matrix): Row[] =>
    multiply(region, [...state, ...plan.slice(0, nextPlans), ...one]);
  const isOfReferences = (row: Row): boolean => x.slice(0, moved).every((_, j) => ball.isZeroAt(row, j));
  const given = [
    ...loop.at(program.domain, x),
    ...loop.at(program.domain.filter(isOfReferences), next),
    ...multiply(plant.disturbance, [...x, ...w, ...u, ...one]),
  ];
  const cell = new Cell(box, [...given, ...loop.loosened(x, v, 1), ...regionAt(x, v)]);
  const origin = { min: ball.zeros(box.min.length), max: ball.zeros(box.min.length) };
  const missOf = (row: Row, i: number): number =>
    Math.max(...[1, -1].map((sign) => -ball.lowerBound(widened(row, plant.restInputs[i]), origin, sign)));
  const misses = planned.map((row, i) => (claim === "converges" ? missOf(row, i) : 0));

  const enclosure = once("the plans' box", (rules) => {
    const point = vector("point", head.point, box.min.length);
    for (const row of [...given, ...loop.loosened(x, v, 0), ...regionAt(x, v), ...rowsOfBox(box)])
      insist(upperBound(row, { min: point, max: point }) <= 0, FAULTS.box);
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
  const sizeOf = (row: Row): number => Math.max(upperBound(row, box), -ball.lowerBound(row, box));
  const distance = (from: Matrix, to: Matrix): number =>
    Math.hypot(...from.map((row, j) => sizeOf(difference(row, to[j]))));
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

  const settling = once("settling", () => {
    const shorter = (length: number): number => Math.min(length, drifts(length));
    const length = nextPlans === 0 ? (2 * solver.floor) / Math.sqrt(blend) : ball.zeros(8).reduce(shorter, longest);
    const [min, max] = [box.min, box.max].map((ends, side) =>
      [...ends].fill(side ? length : -length, states, states + variables),
    );
    const steady = matrix("steady", V.steady ?? ball.zeros(moved).map(() => []), moved, states - moved);
    const [offset, nextOffset] = [x, nextIfHeld].map((state) =>
      steady.map((row, j) => combine(exact([1, ...row.map((entry) => -entry)]), [state[j], ...state.slice(moved)])),
    );
    const [P, rate] = [matrix("P", V.P, moved, moved).map(exact), number("rate", stated.rate)];
    const endsIn = (level: unknown, target: Matrix): void =>
      checkSettling({ P, offset, nextOffset, rate, level: number("level", level) }, { min, max }, target);
    if (claim === "ends-within") {
      const target = multiply(rowsOfSet("target", group("target", stated.target, "A b"), states), [...x, ...one]);
      return endsIn(stated.level, target);
    }
    // Where the loop ends, the plan is zero and nothing is clipped, so the loop is linear.
    const rest = [...plant.origin.map(Math.abs), ...ball.zeros(variables)];
    const isAtRest = misses.every((miss, i) => miss <= MISS * ball.magnitude(program.inputs[i], rest));
    const isLinear = !rounding && disturbances === 0 && plant.modes[0].next.every((row) => ball.isZeroAt(row));
    insist(isAtRest && isLinear && moved === states, FAULTS.origin);
    const linear = loop.at(program.inputs, x, none).map((row, i) => combine(exact([1, errors[i]]), [row, shares[i]]));
    const bounds = plant.constraints.flatMap(({ name, row }) => (name === "constraints.u" ? row : []));
    endsIn(head.level, [...loop.loosened(x, none, -1), ...multiply(bounds, [...x, ...linear, ...one])]);
  });
  const [miss, assumed] = [Math.max(...misses), [...notes, ...NOTES.slice(0, moved < states ? 2 : 1)]];
  return {
    claim: {
      claim,
      isGlobal: false,
      isSampled,
      excess: {},
      notes: assumed,
      ...(miss > 0 && { miss }),
      ...(precision && { precision, errors }),
    },
    obligations: [enclosure, constraints, feasibility, invariance, settling],
  };
}
