// All that is around the law: the plant, the inputs on their way to it, and the observer. It is linear, and absolute.
import {
  combine,
  difference,
  exact,
  identity,
  isZero,
  type Matrix,
  multiply,
  type Row,
  widened,
  zeros,
} from "../logic/ball.js";
import { dynamicsOf, Entries, MAX_ENTRIES, MODEL, type Plant, previewOf, unitMatrix, widthOf } from "../model/plant.js";
import { expect, type Group, group, list, matrix, number, rowsOfSet, vector } from "../model/read.js";
import { sampled } from "../model/sampling.js";

const PROBLEM = "model tracking measured constraints offsetFree sensors cost horizon domain names units constants";

const less = (rows: Matrix, point: readonly number[]): Matrix => rows.map((row, i) => widened(row, point[i]));
const plus = (left: Matrix, right: Matrix, sign = 1): Matrix => left.map((row, i) => difference(row, right[i], -sign));
const none = (rows: Matrix): Matrix => rows.map(({ mid }) => exact(zeros(mid.length)));
const opposite = (point: readonly number[]): number[] => point.map((entry) => -entry);
const times = (M: readonly (readonly number[])[], rows: Matrix): Matrix => multiply(M.map(exact), rows);

/** A model in discrete time. Its signals are deviations from its own operating point. */
function modelOf({ model: stated, measured }: Group, loadB: unknown) {
  const model = group("model", stated, `${MODEL} hiddenStates states inputs rate next outputs`);
  const [states, inputs] = [list("A", model.A).length, widthOf("B", model.B)];
  expect(!model.modes && inputs > 0 && states <= MAX_ENTRIES, "the checker has no rules for tracking on this plant");
  const C = matrix("model.C", model.C ?? unitMatrix(states), undefined, states);
  const D = matrix("model.D", model.D ?? C.map(() => zeros(inputs)), C.length, inputs);
  const point = group("operatingPoint", model.operatingPoint ?? {}, "x u y");
  const [x0, u0, y0] = Object.entries({ x: states, u: inputs, y: C.length }).map(([name, size]) =>
    vector(`operatingPoint.${name}`, point[name] ?? zeros(size), size),
  );
  const [byMeasured, byLoad] = [group("measured", measured ?? {}, "B preview").B, loadB].map((B) =>
    matrix("a disturbance's B", B ?? x0.map(() => []), states),
  );
  const { time = model.rate ? "continuous" : "discrete" } = model;
  expect(time === "discrete" || time === "continuous" || time === "delta", "model.time is not known");
  const period = time === "discrete" ? 1 : number("sampleTime", model.sampleTime);
  const given = dynamicsOf(model, states, inputs).map((row, i) => exact([...row, ...byMeasured[i], ...byLoad[i]]));
  const discrete = time === "discrete" ? given : sampled(given, time, period);
  const delays = vector("model.delay", model.delay ?? zeros(inputs), inputs).map((delay) => {
    const [samples, off] = [delay / period, Math.abs(delay / period - Math.round(delay / period))];
    const isKnown = off <= 2 ** -50 * samples || (off > 1e-6 && time === "continuous");
    expect(isKnown && samples >= 0 && samples <= MAX_ENTRIES, "the checker has no rules for this delay");
    if (!(off > 1e-6)) return { whole: Math.round(samples), age: Math.round(samples), early: discrete };
    // The newer of two inputs acts for what is left of the sample.
    const left = combine(exact([Math.ceil(samples), -1]), [exact([period]), exact([delay])]);
    const rate = given.map((row) => combine(left, [row]));
    return { whole: Math.floor(samples), age: Math.ceil(samples), early: sampled(rate, "continuous", 1) };
  });
  /** `past` gives each input at its own age. The step is `ahead` of the present. */
  const next = (x: Matrix, past: (ages: number[]) => Matrix, held: Matrix, ahead = 0): Matrix => {
    const [newer, older] = (["whole", "age"] as const).map((key) => past(delays.map((own) => own[key] - ahead)));
    const idle = none([...x, ...older, ...held]);
    const moves = delays.map(({ early }, i) => multiply(early, idle.with(states + i, difference(newer[i], older[i]))));
    return moves.reduce<Matrix>((sum, own) => plus(sum, own), multiply(discrete, [...x, ...less(older, u0), ...held]));
  };
  const output = (x: Matrix, past: (ages: number[]) => Matrix): Matrix =>
    plus(times(C, x), times(D, less(past(delays.map(({ age }) => age)), u0)));
  const shape = `${[states, inputs, C.length, byMeasured[0].length]}`;
  return { C, D, x0, u0, y0, time, delays, next, output, shape, measured: byMeasured[0].length };
}

