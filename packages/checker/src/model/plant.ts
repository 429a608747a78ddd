// The open loop that a file states. Its state x is the law's whole parameter less its origin, and w is the disturbance.
import { combine, exact, identity, isZeroAt, type Matrix, multiply, type Row, widened, zeros } from "../logic/ball.js";
import { expect, type Group, group, groups, list, matrix, number, rowsOfSet, sidesOf, vector } from "./read.js";
import { sampled } from "./sampling.js";

export const MAX_ENTRIES = 64;

/** A row that must be at most zero. */
export interface Constraint {
  readonly name: string;
  readonly row: Row;
  /** Whether it is over the next state, as [x, w, u, 1] with only x used. */
  readonly isOnNext: boolean;
}

/** Every row is over [x, w, u, 1]. */
export interface Plant {
  readonly states: number;
  readonly disturbances: number;
  readonly inputs: number;
  /** The parameter and the input at the operating point. */
  readonly origin: readonly number[];
  readonly restInputs: readonly number[];
  /** Any mode whose region holds the state may act. In `next` alone, u too is a deviation. */
  readonly modes: readonly { readonly region: Matrix; readonly next: Matrix }[];
  readonly disturbance: Matrix;
  readonly constraints: readonly Constraint[];
  /** For a system with inputs, u as a function of x. */
  readonly gain?: Matrix;
  readonly isSampled: boolean;
  readonly notes?: readonly string[];
}

/** Hands out the entries of [x, w, u, 1], in order. */
export class Entries {
  private readonly axes: Matrix;
  private taken = 0;
  readonly one: Row;

  constructor(count: number) {
    expect(count <= MAX_ENTRIES, `the checker takes up to ${MAX_ENTRIES} states, disturbances and inputs`);
    this.axes = identity(count + 1);
    this.one = this.axes[count];
  }

  take(count: number): Matrix {
    this.taken += count;
    return this.axes.slice(this.taken - count, this.taken);
  }

  /** The rows of a set that a signal must lie in. */
  rowsOf(name: string, set: unknown, signal: Matrix): Row[] {
    return multiply(rowsOfSet(name, set, signal.length), [...signal, this.one]);
  }
}

const SET = "A b min max";
const PROBLEM = "model tracking measured disturbance constraints offsetFree timeVarying guarantee";
export const MODEL = "A B f modes C D delay operatingPoint time sampleTime";
const NOTES = {
  operatingPoint: "The origin is the operating point.",
  states: "The plant is the file's matrices, which stand for the linearisation of its formulas.",
  hiddenStates: "State feedback is assumed.",
  delay: "The states are those predicted over the delay.",
};
export const widthOf = (name: string, value: unknown): number => matrix(name, value)[0]?.length ?? 0;
export const unitMatrix = (size: number): number[][] => identity(size).map(({ mid }) => [...mid]);

/** Each row of [A, B, f]. */
export function dynamicsOf({ A, B, f }: Group, states: number, inputs: number): number[][] {
  const byInput = matrix("B", B ?? zeros(states).map(() => []), states, inputs);
  const offset = vector("f", f ?? zeros(states), states);
  return matrix("A", A, states, states).map((row, i) => [...row, ...byInput[i], offset[i]]);
}

function disturbanceOf(value: unknown, states: number): number[][] {
  if (value === undefined) return zeros(states).map(() => []);
  return matrix("disturbance.E", group("disturbance", value, `${SET} E`).E ?? unitMatrix(states), states);
}

const pushed = (next: Matrix, E: readonly number[][], w: Matrix): Row[] =>
  next.map((row, i) => combine(exact([1, ...E[i]]), [row, ...w]));

export function previewOf(name: string, { preview: stated = 1 }: Group): number {
  const preview = number(name, stated);
  expect(Number.isInteger(preview) && preview > 0 && preview <= MAX_ENTRIES, `${name}.preview is out of range`);
  return preview;
}

