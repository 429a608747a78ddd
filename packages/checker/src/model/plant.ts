// The open loop that a file states. Its state x is the law's whole parameter, and w is the disturbance.
import { combine, difference, exact, identity, type Matrix, multiply, type Row, zeros } from "../logic/ball.js";
import { expect, type Group, group, groups, list, matrix, number, rowsOfSet, sidesOf, vector } from "./read.js";
import { sampled } from "./sampling.js";

const MAX_ENTRIES = 64;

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
  /** Any mode whose region holds the state may act. */
  readonly modes: readonly { readonly region: Matrix; readonly next: Matrix }[];
  readonly disturbance: Matrix;
  readonly constraints: readonly Constraint[];
  /** For a system with inputs, u as a function of x. */
  readonly gain?: Matrix;
  readonly isSampled: boolean;
}

/** Hands out the entries of [x, w, u, 1], in order. */
class Entries {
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
const widthOf = (name: string, value: unknown): number => matrix(name, value)[0]?.length ?? 0;
const unitMatrix = (size: number): number[][] => identity(size).map(({ mid }) => [...mid]);

/** Each row of [A, B, f]. */
function dynamicsOf({ A, B, f }: Group, states: number, inputs: number): number[][] {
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

function previewOf(name: string, value: unknown): number {
  const preview = value === true || !value ? 1 : number(name, group(name, value, "B preview").preview ?? 1);
  expect(Number.isInteger(preview) && preview > 0 && preview <= MAX_ENTRIES, `${name}.preview is out of range`);
  return preview;
}

/** The parameter is the state, the previous input, the references, the measured disturbances and the variable bounds. */
export function plantOfProblem(value: unknown): Plant {
  const known =
    "model tracking measured disturbance constraints cost horizon domain names units offsetFree timeVarying";
  const problem = group("problem", value, known);
  expect(!problem.offsetFree && !problem.timeVarying, "the checker has no rules for an observer or a law that varies");
  const model = group("model", problem.model, "A B modes C time sampleTime");
  const modes = model.modes === undefined ? [model] : groups("model.modes", model.modes, "A B f region");
  const [states, inputs] = [list("A", modes[0].A).length, widthOf("B", modes[0].B)];
  expect(states > 0 && states <= MAX_ENTRIES, "the plant's size is out of range");
  const C = matrix("model.C", model.C ?? unitMatrix(states), undefined, states);
  const E = disturbanceOf(problem.disturbance, states);
  const { B: byMeasured = zeros(states).map(() => []) } = group("measured", problem.measured ?? {});
  const measuredB = matrix("measured.B", byMeasured, states);

  const stated = group("constraints", problem.constraints ?? {}, "u du x y terminal");
  const sizes = { u: inputs, du: inputs, x: states, y: C.length };
  const sets = (["u", "du", "x", "y"] as const).map((name) => {
    const set = group(`constraints.${name}`, stated[name] ?? {}, `${SET} soft softLinear`);
    const variable = sidesOf(name, set, sizes[name]).flatMap((bounds, side) =>
      bounds.flatMap((bound, entry) => (bound === "parameter" ? { entry, sign: 2 * side - 1 } : [])),
    );
    return { name, set, variable };
  });
  // Each part's size, and its number of samples.
  const shapes = [
    [states, 1],
    [problem.tracking || stated.du ? inputs : 0, 1],
    [problem.tracking ? C.length : 0, previewOf("tracking", problem.tracking)],
    [measuredB[0].length, previewOf("measured", problem.measured)],
    [sets.flatMap(({ variable }) => variable).length, 1],
  ];
  const length = shapes.reduce((sum, [size, samples]) => sum + size * samples, 0);
  const entries = new Entries(length + E[0].length + inputs);
  const parts = shapes.map(([size, samples]) => zeros(samples).map(() => entries.take(size)));
  const [[x], [previous], references, measured, [bounds]] = parts;
  const [w, u] = [entries.take(E[0].length), entries.take(inputs)];
  const shifted = (samples: readonly Matrix[]): Row[] => samples.flatMap((own, k) => samples[k + 1] ?? own);

  const { time = "discrete" } = model;
  expect(time === "discrete" || time === "continuous" || time === "delta", "model.time is not known");
  const nextOf = (mode: Group): Row[] => {
    const given = dynamicsOf(mode, states, inputs).map((row, i) => exact([...row, ...measuredB[i]]));
    const discrete = time === "discrete" ? given : sampled(given, time, number("sampleTime", model.sampleTime));
    const own = pushed(multiply(discrete, [...x, ...u, entries.one, ...measured[0]]), E, w);
    return [...own, ...u.slice(0, previous.length), ...shifted(references), ...shifted(measured), ...bounds];
  };

  const du = u.map((input, i) => difference(input, previous[i] ?? input));
  const signals = { u, du, x, y: multiply(C.map(exact), x) };
  const unused = [...bounds];
  const constraints = sets.flatMap(({ name, set, variable }) => {
    const signal = signals[name];
    const rows = [
      ...entries.rowsOf(`constraints.${name}`, set, signal),
      ...variable.map(({ entry, sign }) => combine(exact([sign, -sign]), [signal[entry], unused.shift() as Row])),
    ];
    const weights = [set.soft, set.softLinear].filter((weight) => weight !== undefined);
    const isHard = !"xy".includes(name) || vector("soft", weights).length === 0;
    return isHard ? rows.map((row) => ({ name: `constraints.${name}`, row, isOnNext: "xy".includes(name) })) : [];
  });
  return {
    states: length,
    disturbances: w.length,
    inputs,
    modes: modes.map((mode) => ({ region: entries.rowsOf("region", mode.region, x), next: nextOf(mode) })),
    disturbance: entries.rowsOf("disturbance", problem.disturbance, w),
    constraints,
    isSampled: time !== "discrete",
  };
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
