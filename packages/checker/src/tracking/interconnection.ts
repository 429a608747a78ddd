// All that is around the law: the plant, the inputs on their way to it, and the observer. It is linear, and absolute.
import { exact, isZero, type Matrix, multiply, zeros } from "../logic/ball.js";
import { about, less, minus, none, plus, times } from "../logic/matrices.js";
import { entriesOf, haveSameStates, type Model, modelOf, problemOf } from "../model/problem.js";
import { expect, type Group, group, matrix } from "../model/read.js";

/** Gives each input at its own age. */
type Past = (ages: number[]) => Matrix;

const hasZeros = (M: readonly number[][]): boolean => M.map(exact).every(isZero);

/** The next state's deviation. `held` is [1, measured, load], and the step is `ahead` of the present. */
function nextOf({ modes, delays, u0 }: Model, x: Matrix, past: Past, held: Matrix, ahead = 0): Matrix {
  const [newer, older] = (["whole", "age"] as const).map((key) => past(delays.map((own) => own[key] - ahead)));
  const signals = [...x, ...less(older, u0), ...held];
  const changes = minus(newer, older).map((change, i) => none(signals).with(x.length + i, change));
  const moves = delays.map(({ late }, i) => (late ? multiply(late, changes[i]) : none(x)));
  return moves.reduce(plus, multiply(modes[0].step, signals));
}

const outputOf = ({ C, D, delays, u0 }: Model, x: Matrix, past: Past): Matrix =>
  plus(times(C, x), times(D, less(past(delays.map(({ age }) => age)), u0)));

/** The output that a sensor reads, or else -1. On another plant it is that plant's output, and not the same row of its state. */
function outputRead({ stated, C, D, x0, y0 }: Model, sensor: readonly number[]): number {
  const i = C.findIndex((row, k) => `${row}` === `${sensor}` && hasZeros([D[k]]));
  const level = sensor.reduce((sum, entry, j) => sum + entry * x0[j], 0);
  return stated.states || stated.hiddenStates || !x0.some(Boolean) || level === y0[i] ? i : -1;
}

/**
 * Each row is over [s, c, u, 1]. The state s is the plant's, the past inputs and the observer's. The constants c are
 * the references, the measured disturbances and the load. `real` has the plant's `model`, if it is not the problem's.
 */