/** The parameter is the state, the previous input, the references, the measured disturbances and the variable bounds. */
export function plantOfProblem(value: unknown): Plant {
  const problem = group("problem", value, `${PROBLEM} cost horizon domain names units constants setpoint`);
  expect(!problem.offsetFree && !problem.timeVarying, "the checker has no rules for an observer or a law that varies");
  // Formulas are only where the matrices came from.
  const model = group("model", problem.model, `${MODEL} hiddenStates states inputs rate next outputs`);
  expect(model.modes === undefined || model.f === undefined, "model.f does not go with modes");
  const modes = model.modes === undefined ? [model] : groups("model.modes", model.modes, "A B f region");
  const [states, inputs] = [list("A", modes[0].A).length, widthOf("B", modes[0].B)];
  expect(states > 0 && states <= MAX_ENTRIES, "the plant's size is out of range");
  const C = matrix("model.C", model.C ?? unitMatrix(states), undefined, states);
  const D = matrix("model.D", model.D ?? C.map(() => zeros(inputs)), C.length, inputs);
  const point = group("operatingPoint", model.operatingPoint ?? {}, "x u y");
  const [x0, u0, y0] = Object.entries({ x: states, u: inputs, y: C.length }).map(([name, size]) =>
    vector(`operatingPoint.${name}`, point[name] ?? zeros(size), size),
  );
  const isHeld = list("setpoint", problem.setpoint ?? y0, y0.length).every((own, i) => (own ?? y0[i]) === y0[i]);
  expect(isHeld && !(problem.setpoint && model.f), "the operating point is not the set point's");
  const tracking = group("tracking", problem.tracking === true ? {} : problem.tracking || {}, "preview outputs");
  const { outputs = problem.tracking ? y0.map((_, i) => i + 1) : [] } = tracking;
  const tracked = vector("tracking.outputs", outputs).map((own) => number("tracking.outputs", y0[own - 1]));
  const E = disturbanceOf(problem.disturbance, states);
  const known = group("measured", problem.measured ?? {}, "B preview");
  const measuredB = matrix("measured.B", known.B ?? zeros(states).map(() => []), states);

  const stated = group("constraints", problem.constraints ?? {}, "u du x y terminal");
  const rests = { u: u0, du: zeros(inputs), x: x0, y: y0 };
  const sets = (["u", "du", "x", "y"] as const).map((name) => {
    const set = group(`constraints.${name}`, stated[name] ?? {}, `${SET} soft softLinear`);
    const variable = sidesOf(name, set, rests[name].length).flatMap((bounds, side) =>
      bounds.flatMap((bound, entry) => (bound === "parameter" ? { entry, sign: 2 * side - 1 } : [])),
    );
    return { name, set, variable };
  });
  // Each part's origin, and its number of samples.
  const shapes: [number[], number][] = [
    [x0, 1],
    [problem.tracking || stated.du || group("cost", problem.cost ?? {}).du !== undefined ? u0 : [], 1],
    [tracked, previewOf("tracking", tracking)],
    [zeros(measuredB[0].length), previewOf("measured", known)],
    [sets.flatMap(({ name, variable }) => variable.map(({ entry }) => rests[name][entry])), 1],
  ];
  const origin = shapes.flatMap(([rest, samples]) => zeros(samples).flatMap(() => rest));
  const entries = new Entries(origin.length + E[0].length + inputs);
  const parts = shapes.map(([rest, samples]) => zeros(samples).map(() => entries.take(rest.length)));
  const [[x], [previous], references, measured, [bounds]] = parts;
  const [w, u] = [entries.take(E[0].length), entries.take(inputs)];
  const shifted = (samples: readonly Matrix[]): Row[] => samples.flatMap((own, k) => samples[k + 1] ?? own);

  const { time = model.rate ? "continuous" : "discrete" } = model;
  expect(time === "discrete" || time === "continuous" || time === "delta", "model.time is not known");
  // Over a delay that all inputs share, the predicted state moves as the state does with none.
  const delays = vector("model.delay", model.delay ?? zeros(inputs), inputs);
  const lead = delays[0] / (time === "discrete" ? 1 : Number(model.sampleTime));
  const isWhole = delays.every((own) => own === delays[0]) && Math.abs(lead - Math.round(lead)) <= 2 ** -50 * lead;
  const isPredicted = isWhole && !model.modes && !problem.disturbance && !problem.measured && references.length === 1;
  expect(!model.delay || isPredicted, "the checker has no rules for this kind of delay");
  const nextOf = (mode: Group): Row[] => {
    const given = dynamicsOf(mode, states, inputs).map((row, i) => exact([...row, ...measuredB[i]]));
    const discrete = time === "discrete" ? given : sampled(given, time, number("sampleTime", model.sampleTime));
    const own = pushed(multiply(discrete, [...x, ...u, entries.one, ...measured[0]]), E, w);
    return [...own, ...u.slice(0, previous.length), ...shifted(references), ...shifted(measured), ...bounds];
  };

  const plus = (rows: Matrix, rest: readonly number[], sign = 1): Row[] =>
    rows.map((row, i) => widened(row, -sign * rest[i]));
  const du = u.map((input, i) => combine(exact([1, -1]), [input, plus(previous, u0)[i] ?? input]));
  const y = C.map((row, i) => combine(exact([...row, ...D[i], y0[i]]), [...x, ...plus(u, u0, -1), entries.one]));
  const signals = { u, du, x: plus(x, x0), y };
  const unused = plus(bounds, shapes[4][0]);
  const isOfState = (row: Row): boolean => u.every((_, i) => isZeroAt(row, origin.length + w.length + i));
  const constraints = sets.flatMap(({ name, set, variable }) => {
    const signal = signals[name];
    const rows = [
      ...entries.rowsOf(`constraints.${name}`, set, signal),
      ...variable.map(({ entry, sign }) => combine(exact([sign, -sign]), [signal[entry], unused.shift() as Row])),
    ];
    const weights = [set.soft, set.softLinear].filter((weight) => weight !== undefined);
    const isHard = !"xy".includes(name) || vector("soft", weights).length === 0;
    const isOnNext = (row: Row): boolean => "xy".includes(name) && isOfState(row);
    return isHard ? rows.map((row) => ({ name: `constraints.${name}`, row, isOnNext: isOnNext(row) })) : [];
  });
  return {
    states: origin.length,
    origin,
    restInputs: u0,
    disturbances: w.length,
    inputs,
    modes: modes.map((mode) => ({ region: entries.rowsOf("region", mode.region, signals.x), next: nextOf(mode) })),
    disturbance: entries.rowsOf("disturbance", problem.disturbance, w),
    constraints,
    isSampled: time !== "discrete",
    notes: Object.entries(NOTES).flatMap(([key, note]) => (model[key] ? note : [])),
  };
}

