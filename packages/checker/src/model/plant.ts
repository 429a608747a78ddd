// The open loop that a file states. Its state x is the law's whole parameter less its origin, and w is the disturbance.
import { isZeroAt, type Matrix, multiply, type Row, zeros } from "../logic/ball.js";
import { about, less, minus, plus, times } from "../logic/matrices.js";
import { entriesOf, haveSameStates, modelOf, ON_OTHER_PLANTS, problemOf, SET, unitMatrix } from "./problem.js";
import { expect, type Group, group, groups, list, matrix, rowsOfSet } from "./read.js";
import type { Signature } from "./space.js";

/** A row that must be at most zero. */
export interface Constraint {
  readonly name: string;
  readonly row: Row;
  /** Whether it is over the next state, as [x, w, u, 1] with only x used. */
  readonly isOnNext: boolean;
}

/** Every row is over [x, w, u, 1]. */
export interface Plant extends Signature {
  readonly disturbances: number;
  /** How many of the state's first entries are not references, or given with them. */
  readonly moved: number;
  /** Any mode whose region holds the state may act. In `next` alone, u too is a deviation. */
  readonly modes: readonly { readonly region: Matrix; readonly next: Matrix }[];
  /** These alone are over [w, 1]. */
  readonly disturbance: Matrix;
  readonly constraints: readonly Constraint[];
  /** For a system with inputs, u as a function of x. */
  readonly gain?: readonly (readonly number[])[];
  readonly isSampled: boolean;
  readonly notes: readonly string[];
}

/** The rows of a set that a signal must lie in. */
const rowsOn = (name: string, set: unknown, signal: Matrix, one: Row): Row[] =>
  multiply(rowsOfSet(name, set, signal.length), [...signal, one]);

/** The parameter is the state, the previous input, the references, the measured disturbances and the variable bounds. */
export function plantOfProblem(value: unknown): Plant {
  const { offsetFree, sensors } = group("problem", value);
  expect(!offsetFree && !sensors, "this claim has no rules for an observer");
  const { problem, model, r0, bounds0, previews, hasPrevious, inputSet, constraintsOn } = problemOf(value);
  const { sizes, C, D, x0, u0, y0, delays } = model;
  // Over a delay that all inputs share, the predicted state moves as the state does with none.
  const isShared = delays.every(({ whole, age }) => whole === age && age === delays[0].age);
  const isPredicted = isShared && !model.stated.modes && !problem.disturbance && !problem.measured && previews[0] === 1;
  expect(!model.stated.delay || isPredicted, "the checker has no rules for this kind of delay");
  const { E: byDisturbance = unitMatrix(x0.length) } = group("disturbance", problem.disturbance ?? {}, `${SET} E`);
  const E = matrix("disturbance.E", problem.disturbance ? byDisturbance : x0.map(() => []), x0.length);

  const samples = [r0, zeros(sizes.measured)].map((rest, k) => zeros(previews[k]).flatMap(() => rest));
  const rests = [x0, hasPrevious ? u0 : [], ...samples, bounds0];
  const [origin, disturbances] = [rests.flat(), E[0].length];
  const counts = [...rests.map(({ length }) => length), disturbances, u0.length];
  const [x, previous, r, v, bounds, w, u, [one]] = entriesOf(counts);
  /** Each sample of a preview takes the next one's place, and the last stays. */
  const shifted = (preview: Matrix, size: number): Matrix => preview.map((row, j) => preview[j + size] ?? row);
  const others = [...u.slice(0, previous.length), ...shifted(r, r0.length), ...shifted(v, sizes.measured), ...bounds];
  const pushes = times(E, [...w, one]);
  const nextOf = (step: Matrix): Matrix => [...plus(multiply(step, [...x, ...u, one, ...v]), pushes), ...others];
  const y = about(plus(times(C, x), times(D, [...less(u, u0), one])), y0);
  const signals = { u, du: hasPrevious ? minus(u, about(previous, u0)) : [], x: about(x, x0), y };
  const isOfState = (row: Row): boolean => u.every((_, i) => isZeroAt(row, origin.length + disturbances + i));
  const constraints = constraintsOn(signals, [...about(bounds, bounds0)], one);
  return {
    ...{ states: origin.length, inputs: u.length, origin, restInputs: u0, inputSet, disturbances },
    moved: problem.tracking ? x.length + u.length : origin.length,
    modes: model.modes.map(({ region, step }) => ({
      region: rowsOn("region", region, signals.x, one),
      next: nextOf(step),
    })),
    disturbance: rowsOfSet("disturbance", problem.disturbance, disturbances),
    constraints: constraints.map(({ name, row }) => ({ name, row, isOnNext: /[xy]$/.test(name) && isOfState(row) })),
    isSampled: model.time !== "discrete",
    notes: [...(model.stated.operatingPoint ? ["The origin is the operating point."] : []), ...model.notes],
  };
}

