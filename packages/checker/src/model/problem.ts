// What a stored problem says of its plant and its signals. Every kind of loop is built from this.
import { combine, exact, identity, type Matrix, multiply, type Row, zeros } from "../logic/ball.js";
import { axesOf } from "../logic/matrices.js";
import { expect, type Group, group, groups, list, matrix, number, rowsOfSet, sidesOf, vector } from "./read.js";
import { sampled } from "./sampling.js";

const MAX_ENTRIES = 64;
export const SET = "A b min max";
const SIGNALS = "tracking measured disturbance constraints offsetFree sensors timeVarying setpoint";
/** Formulas are only where the matrices came from. */
const MODEL = "A B f modes C D delay operatingPoint time sampleTime hiddenStates states inputs rate next outputs";
const NOTES = {
  states: "The plant is the file's matrices, which stand for the linearisation of its formulas.",
  hiddenStates: "State feedback is assumed, unless the problem has an observer.",
  delay: "The law's states are those predicted over the delay.",
};
export const ON_OTHER_PLANTS = "The claim is about the certificate's plants, and not about the problem's model.";

export const unitMatrix = (size: number): number[][] => identity(size).map(({ mid }) => [...mid]);

export function entriesOf(counts: readonly number[]): Matrix[] {
  const isSmall = counts.reduce((sum, count) => sum + count) <= MAX_ENTRIES;
  expect(isSmall, `the checker takes up to ${MAX_ENTRIES} states, disturbances and inputs`);
  return axesOf(counts);
}

/** A model in discrete time, in deviations from its operating point. Each `step` is over [x, u, 1, measured, load]. */
export function modelOf({ model: stated, measured }: Group, loadB?: unknown) {
  const model = group("model", stated, MODEL);
  expect(model.modes === undefined || model.f === undefined, "model.f does not go with modes");
  const given = model.modes === undefined ? [model] : groups("model.modes", model.modes, "A B f region");
  const states = list("A", given[0].A).length;
  expect(states > 0 && states <= MAX_ENTRIES, "the plant's size is out of range");
  const onStates = (name: string, B: unknown, width?: number): number[][] =>
    matrix(name, B ?? zeros(states).map(() => []), states, width);
  const inputs = onStates("B", given[0].B)[0].length;
  const byMeasured = onStates("measured.B", group("measured", measured ?? {}, "B preview").B);
  const byLoad = onStates("offsetFree.B", loadB);
  const C = matrix("model.C", model.C ?? unitMatrix(states), undefined, states);
  const D = matrix("model.D", model.D ?? C.map(() => zeros(inputs)), C.length, inputs);
  const point = group("operatingPoint", model.operatingPoint ?? {}, "x u y");
  const [x0, u0, y0] = Object.entries({ x: states, u: inputs, y: C.length }).map(([name, size]) =>
    vector(`operatingPoint.${name}`, point[name] ?? zeros(size), size),
  );
  const { time = model.rate ? "continuous" : "discrete" } = model;
  expect(time === "discrete" || time === "continuous" || time === "delta", "model.time is not known");
  const period = time === "discrete" ? 1 : number("sampleTime", model.sampleTime);
  const modes = given.map(({ A, B, f, region }) => {
    const [byInput, offset] = [onStates("B", B, inputs), vector("f", f ?? zeros(states), states)];
    const rowOf = (row: number[], i: number): Row => exact(row.concat(byInput[i], offset[i], byMeasured[i], byLoad[i]));
    const rate = onStates("A", A, states).map(rowOf);
    return { region, rate, step: time === "discrete" ? rate : sampled(rate, time, exact([period])) };
  });
  // Inputs of the ages `whole` and `age` act in a sample. The newer one does for what is left of it, by the step `late`.
  const delays = vector("model.delay", model.delay ?? zeros(inputs), inputs).map((delay) => {
    const [samples, whole, age] = [Number, Math.floor, Math.ceil].map((rounded) => rounded(delay / period));
    const [nearest, off] = [Math.round(samples), Math.min(samples - whole, age - samples)];
    if (off <= 2 ** -50 * samples) return { whole: nearest, age: nearest };
    expect(whole >= 0 && off > 1e-6 && time === "continuous", "the checker has no rules for this delay");
    const left = combine(exact([age, -1]), [exact([period]), exact([delay])]);
    return { whole, age, late: sampled(modes[0].rate, time, left) };
  });
  const notes = Object.entries(NOTES).flatMap(([key, note]) => (model[key] ? note : []));
  const sizes = { states, inputs, outputs: C.length, measured: byMeasured[0].length, loads: byLoad[0].length };
  return { stated: model, sizes, C, D, x0, u0, y0, time, modes, delays, notes };
}