export function interconnectionOf(file: Group, real?: Group) {
  const { problem, model, offsetFree, outputs, r0, previews, inputSet, ...stated } = problemOf(file.problem);
  const plant = real ? modelOf(real, offsetFree.B) : model;
  const { x0, u0, y0, delays, sizes } = model;
  const isLinear = !model.stated.modes && !plant.stated.modes && !problem.disturbance && stated.bounds0.length === 0;
  expect(isLinear && sizes.inputs > 0, "the checker has no rules for tracking on this plant");
  expect(JSON.stringify(plant.sizes) === JSON.stringify(sizes), "a plant has other sizes than the controller's");
  const lead = Math.min(...delays.map(({ whole }) => whole));
  const lags = delays.map(({ age }) => age - lead);
  const hasPrevious = stated.hasPrevious || lags.some(Boolean);
  const depth = Math.max(Number(hasPrevious), ...[...delays, ...plant.delays].map(({ age }) => age));
  const estimates = problem.offsetFree || problem.sensors ? x0.length + sizes.loads : 0;
  expect(estimates > 0 || haveSameStates(model, plant), "the plant's hidden states are not the model's. Give sensors");
  const counts = [x0.length, depth * u0.length, estimates, r0.length, sizes.measured, sizes.loads, u0.length];
  const [x, history, estimate, r, v, load, u, [one]] = entriesOf(counts);
  const past: Past = (ages) => ages.map((age, i) => [...u, ...history][age * u.length + i]);
  const sensing = problem.sensors ? group("sensors", problem.sensors) : undefined;
  const sensors = sensing && matrix("sensors.C", sensing.C, undefined, x.length);
  const byLoad = problem.offsetFree ? matrix("offsetFree.C", offsetFree.C, (sensors ?? y0).length, load.length) : [];
  const loaded = (rows: Matrix): Matrix => (problem.offsetFree ? plus(rows, times(byLoad, [...load, one])) : rows);
  const unloaded = about(outputOf(plant, less(x, plant.x0), past), plant.y0);
  const readsOutputs = !sensors || (`${sensors}` === `${model.C}` && hasZeros(model.D));
  const y = readsOutputs ? loaded(unloaded) : unloaded;

  let [known, observed]: Matrix[] = [less(x, x0), []];
  if (estimates > 0) {
    const observer = group("observer", file.observer, sensors ? "A B C L M" : "A B C L");
    const read = sensors?.map((row) => outputRead(model, row)) ?? [...y0.keys()];
    // On a device a reading holds the previous input. That makes no difference only if the observer's D is the plant's.
    const isUnfed = !real || hasZeros(read.flatMap((i) => (i < 0 ? [] : [model.D[i], plant.D[i]])));
    expect(isUnfed, "the checker has no rules for an observer of outputs with feedthrough, on another plant");
    const readings = loaded(read.map((i, k) => less(unloaded, y0)[i] ?? times(sensors ?? [], known)[k]));
    const through = sensors ? none(readings) : outputOf(model, none(x), past);
    const expected = plus(times(matrix("observer.C", observer.C, readings.length, estimates), estimate), through);
    const gain = matrix("the observer's gain", sensors ? observer.M : observer.L, estimates, readings.length);
    const correction = times(gain, minus(readings, expected));
    known = sensors ? plus(estimate, correction) : estimate;
    const arriving = past(delays.map(({ whole }) => whole));
    // What observer.B leaves out: the model's constant, and the older input's share of a sample.
    const older: Past = (ages) => about(minus(past(ages), arriving), u0);
    const rest = nextOf(model, none(x), older, [one, ...none(v), ...none(load)]);
    observed = [
      times(matrix("observer.A", observer.A, estimates, estimates), known),
      times(matrix("observer.B", observer.B, estimates, u.length + v.length), [...less(arriving, u0), ...v]),
      [...rest, ...none(load)],
      sensors ? none(correction) : correction,
    ].reduce(plus);
  }
  let predicted: Matrix = known.slice(0, x.length);
  for (let k = 0; k < lead; k++) predicted = nextOf(model, predicted, past, [one, ...v, ...known.slice(x.length)], k);
  // The parameter holds any previous inputs, and then those that are still on their way.
  const inputAt = (k: number): number => k % u.length;
  const remembered = [...history.keys()].filter((k) => (k < u.length ? hasPrevious : k < u.length * lags[inputAt(k)]));
  const [reset, samples] = [history.map((_, k) => u0[inputAt(k)]), previews.map((own) => Math.max(1, own - lead))];
  /** The parameter's entries between the state and the offsets. */
  const middleOf = <Entry>(inputs: readonly Entry[], ...previewed: (readonly Entry[])[]): Entry[] => [
    ...remembered.map((k) => inputs[k]),
    ...previewed.flatMap((signal, k) => zeros(samples[k]).flatMap(() => signal)),
  ];
  const atRest = middleOf(reset, r0, zeros(v.length));
  const [origin, states] = [[...x0, ...atRest, ...zeros(load.length)], x.length + history.length + estimates];
  const tracked = outputs.map((output) => y[output - 1]);
  return {
    ofLaw: { states: origin.length, inputs: u.length, origin, restInputs: u0, inputSet },
    /** For each entry of the parameter that is a past input, which input. */
    pastInputs: origin.map((_, j) => inputAt(remembered[j - x.length])),
    sizes: { ...sizes, plant: x.length, history: history.length, states, references: r.length },
    /** The controller's state at its operating point. */
    reset: [...reset, ...zeros(estimates)],
    /** The law's parameter less its origin, and then a one. */
    parameter: [...predicted, ...less(middleOf(history, r, v), atRest), ...known.slice(x.length), one],
    next: [
      ...about(nextOf(plant, less(x, plant.x0), past, [one, ...v, ...load]), plant.x0),
      ...[...u, ...history].slice(0, history.length),
      ...observed,
    ],
    constraints: stated.constraintsOn({ u, du: hasPrevious ? minus(u, history) : [], x, y }, [], one),
    /** Each tracked output less its reference; or in a regulator, less its value at the operating point. */
    errors: problem.tracking ? minus(tracked, r) : less(y, y0),
    /** Whether the file says what a load does to this plant and its outputs. */
    hasLoad: plant.time === model.time && (readsOutputs || hasZeros([...byLoad, ...model.D])),
    isSampled: plant.time !== "discrete",
    notes: model.notes,
  };
}

export type Interconnection = ReturnType<typeof interconnectionOf>;