/** Any of some other models may act at any step, with the problem's own parameter and constraints. */
function amongPlants(problem: Group, others: unknown): Plant {
  const problems = [problem, ...groups("plants", others, "model").map(({ model }) => ({ ...problem, model }))];
  const [[own, ...plants], models] = [problems.map(plantOfProblem), problems.map((each) => modelOf(each))];
  const shapeOf = (plant: Plant): string => JSON.stringify([plant.origin, plant.restInputs, plant.constraints]);
  const isPlain = models.every((each) => !each.stated.modes && !each.stated.delay && haveSameStates(each, models[0]));
  expect(isPlain && new Set([own, ...plants].map(shapeOf)).size === 1, "the checker has no rules for these plants");
  const [modes, isSampled] = [plants.flatMap((plant) => plant.modes), plants.some((plant) => plant.isSampled)];
  return { ...own, modes, isSampled, notes: [...own.notes, ON_OTHER_PLANTS] };
}

/** A plant with no operating point, whose input is a gain's. Its `domain` is among the constraints. */
export function plantOfSystem(file: Group): Plant {
  group("file", file, "format version certificate system disturbance constraints domain set ellipsoid names units");
  const { A, vertices, modes: stated, B, K = [] } = group("system", file.system, "A vertices modes B K");
  expect([A, vertices, stated].filter(Boolean).length === 1, "system must have just one of A, vertices and modes");
  const given = stated ?? list("vertices", vertices ?? [A]).map((own) => (Array.isArray(own) ? { A: own } : own));
  const modes = groups("system.modes", given).map((mode): Group => ({ ...mode, B: mode.B ?? B }));
  const plant = plantOfProblem({ model: { modes }, disturbance: file.disturbance });
  const [x, , u, [one]] = entriesOf([plant.states, plant.disturbances, plant.inputs]);
  const sets = group("constraints", file.constraints ?? {}, "x u");
  const on = (name: string, set: unknown, signal: Matrix): Constraint[] =>
    rowsOn(name, group(name, set ?? {}, SET), signal, one).map((row) => ({ name, row, isOnNext: false }));
  const constraints = [on("constraints.x", sets.x, x), on("constraints.u", sets.u, u), on("domain", file.domain, x)];
  return { ...plant, constraints: constraints.flat(), gain: matrix("system.K", K, plant.inputs, plant.states) };
}

/** The plant that a file's certificate is about. */
export function plantOf(file: Group): Plant {
  const { plants, vertices } = group("certificate", file.certificate ?? {});
  const others = plants ?? vertices;
  expect(!plants || !vertices, "a certificate has plants or vertices, and not both");
  if (file.format !== "polylaw/certificate")
    return others === undefined ? plantOfProblem(file.problem) : amongPlants(group("problem", file.problem), others);
  expect(others === undefined, "only a controller can be about other plants");
  return plantOfSystem(file);
}