/** Any of some other models may act at any step, with the problem's own parameter and constraints. */
export function amongPlants(own: Plant, value: unknown, others: unknown): Plant {
  const problem = group("problem", value);
  const plants = groups("plants", others, "model").map(({ model }) => plantOfProblem({ ...problem, model }));
  const shapeOf = ({ origin, restInputs, constraints }: Plant): string =>
    JSON.stringify([origin, restInputs, constraints]);
  const isPlain = (plant: Plant): boolean => plant.modes.length === 1 && !plant.notes?.includes(NOTES.delay);
  expect(
    [own, ...plants].every((plant) => isPlain(plant) && shapeOf(plant) === shapeOf(own)),
    "the checker has no rules for these plants",
  );
  return { ...own, modes: plants.flatMap(({ modes }) => modes), isSampled: plants.some(({ isSampled }) => isSampled) };
}

/** Its `domain` is among the constraints. */
export function plantOfSystem(file: Group): Plant {
  group("file", file, "format version certificate system disturbance constraints domain set ellipsoid names units");
  const system = group("system", file.system, "A vertices modes B K");
  const { A, vertices, modes: stated, B, K } = system;
  expect([A, vertices, stated].filter(Boolean).length === 1, "system must have just one of A, vertices and modes");
  const given = stated ?? list("vertices", vertices ?? [A]).map((own) => (Array.isArray(own) ? { A: own } : own));
  const modes = groups("system.modes", given, "A B f region").map((mode): Group => ({ ...mode, B: mode.B ?? B }));
  const [states, inputs] = [list("A", modes[0].A).length, widthOf("B", modes[0].B ?? [])];
  expect(states > 0 && states <= MAX_ENTRIES, "the system's size is out of range");
  const E = disturbanceOf(file.disturbance, states);
  const entries = new Entries(states + E[0].length + inputs);
  const [x, w, u] = [entries.take(states), entries.take(E[0].length), entries.take(inputs)];
  const limits = group("constraints", file.constraints ?? {}, "x u");
  const rowsOn = (name: string, set: unknown, signal: Matrix): Constraint[] =>
    entries.rowsOf(name, group(name, set ?? {}, SET), signal).map((row) => ({ name, row, isOnNext: false }));
  return {
    states,
    origin: zeros(states),
    restInputs: zeros(inputs),
    disturbances: w.length,
    inputs,
    modes: modes.map((mode) => ({
      region: entries.rowsOf("region", mode.region, x),
      next: pushed(multiply(dynamicsOf(mode, states, inputs).map(exact), [...x, ...u, entries.one]), E, w),
    })),
    disturbance: entries.rowsOf("disturbance", file.disturbance, w),
    constraints: [
      ...rowsOn("constraints.x", limits.x, x),
      ...rowsOn("constraints.u", limits.u, u),
      ...rowsOn("domain", file.domain, x),
    ],
    gain: multiply(matrix("system.K", K ?? [], inputs, states).map(exact), x),
    isSampled: false,
  };
}