/**
 * Each row is over [s, c, u, 1]. The state s is the plant's, the past inputs and the observer's. The constants c are
 * the references, the measured disturbances and the load. `real` has the plant's `model`, if it is not the problem's.
 */
export function interconnectionOf(file: Group, real?: Group) {
  const problem = group("problem", file.problem, `${PROBLEM} setpoint guarantee`);
  const offsetFree = group("offsetFree", problem.offsetFree ?? {}, "B C Q R L");
  const own = modelOf(problem, offsetFree.B);
  const plant = real ? modelOf(real, offsetFree.B) : own;
  expect(plant.shape === own.shape, "a plant has other sizes than the controller's");
  // On a device a reading holds the previous input. That makes no difference only if the observer's D is the plant's.
  const isUnfed = !real || problem.sensors || !problem.offsetFree || [...own.D, ...plant.D].map(exact).every(isZero);
  expect(!!isUnfed, "the checker has no rules for an observer of outputs with feedthrough, on another plant");
  const { x0, u0, y0, delays } = own;
  const tracking = group("tracking", problem.tracking === true ? {} : problem.tracking || {}, "preview outputs");
  const outputs = vector("tracking.outputs", tracking.outputs ?? y0.map((_, i) => i + 1));
  const r0 = outputs.map((output) => number("tracking.outputs", y0[output - 1]));
  const stated = group("constraints", problem.constraints ?? {}, "u du x y terminal");
  const lead = Math.min(...delays.map(({ whole }) => whole));
  const lags = delays.map(({ age }) => age - lead);
  const weighsMoves = group("cost", problem.cost ?? {}).du !== undefined;
  const hasPrevious = Boolean(problem.tracking || stated.du || weighsMoves || lags.some(Boolean));
  const depth = Math.max(Number(hasPrevious), ...[...delays, ...plant.delays].map(({ age }) => age));
  const sensors = problem.sensors ? matrix("sensors.C", group("sensors", problem.sensors).C, undefined, x0.length) : [];
  const [references, loads] = [problem.tracking ? r0.length : 0, problem.offsetFree ? widthOf("B", offsetFree.B) : 0];
  const estimates = problem.offsetFree || problem.sensors ? x0.length + loads : 0;
  const counts = [x0.length, depth * u0.length, estimates, references, own.measured, loads, u0.length];
  const entries = new Entries(counts.reduce((sum, count) => sum + count));
  const [x, history, estimate, r, v, load, u] = counts.map((count) => entries.take(count));
  const { one } = entries;
  const past = (ages: number[]): Matrix => ages.map((age, i) => [...u, ...history][age * u.length + i]);
  const byLoad = matrix("offsetFree.C", offsetFree.C ?? [], loads, loads);
  const loaded = (rows: Matrix): Matrix => (loads > 0 ? plus(rows, times(byLoad, load)) : rows);
  const unloaded = less(plant.output(less(x, plant.x0), past), opposite(plant.y0));
  const readsOutputs = !problem.sensors || (`${sensors}` === `${own.C}` && own.D.map(exact).every(isZero));
  const y = readsOutputs ? loaded(unloaded) : unloaded;

  let [known, observed]: Matrix[] = [less(x, x0), []];
  if (estimates > 0) {
    const observer = group("observer", file.observer, problem.sensors ? "A B C L M" : "A B C L");
    const readings = problem.sensors ? loaded(times(sensors, known)) : less(y, y0);
    const through = problem.sensors ? none(readings) : own.output(none(x), past);
    const expected = plus(times(matrix("observer.C", observer.C, readings.length, estimates), estimate), through);
    const gain = matrix("the observer's gain", problem.sensors ? observer.M : observer.L, estimates, readings.length);
    const correction = times(gain, plus(readings, expected, -1));
    known = problem.sensors ? plus(estimate, correction) : estimate;
    const arriving = past(delays.map(({ whole }) => whole));
    // What observer.B leaves out: the model's constant, and the older input's share of a sample.
    const beyond = (ages: number[]): Matrix => less(plus(past(ages), arriving, -1), opposite(u0));
    const rest = own.next(none(x), beyond, [one, ...none(v), ...none(load)]);
    observed = [
      times(matrix("observer.A", observer.A, estimates, estimates), known),
      times(matrix("observer.B", observer.B, estimates, u.length + v.length), [...less(arriving, u0), ...v]),
      [...rest, ...none(load)],
      ...(problem.sensors ? [] : [correction]),
    ].reduce((sum, term) => plus(sum, term));
  }
  let predicted: Matrix = known.slice(0, x.length);
  for (let k = 0; k < lead; k++) predicted = own.next(predicted, past, [one, ...v, ...known.slice(x.length)], k);
  const previewed = (name: string, signal: unknown): number[] =>
    zeros(Math.max(1, previewOf(name, group(name, signal ?? {})) - lead));
  const about = (rows: Matrix, point: readonly number[]): { row: Row; rest: number; input?: number }[] =>
    less(rows, point).map((row, i) => ({ row, rest: point[i], ...(point === u0 && { input: i }) }));
  const parts = [
    ...predicted.map((row, j) => ({ row, rest: x0[j], input: undefined })),
    ...about(history.slice(0, hasPrevious ? u.length : 0), u0),
    ...zeros(depth).flatMap((_, k) => about(past(lags.map(() => k + 1)), u0).filter((_, i) => k > 0 && k < lags[i])),
    ...previewed("tracking", tracking).flatMap(() => about(r, r0)),
    ...previewed("measured", problem.measured).flatMap(() => about(v, zeros(v.length))),
    ...about(known.slice(x.length), zeros(loads)),
  ];

  const sets = Object.entries({ u, du: hasPrevious ? plus(u, history, -1) : [], x, y }).map(([key, signal]) => {
    const [name, set] = [`constraints.${key}`, group(`constraints.${key}`, stated[key] ?? {}, "A b soft softLinear")];
    const isHard = !"xy".includes(key) || (set.soft ?? set.softLinear) === undefined;
    return (isHard ? entries.rowsOf(name, set, signal) : []).map((row) => ({ name, row, isOnNext: false }));
  });
  const ofLaw = identity(parts.length + u.length + 1).slice(parts.length);
  const onInputs = multiply(rowsOfSet("constraints.u", stated.u, u.length), ofLaw);
  const states = x.length + history.length + estimates;
  return {
    /** What the law's reader needs of a plant. */
    ofLaw: {
      ...{ states: parts.length, disturbances: 0, inputs: u.length, modes: [], disturbance: [], isSampled: false },
      ...{ origin: parts.map(({ rest }) => rest), restInputs: u0 },
      constraints: onInputs.map((row) => ({ name: "constraints.u", row, isOnNext: false })),
    } satisfies Plant,
    /** For each entry of the parameter that is a past input, which input. */
    pastInputs: parts.map(({ input }) => input),
    sizes: { plant: x.length, history: history.length, states, references, measured: v.length, loads },
    /** The controller's state at its operating point. */
    reset: [...history.map((_, k) => u0[k % u.length]), ...zeros(estimates)],
    /** The law's parameter less its origin, and then a one. */
    parameter: [...parts.map(({ row }) => row), one],
    next: [
      ...less(plant.next(less(x, plant.x0), past, [one, ...v, ...load]), opposite(plant.x0)),
      ...[...u, ...history].slice(0, history.length),
      ...observed,
    ],
    constraints: sets.flat(),
    /** Each tracked output less its reference; or in a regulator, less its value at the operating point. */
    errors: outputs.map((output, i) => (problem.tracking ? difference(y[output - 1], r[i]) : widened(y[i], y0[i]))),
    /** Whether the file says what a load does to this plant and its outputs. */
    hasLoad: plant.time === own.time && (readsOutputs || [...byLoad, ...own.D].map(exact).every(isZero)),
    isSampled: plant.time !== "discrete",
  };
}

export type Interconnection = ReturnType<typeof interconnectionOf>;