export type Model = ReturnType<typeof modelOf>;

/** A transfer function's states are hidden, and are another plant's only if they give the same outputs. */
export const haveSameStates = (first: Model, second: Model): boolean =>
  !(first.stated.hiddenStates || second.stated.hiddenStates) || `${first.C}` === `${second.C}`;

function previewOf(name: string, { preview: stated = 1 }: Group): number {
  const preview = number(name, stated);
  expect(Number.isInteger(preview) && preview > 0 && preview <= MAX_ENTRIES, `${name}.preview is out of range`);
  return preview;
}

export function problemOf(value: unknown) {
  const problem = group("problem", value, `model ${SIGNALS} cost horizon domain names units constants guarantee`);
  expect(!problem.timeVarying, "the checker has no rules for a law that varies");
  const offsetFree = group("offsetFree", problem.offsetFree ?? {}, "B C Q R L");
  const model = modelOf(problem, offsetFree.B);
  const { x0, u0, y0 } = model;
  const isHeld = list("setpoint", problem.setpoint ?? y0, y0.length).every((own, i) => (own ?? y0[i]) === y0[i]);
  expect(isHeld && !(problem.setpoint && model.stated.f), "the operating point is not the set point's");
  const tracking = group("tracking", problem.tracking === true ? {} : problem.tracking || {}, "preview outputs");
  const outputs = vector("tracking.outputs", tracking.outputs ?? (problem.tracking ? y0.map((_, i) => i + 1) : []));
  const stated = group("constraints", problem.constraints ?? {}, "u du x y terminal");
  const sets = Object.entries({ u: u0, du: zeros(u0.length), x: x0, y: y0 }).map(([key, rest]) => {
    const [name, set] = [
      `constraints.${key}`,
      group(`constraints.${key}`, stated[key] ?? {}, `${SET} soft softLinear`),
    ];
    const variable = sidesOf(name, set, rest.length).flatMap((bounds, side) =>
      bounds.flatMap((bound, entry) => (bound === "parameter" ? { entry, sign: 2 * side - 1, rest: rest[entry] } : [])),
    );
    const weights = [set.soft, set.softLinear].filter((weight) => weight !== undefined);
    const isHard = !"xy".includes(key) || vector("soft", weights).length === 0;
    return { name, key, rows: rowsOfSet(name, set, rest.length), variable, isHard };
  });
  /** The rows of the hard constraints. Each signal is absolute, as are the `bounds` that are parameters. */
  const constraintsOn = (signals: Record<string, Matrix>, bounds: Row[], one: Row): { name: string; row: Row }[] =>
    sets.flatMap(({ name, key, rows, variable, isHard }) => {
      const own = variable.map(({ entry, sign }) =>
        combine(exact([sign, -sign]), [signals[key][entry], ...bounds.splice(0, 1)]),
      );
      return isHard ? [...multiply(rows, [...signals[key], one]), ...own].map((row) => ({ name, row })) : [];
    });
  return {
    ...{ problem, model, offsetFree, constraintsOn, inputSet: sets[0].rows },
    /** The tracked outputs, from 1; and at the operating point, their values and those of the variable bounds. */
    outputs,
    r0: outputs.map((output) => number("tracking.outputs", y0[output - 1])),
    bounds0: sets.flatMap(({ variable }) => variable.map(({ rest }) => rest)),
    previews: [previewOf("tracking", tracking), previewOf("measured", group("measured", problem.measured ?? {}))],
    hasPrevious: Boolean(problem.tracking || stated.du || group("cost", problem.cost ?? {}).du !== undefined),
  };
}
